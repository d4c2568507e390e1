/// @file
/// The exploration behind `check_environment`.
#pragma once

#include <algorithm>
#include <bit>
#include <chrono>
#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <queue>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include <gepase/detail/basics/state_table.hpp>
#include <gepase/detail/check/batch_check.hpp>
#include <gepase/detail/check/guide_check.hpp>
#include <gepase/detail/check/measurements.hpp>
#include <gepase/detail/check/outcomes.hpp>
#include <gepase/detail/check/twins.hpp>
#include <gepase/detail/user/calls.hpp>
#include <gepase/environment_report.hpp>
#include <gepase/start.hpp>

namespace gepase::detail {

template <class Env>
class EnvironmentCheck {
  using State = StateOf<Env>;
  using Action = ActionOf<Env>;
  using Cost = CostOf<Env>;
  using Outcome = std::optional<SuccessorOf<Env>>;
  using Clock = std::chrono::steady_clock;
  using Queue =
      std::priority_queue<std::pair<Cost, Id>, std::vector<std::pair<Cost, Id>>, std::greater<>>;

 public:
  EnvironmentCheck(const Env& env, const CheckBudget& budget)
      : env_(env),
        timeout_(budget.timeout),
        evaluations_left_(budget.max_evaluations),
        left_for_twins_(budget.max_evaluations / 10) {
    if (timeout_ && detail::is_nan(timeout_->count())) {
      throw std::invalid_argument("gepase: timeout is NaN");
    }
  }

  /// Expands the starts, and then the oldest state and the one with the lowest h by turns: the
  /// first covers the ground near the starts, and the second heads for a goal.
  template <class Starts>
  EnvironmentReport<Env> run(Starts& starts) {
    report_.complete = true;
    meet_starts(starts);
    // Ever more densely, so that a budget that runs out has still seen all along a path.
    const std::size_t start_count = seen_.size();
    for (std::size_t stride = std::bit_ceil(start_count); stride > 0; stride /= 2) {
      for (std::size_t id = 0; id < start_count; id += stride) expand(static_cast<Id>(id));
    }
    for (Id oldest = 0; oldest < seen_.size() && report_.complete; ++oldest) {
      expand(oldest);
      while (!nearest_.empty() && seen_[nearest_.top().second].done) nearest_.pop();
      if (!nearest_.empty()) expand(nearest_.top().second);
    }
    if (!is_late()) check_batch();
    if (!is_late()) guides_.run();
    if constexpr (checks_pairwise) {
      const std::size_t stride = seen_.size() / route_sources + 1;
      for (std::size_t id = 0; id < seen_.size(); id += stride) check_routes(static_cast<Id>(id));
    }
    report_.states = seen_.size();
    detail::report_times(std::move(seconds_.cheap), std::move(seconds_.expensive), report_);
    const HashOf<Env> hash{};
    std::vector<std::size_t> hashes(seen_.size());
    for (Id id = 0; id < seen_.size(); ++id)
      hashes[id] = static_cast<std::size_t>(hash(seen_[id].state));
    detail::report_hashes(std::move(hashes), report_);
    return std::move(report_);
  }

 private:
  struct Seen {
    State state;
    Cost h;
    bool is_goal;
    bool done;  ///< Expanded, or a goal: the planner never goes on from one.
    std::vector<std::pair<Cost, Id>> edges;
  };

  static constexpr bool checks_heuristic = declares_consistent_heuristic<Env>();
  static constexpr bool checks_pairwise = checks_heuristic && HasPairwiseHeuristic<Env>;
  // These keep the two checks that are quadratic in the states from outgrowing the budget.
  static constexpr std::size_t route_sources = 256;
  static constexpr std::size_t compared_states = 8192;

  [[nodiscard]] bool is_late() const {
    return timeout_ && !detail::is_infinite(timeout_->count()) &&
           Clock::now() - began_ >= *timeout_;
  }

  void note(Fault fault, std::vector<State> states, const Action* action, std::string message) {
    detail::add_finding(report_, fault, std::move(states), action, std::move(message));
  }

  /// A state that does not equal itself would be new at each visit, and so would use up the budget.
  bool can_explore(const State& state, const Seen* source, const Action* action) {
    if (detail::equals_itself<Env>(state)) return true;
    std::vector<State> states = {state};
    if (source != nullptr) states.push_back(source->state);
    note(Fault::unequal_to_itself, std::move(states), action,
         "a state is not equal to itself: does it hold a NaN? The planner takes it for a new state "
         "at each visit, so a search may never end. Nothing beyond it was checked");
    return false;
  }

  /// The id of a state, old or new. `step` is the cost of the edge that led to it.
  Id meet(const State& state, Estimate<Env> estimate, Cost step) {
    const double rounding = std::integral<Cost> ? 0 : 1e-9 * static_cast<double>(step);
    if (checks_heuristic && estimate.is_goal &&
        (detail::is_infinite(estimate.h) || static_cast<double>(estimate.h) > rounding)) {
      note(Fault::heuristic_at_goal, {state}, nullptr,
           "the heuristic of a goal is " + cost_text(estimate.h) + ", not 0");
    }
    const HashTag tag = seen_.tag_of(state);
    if (const Id twin = seen_.find(state, tag); twin != no_id) {
      check_twins(seen_[twin], state, estimate);
    }
    // As in the planner, a goal does not share a bin with other states.
    const auto shares_bin = [&](Id id) {
      return seen_[id].is_goal == estimate.is_goal && equal_(seen_[id].state, state);
    };
    if (const Id known = seen_.find_if(tag, shares_bin); known != no_id) return known;
    for (std::size_t back = 1; back <= std::min(seen_.size(), compared_states); ++back) {
      const auto id = static_cast<Id>(seen_.size() - back);
      if (!shares_bin(id)) continue;
      note(Fault::hash_mismatch, {seen_[id].state, state}, nullptr,
           "these states are equal, but their hashes differ");
      return id;
    }
    if (estimate.is_goal) ++report_.goals;
    const Id id = seen_.insert({state, estimate.h, estimate.is_goal, estimate.is_goal, {}});
    nearest_.emplace(estimate.h, id);
    if (!declares_consistent_heuristic<Env>() || !detail::is_infinite(estimate.h))
      guides_.add(state);
    return id;
  }

  void check_twins(const Seen& known, const State& state, Estimate<Env> estimate) {
    if (!detail::are_twins<Env>(known.state, state)) return;
    const auto may_evaluate = [this] {
      if (std::min(evaluations_left_, left_for_twins_) < 2 || is_late()) return false;
      evaluations_left_ -= 2;
      left_for_twins_ -= 2;
      return true;
    };
    const char* how = nullptr;
    if (known.is_goal != estimate.is_goal) {
      how = "only one is a goal";
    } else if (differ_beyond_rounding(known.h, estimate.h)) {
      how = "their heuristics differ";
    } else if (!known.is_goal && left_for_twins_ >= 2) {
      how = detail::difference_in_edges(env_, known.state, state, may_evaluate);
    }
    if (how == nullptr) return;
    note(Fault::inexact_equality, {known.state, state}, nullptr, detail::advice_on_twins<Env>(how));
  }

  template <class Starts>
  void meet_starts(Starts& starts) {
    // No edge leads to a start. Along a path, the h of the state before stands in for its cost.
    Cost step = 0;
    detail::for_each_start<Env>(starts, [&](const StartOf<Env>& start) {
      if (seen_.size() > 0 && is_late()) return report_.complete = false;
      if (!can_explore(start.state, nullptr, nullptr)) return true;
      const Estimate<Env> estimate = detail::estimate_of(env_, start.state);
      meet(start.state, estimate, step);
      step = detail::is_infinite(estimate.h) ? Cost{0} : estimate.h;
      return true;
    });
  }

  void expand(Id id) {
    if (!report_.complete || std::exchange(seen_[id].done, true)) return;
    detail::list_edges(env_, seen_[id].state, edges_);
    for (const Edge<Env>& edge : edges_) {
      std::size_t price = 2;
      if constexpr (HasBatches<Env>) price += edge.is_expensive() ? batches_.price() : 0;
      if (evaluations_left_ < price || is_late()) {
        report_.complete = false;
        return;
      }
      evaluations_left_ -= price;
      check_edge(seen_[id], edge);
    }
    ++report_.expanded;
  }

  void check_edge(Seen& source, const Edge<Env>& edge) {
    const Context context;
    const auto began = Clock::now();
    const Outcome outcome = detail::evaluate(env_, source.state, edge.action, context);
    const std::chrono::duration<double> took = Clock::now() - began;
    seconds_[edge.kind].push_back(took.count());
    [[maybe_unused]] const bool repeats =
        detail::check_repeat(source.state, edge.action, outcome,
                             detail::evaluate(env_, source.state, edge.action, context), report_);
    if constexpr (HasBatches<Env>) {
      if (repeats && edge.is_expensive() && batches_.add(source.state, edge.action, outcome)) {
        check_batch();
      }
    }
    if (!detail::is_feasible(outcome)) return;

    const auto& [next, cost] = *outcome;
    if (!can_explore(next, &source, std::addressof(edge.action))) return;
    const Estimate<Env> estimate = detail::estimate_of(env_, next);
    if (checks_heuristic && exceeds(source.h, cost, estimate.h)) {
      note(Fault::inconsistent_heuristic, {source.state, next}, &edge.action,
           "the heuristic falls from " + cost_text(source.h) + " to " + cost_text(estimate.h) +
               " over an edge that costs " + cost_text(cost));
    }
    if constexpr (HasPredict<Env>) {
      detail::check_prediction(env_, source.state, edge.action, *outcome, repeats, report_);
    }
    const Id id = meet(next, estimate, cost);
    if constexpr (checks_pairwise) {
      // Under a coarse `Equal` the edge may end beside the stored state, and a route on from that
      // one would not be real.
      if (detail::is_identical<Env>(seen_[id].state, next)) source.edges.emplace_back(cost, id);
      check_pairwise(source.state, next, cost);
    }
  }

  void check_batch() {
    if constexpr (HasBatches<Env>) batches_.run(env_, report_);
  }

  void check_pairwise(const State& from, const State& to, Cost route) {
    const Cost claim = detail::pairwise_heuristic(env_, from, to);
    if (!exceeds(claim, route)) return;
    note(Fault::pairwise_overestimate, {from, to}, nullptr,
         "the pairwise heuristic is " + cost_text(claim) + ", but a route costs " +
             cost_text(route));
  }

  /// Dijkstra's algorithm over the explored edges. The true costs can only be lower.
  void check_routes(Id source) {
    std::vector<bool> settled(seen_.size());
    Queue queue;
    queue.emplace(0, source);
    while (!queue.empty()) {
      const auto [cost, id] = queue.top();
      queue.pop();
      if (settled[id]) continue;
      settled[id] = true;
      check_pairwise(seen_[source].state, seen_[id].state, cost);
      for (const auto& [step, next] : seen_[id].edges) {
        if (const std::optional<Cost> sum = checked_sum(cost, step)) queue.emplace(*sum, next);
      }
    }
  }

  const Env& env_;
  std::optional<std::chrono::duration<double>> timeout_;
  Clock::time_point began_ = Clock::now();
  std::size_t evaluations_left_;
  std::size_t left_for_twins_;  ///< A small share, so that most of the budget explores.
  EqualOf<Env> equal_{};
  StateTable<Seen, HashOf<Env>, EqualOf<Env>> seen_;
  Queue nearest_;
  std::vector<Edge<Env>> edges_;
  PerClass<std::vector<double>> seconds_;
  std::conditional_t<HasBatches<Env>, BatchCheck<Env>, Undeclared> batches_;
  EnvironmentReport<Env> report_;
  GuideCheck<Env> guides_{env_, report_};
};

}  // namespace gepase::detail
