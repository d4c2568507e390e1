/// @file
/// The search as a single-threaded state machine. It knows no mutex and no clock, so tests can
/// drive it through any order of completions and a benchmark can drive it in virtual time.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <span>
#include <stdexcept>
#include <utility>

#include <gepase/detail/paper/frontier.hpp>
#include <gepase/detail/paper/schedule.hpp>
#include <gepase/result.hpp>

namespace gepase::detail {

template <class Env>
struct SearchSettings {
  Options options{};
  std::optional<std::size_t> max_states = std::nullopt;
  /// The cost of a path from an earlier round. Only routes that can beat it are followed.
  std::optional<CostOf<Env>> incumbent = std::nullopt;
  BeScope be_scope = BeScope::lower_f;
};

/// After `add_start`, a driver repeats this for any number of jobs at once, until `finished()`:
///
///     job = next_job()
///     for a dummy edge: branch(job, its edges), then what follows for each that is_batched
///     unless skips(job, edge):
///       start_evaluation(edge); evaluate it; end_evaluation(edge, seconds)
///       if improves(job, outcome): appraise the successor; relax(job, edge, successor, appraisal)
///     finish_edge(job)
///
/// The slow calls into the environment are the driver's, so that it can make them without a lock.
template <class Env>
class Search {
  using State = StateOf<Env>;
  using Cost = CostOf<Env>;
  static constexpr bool consistent = declares_consistent_heuristic<Env>();

 public:
  Search(const Env& env, const SearchSettings<Env>& settings)
      : env_(env),
        frontier_(env, nodes_, settings.options, settings.be_scope),
        priority_(settings.options.weight),
        epsilon_(epsilon_of(settings.options)),
        balanced_(is_balanced(settings.options)),
        max_states_(std::min(settings.max_states.value_or(nodes_.capacity), nodes_.capacity)),
        incumbent_(settings.incumbent) {
    // A heuristic that only guides proves nothing about the incumbent, so the round goes on until
    // it has a goal of its own.
    if (consistent && incumbent_) set_best_cost(*incumbent_);
  }

  Search(const Search&) = delete;
  Search& operator=(const Search&) = delete;

  void add_start(State state, Cost g, Appraisal<Env> appraisal) {
    store({std::move(state), g, appraisal.h, 0, no_id, 0, no_id, false}, appraisal.is_goal);
  }

  [[nodiscard]] bool is_out_of_states() const { return out_of_states_; }
  [[nodiscard]] bool finished() const { return out_of_states_ || frontier_.exhausted(); }

  /// Nothing, if every edge in OPEN must wait for a running job.
  std::optional<Job<Env>> next_job() {
    std::optional<Job<Env>> job = frontier_.take(jump_walk());
    if (job && !job->edge) ++expansions_;
    return job;
  }

  JobKind peek_job() { return frontier_.peek(jump_walk()); }

  /// As `next_job`, for a driver that wants no more batches for now.
  std::optional<Job<Env>> next_real_edge() { return frontier_.take_real_edge(); }
  [[nodiscard]] std::size_t ready_edges() const { return frontier_.ready_edges(); }

  void branch(const Job<Env>& job, std::span<const Edge<Env>> edges) {
    frontier_.branch(job.node, edges);
  }

  [[nodiscard]] bool is_batched(const Edge<Env>& edge) const { return frontier_.is_batched(edge); }

  /// Whether `predict` shows that evaluating the edge could change nothing.
  bool skips(const Job<Env>& job, const Edge<Env>& edge) {
    if constexpr (HasPredict<Env>) {
      const std::optional<SuccessorOf<Env>> guess = env_.predict(job.source->state, edge.action);
      if (!guess) return false;
      if (checked_cost<Cost>(guess->cost, "the cost from predict") != infinite<Cost>) {
        const std::optional<Cost> g = checked_sum(job.source->g, guess->cost);
        if (!g || is_better_route(guess->state, *g)) return false;
      }
      ++skipped_;
      return true;
    } else {
      return false;
    }
  }

  void start_evaluation(const Edge<Env>& edge) { ++ledger_.of(edge.expensive).started; }

  void end_evaluation(const Edge<Env>& edge, double seconds) {
    ClassTime& account = ledger_.of(edge.expensive);
    ++account.finished;
    account.seconds += seconds;
  }

  /// Whether an edge's outcome is worth appraising. Most lead to a state with a route as good.
  bool improves(const Job<Env>& job, const std::optional<SuccessorOf<Env>>& outcome) {
    if (!detail::is_feasible(outcome)) return false;
    const std::optional<Cost> g = checked_sum(job.source->g, outcome->cost);
    if (!g) overflowed_ = true;
    return g && is_better_route(outcome->state, *g);
  }

  /// Takes in an outcome that `improves` accepted, unless a better one has come in since.
  void relax(const Job<Env>& job, const Edge<Env>& edge, SuccessorOf<Env>&& successor,
             Appraisal<Env> appraisal) {
    store({std::move(successor.state), static_cast<Cost>(job.source->g + successor.cost),
           appraisal.h, successor.cost, job.node, edge.index, no_id, false},
          appraisal.is_goal);
  }

  void finish_edge(const Job<Env>& job) { frontier_.finish_edge(job.node); }

  /// The answer, once `finished()` or, given the `limit` that ended the search, before that. With
  /// an incumbent, `solved` may come without a path: the bound then holds for the incumbent.
  [[nodiscard]] Result<Env> result(std::optional<Status> limit = std::nullopt) const {
    Result<Env> result;
    result.stats = stats();
    if (limit || out_of_states_) {
      result.status = limit.value_or(Status::state_limit);
    } else if (goal_ != no_id || incumbent_) {
      result.status = Status::solved;
      if (consistent) result.bound = epsilon_;
    } else if (overflowed_) {
      throw std::overflow_error("gepase: no path was found, but a route's cost overflowed Cost");
    }
    if (goal_ != no_id) {
      result.path = detail::backtrack(env_, nodes_, goal_);
    } else if (closest_ != no_id && !incumbent_) {
      result.closest = detail::backtrack(env_, nodes_, closest());
    }
    return result;
  }

 private:
  [[nodiscard]] std::size_t jump_walk() const { return balanced_ ? ledger_.queue_jump_walk() : 0; }

  /// Whether a route that has cost `g` so far, and at least `h` to go, cannot beat a known path.
  [[nodiscard]] bool is_futile(Cost g, Cost h) const {
    if constexpr (consistent) {
      return h == infinite<Cost> || (best_cost_ && h >= *best_cost_ - g);
    } else {
      return (best_cost_ && g >= *best_cost_) || (incumbent_ && g > *incumbent_);
    }
  }

  [[nodiscard]] bool is_better_route(const State& state, Cost g) const {
    return !is_futile(g, 0) && is_better_route_to(nodes_.find(state), g);
  }

  [[nodiscard]] bool is_better_route_to(Id known, Cost g) const {
    return known == no_id || (!nodes_[known].expanded && g < nodes_[known].g);
  }

  void store(Node<Env>&& node, bool is_goal) {
    if (is_goal) return store_goal(std::move(node));
    const bool futile = is_futile(node.g, node.h);
    // A start is kept even as a dead end, so that there is a closest state.
    if (futile && node.parent != no_id) return;
    Id id = nodes_.find(node.state);
    if (!is_better_route_to(id, node.g)) return;
    if (id == no_id) {
      if (!has_room()) return;
      id = nodes_.insert(std::move(node));
    } else {
      // The whole state is replaced, and under a coarse `Equal` its h may rise.
      if (id == closest_ && node.h > nodes_[id].h) closest_is_stale_ = true;
      node.place = nodes_[id].place;
      nodes_[id] = std::move(node);
    }
    if (closest_ == no_id || is_closer(id, closest_)) closest_ = id;
    if (!futile) frontier_.put(rank_of(id));
  }

  /// No path needs to go on from a goal, so only the best one is kept, outside OPEN and the index.
  void store_goal(Node<Env>&& node) {
    if (is_futile(node.g, 0)) return;
    if (goal_ != no_id) {
      nodes_[goal_] = std::move(node);
    } else if (has_room()) {
      goal_ = nodes_.append_unindexed(std::move(node));
    } else {
      return;
    }
    set_best_cost(nodes_[goal_].g);
  }

  void set_best_cost(Cost cost) {
    best_cost_ = cost;
    frontier_.cut_at(priority_(cost, 0));
  }

  bool has_room() {
    if (nodes_.size() >= max_states_) out_of_states_ = true;
    return !out_of_states_;
  }

  [[nodiscard]] RankOf<Env> rank_of(Id id) const {
    const Node<Env>& node = nodes_[id];
    constexpr double largest_float = 3e38;
    const double h = std::min(static_cast<double>(node.h), largest_float);
    return {priority_(node.g, node.h), id, static_cast<float>(std::abs(h))};
  }

  [[nodiscard]] bool is_closer(Id a, Id b) const {
    return nodes_[a].h < nodes_[b].h || (nodes_[a].h == nodes_[b].h && nodes_[a].g < nodes_[b].g);
  }

  [[nodiscard]] Id closest() const {
    Id best = closest_;
    for (Id id = 0; closest_is_stale_ && id < nodes_.size(); ++id) {
      if (is_closer(id, best)) best = id;
    }
    return best;
  }

  [[nodiscard]] Stats stats() const {
    using Seconds = std::chrono::duration<double>;
    return {.expansions = expansions_,
            .evaluations = ledger_.cheap.started + ledger_.expensive.started,
            .cheap_evaluations = ledger_.cheap.started,
            .expensive_evaluations = ledger_.expensive.started,
            .skipped_edges = skipped_,
            .states = nodes_.size(),
            .cheap_time = Seconds(ledger_.cheap.seconds),
            .expensive_time = Seconds(ledger_.expensive.seconds)};
  }

  const Env& env_;
  NodeTable<Env> nodes_;
  Frontier<Env> frontier_;
  Priority<Cost> priority_;
  Ledger ledger_;
  double epsilon_;
  bool balanced_;
  std::size_t max_states_;
  std::optional<Cost> incumbent_;
  std::optional<Cost> best_cost_;
  Id goal_ = no_id;
  Id closest_ = no_id;
  bool closest_is_stale_ = false;
  bool out_of_states_ = false;
  bool overflowed_ = false;
  std::size_t expansions_ = 0;
  std::size_t skipped_ = 0;
};

}  // namespace gepase::detail
