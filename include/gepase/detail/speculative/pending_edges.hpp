/// @file
/// The edges that have been handed out and have no outcome.
#pragma once

#include <cstddef>
#include <cstdint>
#include <exception>
#include <limits>
#include <new>
#include <optional>
#include <utility>

#include <gepase/detail/graph/edge_store.hpp>
#include <gepase/detail/speculative/guesser.hpp>

namespace gepase::detail {

inline constexpr std::size_t no_step = std::numeric_limits<std::size_t>::max();

/// Call in a handler. Returns the exception, which may turn out to be nobody's fault. A lack of
/// memory is never such, so that goes on its way.
inline std::exception_ptr hold_back() {
  try {
    throw;
  } catch (const std::bad_alloc&) {
    throw;
  } catch (...) {
    return std::current_exception();
  }
}

/// An evaluation that is running, or that threw. Workers read `from` and `edge` without the lock.
template <class Env>
struct PendingEdge {
  std::uint64_t key;  ///< From `edge_key`.
  Id source;          ///< In the store.
  const StateOf<Env>* from;
  Edge<Env> edge;
  std::optional<HashTag> target;  ///< Of the predicted state.
  std::size_t step = no_step;     ///< The one that waits for it, unless that has been undone.
  std::optional<Guesser::Clues> clues = std::nullopt;  ///< Behind the last guess at it.
  std::exception_ptr error = nullptr;
};

/// Lasts for a whole query, so that no search evaluates an edge that another has running, or that
/// threw there.
template <class Env>
class PendingEdges {
 public:
  PendingEdges(EdgeStore<Env>& outcomes, Guesser its_guesser)
      : store(outcomes), guesser(std::move(its_guesser)) {}

  [[nodiscard]] bool empty() const { return table_.size() == 0; }
  PendingEdge<Env>& operator[](Id id) { return table_[id]; }

  [[nodiscard]] Id find(Id source, std::uint32_t action_index) const {
    return source == no_id || empty() ? no_id : table_.find(edge_key(source, action_index));
  }

  Id add(Id source, Edge<Env>&& edge, std::optional<HashTag> target) {
    const std::uint64_t found_by = edge_key(source, edge.index);
    return table_.emplace(table_.tag_of(found_by), found_by, source,
                          std::addressof(store.state(source)), std::move(edge), target);
  }

  void erase(Id id) { table_.erase(id, table_.tag_of(table_[id].key)); }

  /// Moves an edge to the store. If its cost is bad, or `Hash` or `Equal` fails on its successor,
  /// it stays here with that error.
  std::optional<Arrival<Env>> land(Id id, std::optional<SuccessorOf<Env>>& outcome) {
    PendingEdge<Env>& pending = table_[id];
    Arrival<Env> arrival;
    try {
      if (!detail::is_feasible(outcome)) outcome.reset();
      arrival = store.remember(pending.source, pending.edge.index, pending.edge.action, outcome);
    } catch (...) {
      pending.error = hold_back();
      return std::nullopt;
    }
    if (!outcome && pending.target) guesser.note_failure(*pending.target);
    erase(id);
    return arrival;
  }

  /// As `Pool::release_some`.
  bool release_some() { return table_.release_some(); }

  EdgeStore<Env>& store;
  Guesser guesser;

 private:
  KeyedTable<PendingEdge<Env>> table_;
};

}  // namespace gepase::detail
