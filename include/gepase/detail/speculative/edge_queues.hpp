/// @file
/// The two queues of the lazy search, with a journal by which their changes can be undone.
#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>

#include <gepase/detail/basics/heap.hpp>
#include <gepase/detail/basics/log.hpp>
#include <gepase/detail/graph/node.hpp>

namespace gepase::detail {

/// An edge's turn in its queue: by key, then lower h, the later expansion, the earlier action.
/// Nothing that a guess could disturb takes part.
template <class Key>
struct QueueKey {
  Key key;
  std::uint32_t h;  ///< From `tie_breaker`.
  Id source;        ///< Nodes are numbered in the order of expansion. `no_id` for a start.
  std::uint32_t action_index;  ///< The starts count as the actions of one source.
  Id edge;

  friend bool operator<(const QueueKey& a, const QueueKey& b) {
    if (a.key != b.key) return a.key < b.key;
    if (a.h != b.h) return a.h < b.h;
    return a.source != b.source ? a.source + 1 > b.source + 1 : a.action_index < b.action_index;
  }
};

template <class Env>
using QueueKeyOf = QueueKey<KeyOf<Env>>;

template <class Env>
struct QueuedEdge {
  std::optional<ActionOf<Env>> action{};  ///< Unset for a start.
  EdgeClass queue = EdgeClass::cheap;
  bool known = false;  ///< It has been evaluated, or it is a start.
  bool is_goal = false;
  std::optional<StateOf<Env>> target{};  ///< Predicted or `known`; unset without a prediction.
  HashTag tag = 0;                       ///< Of the target.
  CostOf<Env> cost = 0;                  ///< Of the edge.
  CostOf<Env> g = 0;                     ///< Of the target or, if there is none, of the source.
  CostOf<Env> h = 0;                     ///< Likewise.
  std::uint32_t position = 0;
};

template <class Env>
class EdgeQueues {
  using Entry = QueueKeyOf<Env>;

 public:
  [[nodiscard]] bool empty() const { return heaps_.cheap.empty() && heaps_.expensive.empty(); }

  /// Null if that queue is empty.
  [[nodiscard]] const Entry* front(EdgeClass queue) const {
    const Heap<Entry>& heap = heaps_[queue];
    return heap.empty() ? nullptr : &heap.front();
  }

  /// An edge stays here, at one address, until its `pop` is settled or its `push` undone.
  QueuedEdge<Env>& operator[](const Entry& ticket) { return edges_[ticket.edge]; }

  void push(const Entry& ticket, QueuedEdge<Env>&& edge) {
    journal_.make_room();
    journal_.push_back({push_unrecorded(ticket, std::move(edge)), Change::pushed});
  }

  Entry pop(EdgeClass queue) {
    const Entry ticket = journal_.push_back({*front(queue), Change::popped}).ticket;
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
      if (change.what == Change::pushed) {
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
      if (journal_.front().what == Change::popped) edges_.erase(journal_.front().ticket.edge);
    }
  }

  /// As `Pool::release_some`.
  bool release_some() {
    return heaps_.cheap.release_some() || heaps_.expensive.release_some() || edges_.release_some();
  }

 private:
  struct Change {
    Entry ticket;
    enum : std::uint8_t { pushed, popped } what;
  };

  Heap<Entry>& heap_of(const Entry& ticket) { return heaps_[(*this)[ticket].queue]; }

  auto tracker() {
    return [this](const Entry& ticket, std::uint32_t at) { (*this)[ticket].position = at; };
  }

  PerClass<Heap<Entry>> heaps_;
  Pool<QueuedEdge<Env>> edges_;
  Log<Change> journal_;
};

}  // namespace gepase::detail
