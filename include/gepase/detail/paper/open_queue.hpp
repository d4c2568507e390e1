/// @file
/// OPEN: a dummy edge for each unexpanded state, and the waiting edges of states in BE.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <vector>

#include <gepase/detail/basics/heap.hpp>
#include <gepase/detail/paper/node_status.hpp>

namespace gepase::detail {

/// A state's place in the order of work: by f, then lower h, then age.
template <class Key>
struct Rank {
  Key f;
  Id node;
  std::uint32_t h;  ///< From `tie_breaker`, so that four ranks fit a cache line.

  friend bool operator<(const Rank& a, const Rank& b) {
    if constexpr (std::integral<Key>) {
      // Without branches, which a heap's comparisons would mispredict half the time.
      return a.f < b.f + static_cast<Key>(a.tie() < b.tie());
    } else {
      return a.f < b.f || (a.f == b.f && a.tie() < b.tie());
    }
  }

  [[nodiscard]] std::uint64_t tie() const { return std::uint64_t{h} << 32U | node; }
};

template <class Env>
using RankOf = Rank<KeyOf<Env>>;

/// The dummy edges of OPEN.
template <class Env>
class DummyEdges {
 public:
  explicit DummyEdges(NodeTable<Env>& nodes) : nodes_(nodes) {}

  [[nodiscard]] bool empty() const { return heap_.empty(); }
  [[nodiscard]] const RankOf<Env>& front() const { return heap_.front(); }

  /// Adds a node's dummy edge, or moves it if it has one.
  void put(const RankOf<Env>& rank) {
    if (const NodeStatus where(nodes_[rank.node]); where.is_in_open()) {
      heap_.replace(where.position_in_open(), rank, tracker());
    } else {
      heap_.push(rank, tracker());
    }
  }

  RankOf<Env> take(Id node) {
    const std::uint32_t position = NodeStatus(nodes_[node]).position_in_open();
    const RankOf<Env> rank = heap_[position];
    heap_.erase(position, tracker());
    return rank;
  }

  /// Shows `visit` the first `count` dummy edges in order, until it returns false.
  template <class Visit>
  void scan(std::size_t count, Visit visit) {
    if (empty()) return;
    const auto later = [this](std::size_t a, std::size_t b) { return heap_[b] < heap_[a]; };
    fringe_.clear();
    for (std::size_t at = 0; visit(heap_[at]) && --count > 0;) {
      for (std::size_t child = heap_.first_child(at); child < heap_.children_end(at); ++child) {
        fringe_.push_back(child);
        std::push_heap(fringe_.begin(), fringe_.end(), later);
      }
      if (fringe_.empty()) return;
      std::pop_heap(fringe_.begin(), fringe_.end(), later);
      at = fringe_.back();
      fringe_.pop_back();
    }
  }

  bool release_some() { return heap_.release_some(); }

 private:
  auto tracker() {
    return [this](const RankOf<Env>& rank, std::uint32_t at) {
      nodes_[rank.node].handle = NodeStatus::in_open(at);
    };
  }

  NodeTable<Env>& nodes_;
  Heap<RankOf<Env>> heap_;
  std::vector<std::size_t> fringe_;
};

/// The real edges of OPEN, which wait for a thread of their own. A state's edges share its rank
/// and leave in the order of its actions.
template <class Env>
class WaitingEdges {
 public:
  [[nodiscard]] bool empty() const { return sources_.empty(); }
  [[nodiscard]] const RankOf<Env>& front() const { return sources_.front(); }

  /// Puts `edge` ahead of its state's other edges. `list` is that state's handle on them, at
  /// first `no_id`.
  void push_front(const RankOf<Env>& source, Id& list, const Edge<Env>& edge) {
    if (list == no_id) sources_.push(source, Untracked{});
    list = links_.add(edge, list);
  }

  /// Moves the first edge to the end of `edges`. `list` is the handle of the state at the
  /// `front()`.
  void pop(Id& list, std::vector<Edge<Env>>& edges) {
    edges.push_back(std::move(links_[list].edge));
    links_.erase(std::exchange(list, links_[list].next));
    if (list == no_id) sources_.erase(0, Untracked{});
  }

  /// As `Pool::release_some`.
  bool release_some() { return links_.release_some() || sources_.release_some(); }

 private:
  struct Link {
    Edge<Env> edge;
    Id next;
  };

  Heap<RankOf<Env>> sources_;
  Pool<Link> links_;
};

}  // namespace gepase::detail
