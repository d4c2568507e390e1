/// @file
/// BE: the states that have been selected for expansion and still have unfinished edges.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include <gepase/detail/paper/open_queue.hpp>

namespace gepase::detail {

template <class Env>
class BeingExpanded {
 public:
  struct Expansion {
    std::uint32_t position = 0;  ///< In the heap.
    std::uint32_t jobs = 1;      ///< Waiting or running, the dummy edge's included.
    Id waiting = no_id;          ///< Its handle in `WaitingEdges`.
  };

  explicit BeingExpanded(NodeTable<Env>& nodes) : nodes_(nodes) {}

  [[nodiscard]] bool empty() const { return heap_.empty(); }

  /// The lowest f, or `otherwise` if that is lower.
  [[nodiscard]] KeyOf<Env> lowest(KeyOf<Env> otherwise) const {
    return heap_.empty() ? otherwise : std::min(otherwise, heap_.front().f);
  }

  Expansion& operator[](Id node) { return slots_[NodeStatus(nodes_[node]).slot_in_be()]; }

  void insert(const RankOf<Env>& rank) {
    nodes_[rank.node].handle = NodeStatus::in_be(slots_.add());
    heap_.push(rank, tracker());
  }

  /// Returns whether that was the state's last job, which moves it to CLOSED.
  bool finish_job(Id node) {
    if (--(*this)[node].jobs > 0) return false;
    heap_.erase((*this)[node].position, tracker());
    slots_.erase(NodeStatus(nodes_[node]).slot_in_be());
    return true;
  }

  /// Whether `test(node)` holds for every state whose f is below `f`. A subtree of the heap is
  /// left out as soon as its root's f is not, so the other states cost nothing.
  template <class Test>
  bool all_below(KeyOf<Env> f, Test&& test, std::size_t root = 0) const {
    if (root >= heap_.size() || !(heap_[root].f < f)) return true;
    if (!test(heap_[root].node)) return false;
    for (std::size_t child = heap_.first_child(root); child < heap_.children_end(root); ++child) {
      if (!all_below(f, test, child)) return false;
    }
    return true;
  }

  /// As `Pool::release_some`.
  bool release_some() { return slots_.release_some() || heap_.release_some(); }

 private:
  auto tracker() {
    return [this](const RankOf<Env>& rank, std::uint32_t at) { (*this)[rank.node].position = at; };
  }

  NodeTable<Env>& nodes_;
  Heap<RankOf<Env>> heap_;
  Pool<Expansion> slots_;
};

}  // namespace gepase::detail
