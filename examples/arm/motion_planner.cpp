#include "arm/motion_planner.hpp"

#include <algorithm>
#include <chrono>

#include <gepase/gepase.hpp>

#include "arm/search/route.hpp"
#include "arm/search/waypoints.hpp"

namespace arm {
namespace {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

// These keep the memory to about a gigabyte, and end a plan that has no timeout.
constexpr std::size_t max_paper_evaluations = 4'000'000;
constexpr std::size_t max_tree_expansions = 1'000'000;

/// What one route gets before the next has its go.
constexpr int turns_per_route = 64;

/// What the searches of one plan share: the clock, the statistics and the trace.
class Ledger {
 public:
  explicit Ledger(const PlanSettings& settings) : settings_(settings) {}

  [[nodiscard]] Seconds elapsed() const { return Clock::now() - began_; }
  [[nodiscard]] const gepase::Stats& total() const { return total_; }

  /// `limits`, with the time that is left.
  [[nodiscard]] gepase::Limits in_time(gepase::Limits limits = {}) const {
    if (const auto timeout = settings_.timeout) {
      limits.timeout = std::max(Seconds(*timeout) - elapsed(), Seconds(0));
    }
    return limits;
  }

  void add(const gepase::Stats& more) {
    using gepase::Stats;
    for (const auto count :
         {&Stats::expansions, &Stats::evaluations, &Stats::cheap_evaluations,
          &Stats::expensive_evaluations, &Stats::skipped_edges, &Stats::states}) {
      total_.*count += more.*count;
    }
    total_.cheap_time += more.cheap_time;
    total_.expensive_time += more.expensive_time;
  }

  /// The callback of an anytime search.
  [[nodiscard]] auto reporter() const {
    return [this](const auto& best) {
      if (best.path) settings_.on_improvement(best.path->cost, elapsed().count());
    };
  }

  template <class Env>
  void on_edge_start(const gepase::EdgeEvent<Env>& event) const {
    if (settings_.trace != nullptr) settings_.trace->on_edge_start(event);
  }
  template <class Env>
  void on_edge_end(const gepase::EdgeEvent<Env>& event) const {
    if (settings_.trace != nullptr) settings_.trace->on_edge_end(event);
  }

 private:
  const PlanSettings& settings_;
  Clock::time_point began_ = Clock::now();
  gepase::Stats total_;
};

/// Gives the routes turns until one is found, all are walled in, or a limit is reached.
Plan follow(std::vector<Route> routes, gepase::Planner<Steps>& planner, Ledger& ledger) {
  std::optional<gepase::Status> limit;
  const Trees::Search search = [&](const Steps& steps, const std::vector<Steps::State>& starts,
                                   std::size_t expansions) {
    auto result =
        planner.plan_from(steps, starts, ledger.in_time({.max_expansions = expansions}), ledger);
    ledger.add(result.stats);
    if (ledger.total().expansions >= max_tree_expansions) limit = gepase::Status::expansion_limit;
    if (result.status == gepase::Status::timeout) limit = result.status;
    return result;
  };
  const auto plan_of = [](const Route& route) {
    return Plan{{.status = gepase::Status::solved}, route.path(), route.needed()};
  };
  // One straight line of all the joints is better than any route by branches.
  Route& whole = routes.back();
  if (whole.is_open()) whole.take_turn(search);
  if (whole.is_found()) return plan_of(whole);

  const auto is_open = [](const Route& route) { return route.is_open(); };
  while (!limit && std::any_of(routes.begin(), routes.end(), is_open)) {
    for (Route& route : routes) {
      for (int turn = 0; turn < turns_per_route && !limit && route.is_open(); ++turn) {
        route.take_turn(search);
      }
      if (route.is_found()) return plan_of(route);
    }
  }
  return {{.status = limit.value_or(gepase::Status::no_path)}, {}, std::nullopt};
}

/// Looks for the fewest lines through the poses of the plan's path.
void improve(Plan& plan, const Checkers& checkers, gepase::Planner<Waypoints>& planner,
             Ledger& ledger) {
  const Waypoints waypoints{plan.path, checkers};
  const auto result =
      planner.plan_anytime(waypoints, 0, ledger.in_time(), ledger.reporter(), ledger);
  ledger.add(result.stats);
  plan.result.status = result.status;
  if (!result.path) return;
  std::vector<Joints> kept;
  kept.reserve(result.path->states.size());
  for (const std::size_t index : result.path->states) kept.push_back(plan.path[index]);
  plan.path = std::move(kept);
}

/// Any straight line is a snap of the paper's environment.
gepase::Path<Environment> as_snaps(const std::vector<Joints>& poses) {
  gepase::Path<Environment> path;
  for (const Joints& pose : poses) path.states.push_back({pose, {}, &pose == &poses.back()});
  path.actions.resize(poses.size() - 1);
  path.costs.resize(poses.size() - 1, 1);
  path.cost = static_cast<double>(poses.size() - 1);
  return path;
}

}  // namespace

gepase::Options default_options(Method method) {
  if (method == Method::paper) return {.weight = paper_weight};
  return {
      .algorithm = gepase::Algorithm::speculative, .weight = paper_weight, .expensive_ratio = 3};
}

/// A planner starts its threads when it first needs them, so one that is not used costs nothing.
struct MotionPlanner::Planners {
  explicit Planners(const gepase::Options& options)
      : paper(options), steps(options), waypoints(options) {}

  gepase::Planner<Environment> paper;
  gepase::Planner<Steps> steps;
  gepase::Planner<Waypoints> waypoints;
};

MotionPlanner::MotionPlanner(const gepase::Options& options)
    : planners_(std::make_unique<Planners>(options)) {}

MotionPlanner::~MotionPlanner() = default;

Plan MotionPlanner::plan(const Problem& problem, const PlanSettings& settings) {
  Ledger ledger(settings);
  const Setup setup(problem);
  const std::size_t threads = planners_->steps.options().threads;
  Plan plan;
  if (settings.method == Method::paper) {
    const PaperSearch search(problem, setup);
    const Environment environment = search.environment(threads);
    const Environment::State start = search.start(environment);
    const gepase::Limits limits = ledger.in_time({.max_evaluations = max_paper_evaluations});
    plan.result =
        settings.on_improvement
            ? planners_->paper.plan_anytime(environment, start, limits, ledger.reporter(), ledger)
            : planners_->paper.plan(environment, start, limits, ledger);
    ledger.add(plan.result.stats);
    if (plan.result.path) {
      for (const auto& state : plan.result.path->states) plan.path.push_back(state.joints);
    }
  } else {
    const Checkers checkers(setup.model(), threads);
    plan = follow(routes(problem, setup, checkers, settings.by_branch), planners_->steps, ledger);
    if (!plan.path.empty()) {
      if (settings.on_improvement) improve(plan, checkers, planners_->waypoints, ledger);
      plan.result.path = as_snaps(plan.path);
    }
  }
  plan.path = unwrapped(problem.arm, std::move(plan.path));
  plan.result.stats = ledger.total();
  plan.result.stats.elapsed = ledger.elapsed();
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
