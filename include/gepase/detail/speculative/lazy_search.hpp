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
  LazySearch(SearchContext<Env>& context, const Policy<Env>& policy, ExplicitGraph<Env>& graph)
      : context_(context),
        graph_(graph),
        vertices_(context.vertices),
        policy_(policy),
        queueing_(context.abort, policy_, graph),
        closest_(context.vertices, policy_) {}

  LazySearch(const LazySearch&) = delete;
  LazySearch& operator=(const LazySearch&) = delete;

  /// Only a path below this cost is of use. It never rises.
  void must_beat(Cost cost) {
    policy_.to_beat = cost;
    if (policy_.proves()) queueing_.cut_at(cost);
  }
  void set_limits(const SearchLimits& limits) { limits_ = limits; }

  /// The vertex has its estimates.
  bool add_start(Id vertex, Cost g) {
    if (!policy_.is_finder()) start_bound_.add(vertex, g, queueing_.to_go(vertex));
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
    const Id source = head.source;
    const Id edge = head.edge;
    if (status == EdgeStatus::as_predicted && head.keyed != Keyed::blind) {
      if (!at.is_overlay()) check_heuristic(source, edge);
      return expand(at);
    }
    if (status == EdgeStatus::failed && !at.is_overlay()) {
      vertices_.errors.raise(head.edge, Fact::outcome);
    }
    if (status < EdgeStatus::as_predicted) return pass_blocked(at);
    const bool has_estimates = queueing_.requeue(at);
    if (at.is_overlay()) return Move::passed;
    if (status == EdgeStatus::mispredicted) check_prediction(edge);
    if (has_estimates) check_heuristic(source, edge);
    return Move::passed;
  }

  /// Goes on as if the head were blocked. A finder then doubts its target, unless that is a goal.
  /// A snap to the goal fails because of what lies between, so the next may well succeed.
  Move pass_blocked(Layer& at) {
    const Entry head = *std::exchange(at.progress.head, std::nullopt);
    if (policy_.is_finder() && head.bin != no_id && !head.is_goal) at.count_failure(head.bin);
    return Move::passed;
  }

  /// Goes on as if the head led where its key says. A goal ends the search.
  Move expand(Layer& at) {
    auto& progress = at.progress;
    progress.awaits_room = !has_room(at) || (at.is_overlay() && !may_expand(at));
    if (progress.awaits_room) return Move::halted;
    const Entry head = *std::exchange(progress.head, std::nullopt);
    const auto into = queueing_.route_of(at, head);
    const Id vertex = Opaque<Env> ? stand_in_for(into.target, head, at) : into.target;
    const Id id = at.add_node({vertex, head.source, head.edge, into.g});
    if (head.is_goal) return progress.goal = id, Move::passed;
    at.close(head.bin);
    if (const Cost to_go = queueing_.to_go(into.target);
        progress.expansions++ == 0 || to_go < progress.least_to_go) {
      progress.least_to_go = to_go;
      progress.work.at_progress = progress.work.edges;
    }
    if (HasGuide<Env> && policy_.needs_heuristic()) progress.work.note_h(vertices_[into.target].h);
    if (!at.is_overlay()) closest_.offer(at.node(id));
    if (graph_.list(vertex)) {
      queueing_.queue_edges(at, id, head, into);
    } else if (!at.is_overlay() && vertices_[vertex].has_failed(Fact::edges)) {
      vertices_.errors.raise(vertex, Fact::edges);
    }
    return Move::expanded;
  }

  /// There is a head, and it is no start.
  [[nodiscard]] static EdgeId head_of(const Layer& at) {
    return {at.node(at.progress.head->source).vertex, at.progress.head->edge};
  }

  [[nodiscard]] const Policy<Env>& policy() const { return policy_; }

  /// The graph keeps every state that was listed on a guess, so `max_states` limits those too. The
  /// look-ahead may list twice as many, so that filling a batch does not leave it none.
  [[nodiscard]] bool may_list(Id vertex) const {
    return vertices_[vertex].has(Fact::edges) || graph_.listed_states() < limits_.states;
  }
  [[nodiscard]] bool may_expand(const Layer& overlay) const {
    if (graph_.listed_states() / 2 < limits_.states || overlay.progress.head->is_goal) return true;
    return may_list(queueing_.route_of(overlay, *overlay.progress.head).target);
  }
  void note_states(std::size_t count) { most_states_ = std::max(most_states_, count); }
  /// At the end of a turn, so that `max_states` leaves the next search their room.
  void forget_guessed_states() { most_states_ = 0; }

  [[nodiscard]] SearchReport<Env> report() const {
    const auto& at = own.progress;
    // The end of a turn comes first, whichever dead edges are still queued.
    const bool finished = at.goal != no_id || (!context_.abort.has_come && !at.head &&
                                               has_ended(own) && !limits_.turn.is_over(at.work));
    return {.finished = finished,
            .limit = finished ? std::nullopt : limit(),
            .goal_cost = at.goal == no_id ? std::nullopt : std::optional(own.node(at.goal).g),
            .lower_bound = queueing_.lower_bound(own),
            .work = at.work,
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
  /// `Opaque` states are never merged, so that a path replays even under a coarse `Equal`. But a
  /// guided or anytime query would then evaluate the same edges in each of its many searches.
  /// There, the first state that a search has expanded stands in for its bin.
  Id stand_in_for(Id vertex, const Entry& head, const Layer& at) {
    if (!(HasGuide<Env> || context_.is_anytime) || head.is_goal || head.source == no_id)
      return vertex;
    const Id twin = vertices_.twin_of(vertex, !at.is_overlay());
    return !policy_.needs_guide() || vertices_.learn(twin, Fact::guide) ? twin : vertex;
  }

  // Only the search's own steps check the promises, so a contradiction is part of the one answer.
  void check_prediction(Id edge) {
    if (!Promises<Env>::checks_predict || graph_[edge].is_prediction_checked) return;
    graph_[edge].is_prediction_checked = true;
    const Arc<Cost> predicted = graph_.prediction(edge);
    const Arc<Cost> found = graph_.outcome(edge);
    if (vertices_[found.target].bin != vertices_[predicted.target].bin ||
        Promises<Env>::undercuts(found.cost, predicted.cost)) {
      own.progress.work.note_contradiction(context_.promises.mispredictions);
    }
  }

  void check_heuristic(Id source, Id edge) {
    if (!Promises<Env>::checks_heuristic || graph_[edge].is_heuristic_checked) return;
    graph_[edge].is_heuristic_checked = true;
    const auto& from = own.node(source);
    const auto [target, cost] = graph_.outcome(edge);
    if (Promises<Env>::is_inconsistent(from.g, vertices_[from.vertex].h, cost,
                                       vertices_[target].h)) {
      own.progress.work.note_contradiction(context_.promises.inconsistent_edges);
    }
  }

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
    return exceeds_cost(at) || limits_.turn.is_over(at.progress.work);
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
    ++progress.work.edges;
    if (progress.head->is_known()) return true;
    ++progress.taken[queue];
    auto& edge = graph_[progress.head->edge];
    progress.work.new_edges += edge.was_taken ? 0 : 1;
    if (!at.is_overlay()) edge.was_taken = true;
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
      } else if (policy_.is_finder() && !front->is_known() && mark.failures != front->failures) {
        queueing_.put_off(at, queue, *front, mark.failures);
      } else {
        return true;
      }
    }
    return false;
  }

  /// A cheap edge goes ahead of a better expensive one while its class is owed time, if that keeps
  /// the bound. It does if the edge expands nothing, or if its target's g is within ε of the least
  /// that any start could pay. A start would always pass, so all of them would be expanded first. A
  /// finder has no bound to keep.
  bool jumps(const Layer& at, const Entry& cheap) {
    const PerClass<std::size_t>& taken = at.progress.taken;
    const double owed = static_cast<double>(taken.expensive + 1) * policy_.options.expensive_ratio;
    if (!queueing_.has_two_classes(at) || owed <= static_cast<double>(taken.cheap)) return false;
    if (cheap.source == no_id) return false;
    if (cheap.keyed == Keyed::blind) return true;
    if (policy_.is_finder()) return epsilon_of(policy_.options) > tuning::epsilon_worth_a_jump;
    const auto route = queueing_.route_of(at, cheap);
    bool is_safe = false;
    const auto check = [&] {
      is_safe = start_bound_.admits(context_, route.target, route.g, epsilon_of(policy_.options));
    };
    cheap.is_known() && !at.is_overlay() ? check() : void(detail::error_on_prediction(check));
    return is_safe;
  }

  SearchContext<Env>& context_;
  ExplicitGraph<Env>& graph_;
  Vertices<Env>& vertices_;
  Policy<Env> policy_;
  SearchLimits limits_;
  Queueing<Env> queueing_;
  StartBound<Env> start_bound_;
  Closest<Env> closest_;
  std::size_t most_states_ = 0;  ///< With the look-ahead's.
};

}  // namespace gepase::detail
