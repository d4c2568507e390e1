/// @file
/// The sequential search that defines the answer of `Algorithm::speculative`. It never guesses: it
/// stops at the first edge that has no outcome. docs/algorithm.md has the proof.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>

#include <gepase/detail/speculative/lazy_path.hpp>
#include <gepase/detail/speculative/queueing.hpp>
#include <gepase/detail/speculative/start_bound.hpp>

namespace gepase::detail {

enum class Move {
  passed,    ///< An edge or more, with no expansion.
  expanded,  ///< The last node.
  stopped,   ///< At the head, which has no outcome.
  halted,    ///< It has ended, or is at a limit.
};

/// The rules work on any layer: on the search's own, or on the look-ahead's overlay. Only its own
/// throws the errors that were held back. For the overlay, an edge or a state with one is blocked.
template <class Env>
class LazySearch {
  using Cost = CostOf<Env>;
  using Layer = LayerOf<Env>;
  using Entry = typename Layer::Entry;

 public:
  LazySearch(SearchContext<Env>& context, const SearchSettings<Env>& settings,
             ExplicitGraph<Env>& graph)
      : context_(context),
        graph_(graph),
        vertices_(context.vertices),
        settings_(settings),
        queueing_(context.abort, settings, graph),
        closest_(context.vertices, settings.is_guided()) {
    if (settings.proves() && settings.incumbent) set_incumbent(*settings.incumbent);
  }

  /// For a search that proves.
  void set_incumbent(Cost cost) { queueing_.cut_at(cost); }
  void set_limits(const SearchLimits& limits) { limits_ = limits; }

  /// The vertex has its estimates.
  bool add_start(Id vertex, Cost g) {
    start_bound_.add(vertex, g, queueing_.to_go(vertex));
    const Id number = queueing_.queue_start(own, vertex, g);
    if (!vertices_[vertex].is_goal) closest_.offer_start({vertex, no_id, number, g});
    return true;
  }

  /// Takes the next edge, unless there is a head, and does what its outcome calls for.
  Move step(Layer& at) {
    if (!at.progress.head) {
      if (is_limited(at) || has_ended(at)) return Move::halted;
      if (!take(at)) return Move::passed;
    }
    const Entry& head = *at.progress.head;
    if (head.is_known()) return expand(at);
    if (!graph_.has_outcome(head_of(at))) return Move::stopped;
    const EdgeStatus status = graph_[head.edge].status;
    if (status == EdgeStatus::as_predicted && head.keyed != Keyed::blind) return expand(at);
    if (status == EdgeStatus::failed && !at.is_overlay()) {
      vertices_.errors.raise(head.edge, Fact::outcome);
    }
    if (status < EdgeStatus::as_predicted) return pass_blocked(at);
    queueing_.requeue(at);
    return Move::passed;
  }

  /// Goes on as if the head were blocked. A guided search then doubts its target.
  Move pass_blocked(Layer& at) {
    const Id bin = std::exchange(at.progress.head, std::nullopt)->bin;
    if (settings_.is_guided() && bin != no_id) at.count_failure(bin);
    return Move::passed;
  }

  /// Goes on as if the head led where its key says. A goal ends the search.
  Move expand(Layer& at) {
    auto& progress = at.progress;
    progress.awaits_room = !has_room(at);
    if (progress.awaits_room) return Move::halted;
    const Entry head = *std::exchange(progress.head, std::nullopt);
    const auto into = queueing_.route_of(at, head);
    const Id id = at.add_node({into.target, head.source, head.edge, into.g});
    if (head.is_goal) return progress.goal = id, Move::passed;
    at.close(head.bin);
    if (const Cost h = queueing_.to_go(into.target);
        progress.expansions++ == 0 || h < progress.lowest_h) {
      progress.lowest_h = h;
      progress.edges.at_progress = progress.edges.taken;
    }
    if (!at.is_overlay()) closest_.offer(at.node(id));
    if (graph_.list(into.target)) {
      queueing_.queue_edges(at, id, head, into);
    } else if (!at.is_overlay() && vertices_[into.target].has_failed(Fact::edges)) {
      vertices_.errors.raise(into.target, Fact::edges);
    }
    return Move::expanded;
  }

  /// There is a head, and it is no start.
  [[nodiscard]] static EdgeId head_of(const Layer& at) {
    return {at.node(at.progress.head->source).vertex, at.progress.head->edge};
  }

  [[nodiscard]] const SearchSettings<Env>& settings() const { return settings_; }

  /// The graph keeps every state that was listed on a guess, so `max_states` limits those too.
  [[nodiscard]] bool may_list(Id vertex) const {
    return vertices_[vertex].has(Fact::edges) || graph_.listed_states() < limits_.states;
  }
  void note_states(std::size_t count) { most_states_ = std::max(most_states_, count); }

  [[nodiscard]] SearchReport<Env> report() const {
    const auto& at = own.progress;
    // The end of a turn comes first, whichever dead edges are still queued.
    const bool finished = at.goal != no_id || (!context_.abort.has_come && !at.head &&
                                               has_ended(own) && !limits_.ends_turn(at.edges));
    return {.finished = finished,
            .limit = finished ? std::nullopt : limit(),
            .goal_cost = at.goal == no_id ? std::nullopt : std::optional(own.node(at.goal).g),
            .lower_bound = queueing_.lower_bound(own),
            .edges = at.edges,
            .expansions = at.expansions,
            .skipped = at.skipped,
            .states = std::max<std::size_t>(most_states_, own.node_count()),
            .overflowed = at.overflowed,
            // A predicted state stands in for any that is identical.
            .needs_replay = Opaque<Env> && (at.goal == no_id || own.node(at.goal).parent != no_id)};
  }

  /// As `PaperSearch` has these three.
  [[nodiscard]] std::optional<Distance<Env>> distance() const {
    return closest_.node() ? std::optional(closest_.order(*closest_.node())) : std::nullopt;
  }
  Cost guide_of_closest() requires HasGuide<Env> {
    return vertices_.guide_at(closest_.node()->vertex);
  }
  std::optional<TracedPath<Env>> trace(bool consumes) {
    const Id goal = own.progress.goal;
    const auto last = goal != no_id ? own.node(goal) : closest_.node();
    if (!last) return std::nullopt;
    return detail::trace_path(graph_, own, *last, consumes);
  }

  /// As `Pool::release_some`.
  bool release_some() { return own.release_some() || queueing_.release_some(); }

  Layer own;

 private:
  [[nodiscard]] KeyOf<Env> lowest(const Layer& at) const {
    KeyOf<Env> f = queueing_.cut();
    for (const EdgeClass queue : edge_classes) {
      if (const Entry* const front = at.front(queue)) f = std::min(f, front->f);
    }
    return f;
  }

  [[nodiscard]] bool has_ended(const Layer& at) const {
    return at.progress.goal != no_id || lowest(at) >= queueing_.cut();
  }
  [[nodiscard]] bool exceeds_cost(const Layer& at) const {
    return limits_.cost && queueing_.lower_bound(at) > *limits_.cost;
  }
  [[nodiscard]] bool is_limited(const Layer& at) const {
    return exceeds_cost(at) || limits_.ends_turn(at.progress.edges);
  }
  [[nodiscard]] bool lacks_expansions(const Layer& at) const {
    return at.progress.expansions >= limits_.expansions && !at.progress.head->is_goal;
  }
  [[nodiscard]] bool has_room(const Layer& at) const {
    return !lacks_expansions(at) && at.node_count() < limits_.states;
  }

  [[nodiscard]] std::optional<Status> limit() const {
    const std::optional<Entry>& head = own.progress.head;
    if (!head && is_limited(own))
      return exceeds_cost(own) ? Status::cost_limit : Status::unfinished;
    if (!head) return std::nullopt;
    if (own.progress.awaits_room && !has_room(own)) {
      return lacks_expansions(own) ? Status::expansion_limit : Status::state_limit;
    }
    if (head->is_known() || !graph_[head->edge].is_unknown()) return std::nullopt;
    return context_.ledger.left() == 0 ? std::optional(Status::evaluation_limit) : std::nullopt;
  }

  /// Makes the lower of the two fronts the head, or the cheap one if it may jump. Returns false if
  /// no edge is left, or if the step went on dropping edges.
  bool take(Layer& at) {
    if (!clear_front(at, EdgeClass::cheap) || !clear_front(at, EdgeClass::expensive)) return false;
    const KeyOf<Env> least = lowest(at);
    if (least >= queueing_.cut()) return false;
    auto& progress = at.progress;
    const Entry* const cheap = at.front(EdgeClass::cheap);
    const Entry* const expensive = at.front(EdgeClass::expensive);
    const bool takes_cheap =
        cheap != nullptr && (expensive == nullptr || *cheap < *expensive || jumps(at, *cheap));
    if (context_.abort.has_come) return false;
    const EdgeClass queue = takes_cheap ? EdgeClass::cheap : EdgeClass::expensive;
    progress.highest = std::max(progress.highest, least);
    progress.head = takes_cheap ? *cheap : *expensive;
    at.pop(queue);
    ++progress.edges.taken;
    if (!progress.head->is_known()) ++progress.taken[queue];
    return true;
  }

  /// Drops the dead edges at a queue's front, and puts off those in doubt. Returns false if it has
  /// left some.
  bool clear_front(Layer& at, EdgeClass queue) {
    for (int left = tuning::drops_in_a_step; left > 0; --left) {
      const Entry* const front = at.front(queue);
      if (front == nullptr || front->bin == no_id) return true;
      const auto mark = at.mark(front->bin);
      if (mark.is_closed && !front->is_goal) {
        if (!front->is_known()) ++at.progress.skipped;
        at.pop(queue);
      } else if (HasGuide<Env> && !front->is_known() && mark.failures != front->failures) {
        queueing_.put_off(at, queue, *front, mark.failures);
      } else {
        return true;
      }
    }
    return false;
  }

  /// A cheap edge goes ahead of a better expensive one while its class is owed time, if that keeps
  /// the bound. It does if the edge expands nothing, or if its target's g is within ε of the least
  /// that any start could pay. A start would always pass, so all of them would be expanded first.
  bool jumps(const Layer& at, const Entry& cheap) {
    const PerClass<std::size_t>& taken = at.progress.taken;
    const double owed =
        static_cast<double>(taken.expensive + 1) * settings_.options.expensive_ratio;
    if (!queueing_.has_two_classes(at) || owed <= static_cast<double>(taken.cheap)) return false;
    if (cheap.source == no_id) return false;
    if (cheap.keyed == Keyed::blind || settings_.is_guided()) return true;
    const auto route = queueing_.route_of(at, cheap);
    bool is_safe = false;
    const auto check = [&] {
      is_safe = start_bound_.admits(context_, route.target, route.g, epsilon_of(settings_.options));
    };
    cheap.is_known() && !at.is_overlay() ? check() : void(detail::error_on_prediction(check));
    return is_safe;
  }

  SearchContext<Env>& context_;
  ExplicitGraph<Env>& graph_;
  Vertices<Env>& vertices_;
  SearchSettings<Env> settings_;
  SearchLimits limits_;
  Queueing<Env> queueing_;
  StartBound<Env> start_bound_;
  Closest<Env> closest_;
  std::size_t most_states_ = 0;  ///< With the look-ahead's.
};

}  // namespace gepase::detail
