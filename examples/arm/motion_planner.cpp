#include "arm/motion_planner.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <deque>

#include <gepase/gepase.hpp>

namespace arm {
namespace {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

constexpr std::size_t first_budget = 2000;

/// For one search. Keeps its memory to about a gigabyte.
constexpr std::size_t max_evaluations = 4'000'000;

void add_stats(gepase::Stats& total, const gepase::Stats& more) {
  for (const auto count : {&gepase::Stats::expansions, &gepase::Stats::evaluations,
                           &gepase::Stats::cheap_evaluations, &gepase::Stats::expensive_evaluations,
                           &gepase::Stats::skipped_edges, &gepase::Stats::states}) {
    total.*count += more.*count;
  }
  total.cheap_time += more.cheap_time;
  total.expensive_time += more.expensive_time;
}

}  // namespace

std::vector<Strategy> portfolio() {
  using enum Strategy::Heuristic;
  const Lattice snap_only{1, 0, 0};
  const auto uniform_steps = [](double degrees) { return Lattice{degrees, degrees, 0}; };
  // Goals tend to lie in tighter places than starts, and a search leaves those more easily than it
  // enters them. The paper's strategy, on the finest lattice, comes last.
  return {{false, joints, snap_only},
          {true, joints, uniform_steps(20)},
          {true, joints, uniform_steps(30)},
          {false, joints, uniform_steps(25)},
          {true, joints, {4, 4, 12}},
          {false, both, uniform_steps(30)},
          {true, both, uniform_steps(12)},
          {false, both, uniform_steps(15)},
          {true, workspace, uniform_steps(24)},
          {true, both, {}},
          {}};
}

struct MotionPlanner::Searches {
  /// Counts a search's evaluations, and passes them on to the trace.
  struct EdgeCounter {
    gepase::ChromeTrace* trace;
    std::atomic<std::size_t> count = 0;

    void on_edge_start(const gepase::EdgeEvent<Environment>& event) {
      count.fetch_add(1, std::memory_order_relaxed);
      if (trace != nullptr) trace->on_edge_start(event);
    }
    void on_edge_end(const gepase::EdgeEvent<Environment>& event) const {
      if (trace != nullptr) trace->on_edge_end(event);
    }
  };

  gepase::Planner<Environment> planner;

  /// Ends with `cancelled` if it has no path when the budget is spent.
  gepase::Result<Environment> run(Setup& setup, const Strategy& strategy,
                                  std::optional<std::size_t> budget, const PlanSettings& settings,
                                  Clock::time_point began) {
    const Environment environment = setup.environment(strategy, planner.options().threads);
    const auto starts = setup.starts(strategy, environment);
    EdgeCounter counter{settings.trace};
    std::atomic<bool> has_path = false;
    gepase::Limits limits{.max_evaluations = max_evaluations};
    if (budget) limits.cancel = [&] { return counter.count >= *budget && !has_path; };
    if (settings.timeout) {
      limits.timeout =
          std::max(Seconds(*settings.timeout) - Seconds(Clock::now() - began), Seconds(0));
    }
    if (!settings.on_improvement) return planner.plan_from(environment, starts, limits, counter);
    const auto report = [&](const gepase::Result<Environment>& best) {
      has_path = true;
      settings.on_improvement(best.path->cost, Seconds(Clock::now() - began).count());
    };
    return planner.plan_anytime_from(environment, starts, limits, report, counter);
  }
};

MotionPlanner::MotionPlanner(const gepase::Options& options)
    : searches_(std::make_unique<Searches>(Searches{gepase::Planner<Environment>(options)})) {}

MotionPlanner::~MotionPlanner() = default;

Plan MotionPlanner::plan(const Problem& problem, const PlanSettings& settings) {
  const Clock::time_point began = Clock::now();
  Setup setup(problem);
  std::deque<std::pair<Strategy, std::size_t>> turns;
  for (const Strategy& strategy : settings.strategies) turns.emplace_back(strategy, first_budget);

  Plan plan;
  gepase::Stats total;
  bool gave_up = false;
  while (!turns.empty() && !plan.result.path && plan.result.status != gepase::Status::timeout) {
    const auto [strategy, budget] = turns.front();
    turns.pop_front();
    plan.result = searches_->run(
        setup, strategy, turns.empty() ? std::nullopt : std::optional(budget), settings, began);
    add_stats(total, plan.result.stats);
    gave_up = gave_up || plan.result.status == gepase::Status::evaluation_limit;
    if (plan.result.status == gepase::Status::cancelled) turns.emplace_back(strategy, 2 * budget);
    if (!plan.result.path) continue;
    for (const auto& state : plan.result.path->states) plan.path.push_back(state.joints);
    if (strategy.backward) std::reverse(plan.path.begin(), plan.path.end());
  }
  gepase::Status& status = plan.result.status;
  // The budget can run out between finding a path and ending the search.
  if (status == gepase::Status::cancelled) status = gepase::Status::solved;
  if (status == gepase::Status::no_path && gave_up) status = gepase::Status::evaluation_limit;
  plan.path = unwrapped(problem.arm, std::move(plan.path));
  plan.result.stats = total;
  plan.result.stats.elapsed = Clock::now() - began;
  return plan;
}

std::vector<Joints> shortcut(const CollisionModel& model, const std::vector<Joints>& path) {
  CollisionChecker checker(model);
  std::vector<Joints> kept;
  for (std::size_t from = 0; from < path.size();) {
    kept.push_back(path[from]);
    std::size_t to = std::max(path.size() - 1, from + 1);
    while (to > from + 1 && !checker.motion_is_free(path[from], path[to])) --to;
    from = to;
  }
  return unwrapped(model.arm(), std::move(kept));
}

double path_length(const Arm& arm, const std::vector<Joints>& path) {
  double length = 0;
  for (std::size_t to = 1; to < path.size(); ++to) length += arm.distance(path[to - 1], path[to]);
  return length;
}

}  // namespace arm
