/// @file
/// The outcomes of edges, remembered from one query to the next.
#pragma once
#include <gepase/detail/basics/begin_header.hpp>

#include <atomic>
#include <cstddef>
#include <memory>

#include <gepase/detail/basics/claim.hpp>
#include <gepase/detail/graph/edge_store.hpp>

namespace gepase {

template <class Env>
class Planner;

namespace detail {

template <class Env>
struct CacheState {
  explicit CacheState(std::size_t most) : max_edges(most) {}

  static constexpr const char* refusal =
      "gepase: this EdgeCache is in use; it serves one query, or one unfinished search, at a time";
  Claim claim() { return {busy, refusal}; }

  /// Between queries, drops states down to `max_edges`, unless `is_late()` cuts that short.
  template <class IsLate = NeverStops>
  void trim(IsLate is_late = {}) {
    constexpr std::size_t edges_between_polls = 1024;  // Some tens of microseconds.
    while (store.drop_excess(edges_between_polls) && !is_late()) {
    }
  }

  EdgeStore<Env> store;
  std::size_t max_edges;
  std::atomic<bool> busy = false;
};

}  // namespace detail

/// Give one to a `Planner`, and its queries evaluate no edge that an earlier one did. An edge is a
/// state, exactly as it was, and a place in its `actions`; another action in that place is a
/// miss, if it is plain data or has `==`. When the world changes, forget the edges whose outcome
/// may have: a path is only as true as the outcomes behind it. docs/replanning.md is the guide.
///
/// It serves one query, or one unfinished `Search`, at a time. Any other use meanwhile throws
/// std::logic_error. A discarded or failed evaluation leaves nothing behind, and the cache stays
/// usable after any ending. It can be neither copied nor moved. It may be destroyed at any time:
/// an unfinished query then keeps the edges until it ends, and later queries have no cache.
template <class Env>
class EdgeCache {
 public:
  /// After each query it drops the states longest unused, down to `max_edges`.
  explicit EdgeCache(std::size_t max_edges = 10'000'000)
      : state_(std::make_shared<detail::CacheState<Env>>(max_edges)) {}
  EdgeCache(const EdgeCache&) = delete;
  EdgeCache& operator=(const EdgeCache&) = delete;

  /// The number of edges.
  [[nodiscard]] std::size_t size() const {
    const detail::Claim claim = state_->claim();
    state_->trim();
    return state_->store.size();
  }

  /// Forgets every edge, and frees the memory.
  void clear() {
    const detail::Claim claim = state_->claim();
    state_->store.clear();
  }

  /// Forgets each edge for which `predicate(const State& from, const Action&)` is true, and returns
  /// how many went. If the predicate throws, the edges that it had chosen are gone.
  template <class Predicate>
  std::size_t forget_if(Predicate&& predicate) {
    const detail::Claim claim = state_->claim();
    state_->trim();
    return state_->store.forget_if(predicate);
  }

 private:
  friend Planner<Env>;

  std::shared_ptr<detail::CacheState<Env>> state_;
};

}  // namespace gepase

#include <gepase/detail/basics/end_header.hpp>
