#include "benchmarks/grid/cases.hpp"

#include <array>
#include <chrono>
#include <cmath>
#include <set>

#include <gepase/detail/basics/text.hpp>

#include "benchmarks/common/lazy_astar.hpp"
#include "benchmarks/common/race.hpp"
#include "benchmarks/common/virtual_time.hpp"
#include "benchmarks/grid/measure.hpp"
#include "common/public_data.hpp"
#include "grid/generated.hpp"

namespace bench {
namespace {

constexpr double waiting_cheap_seconds = 100e-6;
constexpr double computing_cheap_seconds = 10e-6;

Figures derive_wastar(const GridCase& grid_case, const std::vector<grid::Problem>& problems) {
  gepase::Planner<grid::Environment> planner(grid_case.options());
  const Figures sample = mean_over(problems, 25, [&](const grid::Problem& problem) {
    const gepase::Stats stats =
        planner
            .plan(problem.environment(grid_case.motion()), problem.start, {.max_evaluations = 48})
            .stats;
    return Figures{
        {"cheap", stats.cheap_time.count() / static_cast<double>(stats.cheap_evaluations)},
        {"expensive",
         stats.expensive_time.count() / static_cast<double>(stats.expensive_evaluations)}};
  });
  grid::Motion instant = grid_case.motion();
  instant.delay = {};
  return mean_over(problems, grid_case.every, [&](const grid::Problem& problem) {
    const auto result = planner.plan(problem.environment(instant), problem.start);
    const gepase::Stats& stats = result.stats;
    return Figures{
        {"seconds", sample.at("cheap") * static_cast<double>(stats.cheap_evaluations) +
                        sample.at("expensive") * static_cast<double>(stats.expensive_evaluations)},
        {"evaluations", static_cast<double>(stats.evaluations)},
        {"cost", checked_cost(problem, result)}};
  });
}

Figures measure_lazy(const GridCase& grid_case, const grid::Problem& problem) {
  const grid::Environment env = problem.environment(grid_case.motion());
  const auto heuristic = [&env](grid::Cell cell) { return env.heuristic(cell); };
  gepase::Result<grid::Environment> result;
  const double seconds =
      seconds_of([&] { result = LazyAstar(env, grid_case.weight).plan(problem.start, heuristic); });
  return {{"seconds", seconds},
          {"evaluations", static_cast<double>(result.stats.evaluations)},
          {"cost", checked_cost(problem, result)}};
}

Figures measure_virtual(const GridCase& grid_case, const grid::Problem& problem) {
  const grid::Environment env = problem.environment(grid_case.motion());
  const grid::EdgeDelay delay{std::chrono::duration<double>(waiting_cheap_seconds),
                              grid_case.ratio};
  const auto [result, work] =
      Simulation(env, {grid_case.options()}, fixed_timing(delay)).run(std::array{problem.start});
  const double cost = checked_cost(problem, result);
  // Each edge of the path needs the one before it, however many workers there are.
  double critical_path = 0;
  for (const auto action : result.path->actions) {
    critical_path += delay.of(env.is_expensive(action)).count();
  }
  return {{"seconds", result.stats.elapsed.count()},
          {"evaluations", static_cast<double>(result.stats.evaluations)},
          {"cost", cost},
          {"work", work},
          {"critical_path", critical_path}};
}

}  // namespace

std::string GridCase::name() const {
  return gepase::detail::name_of(edges, {"cpu-bound", "waiting", "virtual"}) + "/" +
         partition.name + "/w:" + fixed(weight) + "/ratio:" + fixed(ratio) +
         "/every:" + std::to_string(every) + "/" + variant.name +
         "/threads:" + std::to_string(threads);
}

gepase::Options GridCase::options() const {
  return {.algorithm = variant.algorithm,
          .threads = threads,
          .weight = weight,
          .schedule = variant.schedule,
          .expensive_ratio = ratio};
}

grid::Motion GridCase::motion() const {
  grid::Motion motion = grid::paper_motion;
  motion.predict = variant.predict;
  motion.expensive = partition.expensive;
  if (edges != Edges::virtual_time) {
    const bool waits = edges == Edges::waiting;
    motion.delay = {
        std::chrono::duration<double>(waits ? waiting_cheap_seconds : computing_cheap_seconds),
        ratio, waits};
  }
  return motion;
}

double GridCase::speed_up() const {
  GridCase baseline = *this;
  baseline.threads = 1;
  baseline.variant = wastar;
  if (std::isnan(baseline.mean("seconds"))) baseline.variant = derived_wastar;
  return baseline.mean("seconds") / mean("seconds");
}

Figures measure_real(gepase::Planner<grid::Environment>& planner, const grid::Problem& problem,
                     const grid::Motion& motion) {
  const grid::Environment env = problem.environment(motion);
  gepase::Result<grid::Environment> result;
  const double seconds = seconds_of([&] { result = planner.plan(env, problem.start); });
  return {{"seconds", seconds},
          {"evaluations", static_cast<double>(result.stats.evaluations)},
          {"cost", checked_cost(problem, result)}};
}

bool has_paper_problems() { return example::public_data("paper-grid").has_value(); }

const std::vector<grid::Problem>& grid_problems(const Settings& settings) {
  static const std::vector<grid::Problem> problems = [&settings] {
    const auto folder = example::public_data("paper-grid");
    std::vector<grid::Problem> all =
        folder ? grid::read_paper_problems(*folder) : grid::generate_problems(50);
    if (settings.quick) all.resize(1);
    std::vector<grid::Problem> sample;
    const std::size_t stride = settings.every * (settings.tuning ? 2 : 1);
    for (std::size_t i = settings.tuning && !settings.quick ? 1 : 0; i < all.size(); i += stride)
      sample.push_back(all[i]);
    return sample;
  }();
  return problems;
}

void add_grid_case(const GridCase& grid_case, const Settings& settings) {
  static std::set<std::string> added;
  if (!added.insert(grid_case.name()).second) return;
  add_case(grid_case.name(), [grid_case, &problems = grid_problems(settings)] {
    if (grid_case.variant.name == derived_wastar.name) return derive_wastar(grid_case, problems);
    if (grid_case.edges == Edges::cpu_bound) grid::compute_for({});  // Calibrates.
    gepase::Planner<grid::Environment> planner(grid_case.options());
    return mean_over(problems, grid_case.every, [&](const grid::Problem& problem) {
      if (grid_case.variant.name == lazy_wastar.name) return measure_lazy(grid_case, problem);
      return grid_case.edges == Edges::virtual_time
                 ? measure_virtual(grid_case, problem)
                 : measure_real(planner, problem, grid_case.motion());
    });
  });
}

}  // namespace bench
