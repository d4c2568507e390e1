/// @file
/// The tables of the paper's manipulation domain.

#include <array>
#include <cmath>
#include <cstdio>
#include <string>

#include "benchmarks/arm/placings.hpp"
#include "benchmarks/arm/tables.hpp"
#include "benchmarks/common/race.hpp"

namespace arm_bench {
namespace {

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

/// The runs after the first are there for the medians, which no slow search can move.
constexpr Allowance brief = {0.05, 40'000};

Allowance in_full(bool quick) { return quick ? brief : Allowance{time_limit(quick), 200'000}; }

gepase::Options options_of(const Contender& contender, std::size_t threads) {
  return {.algorithm = contender.algorithm,
          .threads = threads,
          .weight = arm::paper_weight,
          .schedule = contender.schedule};
}

std::string title_of(bool real, std::size_t threads) {
  return std::to_string(threads) + (real ? " real threads" : " threads in virtual time");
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

/// Every algorithm uses `predict`. The speed-up is the median, over the problems, of wA*'s time
/// over the algorithm's, each cut at 50 ms. It and the median time are the middle of five runs,
/// with their least and greatest. The other columns are of the first run.
void table_of_medians(bool quick, bool real, std::size_t threads) {
  std::array<Column, contenders.size()> columns;
  for (int run = 0; run < (quick ? 1 : 5); ++run) {
    std::vector<Outcome> of_wastar;
    for (std::size_t index = 0; index < columns.size(); ++index) {
      const std::vector<Outcome> outcomes = solve_all(
          place_motions(quick),
          {options_of(contenders[index], threads), real, true, run == 0 ? in_full(quick) : brief});
      if (index == 0) of_wastar = outcomes;
      columns[index].add_run(outcomes, of_wastar);
    }
  }
  std::vector<bench::Row> rows = {{"Algorithm", "Success", "Median ms", "Speed-up over wA*",
                                   "Evaluations", "States on the path"}};
  for (const Column& column : columns) rows.push_back(column.row(contenders[rows.size() - 1].name));
  bench::print_table(title_of(real, threads), rows);
  print_cost_ratio(columns.front().first_run);
  std::fflush(stdout);
}

/// As the paper has it: its four algorithms, no `predict`, and means over the problems that all
/// four solve with a path of more than two states.
void table_of_means(bool quick, bool real, std::size_t threads) {
  std::array<std::vector<Outcome>, 4> runs;
  for (std::size_t index = 0; index < runs.size(); ++index) {
    runs[index] = solve_all(place_motions(quick),
                            {options_of(contenders[index], threads), real, false, in_full(quick)});
  }
  const auto counts = [&runs](std::size_t problem) {
    return std::all_of(runs.begin(), runs.end(), [problem](const std::vector<Outcome>& run) {
      const auto& path = run[problem].path;
      return path && path->states.size() > 2;
    });
  };
  std::vector<bench::Row> rows = {{"Algorithm", "Success", "Plans", "Mean ms", "Its standard error",
                                   "Mean states on the path"}};
  for (const std::vector<Outcome>& run : runs) {
    std::vector<double> ms;
    std::vector<double> states;
    std::size_t solved = 0;
    for (std::size_t problem = 0; problem < run.size(); ++problem) {
      const auto& path = run[problem].path;
      if (!path) continue;
      ++solved;
      if (!counts(problem)) continue;
      ms.push_back(1e3 * run[problem].stats.elapsed.count());
      states.push_back(static_cast<double>(path->states.size()));
    }
    const double mean_ms = mean(ms);
    for (double& each : ms) each = (each - mean_ms) * (each - mean_ms);
    const double error = std::sqrt(mean(ms) / static_cast<double>(ms.size()));
    rows.push_back({contenders[rows.size() - 1].name, fixed(percent(solved, run.size()), 1) + "%",
                    std::to_string(ms.size()), fixed(mean_ms, 1), fixed(error, 1),
                    fixed(mean(states), 1)});
  }
  bench::print_table("As in the paper, " + title_of(real, threads), rows);
  std::fflush(stdout);
}

}  // namespace

void register_assembly_tables(bool quick) {
  const auto add = [quick](bool real, std::size_t threads) {
    const std::string part = (real ? "/real/" : "/virtual/") + std::to_string(threads);
    const auto add_table = [&](const char* name, void (*table)(bool, bool, std::size_t)) {
      bench::add_case(name + part, [=] {
        const double seconds = bench::seconds_of([&] { table(quick, real, threads); });
        return bench::Figures{{"seconds", seconds}};
      });
    };
    add_table("assembly", table_of_medians);
    add_table("assembly_means", table_of_means);
  };
  const std::size_t cores = std::thread::hardware_concurrency();
  for (const std::size_t threads : {2U, 5U, 10U, 50U}) {
    if (threads <= cores) add(true, threads);
  }
  for (const std::size_t threads : {5U, 10U, 50U}) add(false, threads);
}

}  // namespace arm_bench
