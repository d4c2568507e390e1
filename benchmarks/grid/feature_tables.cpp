#include <array>
#include <chrono>

#include "benchmarks/grid/cases.hpp"
#include "benchmarks/grid/measure.hpp"
#include "benchmarks/grid/tables.hpp"

namespace bench {
namespace {

using gepase::detail::BeScope;

/// Counts the independence check's calls. Only for virtual time, where there is one thread.
struct CountingGrid : grid::Environment {
  std::size_t* calls;

  [[nodiscard]] double pairwise_heuristic(grid::Cell from, grid::Cell to) const {
    ++*calls;
    return grid::Environment::pairwise_heuristic(from, to);
  }
};

std::vector<GridCase> scope_cases() {
  std::vector<GridCase> cases;
  for (const double weight : {grid::paper_weight, 1.0}) {
    for (const std::size_t workers : std::array<std::size_t, 2>{10, 50}) {
      cases.push_back({Edges::virtual_time, best_first, workers, 30, weight});
    }
  }
  return cases;
}

std::string scope_name(const GridCase& c, BeScope scope) {
  return (scope == BeScope::all ? "inequality-2/" : "inequality-3/") + c.name();
}

Figures count_pairwise_calls(const GridCase& c, BeScope scope, const grid::Problem& problem) {
  std::size_t calls = 0;
  const CountingGrid env{problem.environment(c.motion()), &calls};
  const Timing timing = fixed_timing({std::chrono::microseconds(100), c.ratio});
  const auto result = Simulation(env, {.options = c.options(), .be_scope = scope}, timing)
                          .run(std::array{problem.start})
                          .result;
  return {{"seconds", result.stats.elapsed.count()},
          {"calls", static_cast<double>(calls)},
          {"cost", checked_cost(problem, result)}};
}

const std::array<GridCase, 2> anytime_cases = {
    GridCase{.edges = Edges::cpu_bound, .threads = 2, .every = 5},
    GridCase{.edges = Edges::waiting, .threads = 10, .every = 5}};

Figures compare_anytime(const GridCase& c, const Settings& settings) {
  using Clock = std::chrono::steady_clock;
  using Seconds = std::chrono::duration<double>;
  gepase::Planner<grid::Environment> greedy(c.options());
  gepase::Planner<grid::Environment> optimal({.threads = c.threads});
  grid::compute_for({});  // Calibrates.
  return mean_over(grid_problems(settings), c.every, [&](const grid::Problem& problem) {
    const grid::Environment env = problem.environment(c.motion());
    const auto optimum = optimal.plan(env, problem.start);
    Figures figures;
    auto began = Clock::now();
    const auto plain = greedy.plan(env, problem.start);
    figures["plan_seconds"] = Seconds(Clock::now() - began).count();
    began = Clock::now();
    const auto last = greedy.plan_anytime(env, problem.start, {}, [&](const auto& round) {
      figures.emplace("first_seconds", Seconds(Clock::now() - began).count());
      figures.emplace("first_cost", round.path->cost);
    });
    figures["seconds"] = Seconds(Clock::now() - began).count();
    figures["plan_cost"] = checked_cost(problem, plain);
    figures["cost"] = checked_cost(problem, last);
    figures["evaluations"] = static_cast<double>(last.stats.evaluations);
    figures["optimal_cost"] = checked_cost(problem, optimum);
    figures["optimal_evaluations"] = static_cast<double>(optimum.stats.evaluations);
    return figures;
  });
}

}  // namespace

void add_feature_cases(const Settings& settings) {
  for (const GridCase& c : scope_cases()) {
    for (const BeScope scope : {BeScope::all, BeScope::lower_f}) {
      add_case(scope_name(c, scope), [c, scope, settings] {
        return mean_over(grid_problems(settings), 1, [&](const grid::Problem& problem) {
          return count_pairwise_calls(c, scope, problem);
        });
      });
    }
  }
  for (const GridCase& c : anytime_cases) {
    add_case("anytime/" + c.name(), [c, settings] { return compare_anytime(c, settings); });
  }
}

void print_feature_tables() {
  std::vector<Row> rows = {
      {"w = ε, workers", "Calls, all of BE", "Cost", "Calls, Inequality 3", "Cost", "Saved, %"}};
  for (const GridCase& c : scope_cases()) {
    const std::string all = scope_name(c, BeScope::all);
    const std::string lower = scope_name(c, BeScope::lower_f);
    rows.push_back({fixed(c.weight) + ", " + std::to_string(c.threads), fixed(figure(all, "calls")),
                    fixed(figure(all, "cost")), fixed(figure(lower, "calls")),
                    fixed(figure(lower, "cost")),
                    fixed(100 * (1 - figure(lower, "calls") / figure(all, "calls")))});
  }
  print_table("Virtual time, best_first: calls of the pairwise heuristic", rows);

  rows = {{"Edges, threads", "First path, ms", "Cost", "plan, ms", "Cost", "Ratio",
           "Evaluations to the optimum", "Cost", "plan at w = 1", "Cost", "Ratio"}};
  for (const GridCase& c : anytime_cases) {
    const auto of = [&c](const char* key) { return figure("anytime/" + c.name(), key); };
    rows.push_back(
        {(c.edges == Edges::waiting ? "waiting, " : "CPU-bound, ") + std::to_string(c.threads),
         fixed(1e3 * of("first_seconds"), 1), fixed(of("first_cost")),
         fixed(1e3 * of("plan_seconds"), 1), fixed(of("plan_cost")),
         fixed(of("first_seconds") / of("plan_seconds"), 2), fixed(of("evaluations")),
         fixed(of("cost")), fixed(of("optimal_evaluations")), fixed(of("optimal_cost")),
         fixed(of("evaluations") / of("optimal_evaluations"), 2)});
  }
  print_table("plan_anytime from w = 50 against plan, every 5th problem", rows);
}

}  // namespace bench
