#include "arm/motion_planner.hpp"

#include <algorithm>
#include <chrono>
#include <numbers>

#include <gepase/gepase.hpp>

#include "arm/search/route.hpp"

namespace arm {
namespace {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

// These keep the memory to about a gigabyte, and end a plan that has no timeout.
constexpr std::size_t max_paper_evaluations = 4'000'000;
constexpr std::size_t max_tree_expansions = 1'000'000;

/// What one route gets before the next has its go.
constexpr int turns_per_route = 64;

// The effort of shortening, chosen on the mesh Panda's odd problems to take some 15 ms in the
// median. Each path that is found gets a little work, and then the best of them more.
constexpr std::size_t lines_for_each = 20;
constexpr std::size_t lines_for_best = 45;
constexpr double least_gain = 0.005;

// Another search often finds a way that no shortcut leads to. On the same problems that repays its
// time only for a path this many times as long as the straight line.
constexpr double roundabout = 1.5;
constexpr unsigned other_searches = 2;

/// Where time is not short: for a round of an anytime plan, and for the lattice's many small steps.
constexpr std::size_t lines_at_leisure = 200;

/// The short way is "about as easy to find" within this many times the first search's effort.
constexpr std::size_t short_way_effort = 10;

/// That effort counts as at least so many expansions, since the first search may have been lucky.
constexpr std::size_t least_effort = 200;

/// Without a timeout, an anytime plan ends after so many rounds in a row that gain nothing.
constexpr unsigned most_idle_rounds = 10;

/// What the searches of one plan share: the clock, the statistics and the trace.
class Ledger {
 public:
  explicit Ledger(const PlanSettings& settings) : settings_(settings) {}

  [[nodiscard]] Seconds elapsed() const { return Clock::now() - began_; }
  [[nodiscard]] const gepase::Stats& total() const { return total_; }

  [[nodiscard]] bool is_late() const {
    return settings_.timeout && elapsed().count() >= *settings_.timeout;
  }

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
Plan follow(std::vector<Route> routes, gepase::Planner<Steps>& planner, Ledger& ledger,
            std::size_t max_expansions) {
  const std::size_t last_expansion = ledger.total().expansions + max_expansions;
  std::optional<gepase::Status> limit;
  const Trees::Search search = [&](const Steps& steps, const std::vector<Steps::State>& starts,
                                   std::size_t expansions) {
    auto result =
        planner.plan_from(steps, starts, ledger.in_time({.max_expansions = expansions}), ledger);
    ledger.add(result.stats);
    if (ledger.total().expansions >= last_expansion) limit = gepase::Status::expansion_limit;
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

/// The trees' searches for one problem: for a first path, and then for shorter ones.
class TreeSearches {
 public:
  using Path = std::vector<Joints>;

  TreeSearches(const Problem& problem, const Setup& setup, const PlanSettings& settings,
               gepase::Planner<Steps>& planner, Ledger& ledger)
      : problem_(problem),
        setup_(setup),
        settings_(settings),
        planner_(planner),
        ledger_(ledger),
        checkers_(setup.model(), planner.options().threads),
        in_time_(0, [&ledger] { return ledger.is_late(); }),
        shortener_(problem, checkers_.of(0), in_time_) {}

  Plan run() {
    Plan plan = search(problem_, setup_.goal_poses(), checkers_, max_tree_expansions);
    if (plan.path.empty()) {
      plan.blocks = checkers_.blocks();
    } else if (settings_.shorten || settings_.on_improvement) {
      effort_ = std::max(ledger_.total().expansions, least_effort);
      shorten(plan.path);
      if (settings_.on_improvement) go_on(plan.path);
    }
    return plan;
  }

 private:
  /// Each has another seed.
  Plan search(const Problem& problem, const std::vector<Joints>& goals, const Checkers& checkers,
              std::size_t expansions) {
    return follow(routes(problem, goals, checkers, settings_.by_branch, ++searches_), planner_,
                  ledger_, expansions);
  }

  [[nodiscard]] double length(const Path& path) const { return path_length(problem_.arm, path); }

  /// Whether no path to a known goal pose can be shorter.
  [[nodiscard]] bool is_shortest(const Path& path) const {
    const auto is_nearer = [&](const Joints& goal) {
      return problem_.arm.distance(problem_.start, goal) < length(path) - 1e-9;
    };
    return path.size() <= 2 &&
           std::none_of(setup_.goal_poses().begin(), setup_.goal_poses().end(), is_nearer);
  }

  /// Shortens a path, if there is one, and keeps it if it beats `best`.
  void offer(Path path, Path& best, std::size_t lines) {
    if (path.empty()) return;
    shortener_.shorten(path, lines, least_gain);
    if (length(path) < length(best)) best = std::move(path);
  }

  /// If `best` takes a continuous joint the long way round, looks for a path that takes none so.
  void try_short_way(Path& best, std::size_t lines) {
    const Joints end = unwrapped(problem_.arm, {problem_.start, best.back()}).back();
    const Joints reached = unwrapped(problem_.arm, best).back();
    const auto same_turn = [](double a, double b) { return std::abs(a - b) < std::numbers::pi; };
    if (std::equal(end.begin(), end.end(), reached.begin(), same_turn)) return;

    Problem confined{problem_.arm, {}, problem_.start, {Goal::at_joints(end)}};
    for (std::size_t variable = 0; variable < end.size(); ++variable) {
      if (!problem_.arm.wraps(variable)) continue;
      // The short arc, and a quarter of the long one at either end.
      const auto [lower, upper] = std::minmax(problem_.start[variable], end[variable]);
      const double room = (2 * std::numbers::pi - (upper - lower)) / 4;
      confined.arm.confine(variable, {lower - room, upper + room});
    }
    const CollisionModel model(confined.arm, problem_.scene);
    const Checkers checkers(model, planner_.options().threads);
    const std::size_t expansions = short_way_effort * effort_;
    // A line of over half a turn would be taken the other way round, so each is halved.
    Path halved;
    for (const Joints& pose : search(confined, {end}, checkers, expansions).path) {
      if (!halved.empty()) {
        Joints middle = halved.back();
        for (std::size_t i = 0; i < pose.size(); ++i) middle[i] = (middle[i] + pose[i]) / 2;
        halved.push_back(std::move(middle));
      }
      halved.push_back(pose);
    }
    offer(std::move(halved), best, lines);
  }

  void try_other_way(Path& best, std::size_t expansions, std::size_t lines) {
    offer(search(problem_, setup_.goal_poses(), checkers_, expansions).path, best, lines);
  }

  void shorten(Path& best) {
    shortener_.shorten(best, lines_for_each, least_gain);
    if (is_shortest(best)) return;
    try_short_way(best, lines_for_each);
    for (unsigned count = 0; count < other_searches && !ledger_.is_late(); ++count) {
      if (length(best) < roundabout * problem_.arm.distance(problem_.start, best.back())) break;
      try_other_way(best, effort_, lines_for_each);
    }
    shortener_.shorten(best, lines_for_best, least_gain);
  }

  void go_on(Path& best) {
    const auto report = [&] {
      settings_.on_improvement(
          {static_cast<double>(best.size() - 1), length(best), ledger_.elapsed().count()});
    };
    report();
    for (unsigned idle = 0;
         !is_shortest(best) && !ledger_.is_late() && (settings_.timeout || idle < most_idle_rounds);
         ++idle) {
      Path path = best;
      try_short_way(path, lines_at_leisure);
      try_other_way(path, short_way_effort * effort_, lines_at_leisure);
      shortener_.shorten(path, lines_at_leisure, least_gain / 10);
      if (length(path) > length(best) - 1e-9) continue;
      best = std::move(path);
      idle = 0;
      report();
    }
  }

  const Problem& problem_;
  const Setup& setup_;
  const PlanSettings& settings_;
  gepase::Planner<Steps>& planner_;
  Ledger& ledger_;
  Checkers checkers_;
  gepase::Context in_time_;
  Shortener shortener_;
  unsigned searches_ = 0;
  std::size_t effort_ = 0;  ///< The expansions of the first search.
};

Plan search_lattice(const Problem& problem, const Setup& setup, const PlanSettings& settings,
                    gepase::Planner<Environment>& planner, Ledger& ledger) {
  const PaperSearch search(problem, setup);
  const Environment environment = search.environment(planner.options().threads);
  const Environment::State start = search.start(environment);
  const gepase::Limits limits = ledger.in_time({.max_evaluations = max_paper_evaluations});
  const auto poses_of = [](const gepase::Path<Environment>& path) {
    std::vector<Joints> poses;
    poses.reserve(path.states.size());
    for (const auto& state : path.states) poses.push_back(state.joints);
    return poses;
  };
  const auto report = [&](const gepase::Result<Environment>& best) {
    if (!best.path) return;
    settings.on_improvement({best.path->cost, path_length(problem.arm, poses_of(*best.path)),
                             ledger.elapsed().count()});
  };
  Plan plan;
  plan.result = settings.on_improvement
                    ? planner.plan_anytime(environment, start, limits, report, ledger)
                    : planner.plan(environment, start, limits, ledger);
  ledger.add(plan.result.stats);
  if (!plan.result.path) {
    plan.blocks = environment.blocks();
    return plan;
  }
  plan.path = poses_of(*plan.result.path);
  if (settings.shorten) {
    CollisionChecker checker(setup.model());
    // An anytime search has used up the time, and its path is to be shortened all the same.
    const gepase::Context in_time(0, [&] { return !settings.on_improvement && ledger.is_late(); });
    Shortener(problem, checker, in_time).shorten(plan.path, lines_at_leisure, least_gain);
  }
  return plan;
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
  explicit Planners(const gepase::Options& options) : paper(options), steps(options) {}

  gepase::Planner<Environment> paper;
  gepase::Planner<Steps> steps;
};

MotionPlanner::MotionPlanner(const gepase::Options& options)
    : planners_(std::make_unique<Planners>(options)) {}

MotionPlanner::~MotionPlanner() = default;

Plan MotionPlanner::plan(const Problem& problem, const PlanSettings& settings) {
  Ledger ledger(settings);
  const Setup setup(problem);
  const bool on_lattice = settings.method == Method::paper;
  Plan plan = on_lattice ? search_lattice(problem, setup, settings, planners_->paper, ledger)
                         : TreeSearches(problem, setup, settings, planners_->steps, ledger).run();
  plan.path = unwrapped(problem.arm, std::move(plan.path));
  if (!plan.path.empty() && (!on_lattice || settings.shorten))
    plan.result.path = as_snaps(plan.path);
  plan.result.stats = ledger.total();
  plan.result.stats.elapsed = ledger.elapsed();
  return plan;
}

}  // namespace arm
