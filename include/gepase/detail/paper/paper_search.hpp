/// @file
/// GePA*SE and its baselines, as a single-threaded state machine.
#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <gepase/detail/paper/frontier.hpp>

namespace gepase::detail {

/// Work for one thread: a dummy edge with its state's inline edges, or one real edge.
template <class Env>
struct Job {
  RankOf<Env> rank{};
  const Node<Env>* source = nullptr;  ///< Its `state` and `g` may be read without the lock.
  bool is_dummy = false;
  std::vector<Edge<Env>> edges{};           ///< For a dummy edge, the caller lists them.
  std::optional<SuccessorOf<Env>> guess{};  ///< Of the edge at hand, from `skips`.
  bool is_new = true;                       ///< No search of this query has had the edge at hand.
};

/// After `add_start`, the caller repeats this for any number of jobs at once, until `finished()`:
///
///     next_job(job)
///     for a dummy edge: list its edges and queue them; what follows is for each that is_inline
///     unless skips(job, edge):
///       evaluate it
///       if it is feasible and improves(job, successor): estimate the successor, and relax
///     finish_job(job)
///
/// The slow calls into the environment are the caller's, so that it can make them without a lock.
template <class Env>
class PaperSearch {
  using State = StateOf<Env>;
  using Cost = CostOf<Env>;

 public:
  /// A route to a state, and what the table had for that state when it was looked up.
  struct Route {
    Cost g;
    HashTag tag;
    Id known;
    Id states;
    /// Its bin has a route as good, but to another state. It counts only if it is a goal.
    bool only_as_goal = false;
  };

  PaperSearch(SearchContext<Env>& context, const Policy<Env>& policy)
      : env_(context.env),
        ledger_(context.ledger),
        vertices_(context.vertices),
        promises_(context.promises),
        policy_(policy),
        frontier_(env_, nodes_, policy),
        priority_(policy.options.weight, !policy.proves()),
        balanced_(is_balanced(policy.options)) {}

  PaperSearch(const PaperSearch&) = delete;
  PaperSearch& operator=(const PaperSearch&) = delete;

  void set_limits(const SearchLimits& limits) {
    limits_ = limits;
    limit_.reset();
  }

  /// Only a path below this cost is of use. It never rises.
  void must_beat(Cost cost) {
    policy_.to_beat = cost;
    if (policy_.proves()) frontier_.cut_at(priority_(cost, 0));
  }

  /// Returns false if there is no room for it.
  bool add_start(Id vertex, Cost g) {
    const State& state = vertices_[vertex].state;
    const Estimate<Env> estimate = policy_.seen(vertices_[vertex].estimate());
    return store(route_to(state, g), estimate, {}, true, state, no_id, NodeStatus::unqueued,
                 std::nullopt, g, estimate.h, Cost{0}, estimate.guide);
  }

  [[nodiscard]] const Policy<Env>& policy() const { return policy_; }
  [[nodiscard]] bool finished() const { return frontier_.exhausted(); }
  [[nodiscard]] bool is_limited() const { return limit_.has_value(); }
  void set_limited(Status limit) { limit_ = limit; }

  /// Whether the search has finished without the rest of this job.
  [[nodiscard]] bool has_dropped(const Job<Env>& job) const {
    return !frontier_.matters(job.rank) && finished();
  }

  /// Returns false if the search has finished or is limited, or if every edge in OPEN must wait for
  /// a running job.
  bool next_job(Job<Env>& job) {
    if (finished()) return false;
    highest_ = std::max(highest_, frontier_.lowest());
    if (limits_.cost && lower_bound() > *limits_.cost) limit_ = Status::cost_limit;
    if (!limit_ && limits_.turn.is_over(work_)) limit_ = Status::unfinished;
    if (limit_) return false;

    const bool has_real = frontier_.has_real_edge();
    const Id node = frontier_.choose_dummy(has_real ? preference() : Preference{});
    job.is_dummy = node != no_id;
    if (job.is_dummy && expansions_ >= limits_.expansions) limit_ = Status::expansion_limit;
    if (limit_ || (!job.is_dummy && !has_real)) return false;
    job.edges.clear();
    job.rank = job.is_dummy ? frontier_.take_dummy(node) : frontier_.take_real_edge(job.edges);
    job.source = &nodes_[job.rank.node];
    expansions_ += job.is_dummy ? 1 : 0;
    return true;
  }

  bool has_job() { return has_real_edge() || frontier_.choose_dummy({}) != no_id; }
  [[nodiscard]] bool has_real_edge() const { return frontier_.has_real_edge(); }
  [[nodiscard]] bool is_inline(const Edge<Env>& edge) const { return frontier_.is_inline(edge); }

  void queue(const Job<Env>& job, std::span<const Edge<Env>> edges) {
    frontier_.queue(job.rank, edges);
  }

  /// Whether a real edge of this job's state would be the next job. A lone worker need not queue
  /// it.
  [[nodiscard]] bool leads(const Job<Env>& job) const {
    return frontier_.leads(job.rank) &&
           !(balanced_ && may_prefer_cheap(ledger_) && preference().cheap_walk > 0);
  }

  /// Whether `predict` shows that evaluating the edge could change nothing.
  bool skips(Job<Env>& job, const Edge<Env>& edge) {
    job.guess.reset();
    if (!policy_.believes_predict) return false;
    auto& guess = job.guess = detail::predict(env_, job.source->state, edge.action);
    if (!guess) return false;
    if (!detail::is_infinite(guess->cost)) {
      const std::optional<Cost> g = checked_sum(job.source->g, guess->cost);
      if (!g || (!is_futile(*g, 0) && may_matter(guess->state, *g))) return false;
    }
    ++skipped_;
    return true;
  }

  /// The outcome of one more edge is in. It may have been `borrowed` from the store.
  void count_edge(Job<Env>& job, const Edge<Env>& edge, bool borrowed) {
    if constexpr (HasGuide<Env>) {
      ++work_.edges;
      work_.new_edges += job.is_new ? 1U : 0U;
      if (is_inline(edge)) has_inline_edges_ = true;
    }
    if constexpr (Opaque<Env>) borrowed_ = borrowed_ || borrowed;
  }

  /// Whether a feasible edge's successor is worth an estimate. Most have a route as good.
  bool improves(const Job<Env>& job, const SuccessorOf<Env>& successor, Route& route) {
    if (Promises<Env>::checks_predict && job.guess && may_contradict(job))
      check_prediction(*job.guess, successor);
    const std::optional<Cost> g = checked_sum(job.source->g, successor.cost);
    if (!g) overflowed_ = true;
    if (!g || is_futile(*g, 0)) return false;
    route = route_to(successor.state, *g);
    if (is_better(route) || (route.only_as_goal = is_beside_known(successor.state, route)))
      return true;
    check_heuristic(job, successor.cost, nodes_[route.known].h);
    return false;
  }

  /// Takes in a successor that `improves` accepted, unless a better route has come in since.
  /// Returns false, and leaves the successor as it was, if there is no room for it.
  bool relax(const Job<Env>& job, const Edge<Env>& edge, SuccessorOf<Env>& successor, Route route,
             Estimate<Env> estimate) {
    if (route.only_as_goal && !estimate.is_goal) return true;
    if (route.known == no_id && route.states != nodes_.size()) {
      route.known = nodes_.find(successor.state, route.tag);
    }
    const Node<Env>& from = *job.source;
    const Cost cost = successor.cost;
    const auto plateau = priority_.plateau(job.rank.f, from.g, policy_.to_go(from.estimate()));
    if (!store(route, estimate, plateau, false, std::move(successor.state), job.rank.node,
               NodeStatus::unqueued, edge.action, route.g, estimate.h, cost, estimate.guide)) {
      return false;
    }
    check_heuristic(job, cost, estimate.is_goal ? 0 : estimate.h);
    return true;
  }

  void finish_job(const Job<Env>& job) {
    if constexpr (HasGuide<Env>) work_.widest = std::max(work_.widest, job.edges.size());
    frontier_.finish_job(job.rank.node);
  }

  [[nodiscard]] SearchReport<Env> report() const {
    return {.finished = finished(),
            .limit = limit_,
            .goal_cost = goal_cost_,
            .lower_bound = lower_bound(),
            .work = work_,
            .expansions = expansions_,
            .skipped = skipped_,
            .states = nodes_.size(),
            .overflowed = overflowed_,
            .needs_replay = borrowed_ && (goal_ == no_id || nodes_[goal_].parent != no_id)};
  }

  /// Of the closest state, if there is any.
  std::optional<Distance<Env>> distance() {
    if (closest() == no_id) return std::nullopt;
    return detail::distance_of(nodes_[closest_]);
  }
  Cost guide_of_closest() requires HasGuide<Env> {
    return vertices_.guide_of(nodes_[closest()].state);
  }

  /// The path to the best goal or else to the closest state, if there is any. See `trace_path`.
  std::optional<TracedPath<Env>> trace(bool consumes) {
    const Id last = goal_ != no_id ? goal_ : closest();
    if (last == no_id) return std::nullopt;
    return detail::trace_path<Env>(nodes_, last, consumes);
  }

  /// As `Pool::release_some`.
  bool release_some() { return frontier_.release_some() || nodes_.release_some(); }

 private:
  [[nodiscard]] Preference preference() const {
    // A finder would otherwise follow the first edge that leads downhill. On the footsteps
    // such paths are a sixth longer, and a quarter of them then need a proof.
    if (policy_.is_finder() && !has_inline_edges_) return {.expensive = true};
    return balanced_ ? balanced_preference(ledger_) : Preference{};
  }

  /// The lowest f is at most ε times the optimum, at any moment.
  [[nodiscard]] double lower_bound() const {
    return policy_.proves() ? priority_.over(highest_, epsilon_of(policy_.options)) : 0;
  }

  /// Whether a route that has cost `g` so far, and at least `h` to go, cannot beat a known path.
  [[nodiscard]] bool is_futile(Cost g, Cost h) const {
    if (policy_.drops(g, h)) return true;
    return goal_cost_ && (Policy<Env>::consistent ? h : 0) >= *goal_cost_ - g;
  }

  [[nodiscard]] Route route_to(const State& state, Cost g) const {
    const HashTag tag = nodes_.tag_of(state);
    return {g, tag, nodes_.find(state, tag), static_cast<Id>(nodes_.size())};
  }

  [[nodiscard]] bool is_better(const Route& route) const {
    if (route.known == no_id) return true;
    const Node<Env>& node = nodes_[route.known];
    return !NodeStatus(node).is_expanded() && detail::clearly_less(route.g, node.g);
  }

  /// Whether a state in a known bin may be another than the one that stands for the bin.
  [[nodiscard]] bool is_beside_known(const State& state, const Route& route) const {
    return detail::identity_of<Env>(nodes_[route.known].state, state) != Identity::same;
  }

  /// An `Opaque` state may take over what this query found for another of its bin.
  static bool may_contradict(const Job<Env>& job) { return !Opaque<Env> || job.is_new; }

  void check_heuristic(const Job<Env>& job, Cost cost, Cost h) {
    if (Promises<Env>::checks_heuristic &&
        Promises<Env>::is_inconsistent(job.source->g, job.source->h, cost, h) &&
        may_contradict(job) && (job.is_new || promises_.inconsistent_edges == 0)) {
      work_.note_contradiction(promises_.inconsistent_edges);
    }
  }

  void check_prediction(const SuccessorOf<Env>& guess, const SuccessorOf<Env>& found) {
    bool is_equal = false;
    detail::error_on_prediction([&] { is_equal = EqualOf<Env>{}(guess.state, found.state); });
    if (is_equal && !Promises<Env>::undercuts(found.cost, guess.cost)) return;
    work_.note_contradiction(promises_.mispredictions);
  }

  /// For a state that only `predict` gave. If user code fails on it, `evaluate` must decide.
  [[nodiscard]] bool may_matter(const State& predicted, Cost g) const {
    bool matters = true;
    detail::error_on_prediction([&] {
      const Route route = route_to(predicted, g);
      matters = is_better(route) || (is_beside_known(predicted, route) && env_.is_goal(predicted));
    });
    return matters;
  }

  /// `node` is `Node`'s members. Most are new, and are built in their place. Returns false if there
  /// is no room.
  template <class... Members>
  bool store(const Route& route, Estimate<Env> estimate, const PlateauOf<Env>& plateau,
             bool is_start, Members&&... node) {
    const Cost to_go = policy_.to_go(estimate);
    if (estimate.is_goal) {
      if (is_futile(route.g, 0)) return true;
      if (goal_ == no_id && !has_room()) return false;
      store_goal({std::forward<Members>(node)...}, priority_(route.g, to_go, plateau));
      return true;
    }
    const bool futile = is_futile(route.g, estimate.h);
    // A start is kept even as a dead end, so that there is a closest state.
    if ((futile && !is_start) || !is_better(route)) return true;
    Id id = route.known;
    if (id == no_id) {
      if (!has_room()) return false;
      id = nodes_.emplace(route.tag, std::forward<Members>(node)...);
    } else {
      // The whole state is replaced, and under a coarse `Equal` its h may rise.
      Node<Env> better{std::forward<Members>(node)...};
      if (id == closest_ && detail::is_closer(nodes_[id], better)) closest_is_stale_ = true;
      better.handle = nodes_[id].handle;
      nodes_[id] = std::move(better);
    }
    if (HasGuide<Env>) work_.note_h(estimate.h);
    if (HasGuide<Env> && (closest_ == no_id || to_go < least_to_go_)) {
      least_to_go_ = to_go;
      work_.at_progress = work_.edges;
    }
    if (closest_ == no_id || detail::is_closer(nodes_[id], nodes_[closest_])) closest_ = id;
    if (!futile) frontier_.put({priority_(route.g, to_go, plateau), id, tie_breaker(to_go)});
    return true;
  }

  /// No path needs to go on from a goal, so only the best one is kept, outside OPEN and the index.
  void store_goal(Node<Env>&& node, KeyOf<Env> f) {
    if (goal_ != no_id) {
      nodes_[goal_] = std::move(node);
    } else {
      goal_ = nodes_.append_unindexed(std::move(node));
    }
    goal_cost_ = nodes_[goal_].g;
    ++work_.goals;
    frontier_.cut_at(f);
  }

  bool has_room() {
    if (nodes_.size() < limits_.states) return true;
    limit_ = Status::state_limit;
    return false;
  }

  Id closest() {
    for (Id id = 0; closest_is_stale_ && id < nodes_.size(); ++id) {
      if (detail::is_closer(nodes_[id], nodes_[closest_])) closest_ = id;
    }
    closest_is_stale_ = false;
    return closest_;
  }

  const Env& env_;
  const Ledger& ledger_;
  Vertices<Env>& vertices_;
  Promises<Env>& promises_;
  Policy<Env> policy_;
  NodeTable<Env> nodes_;
  Frontier<Env> frontier_;
  PriorityOf<Env> priority_;
  bool balanced_;
  SearchLimits limits_;
  std::optional<Status> limit_;
  std::optional<Cost> goal_cost_;
  Cost least_to_go_ = 0;
  KeyOf<Env> highest_ = 0;  ///< That the lowest f has been.
  Id goal_ = no_id;
  Id closest_ = no_id;
  bool closest_is_stale_ = false;
  bool overflowed_ = false;
  bool borrowed_ = false;
  bool has_inline_edges_ = false;
  Work work_;
  std::size_t expansions_ = 0;
  std::size_t skipped_ = 0;
};

}  // namespace gepase::detail
