/// @file
/// All that a step of the lazy search writes: for the search itself, or as an overlay on it.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include <gepase/detail/basics/edge_class.hpp>
#include <gepase/detail/basics/heap.hpp>
#include <gepase/detail/basics/sparse.hpp>
#include <gepase/detail/graph/search_context.hpp>

namespace gepase::detail {

/// What the key of a queued edge counts.
enum class Keyed : std::uint8_t {
  blind,      ///< Its source alone, since it has no prediction to go by.
  predicted,  ///< Its prediction.
  deferred,   ///< Its prediction, with ε times the cost.
  known,      ///< Its outcome. A start is such an edge.
  forgiven,   ///< Its outcome, but with the predicted cost, which was lower.
};

/// An edge in a queue. The order is by f, then lower h, the later expansion, the earlier action.
/// Guesses decide the ids of vertices, so those break no tie.
template <class Key>
struct Queued {
  static constexpr std::uint32_t most_failures = (1U << 28U) - 1;

  Queued(Id from, Id its_edge, Keyed how) : source(from), edge(its_edge), keyed(how) {}

  Key f = 0;
  std::uint32_t h = 0;  ///< From `tie_breaker`.
  Id source;            ///< Nodes are numbered in the order of expansion. `no_id` for a start.
  Id edge;              ///< Or the number of a start.
  Id bin = no_id;       ///< Of the target.
  Id next = no_id;      ///< The edge behind it in its cursor.
  std::uint32_t failures : 28 = 0;  ///< Of other edges into that bin, which its key counts.
  bool is_goal : 1 = false;
  Keyed keyed : 3;

  [[nodiscard]] bool is_known() const { return keyed >= Keyed::known; }

  friend bool operator<(const Queued& a, const Queued& b) {
    // Without branches, which a heap's comparisons would mispredict half the time.
    const bool wins_tie = a.tie() < b.tie() + static_cast<std::uint64_t>(a.edge < b.edge);
    if constexpr (std::integral<Key>) return a.f < b.f + static_cast<Key>(wins_tie);
    return a.f < b.f || (a.f == b.f && wins_tie);
  }

  [[nodiscard]] std::uint64_t tie() const { return std::uint64_t{h} << 32U | ~(source + 1); }
};

/// The queues hold one *cursor* for each expanded state and class of edge. It is the best of those
/// edges that is left, and leads to the others in order. The idea is from partial-expansion A*
/// (Yoshizumi, Miura and Ishida, 2000) and FCIT* (Wilson and others, 2025).
///
/// An overlay reads through to its base, and never writes there. It is void once the base changes.
template <class Key, class Cost>
class Layer {
 public:
  using Entry = Queued<Key>;

  /// An expanded state, or the goal.
  struct Node {
    Id vertex;
    Id parent;  ///< `no_id` for a start.
    Id edge;
    Cost g;
  };

  /// Of a bin.
  struct Mark {
    std::uint32_t epoch = 0;
    std::uint32_t failures : 31 = 0;
    bool is_closed : 1 = false;
  };

  struct Progress {
    std::optional<Entry> head{};    ///< The edge that has been taken, and not yet dealt with.
    PerClass<std::size_t> taken{};  ///< Of the edges that were not yet known.
    Work work{};
    std::size_t expansions = 0;
    std::size_t skipped = 0;
    Key highest = 0;  ///< That the lowest key has been.
    Cost least_to_go = 0;
    Id goal = no_id;
    bool has_cheap_edges = false;
    bool overflowed = false;
    bool awaits_room = false;  ///< A limit has kept the head from being expanded.
  };

  /// Makes it an empty overlay.
  void lay_over(const Layer& base) {
    base_ = &base;
    // A mark that is 2^32 overlays old would spoil a guess, and no answer.
    epoch_ = std::max(epoch_ + 1, 1U);
    first_node_ = static_cast<Id>(base.nodes_.size());
    progress = base.progress;
    nodes_.clear();
    behind_.clear();
    for (const EdgeClass queue : edge_classes) {
      heaps_[queue].clear();
      fringes_[queue].clear();
      if (!base.heaps_[queue].empty()) adopt(queue, 0);
    }
  }

  [[nodiscard]] bool is_overlay() const { return base_ != nullptr; }

  [[nodiscard]] Id first_own_node() const { return first_node_; }
  [[nodiscard]] Id node_count() const { return first_node_ + static_cast<Id>(nodes_.size()); }
  [[nodiscard]] const Node& node(Id id) const {
    return id < first_node_ ? base_->nodes_[id] : nodes_[id - first_node_];
  }
  Id add_node(const Node& node) { return first_node_ + nodes_.add(node); }

  [[nodiscard]] Mark mark(Id bin) const {
    const Mark own = marks_.get(bin);
    return base_ == nullptr || own.epoch == epoch_ ? own : base_->marks_.get(bin);
  }
  void close(Id bin) { own_mark(bin).is_closed = true; }
  void count_failure(Id bin) {
    if (Mark& own = own_mark(bin); own.failures < Entry::most_failures) ++own.failures;
  }

  /// Whether the edge leads into a bin that has been expanded. A goal counts even there.
  [[nodiscard]] bool is_dead(const Entry& entry) const {
    return entry.bin != no_id && !entry.is_goal && mark(entry.bin).is_closed;
  }

  /// Null if that queue is empty.
  [[nodiscard]] const Entry* front(EdgeClass queue) const {
    if (is_base_first(queue)) return fringes_[queue].front().entry;
    return heaps_[queue].empty() ? nullptr : &heaps_[queue].front();
  }

  void push(EdgeClass queue, const Entry& entry) { heaps_[queue].push(entry, Untracked{}); }

  /// Queues one cursor over these edges, and clears the list.
  void push_cursor(EdgeClass queue, std::vector<Entry>& entries) {
    if (entries.empty()) return;
    std::sort(entries.begin(), entries.end());
    for (std::size_t at = entries.size() - 1; at > 0; --at) {
      entries[at - 1].next = behind_.add(entries[at]) | (is_overlay() ? in_overlay : 0);
    }
    push(queue, entries.front());
    entries.clear();
  }

  /// Removes a queue's front. Its cursor moves on to the next edge that is not dead.
  void pop(EdgeClass queue) {
    Entry next = *front(queue);
    bool has_next = false;
    while (!has_next && next.next != no_id) {
      next = take_behind(next.next);
      has_next = !is_dead(next);
      progress.skipped += has_next ? 0 : 1;
    }
    if (is_base_first(queue)) {
      pop_base(queue);
      if (has_next) push(queue, next);
    } else {
      has_next ? heaps_[queue].replace(0, next, Untracked{}) : heaps_[queue].erase(0, Untracked{});
    }
  }

  /// As `Pool::release_some`.
  bool release_some() {
    for (const EdgeClass queue : edge_classes) {
      if (heaps_[queue].release_some() || fringes_[queue].release_some()) return true;
    }
    return behind_.release_some() || nodes_.release_some() || marks_.release_some();
  }

  Progress progress;

 private:
  static constexpr Id in_overlay = Id{1} << 31U;  ///< In `Queued::next`.

  /// An entry of the base's heap whose parent there has been popped here. So the overlay reads that
  /// heap in order, and does not change it.
  struct Adopted {
    const Entry* entry;
    std::size_t position;
    bool operator<(const Adopted& other) const { return *entry < *other.entry; }
  };

  Mark& own_mark(Id bin) {
    const Mark now = mark(bin);
    Mark& own = marks_[bin] = now;
    own.epoch = epoch_;
    return own;
  }

  [[nodiscard]] bool is_base_first(EdgeClass queue) const {
    return !fringes_[queue].empty() &&
           (heaps_[queue].empty() || *fringes_[queue].front().entry < heaps_[queue].front());
  }

  void adopt(EdgeClass queue, std::size_t position) {
    fringes_[queue].push({&base_->heaps_[queue][position], position}, Untracked{});
  }

  void pop_base(EdgeClass queue) {
    const Heap<Entry>& heap = base_->heaps_[queue];
    const std::size_t at = fringes_[queue].front().position;
    fringes_[queue].erase(0, Untracked{});
    for (std::size_t child = heap.first_child(at); child < heap.children_end(at); ++child) {
      adopt(queue, child);
    }
  }

  Entry take_behind(Id id) {
    if (is_overlay()) return id >= in_overlay ? behind_[id - in_overlay] : base_->behind_[id];
    const Entry entry = behind_[id];
    behind_.erase(id);
    return entry;
  }

  const Layer* base_ = nullptr;
  std::uint32_t epoch_ = 0;
  Id first_node_ = 0;
  Pool<Node> nodes_;
  Sparse<Mark> marks_;
  PerClass<Heap<Entry>> heaps_;
  PerClass<Heap<Adopted>> fringes_;
  Pool<Entry> behind_;  ///< The edges of each cursor after its first.
};

template <class Env>
using LayerOf = Layer<KeyOf<Env>, CostOf<Env>>;

}  // namespace gepase::detail
