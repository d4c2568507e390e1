// More threads against one, as edges get quicker: where threads cannot help, they must not hurt.
#include <array>
#include <chrono>
#include <deque>

#include "benchmarks/common/race.hpp"
#include "benchmarks/grid/cases.hpp"
#include "benchmarks/grid/measure.hpp"
#include "benchmarks/grid/tables.hpp"

namespace bench {
namespace {

constexpr std::array<double, 6> cheap_microseconds = {0, 0.03, 0.1, 0.3, 1, 3};
constexpr std::array<std::size_t, 4> raced_threads = {1, 2, 8, 50};

std::vector<GridCase> edge_time_cases() {
  std::vector<GridCase> cases;
  for (const Variant& variant : {speculative_predicting, predicting}) {
    cases.push_back({.edges = Edges::cpu_bound, .variant = variant});
    cases.push_back({.edges = Edges::cpu_bound, .variant = variant, .weight = 1, .every = 10});
  }
  return cases;
}

std::string edge_time_name(const GridCase& c, double microseconds) {
  return "edge-time/" + c.variant.name + "/w:" + fixed(c.weight) + "/us:" + fixed(microseconds, 2);
}

Figures race_threads(GridCase c, double microseconds, const std::vector<grid::Problem>& problems) {
  grid::compute_for({});  // Calibrates.
  grid::Motion motion = c.motion();
  motion.delay.cheap = std::chrono::duration<double, std::micro>(microseconds);
  std::deque<gepase::Planner<grid::Environment>> planners;
  std::map<std::string, Run> contenders;
  for (const std::size_t threads : raced_threads) {
    c.threads = threads;
    contenders[std::to_string(threads)] = [&, &planner = planners.emplace_back(c.options())] {
      return mean_over(problems, c.every, [&](const grid::Problem& problem) {
        return Figures{{"query", measure_real(planner, problem, motion).at("seconds")}};
      });
    };
  }
  return race(contenders, 3, Heap::warm);
}

}  // namespace

void add_edge_time_cases(const Settings& settings) {
  for (const GridCase& c : edge_time_cases()) {
    for (const double microseconds : cheap_microseconds) {
      add_case(edge_time_name(c, microseconds),
               [=] { return race_threads(c, microseconds, grid_problems(settings)); });
    }
  }
}

void print_edge_time_table() {
  std::vector<Row> rows = {{"Search, w = ε, threads"}};
  for (const double microseconds : cheap_microseconds) {
    rows[0].push_back(microseconds == 0 ? "Free" : fixed(microseconds, 2) + " µs");
  }
  for (const GridCase& c : edge_time_cases()) {
    for (const std::size_t threads : raced_threads) {
      const std::string count = std::to_string(threads);
      Row& row = rows.emplace_back(Row{c.variant.name + ", " + fixed(c.weight) + ", " + count});
      if (threads == 1) row[0] += ": ms";
      for (const double microseconds : cheap_microseconds) {
        const std::string name = edge_time_name(c, microseconds);
        const double one = figure(name, "1.query");
        row.push_back(fixed(threads == 1 ? 1e3 * one : figure(name, count + ".query") / one, 2));
      }
    }
  }
  print_table(
      "CPU-bound, ratio 30: time over one thread's, by what is added to a cheap edge (at "
      "w = 1 every 10th problem)",
      rows);
}

}  // namespace bench
