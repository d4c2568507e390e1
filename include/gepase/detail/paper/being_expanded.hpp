/// @file
/// BE: the states that have been selected for expansion and still have unfinished edges.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include <gepase/detail/paper/open_queue.hpp>

namespace gepase::detail {

template <class Env>
class BeingExpanded {
 public:
  struct Expansion {
    std::uint32_t position = 0;    ///< In the heap.
    std::uint32_t unfinished = 0;  ///< Edges waiting or running.
    Id waiting = no_id;            ///< Its handle in `WaitingEdges`.
  };

  explicit BeingExpanded(NodeTable<Env>& nodes) : nodes_(nodes) {}

  [[nodiscard]] bool empty() const { return heap_.empty(); }
  [[nodiscard]] const RankOf<Env>& front() const { return heap_.front(); }
  Expansion& operator[](Id node) { return slots_[NodeStatus(nodes_[node]).slot_in_be()]; }

  void insert(const RankOf<Env>& rank) {
    Node<Env>& node = nodes_[rank.node];
    if (free_.empty()) {
      node.handle = NodeStatus::in_be(static_cast<std::uint32_t>(slots_.size()));
      slots_.emplace_back();
    } else {
      node.handle = NodeStatus::in_be(free_.back());
      free_.pop_back();
    }
    heap_.push(rank, tracker());
  }

  /// Moves a state with no unfinished edge to CLOSED.
  void close(Id node) {
    heap_.erase((*this)[node].position, tracker());
    free_.push_back(NodeStatus(nodes_[node]).slot_in_be());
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

 private:
  auto tracker() {
    return [this](const RankOf<Env>& rank, std::uint32_t at) { (*this)[rank.node].position = at; };
  }

  NodeTable<Env>& nodes_;
  Heap<RankOf<Env>> heap_;
  std::vector<Expansion> slots_;
  std::vector<std::uint32_t> free_;
};

}  // namespace gepase::detail
