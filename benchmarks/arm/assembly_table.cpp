#include <array>
#include <atomic>
#include <chrono>
#include <cstdio>
#include <deque>
#include <future>
#include <string>
#include <thread>

#include "arm/assembly.hpp"
#include "arm/motion_planner.hpp"
#include "benchmarks/arm/tables.hpp"
#include "benchmarks/common/race.hpp"
#include "benchmarks/common/virtual_time.hpp"

namespace arm_bench {
namespace {

using Outcome = gepase::Result<arm::Environment>;
using bench::fixed;
using gepase::Algorithm;
using gepase::Schedule;

struct Contender {
  const char* name;
  Algorithm algorithm;
  Schedule schedule;
};

constexpr std::array<Contender, 5> contenders = {{
    {"wA*", Algorithm::wastar, Schedule::best_first},
    {"w-PA*SE", Algorithm::pase, Schedule::best_first},
    {"w-ePA*SE", Algorithm::epase, Schedule::best_first},
    {"w-GePA*SE, best_first", Algorithm::gepase, Schedule::best_first},
    {"w-GePA*SE, balanced", Algorithm::gepase, Schedule::balanced},
}};

/// What one search may use. Two seconds of 50 virtual threads take 100 real ones, so a simulation
/// also fails once it passes a number of states.
struct Allowance {
  double seconds;
  std::size_t virtual_states;
};

/// The runs after the first are there for the medians, which no slow search can move.
constexpr Allowance brief = {0.05, 40'000};

/// A place motion, ready to search.
struct Placing {
  explicit Placing(arm::Problem placing)
      : problem(std::move(placing)), setup(problem), search(problem, setup) {}

  arm::Problem problem;
  arm::Setup setup;
  arm::PaperSearch search;
};

Outcome solve_with_threads(gepase::Planner<arm::Environment>& planner, const Placing& placing,
                           double timeout) {
  const arm::Environment environment = placing.search.environment(planner.options().threads);
  return planner.plan(environment, placing.search.start(environment),
                      {.timeout = std::chrono::duration<double>(timeout)});
}

/// Each simulation runs on one core, and as many run at once as there are cores.
std::vector<Outcome> solve_in_virtual_time(const gepase::Options& options,
                                           const std::deque<Placing>& placings,
                                           const Allowance& allowance) {
  std::vector<Outcome> outcomes(placings.size());
  std::atomic<std::size_t> next = 0;
  const auto work = [&] {
    const auto as_measured = [](bench::Step /*step*/, double measured) { return measured; };
    for (std::size_t index = next++; index < placings.size(); index = next++) {
      const arm::PaperSearch& search = placings[index].search;
      const arm::Environment environment = search.environment(1);
      bench::Simulation<arm::Environment> simulation(
          environment, {options, allowance.virtual_states}, as_measured);
      outcomes[index] =
          simulation.run(std::array{search.start(environment)}, allowance.seconds).result;
    }
  };
  std::vector<std::future<void>> workers(std::max(std::thread::hardware_concurrency(), 1U));
  for (auto& worker : workers) worker = std::async(std::launch::async, work);
  for (auto& worker : workers) worker.get();
  return outcomes;
}

/// As in the paper, the place motions that need more than the snap, and that GePA*SE solves with
/// six threads and a long timeout.
std::deque<Placing> place_motions_to_search(bool quick) {
  const double long_timeout = 5 * time_limit(quick);
  gepase::Planner<arm::Environment> planner({.threads = 6, .weight = arm::paper_weight});
  std::deque<Placing> kept;
  std::vector<double> ends_ms;
  std::vector<double> workspace_ms;
  std::size_t direct = 0;
  for (std::size_t task = 0; task < (quick ? 1 : arm::assembly_tasks); ++task) {
    for (const arm::Problem& problem : arm::assembly_task(1, task)) {
      std::optional<arm::Setup> setup;
      std::optional<arm::PaperSearch> search;
      ends_ms.push_back(1e3 * bench::seconds_of([&] { setup.emplace(problem); }));
      workspace_ms.push_back(1e3 * bench::seconds_of([&] { search.emplace(problem, *setup); }));
      const Placing& placing = kept.emplace_back(problem);
      const arm::Environment environment = placing.search.environment(1);
      const bool snaps =
          environment.evaluate(placing.search.start(environment), {}, {}).has_value();
      if (snaps) ++direct;
      if (snaps || !solve_with_threads(planner, placing, long_timeout).path) kept.pop_back();
    }
  }
  std::printf(
      "\nBlock assembly, seed 1: %zu place motions. Left out: %zu that the snap alone solves, and "
      "%zu that six threads did not solve in %g s. The times below leave out the set-up, by the "
      "median %.2f ms to check the ends and %.2f ms for the workspace search.\n",
      ends_ms.size(), direct, ends_ms.size() - direct - kept.size(), long_timeout,
      quantile(ends_ms, 0.5), quantile(workspace_ms, 0.5));
  return kept;
}

/// One contender's results.
struct Column {
  std::vector<Outcome> first_run;
  // One of each for a run.
  std::vector<double> median_ms;
  std::vector<double> speed_ups;

  /// A few problems fill a local minimum and take a hundred times the median, and which ones do
  /// changes from run to run. So a mean does not hold still, and medians stand in for it.
  void add_run(const std::vector<Outcome>& outcomes, const std::vector<Outcome>& of_wastar) {
    const auto ms_of = [](const Outcome& outcome) {
      const double seconds = outcome.path ? outcome.stats.elapsed.count() : brief.seconds;
      return 1e3 * std::min(seconds, brief.seconds);
    };
    std::vector<double> ms;
    std::vector<double> ratios;
    for (std::size_t index = 0; index < outcomes.size(); ++index) {
      ms.push_back(ms_of(outcomes[index]));
      ratios.push_back(ms_of(of_wastar[index]) / ms.back());
    }
    median_ms.push_back(quantile(ms, 0.5));
    speed_ups.push_back(quantile(ratios, 0.5));
    if (first_run.empty()) first_run = outcomes;
  }

  [[nodiscard]] bench::Row row(const char* name) const {
    const auto with_spread = [](const std::vector<double>& values) {
      const auto [least, most] = std::minmax_element(values.begin(), values.end());
      return fixed(quantile(values, 0.5), 2) + " (" + fixed(*least, 2) + " to " + fixed(*most, 2) +
             ")";
    };
    std::vector<double> evaluations;
    std::vector<double> states;
    for (const Outcome& outcome : first_run) {
      evaluations.push_back(static_cast<double>(outcome.stats.evaluations));
      if (outcome.path) states.push_back(static_cast<double>(outcome.path->states.size()));
    }
    return {name,
            fixed(percent(states.size(), first_run.size()), 1) + "%",
            with_spread(median_ms),
            with_spread(speed_ups),
            fixed(quantile(evaluations, 0.5)),
            fixed(mean(states), 1)};
  }
};

void print_cost_ratio(const std::vector<Outcome>& outcomes) {
  std::array<double, 2> seconds{};
  std::array<double, 2> counts{};
  for (const Outcome& outcome : outcomes) {
    seconds[0] += outcome.stats.cheap_time.count();
    seconds[1] += outcome.stats.expensive_time.count();
    counts[0] += static_cast<double>(outcome.stats.cheap_evaluations);
    counts[1] += static_cast<double>(outcome.stats.expensive_evaluations);
  }
  const double cheap = seconds[0] / counts[0];
  const double expensive = seconds[1] / counts[1];
  std::printf("\nUnder wA* a cheap edge takes %.1f µs and the snap %.0f µs: a ratio of %.0f.\n",
              1e6 * cheap, 1e6 * expensive, expensive / cheap);
}

std::vector<Outcome> solve_all(const gepase::Options& options, bool real,
                               const std::deque<Placing>& placings, const Allowance& allowance) {
  if (!real) return solve_in_virtual_time(options, placings, allowance);
  gepase::Planner<arm::Environment> planner(options);
  std::vector<Outcome> outcomes;
  outcomes.reserve(placings.size());
  for (const Placing& placing : placings) {
    outcomes.push_back(solve_with_threads(planner, placing, allowance.seconds));
  }
  return outcomes;
}

void assembly_table(bool quick, bool real, std::size_t threads) {
  static const std::deque<Placing> placings = place_motions_to_search(quick);
  std::array<Column, contenders.size()> columns;
  for (int run = 0; run < (quick ? 1 : 5); ++run) {
    const Allowance allowance = run == 0 && !quick ? Allowance{time_limit(quick), 200'000} : brief;
    std::vector<Outcome> of_wastar;
    for (std::size_t index = 0; index < columns.size(); ++index) {
      const gepase::Options options{.algorithm = contenders[index].algorithm,
                                    .threads = threads,
                                    .weight = arm::paper_weight,
                                    .schedule = contenders[index].schedule};
      const std::vector<Outcome> outcomes = solve_all(options, real, placings, allowance);
      if (index == 0) of_wastar = outcomes;
      columns[index].add_run(outcomes, of_wastar);
    }
  }
  std::vector<bench::Row> rows = {{"Algorithm", "Success", "Median ms", "Speed-up over wA*",
                                   "Evaluations", "States on the path"}};
  for (const Column& column : columns) rows.push_back(column.row(contenders[rows.size() - 1].name));
  bench::print_table(
      std::to_string(threads) + (real ? " real threads" : " threads in virtual time"), rows);
  print_cost_ratio(columns.front().first_run);
  std::fflush(stdout);
}

}  // namespace

void register_assembly_tables(bool quick) {
  const auto add = [quick](bool real, std::size_t threads) {
    const std::string name =
        (real ? "assembly/real/" : "assembly/virtual/") + std::to_string(threads);
    bench::add_case(name, [=] {
      const double seconds = bench::seconds_of([&] { assembly_table(quick, real, threads); });
      return bench::Figures{{"seconds", seconds}};
    });
  };
  const std::size_t cores = std::thread::hardware_concurrency();
  for (const std::size_t threads : {2U, 5U, 10U, 50U}) {
    if (threads <= cores) add(true, threads);
  }
  for (const std::size_t threads : {5U, 10U, 50U}) add(false, threads);
}

}  // namespace arm_bench
