#include <array>
#include <chrono>

#include "benchmarks/grid/cases.hpp"
#include "benchmarks/grid/measure.hpp"
#include "benchmarks/grid/tables.hpp"

namespace bench {
namespace {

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

void add_anytime_cases(const Settings& settings) {
  for (const GridCase& c : anytime_cases) {
    add_case("anytime/" + c.name(), [c, settings] { return compare_anytime(c, settings); });
  }
}

void print_anytime_table() {
  std::vector<Row> rows = {{"Edges, threads", "First path, ms", "Cost", "plan, ms", "Cost", "Ratio",
                            "Evaluations to the optimum", "Cost", "plan at w = 1", "Cost",
                            "Ratio"}};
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
