/// @file
/// The search as a single-threaded state machine. It knows no mutex and no clock, so tests can
/// drive it through any order of completions and a benchmark can drive it in virtual time.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <utility>

#include <gepase/detail/graph/round.hpp>
#include <gepase/detail/paper/frontier.hpp>
#include <gepase/detail/paper/schedule.hpp>

namespace gepase::detail {

/// After `add_start`, a driver repeats this for any number of jobs at once, until `finished()`:
///
///     job = next_job()
///     for a dummy edge: branch and queue its edges, then what follows for each that is_inline
///     unless skips(job, edge):
///       evaluate it, and keep the ledger()
///       if it is feasible and improves(job, successor): estimate_of(...); relax(...)
///     finish_edge(job)
///
/// The slow calls into the environment are the driver's, so that it can make them without a lock.
template <class Env>
class Search {
  using State = StateOf<Env>;
  using Cost = CostOf<Env>;
  static constexpr bool consistent = declares_consistent_heuristic<Env>();

 public:
  /// A route to a state, and what the table had for that state when it was looked up.
  struct Route {
    Cost g;
    HashTag tag;
    Id known;
    std::size_t states;
    /// Its bin has a route as good, but to another state. It counts only if it is a goal.
    bool only_as_goal = false;
  };

  Search(const Env& env, const SearchSettings<Env>& settings)
      : env_(env),
        settings_(settings),
        frontier_(env, nodes_, settings.options),
        priority_(settings.options.weight),
        balanced_(is_balanced(settings.options)),
        max_states_(settings.state_limit()) {
    // A heuristic that only guides proves nothing about the incumbent, so the round goes on until
    // it has a goal of its own.
    if (consistent && settings.incumbent) {
      set_best_cost(*settings.incumbent, priority_(*settings.incumbent, 0));
    }
  }

  Search(const Search&) = delete;
  Search& operator=(const Search&) = delete;

  void add_start(const State& state, Cost g, Estimate<Env> estimate) {
    store(route_to(state, g), estimate, {}, true, state, no_id, NodeStatus::unqueued, std::nullopt,
          g, estimate.h, Cost{0});
  }

  /// The limit on states or expansions, once the search has run into it.
  [[nodiscard]] std::optional<Status> limit() const { return limit_; }
  [[nodiscard]] bool finished() const { return limit_ || frontier_.exhausted(); }

  /// Nothing, if every edge in OPEN must wait for a running job or the search has just finished.
  std::optional<Job<Env>> next_job() {
    std::optional<Job<Env>> job = frontier_.take(jump_walk());
    if (job && !job->edge) {
      if (expansions_ < settings_.expansion_limit()) {
        ++expansions_;
      } else {
        limit_ = Status::expansion_limit;
        job.reset();
      }
    }
    return job;
  }

  bool has_job() { return frontier_.has_job(); }

  [[nodiscard]] bool has_real_edge() const { return frontier_.has_real_edge(); }

  void branch(const Job<Env>& job, std::size_t edges) { frontier_.branch(job.rank.node, edges); }
  void queue(const Job<Env>& job, std::span<const Edge<Env>> edges) {
    frontier_.queue(job.rank, edges);
  }

  /// Whether a real edge of this job's state would be the next job. A lone worker need not queue
  /// it.
  [[nodiscard]] bool leads(const Job<Env>& job) const {
    return !limit_ && jump_walk() == 0 && frontier_.leads(job.rank);
  }

  [[nodiscard]] bool is_inline(const Edge<Env>& edge) const { return frontier_.is_inline(edge); }

  /// Whether `predict` shows that evaluating the edge could change nothing.
  bool skips(const Job<Env>& job, const Edge<Env>& edge) {
    const auto guess = detail::predict(env_, job.source->state, edge.action);
    if (!guess) return false;
    if (!detail::is_infinite(guess->cost)) {
      const std::optional<Cost> g = checked_sum(job.source->g, guess->cost);
      if (!g || (!is_futile(*g, 0) && may_matter(guess->state, *g))) return false;
    }
    ++skipped_;
    return true;
  }

  Ledger& ledger() { return ledger_; }

  /// Set if a feasible edge's successor is worth appraising. Most have a route as good.
  std::optional<Route> improves(const Job<Env>& job, const SuccessorOf<Env>& successor) {
    const std::optional<Cost> g = checked_sum(job.source->g, successor.cost);
    if (!g) overflowed_ = true;
    if (!g || is_futile(*g, 0)) return std::nullopt;
    Route route = route_to(successor.state, *g);
    if (is_better(route)) return route;
    route.only_as_goal = is_beside_known(successor.state, route);
    return route.only_as_goal ? std::optional(route) : std::nullopt;
  }

  /// What `relax` needs to know of a successor. It may run without the lock.
  template <class Stops = NeverStops>
  [[nodiscard]] Estimate<Env> estimate_of(const State& state, const Route& route,
                                          Stops stops = {}) const {
    if (route.only_as_goal) return {0, static_cast<bool>(env_.is_goal(state))};
    return detail::estimate_of(env_, state, stops);
  }

  /// Takes in a successor that `improves` accepted, unless a better route has come in since.
  void relax(const Job<Env>& job, const Edge<Env>& edge, SuccessorOf<Env>&& successor, Route route,
             Estimate<Env> estimate) {
    if (route.only_as_goal && !estimate.is_goal) return;
    if (route.known == no_id && route.states != nodes_.size()) {
      route.known = nodes_.find(successor.state, route.tag);
    }
    store(route, estimate, priority_.plateau(job.rank.f, job.source->g, job.source->h), false,
          std::move(successor.state), job.rank.node, NodeStatus::unqueued, edge.action, route.g,
          estimate.h, successor.cost);
  }

  void finish_edge(const Job<Env>& job) { frontier_.finish_edge(job.rank.node); }

  /// The answer, once `finished()` or, given the `limit` that ended the search, before that. It
  /// uses the search up.
  Result<Env> take_result(std::optional<Status> limit = std::nullopt) {
    const auto node = [this](Id id) { return id == no_id ? nullptr : &nodes_[id]; };
    Result<Env> result = detail::conclude(settings_, limit ? limit : limit_, overflowed_, nodes_,
                                          node(goal_), goal_ == no_id ? node(closest()) : nullptr);
    result.stats = ledger_.stats(expansions_, skipped_, nodes_.size());
    return result;
  }

  /// As `Pool::release_some`.
  bool release_some() { return frontier_.release_some() || nodes_.release_some(); }

 private:
  [[nodiscard]] std::size_t jump_walk() const { return balanced_ ? queue_jump_walk(ledger_) : 0; }

  /// Whether a route that has cost `g` so far, and at least `h` to go, cannot beat a known path.
  [[nodiscard]] bool is_futile(Cost g, Cost h) const {
    if constexpr (consistent) {
      return detail::is_infinite(h) || (best_cost_ && h >= *best_cost_ - g);
    } else {
      return (best_cost_ && g >= *best_cost_) || (settings_.incumbent && g > *settings_.incumbent);
    }
  }

  [[nodiscard]] Route route_to(const State& state, Cost g) const {
    const HashTag tag = nodes_.tag_of(state);
    return {g, tag, nodes_.find(state, tag), nodes_.size()};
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

  /// For a state that only `predict` gave. If user code fails on it, `evaluate` must decide.
  [[nodiscard]] bool may_matter(const State& predicted, Cost g) const {
    try {
      const Route route = route_to(predicted, g);
      return is_better(route) || (is_beside_known(predicted, route) && env_.is_goal(predicted));
    } catch (...) {
      return true;
    }
  }

  /// `node` is `Node`'s members. Most are new, and are built in their place.
  template <class... Members>
  void store(const Route& route, Estimate<Env> estimate, const PlateauOf<Env>& plateau,
             bool is_start, Members&&... node) {
    if (estimate.is_goal) return store_goal({std::forward<Members>(node)...}, plateau);
    const bool futile = is_futile(route.g, estimate.h);
    // A start is kept even as a dead end, so that there is a closest state.
    if ((futile && !is_start) || !is_better(route)) return;
    Id id = route.known;
    if (id == no_id) {
      if (!has_room()) return;
      id = nodes_.emplace(route.tag, std::forward<Members>(node)...);
    } else {
      // The whole state is replaced, and under a coarse `Equal` its h may rise.
      if (id == closest_ && estimate.h > nodes_[id].h) closest_is_stale_ = true;
      const Id handle = nodes_[id].handle;
      nodes_[id] = {std::forward<Members>(node)...};
      nodes_[id].handle = handle;
    }
    if (closest_ == no_id || detail::is_closer(nodes_[id], nodes_[closest_])) closest_ = id;
    if (!futile)
      frontier_.put({priority_(route.g, estimate.h, plateau), id, tie_breaker(estimate.h)});
  }

  /// No path needs to go on from a goal, so only the best one is kept, outside OPEN and the index.
  void store_goal(Node<Env>&& node, const PlateauOf<Env>& parent) {
    if (is_futile(node.g, 0)) return;
    if (goal_ != no_id) {
      nodes_[goal_] = std::move(node);
    } else if (has_room()) {
      goal_ = nodes_.append_unindexed(std::move(node));
    } else {
      return;
    }
    set_best_cost(nodes_[goal_].g, priority_(nodes_[goal_].g, 0, parent));
  }

  void set_best_cost(Cost cost, KeyOf<Env> f) {
    best_cost_ = cost;
    frontier_.cut_at(f);
  }

  bool has_room() {
    if (nodes_.size() >= max_states_) limit_ = Status::state_limit;
    return !limit_;
  }

  [[nodiscard]] Id closest() const {
    Id best = closest_;
    for (Id id = 0; closest_is_stale_ && id < nodes_.size(); ++id) {
      if (detail::is_closer(nodes_[id], nodes_[best])) best = id;
    }
    return best;
  }

  const Env& env_;
  SearchSettings<Env> settings_;
  NodeTable<Env> nodes_;
  Frontier<Env> frontier_;
  PriorityOf<Env> priority_;
  Ledger ledger_;
  bool balanced_;
  std::size_t max_states_;
  std::optional<Cost> best_cost_;
  std::optional<Status> limit_;
  Id goal_ = no_id;
  Id closest_ = no_id;
  bool closest_is_stale_ = false;
  bool overflowed_ = false;
  std::size_t expansions_ = 0;
  std::size_t skipped_ = 0;
};

}  // namespace gepase::detail
