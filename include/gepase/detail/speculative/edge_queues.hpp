/// @file
/// The two queues of the lazy search, with a journal by which their changes can be undone.
#pragma once

#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>

#include <gepase/detail/basics/heap.hpp>
#include <gepase/detail/basics/log.hpp>
#include <gepase/detail/user/node.hpp>

namespace gepase::detail {

/// An edge's place in its queue: by key, then lower h, the later expansion, the earlier action.
/// Nothing that a guess could disturb takes part.
template <class Key>
struct Ticket {
  Key key;
  std::uint32_t h;      ///< From `tie_breaker`.
  Id source;            ///< Nodes are numbered in the order of expansion. `no_id` for a start.
  std::uint32_t place;  ///< Among the source's actions, or among the starts.
  Id edge;

  friend bool operator<(const Ticket& a, const Ticket& b) {
    if (a.key != b.key) return a.key < b.key;
    if (a.h != b.h) return a.h < b.h;
    return a.source != b.source ? a.source + 1 > b.source + 1 : a.place < b.place;
  }
};

template <class Env>
using TicketOf = Ticket<KeyOf<Env>>;

template <class Env>
struct QueuedEdge {
  std::optional<StateOf<Env>> target;   ///< Predicted or `known`; unset without a prediction.
  std::optional<ActionOf<Env>> action;  ///< Unset for a start.
  CostOf<Env> cost;                     ///< Of the edge.
  CostOf<Env> g;                        ///< Of the target or, if there is none, of the source.
  CostOf<Env> h;                        ///< Likewise.
  HashTag tag;                          ///< Of the target.
  bool is_goal;
  bool known;      ///< It has been evaluated, or it is a start.
  bool expensive;  ///< Which queue it is in.
  std::uint32_t position = 0;
};

template <class Env>
class EdgeQueues {
  using Entry = TicketOf<Env>;

 public:
  [[nodiscard]] bool empty() const { return heaps_[0].empty() && heaps_[1].empty(); }

  /// Null if that queue is empty.
  [[nodiscard]] const Entry* front(bool expensive) const {
    const Heap<Entry>& heap = heaps_[expensive ? 1 : 0];
    return heap.empty() ? nullptr : &heap.front();
  }

  /// An edge stays here, in one place, until its `pop` is settled or its `push` undone.
  QueuedEdge<Env>& operator[](const Entry& ticket) { return edges_[ticket.edge]; }

  void push(const Entry& ticket, QueuedEdge<Env>&& edge) {
    journal_.make_room();
    journal_.push_back({push_unrecorded(ticket, std::move(edge)), true});
  }

  Entry pop(bool expensive) {
    const Entry ticket = journal_.push_back({*front(expensive), false}).ticket;
    heap_of(ticket).erase(0, tracker());
    return ticket;
  }

  /// For an edge that belongs to an earlier step than the last. Undo it with `withdraw`.
  Entry push_unrecorded(Entry ticket, QueuedEdge<Env>&& edge) {
    ticket.edge = edges_.add(std::move(edge));
    heap_of(ticket).push(ticket, tracker());
    return ticket;
  }

  void withdraw(const Entry& ticket) {
    heap_of(ticket).erase((*this)[ticket].position, tracker());
    edges_.erase(ticket.edge);
  }

  /// The present moment, for `rewind` and `settle`.
  [[nodiscard]] std::size_t mark() const { return journal_.end(); }

  /// The changes that can still be undone.
  [[nodiscard]] std::size_t open_changes() const { return journal_.size(); }

  /// Undoes the changes since `mark`, unless it `stops()` first. Returns whether it did.
  template <class Stops>
  bool rewind(std::size_t mark, Stops stops) {
    constexpr std::size_t between_polls = 256;  // A few microseconds of work.
    for (; journal_.end() > mark; journal_.pop_back()) {
      if (journal_.end() % between_polls == 0 && stops()) return false;
      const Change& change = journal_.back();
      if (change.pushed) {
        withdraw(change.ticket);
      } else {
        heap_of(change.ticket).push(change.ticket, tracker());
      }
    }
    return true;
  }

  /// Makes the changes before `mark` final.
  void settle(std::size_t mark) {
    for (; journal_.first() < mark; journal_.pop_front()) {
      if (!journal_.front().pushed) edges_.erase(journal_.front().ticket.edge);
    }
  }

  /// As `Pool::release_some`.
  bool release_some() {
    return heaps_[0].release_some() || heaps_[1].release_some() || edges_.release_some();
  }

 private:
  struct Change {
    Entry ticket;
    bool pushed;
  };

  Heap<Entry>& heap_of(const Entry& ticket) { return heaps_[(*this)[ticket].expensive ? 1 : 0]; }

  auto tracker() {
    return [this](const Entry& ticket, std::uint32_t at) { (*this)[ticket].position = at; };
  }

  std::array<Heap<Entry>, 2> heaps_;  ///< Cheap, then expensive.
  Pool<QueuedEdge<Env>> edges_;
  Log<Change> journal_;
};

}  // namespace gepase::detail
