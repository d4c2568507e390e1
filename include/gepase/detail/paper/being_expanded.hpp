/// @file
/// BE: the states that have been selected for expansion and still have unfinished edges.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include <gepase/detail/paper/open_queue.hpp>

namespace gepase::detail {

/// A state that one worker expands from beginning to end, while nobody else looks, never enters the
/// heap. It stays aside until `share`.
template <class Env>
class BeingExpanded {
 public:
  struct Expansion {
    std::uint32_t position = 0;  ///< In the heap.
    std::uint32_t jobs = 1;      ///< Waiting or running, the dummy edge's included.
    Id waiting = no_id;          ///< Its handle in `WaitingEdges`.
  };

  explicit BeingExpanded(NodeTable<Env>& nodes) : nodes_(nodes) {}

  [[nodiscard]] bool empty() const { return heap_.empty() && !has_aside(); }

  /// The lowest f, or `otherwise` if that is lower.
  [[nodiscard]] KeyOf<Env> lowest(KeyOf<Env> otherwise) const {
    if (has_aside()) otherwise = std::min(otherwise, aside_.f);
    return heap_.empty() ? otherwise : std::min(otherwise, heap_.front().f);
  }

  /// Only after `share`, as is `all_below`.
  Expansion& operator[](Id node) { return slots_[NodeStatus(nodes_[node]).slot_in_be()]; }

  void insert(const RankOf<Env>& rank) {
    share();
    aside_ = rank;
    nodes_[rank.node].handle = NodeStatus::in_be(0);
  }

  void share() {
    if (!has_aside()) return;
    const Id slot = slots_.add();
    nodes_[aside_.node].handle = NodeStatus::in_be(slot);
    heap_.push(aside_, tracker());
    aside_.node = no_id;
  }

  /// Returns whether that was the state's last job, which moves it to CLOSED.
  bool finish_job(Id node) {
    if (node == aside_.node) {
      aside_.node = no_id;
      return true;
    }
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
  [[nodiscard]] bool has_aside() const { return aside_.node != no_id; }

  auto tracker() {
    return [this](const RankOf<Env>& rank, std::uint32_t at) { (*this)[rank.node].position = at; };
  }

  NodeTable<Env>& nodes_;
  Heap<RankOf<Env>> heap_;
  Pool<Expansion> slots_;
  RankOf<Env> aside_{0, no_id, 0};
};

}  // namespace gepase::detail
