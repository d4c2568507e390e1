/// @file
/// The sequential search that defines the answer of `Algorithm::speculative`. It knows nothing of
/// guesses: speculation.hpp makes those, and undoes them. docs/algorithm.md has the proof.
#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

#include <gepase/detail/graph/edge_store.hpp>
#include <gepase/detail/graph/search_context.hpp>
#include <gepase/detail/speculative/edge_queues.hpp>
#include <gepase/detail/speculative/failure_counts.hpp>
#include <gepase/detail/speculative/start_bound.hpp>

namespace gepase::detail {

/// Until it has `ended()`, a step is `take()`, what that edge's outcome calls for, and `release`:
///
/// - infeasible: `note_failure`;
/// - known already, or exactly as predicted: `expand`;
/// - anything else: `requeue`.
template <class Env>
class LazySearch {
  using State = StateOf<Env>;
  using Cost = CostOf<Env>;
  using Key = QueueKeyOf<Env>;

 public:
  /// All that a step changes, besides the queues and the tables.
  struct Progress {
    PerClass<std::size_t> taken{};  ///< Of the edges that were not yet known.
    EdgeCount edges{};
    std::size_t expansions = 0;
    std::size_t skipped = 0;
    KeyOf<Env> highest = 0;  ///< That the lowest key has been.
    Id closest = no_id;
    Id goal = no_id;
    bool has_cheap_edges = false;
    bool overflowed = false;
  };

  struct Checkpoint {
    Progress progress;
    std::size_t queues;
    std::size_t failures;
  };

  struct Taken {
    Key key;
    /// A further cheap edge would have changed the choice only if it were ahead of this.
    std::optional<Key> bar;
    bool is_predicted;  ///< It has a target, which is certainly not yet expanded.
  };

  LazySearch(SearchContext<Env>& context, const SearchSettings<Env>& settings)
      : context_(context),
        env_(context.env),
        settings_(settings),
        epsilon_(epsilon_of(settings.options)),
        priority_(settings.options.weight, !settings.proves(), epsilon_ - 1) {
    if (settings.proves() && settings.incumbent) set_incumbent(*settings.incumbent);
  }

  /// For a search that proves.
  void set_incumbent(Cost cost) { cut_ = std::min(cut_, priority_(cost, 0)); }

  void add_start(const State& state, Cost g, Estimate<Env> estimate) {
    const Cost h = estimate.to_go();
    start_bound_.add(state, g, h);
    Node<Env> start{state, no_id, no_id, std::nullopt, g, h, Cost{0}, estimate.tie};
    if (!estimate.is_goal && (!closest_start_ || detail::is_closer(start, *closest_start_))) {
      closest_start_ = std::move(start);
    }
    queue_known({.target = state, .tag = nodes_.tag_of(state), .g = g}, g, estimate, no_id,
                start_count_++, {});
  }

  [[nodiscard]] bool ended() const { return progress_.goal != no_id || lowest() >= cut_; }

  /// The lower of the two fronts, or the cheap one if it may jump. Returns false if no edge is
  /// left, or if the step went on dropping edges.
  bool take(Taken& taken) {
    PerClass<bool> is_sure;
    for (const EdgeClass queue : edge_classes) {
      if (!clear_front(queue, is_sure[queue])) return false;
    }
    if (ended()) return false;
    const Key* const cheap = queues_.front(EdgeClass::cheap);
    const Key* const expensive = queues_.front(EdgeClass::expensive);
    const bool wants_cheap =
        has_two_classes() &&
        static_cast<double>(progress_.taken.expensive + 1) * settings_.options.expensive_ratio >
            static_cast<double>(progress_.taken.cheap);
    const bool takes_cheap = cheap != nullptr && (expensive == nullptr || *cheap < *expensive ||
                                                  (wants_cheap && may_jump(*cheap)));
    const EdgeClass queue = takes_cheap ? EdgeClass::cheap : EdgeClass::expensive;
    const Key* const bar = takes_cheap || wants_cheap ? cheap : expensive;
    taken.bar = bar != nullptr ? std::optional(*bar) : std::nullopt;
    taken.is_predicted = is_sure[queue];
    progress_.highest = std::max(progress_.highest, lowest());
    taken.key = queues_.take(queue);
    ++progress_.edges.taken;
    if (!edge(taken).known) ++progress_.taken[queue];
    return true;
  }

  QueuedEdge<Env>& edge(const Taken& taken) { return queues_[taken.key]; }
  [[nodiscard]] const QueuedEdge<Env>& edge(const Taken& taken) const { return queues_[taken.key]; }
  void release(const Taken& taken) { queues_.release(taken.key); }

  /// Returns whether that bears on later steps. A guided search puts off the other edges into the
  /// same state.
  bool note_failure(const Taken& taken) {
    if constexpr (HasGuide<Env>) {
      if (!settings_.is_guided() || !edge(taken).target) return false;
      failures_.add(*edge(taken).target, edge(taken).tag);
    }
    return HasGuide<Env>;
  }

  /// Expands the target of a taken edge. A goal ends the search.
  void expand(const Taken& taken) {
    const QueuedEdge<Env>& into = edge(taken);
    const Id id = nodes_.emplace(into.tag, *into.target, taken.key.source, no_id, into.action,
                                 into.g, into.h, into.cost);
    if (into.is_goal) {
      progress_.goal = id;
      return;
    }
    ++progress_.expansions;
    Node<Env>& node = nodes_[id];
    if constexpr (HasGuide<Env>) {
      const Id best = progress_.closest;
      if (settings_.is_guided() && (best == no_id || node.h <= nodes_[best].h) && !stops()) {
        node.tie = detail::heuristic(env_, node.state);
        stops();
      }
    }
    if (const Id best = progress_.closest; best == no_id || detail::is_closer(node, nodes_[best])) {
      if (best == no_id || node.h < nodes_[best].h)
        progress_.edges.at_progress = progress_.edges.taken;
      progress_.closest = id;
    }
    detail::list_edges(env_, node.state, listed_, stopper());
    if (settings_.is_guided()) prepare_guided(node);
    const PlateauOf<Env> plateau = plateau_of(taken.key);
    for (Edge<Env>& listed : listed_) {
      if (aborted_) return;
      queue(node, id, listed, plateau);
    }
  }

  /// Queues a taken edge again, among the cheap ones, as known. `expanded` is the number of
  /// expansions when it was taken. Returns its key, which the caller must `withdraw` to undo this,
  /// or nothing if the edge is of no use.
  std::optional<Key> requeue(const Taken& taken, Arrival<Env> arrival, std::size_t expanded) {
    const std::optional<Cost> g = route_cost(taken, arrival);
    if (!g) {
      progress_.overflowed = true;
      return std::nullopt;
    }
    const HashTag tag = nodes_.tag_of(*arrival.state);
    if (is_expanded(*arrival.state, tag, expanded)) return std::nullopt;
    const bool keeps = keeps_predicted_cost(edge(taken), arrival.cost);
    return queue_known({.action = edge(taken).action,
                        .key_cost = keeps ? KeyCost::predicted : KeyCost::plain,
                        .target = std::optional<State>(std::in_place, *arrival.state),
                        .tag = tag,
                        .cost = arrival.cost,
                        .g = *g},
                       keeps ? edge(taken).g : *g, estimate(*arrival.state), taken.key.source,
                       taken.key.action_index, plateau_of(taken.key));
  }

  /// Unset if it overflows.
  [[nodiscard]] std::optional<Cost> route_cost(const Taken& taken, Arrival<Env> arrival) const {
    return checked_sum(nodes_[taken.key.source].g, arrival.cost);
  }

  /// Whether a state is among the first `count` that were expanded. A goal never is, though a
  /// coarse `Equal` may put it in the bin of one that was.
  [[nodiscard]] bool is_expanded(const State& state, HashTag tag, std::size_t count) const {
    const Id id = nodes_.find(state, tag);
    return id < count && (detail::identity_of<Env>(nodes_[id].state, state) == Identity::same ||
                          !env_.is_goal(state));
  }

  /// The node of a queued edge's target, or `no_id` if that is not expanded.
  [[nodiscard]] Id expansion_of(const Key& key) const {
    const QueuedEdge<Env>& queued = queues_[key];
    return !queued.target || queued.is_goal ? no_id : nodes_.find(*queued.target, queued.tag);
  }

  /// The expanded states, in that order, and perhaps a goal.
  [[nodiscard]] const NodeTable<Env>& nodes() const { return nodes_; }
  /// The state's id in the store. It is `no_id` until the store is known to have it.
  Id& stored_id(Id node) { return nodes_[node].handle; }

  [[nodiscard]] const Progress& progress() const { return progress_; }
  [[nodiscard]] const SearchSettings<Env>& settings() const { return settings_; }

  /// Whether a step was left half done.
  [[nodiscard]] bool is_aborted() const { return aborted_; }

  /// The lowest key is at most ε times the optimum, at any step.
  [[nodiscard]] double lower_bound(const Progress& at) const {
    return settings_.proves() ? priority_.over(at.highest, epsilon_) : 0;
  }

  /// The path to the goal or else to the closest state, if there is any. See `trace_path`.
  std::optional<TracedPath<Env>> trace(const Progress& at, bool consumes) {
    const Id id = at.goal != no_id ? at.goal : at.closest;
    Node<Env>* last = id == no_id ? nullptr : &nodes_[id];
    if (at.goal == no_id && closest_start_ &&
        (last == nullptr || detail::is_closer(*closest_start_, *last))) {
      last = &*closest_start_;
    }
    if (last == nullptr) return std::nullopt;
    return detail::trace_path<Env>(nodes_, *last, consumes);
  }

  // Undoing. To go back to a checkpoint, `rewind` to each later one and then to it, and `restore`.

  void allow_undoing() { queues_.allow_undoing(); }
  Checkpoint checkpoint() { return {progress_, queues_.mark(), failure_mark()}; }
  [[nodiscard]] std::size_t open_changes() const { return queues_.open_changes(); }

  /// Returns false if it was aborted.
  bool rewind(const Checkpoint& to, const std::optional<Key>& requeued_since) {
    if (!queues_.rewind(to.queues, stopper())) return false;
    if (requeued_since) queues_.withdraw(*requeued_since);
    return true;
  }

  void restore(const Checkpoint& to) {
    progress_ = to.progress;
    if constexpr (HasGuide<Env>) failures_.rewind(to.failures);
    while (nodes_.size() > progress_.expansions && !stops()) {
      const auto id = static_cast<Id>(nodes_.size() - 1);
      nodes_.erase(id, nodes_.tag_of(nodes_[id].state));
    }
  }

  /// Nothing before `oldest` will be undone, or nothing at all if that is null.
  void settle(const Checkpoint* oldest) {
    oldest != nullptr ? queues_.settle(oldest->queues) : queues_.settle_all();
    if constexpr (HasGuide<Env>) failures_.settle(oldest ? oldest->failures : failure_mark());
  }

  /// As `Pool::release_some`.
  bool release_some() {
    if constexpr (HasGuide<Env>) {
      if (failures_.release_some()) return true;
    }
    return queues_.release_some() || nodes_.release_some();
  }

 private:
  bool stops() { return context_.aborts && (aborted_ = context_.aborts()); }
  auto stopper() {
    return [this] { return stops(); };
  }

  [[nodiscard]] std::size_t failure_mark() const {
    if constexpr (HasGuide<Env>) return failures_.mark();
    return 0;
  }

  [[nodiscard]] KeyOf<Env> lowest() const {
    KeyOf<Env> f = cut_;
    for (const EdgeClass queue : edge_classes) {
      if (const Key* const front = queues_.front(queue)) f = std::min(f, front->f);
    }
    return f;
  }

  /// With one class, a guided search neither jumps nor defers. That gave longer paths, which then
  /// needed a proof.
  [[nodiscard]] bool has_two_classes() const {
    return !settings_.is_guided() || progress_.has_cheap_edges;
  }

  /// `ask()` calls user code on the edge's target. Returns false if it fails on a predicted one.
  template <class Ask>
  static bool succeeds(const QueuedEdge<Env>& edge, Ask ask) {
    return edge.known ? (ask(), true) : detail::succeeds_on_prediction(ask);
  }

  /// Drops the edges at a queue's front whose target is expanded, and puts off those in doubt.
  /// There may be millions, and a step must be short, so it returns false if it has left some.
  bool clear_front(EdgeClass queue, bool& is_sure) {
    for (int left = 256; left > 0; --left) {
      const Key* const front = queues_.front(queue);
      if (front == nullptr || !queues_[*front].target) return true;
      const QueuedEdge<Env>& first = queues_[*front];
      Id node = no_id;
      is_sure = succeeds(first, [&] { node = expansion_of(*front); });
      if (node == no_id && !put_off(*front)) return true;
      if (node != no_id) {
        if (!first.known) ++progress_.skipped;
        queues_.drop(queue);
      }
      is_sure = false;
    }
    return false;
  }

  /// Queues a front again if more edges into its target have failed than its key counts. Each
  /// failure counts as twice the edge's cost in h, which halves the evaluations on the footsteps.
  bool put_off([[maybe_unused]] Key key) {
    if constexpr (HasGuide<Env>) {
      const QueuedEdge<Env>& first = queues_[key];
      if (!settings_.is_guided() || first.known) return false;
      const std::uint32_t failures = failures_.of(*first.target, first.tag);
      if (failures == first.failures) return false;
      QueuedEdge<Env> again = first;
      again.failures = failures;
      key.f = priority_.penalised(first.g, first.h, deferred(first), first.cost, 2.0 * failures);
      queues_.drop(again.queue);
      queues_.push(key, std::move(again));
    }
    return HasGuide<Env>;
  }

  /// Whether an edge that was dearer than predicted keeps the predicted cost in its key. With the
  /// true cost, other edges would be evaluated first. The footsteps then take a sixth longer.
  [[nodiscard]] bool keeps_predicted_cost(const QueuedEdge<Env>& predicted, Cost cost) const {
    return settings_.is_guided() && predicted.target && predicted.cost < cost &&
           detail::is_within(cost, settings_.options.weight, predicted.cost);
  }

  /// Whether the edge keeps the bound even out of turn: it expands nothing, or its target's g is
  /// within ε of the least that any start could pay. A start would always pass, so all of them
  /// would be expanded first.
  bool may_jump(const Key& key) {
    const QueuedEdge<Env>& first = queues_[key];
    if (key.source == no_id) return false;
    bool is_safe = !first.target || settings_.is_guided();
    if (is_safe) return true;
    succeeds(first, [&] { is_safe = start_bound_.admits(env_, first, epsilon_, stopper()); });
    return is_safe;
  }

  Estimate<Env> estimate(const State& state) {
    return settings_.is_guided() ? detail::guided_estimate(context_, state, stopper())
                                 : detail::estimate_of(env_, state, stopper());
  }

  /// Looks at all of a state's edges before any is queued. One batch then has all their guides.
  void prepare_guided([[maybe_unused]] const Node<Env>& node) {
    progress_.edges.widest = std::max(progress_.edges.widest, listed_.size());
    for (const Edge<Env>& listed : listed_) {
      if (!listed.is_expensive()) progress_.has_cheap_edges = true;
      if constexpr (HasGuideBatch<Env>) {
        if (stops()) return;
        const auto guess = detail::predict(env_, node.state, listed.action);
        if (!guess || detail::is_infinite(guess->cost)) continue;
        detail::succeeds_on_prediction([&] {
          if (is_expanded(guess->state, nodes_.tag_of(guess->state), nodes_.size())) return;
          context_.guide.request(guess->state);
        });
      }
    }
  }

  /// An edge stays without a target if user code fails on that state, as a table does in a wall,
  /// or if the route overflows. Then its outcome decides, and any error comes again if it is real.
  void queue(const Node<Env>& node, Id source, Edge<Env>& listed, const PlateauOf<Env>& plateau) {
    if (HasPredict<Env> && stops()) return;
    auto guess = detail::predict(env_, node.state, listed.action);
    bool is_needed = !guess || !detail::is_infinite(guess->cost);
    HashTag tag = 0;
    std::optional<Cost> g;
    Estimate<Env> target{};
    const bool aims = guess && is_needed && detail::succeeds_on_prediction([&] {
                        tag = nodes_.tag_of(guess->state);
                        is_needed = !is_expanded(guess->state, tag, source + 1);
                        g = checked_sum(node.g, guess->cost);
                        if (is_needed && g && !stops()) target = estimate(guess->state);
                      });
    if (aborted_) return;
    if (is_needed) {
      QueuedEdge<Env> next{
          .action = std::move(listed.action), .queue = listed.kind, .g = node.g, .h = node.h};
      if (aims && g) {
        next.is_goal = target.is_goal;
        if (listed.is_expensive() && has_two_classes()) next.key_cost = KeyCost::deferred;
        next.target.emplace(std::move(guess->state));
        next.tag = tag;
        next.cost = guess->cost;
        next.g = *g;
        next.h = target.to_go();
      }
      const Key key = key_for(next, next.g, source, listed.index, plateau);
      if (!is_futile(next, key)) return queues_.push(key, std::move(next));
    }
    ++progress_.skipped;
  }

  std::optional<Key> queue_known(QueuedEdge<Env>&& known, Cost keyed_g, Estimate<Env> target,
                                 Id source, std::uint32_t action_index,
                                 const PlateauOf<Env>& plateau) {
    known.known = true;
    known.is_goal = target.is_goal;
    known.h = target.to_go();
    const Key key = key_for(known, keyed_g, source, action_index, plateau);
    if (is_futile(known, key)) return std::nullopt;
    return queues_.push_unrecorded(key, std::move(known));
  }

  /// g(s) + α ĉ + w h(target), where α is ε for an expensive edge.
  [[nodiscard]] Key key_for(const QueuedEdge<Env>& queued, Cost g, Id source,
                            std::uint32_t action_index, const PlateauOf<Env>& plateau) const {
    return {priority_(g, queued.h, plateau, deferred(queued)), tie_breaker(queued.h), source,
            action_index, no_id};
  }

  /// Whether the edge leads to a dead end, or cannot beat a known path.
  [[nodiscard]] bool is_futile(const QueuedEdge<Env>& queued, const Key& key) const {
    if (settings_.proves()) return detail::is_infinite(queued.h) || key.f >= cut_;
    return settings_.incumbent && queued.g > *settings_.incumbent;
  }

  static Cost deferred(const QueuedEdge<Env>& edge) {
    return edge.key_cost == KeyCost::deferred ? edge.cost : 0;
  }

  [[nodiscard]] PlateauOf<Env> plateau_of(const Key& key) const {
    const QueuedEdge<Env>& queued = queues_[key];
    if (queued.failures > 0 || queued.key_cost == KeyCost::predicted) return {};
    return priority_.plateau(key.f, queued.g, queued.h, deferred(queued));
  }

  SearchContext<Env>& context_;
  const Env& env_;
  SearchSettings<Env> settings_;
  double epsilon_;
  PriorityOf<Env> priority_;
  KeyOf<Env> cut_ = std::numeric_limits<KeyOf<Env>>::max();  ///< The key of a known path.
  NodeTable<Env> nodes_;
  EdgeQueues<Env> queues_;
  [[no_unique_address]] std::conditional_t<HasGuide<Env>, FailureCounts<Env>, Undeclared> failures_;
  Progress progress_;
  StartBound<Env> start_bound_;
  std::optional<Node<Env>> closest_start_;
  std::uint32_t start_count_ = 0;
  bool aborted_ = false;
  std::vector<Edge<Env>> listed_;
};

}  // namespace gepase::detail
