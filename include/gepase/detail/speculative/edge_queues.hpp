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

/// An edge's turn in its queue: by f, then lower h, the later expansion, the earlier action.
/// Nothing that a guess could disturb takes part.
template <class Key>
struct QueueKey {
  Key f;
  std::uint32_t h;  ///< From `tie_breaker`.
  Id source;        ///< Nodes are numbered in the order of expansion. `no_id` for a start.
  std::uint32_t action_index;  ///< The starts count as the actions of one source.
  Id edge;

  friend bool operator<(const QueueKey& a, const QueueKey& b) {
    if (a.f != b.f) return a.f < b.f;
    if (a.h != b.h) return a.h < b.h;
    return a.source != b.source ? a.source + 1 > b.source + 1 : a.action_index < b.action_index;
  }
};

template <class Env>
using QueueKeyOf = QueueKey<KeyOf<Env>>;

/// How an edge's key counts its cost.
enum class KeyCost : std::uint8_t {
  plain,
  deferred,   ///< ε times.
  predicted,  ///< As it was predicted, though it is known to be higher.
};

template <class Env>
struct QueuedEdge {
  std::optional<ActionOf<Env>> action{};  ///< Unset for a start.
  EdgeClass queue = EdgeClass::cheap;
  bool known = false;  ///< It has been evaluated, or it is a start.
  bool is_goal = false;
  KeyCost key_cost = KeyCost::plain;
  std::optional<StateOf<Env>> target{};  ///< Predicted or `known`; unset without a prediction.
  HashTag tag = 0;                       ///< Of the target.
  CostOf<Env> cost = 0;                  ///< Of the edge.
  CostOf<Env> g = 0;                     ///< Of the target or, if there is none, of the source.
  CostOf<Env> h = 0;                     ///< Likewise.
  std::uint32_t failures = 0;            ///< Of other edges into the target, that its key counts.
  std::uint32_t position = 0;
};

/// The journal is kept only from `mark` to `settle_all`, so a search that never guesses has none.
template <class Env>
class EdgeQueues {
  using Key = QueueKeyOf<Env>;

 public:
  /// Null if that queue is empty.
  [[nodiscard]] const Key* front(EdgeClass queue) const {
    const Heap<Key>& heap = heaps_[queue];
    return heap.empty() ? nullptr : &heap.front();
  }

  /// An edge stays here, at one address, for as long as it is queued, taken or in the journal.
  QueuedEdge<Env>& operator[](const Key& key) { return edges_[key.edge]; }
  const QueuedEdge<Env>& operator[](const Key& key) const { return edges_[key.edge]; }

  void push(const Key& key, QueuedEdge<Env>&& edge) {
    if (records_) journal_.make_room();
    const Key pushed = push_unrecorded(key, std::move(edge));
    if (records_) journal_.push_back({pushed, Change::pushed});
  }

  /// For an edge that belongs to an earlier step than the last. Undo it with `withdraw`.
  Key push_unrecorded(Key key, QueuedEdge<Env>&& edge) {
    Heap<Key>& heap = heaps_[edge.queue];
    key.edge = edges_.add(std::move(edge));
    heap.push(key, tracker());
    return key;
  }

  void withdraw(const Key& key) {
    heap_of(key).erase((*this)[key].position, tracker());
    edges_.erase(key.edge);
  }

  /// Removes a queue's front. Unless that is undone, `release` it later.
  Key take(EdgeClass queue) { return pop(queue, Change::taken); }
  void release(const Key& key) { edges_.erase(key.edge); }

  /// Removes a queue's front, which is of no more use.
  void drop(EdgeClass queue) {
    const Key key = pop(queue, Change::dropped);
    if (!records_) release(key);
  }

  /// Call before the first `mark`. From then on, each edge knows its place in its heap. That costs
  /// a miss of the CPU's cache for each move there.
  void allow_undoing() {
    if (std::exchange(tracks_, true)) return;
    for (const EdgeClass queue : edge_classes) {
      for (std::uint32_t at = 0; at < heaps_[queue].size(); ++at) tracker()(heaps_[queue][at], at);
    }
  }

  /// The present moment, for `rewind` and `settle`.
  std::size_t mark() {
    records_ = true;
    return journal_.end();
  }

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
        withdraw(change.key);
      } else {
        heap_of(change.key).push(change.key, tracker());
      }
    }
    return true;
  }

  /// Makes the changes before `mark` final.
  void settle(std::size_t mark) {
    for (; journal_.first() < mark; journal_.pop_front()) {
      if (journal_.front().what == Change::dropped) release(journal_.front().key);
    }
  }

  void settle_all() {
    settle(journal_.end());
    records_ = false;
  }

  /// As `Pool::release_some`.
  bool release_some() {
    return heaps_.cheap.release_some() || heaps_.expensive.release_some() || edges_.release_some();
  }

 private:
  struct Change {
    Key key;
    enum What : std::uint8_t { pushed, taken, dropped } what;
  };

  Heap<Key>& heap_of(const Key& key) { return heaps_[(*this)[key].queue]; }

  Key pop(EdgeClass queue, typename Change::What what) {
    const Key key = heaps_[queue].front();
    if (records_) journal_.push_back({key, what});
    heaps_[queue].erase(0, tracker());
    return key;
  }

  auto tracker() {
    return [this, tracks = tracks_](const Key& key, std::uint32_t at) {
      if (tracks) (*this)[key].position = at;
    };
  }

  PerClass<Heap<Key>> heaps_;
  Pool<QueuedEdge<Env>> edges_;
  Log<Change> journal_;
  bool tracks_ = false;
  bool records_ = false;
};

}  // namespace gepase::detail
