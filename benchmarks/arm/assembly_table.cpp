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

Outcome solve_with_threads(gepase::Planner<arm::Environment>& planner, arm::Setup& setup,
                           double timeout) {
  const arm::Environment environment = setup.environment({}, planner.options().threads);
  return planner.plan_from(environment, setup.starts({}, environment),
                           {.timeout = std::chrono::duration<double>(timeout)});
}

/// Two seconds of 50 virtual threads take 100 real ones. A search that passes this many states
/// counts as a failure, whatever time it has left.
constexpr std::size_t max_virtual_states = 500'000;

/// Each simulation runs on one core, and as many run at once as there are cores.
std::vector<Outcome> solve_in_virtual_time(const gepase::Options& options,
                                           const std::vector<arm::Setup*>& setups, double timeout) {
  std::vector<Outcome> outcomes(setups.size());
  std::atomic<std::size_t> next = 0;
  const auto work = [&] {
    const auto as_measured = [](bench::Step /*step*/, double measured) { return measured; };
    for (std::size_t index = next++; index < setups.size(); index = next++) {
      const arm::Environment environment = setups[index]->environment({}, 1);
      bench::Simulation<arm::Environment> simulation(environment, {options, max_virtual_states},
                                                     as_measured);
      outcomes[index] = simulation.run(setups[index]->starts({}, environment), timeout).result;
    }
  };
  std::vector<std::future<void>> workers(std::max(std::thread::hardware_concurrency(), 1U));
  for (auto& worker : workers) worker = std::async(std::launch::async, work);
  for (auto& worker : workers) worker.get();
  return outcomes;
}

/// As in the paper, the place motions that GePA*SE solves with six threads and a long timeout.
class ProblemSet {
 public:
  explicit ProblemSet(bool quick) {
    const double long_timeout = 5 * time_limit(quick);
    gepase::Planner<arm::Environment> planner({.threads = 6, .weight = arm::paper_weight});
    std::vector<double> setup_seconds;
    std::size_t direct = 0;
    for (std::size_t task = 0; task < (quick ? 1 : arm::assembly_tasks); ++task) {
      for (arm::Problem& problem : arm::assembly_task(1, task)) {
        const auto began = std::chrono::steady_clock::now();
        arm::Setup& setup = setups_.emplace_back(problems_.emplace_back(std::move(problem)));
        const arm::Environment environment = setup.environment({}, 1);
        setup_seconds.push_back(
            std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count());
        if (environment.evaluate(setup.starts({}, environment).front(), {}, {})) ++direct;
        if (solve_with_threads(planner, setup, long_timeout).path) kept_.push_back(&setup);
      }
    }
    std::printf(
        "Block assembly, seed 1: %zu place motions, of which the snap alone solves %zu. Left out: "
        "%zu that six threads did not solve in %g s. The times below leave out %.1f ms a problem "
        "for checking the goal and for the workspace BFS.\n",
        problems_.size(), direct, problems_.size() - kept_.size(), long_timeout,
        1e3 * mean(setup_seconds));
  }

  [[nodiscard]] const std::vector<arm::Setup*>& kept() const { return kept_; }

 private:
  std::deque<arm::Problem> problems_;
  std::deque<arm::Setup> setups_;
  std::vector<arm::Setup*> kept_;
};

/// One contender's results, over the problems that count.
struct Column {
  std::size_t solved = 0;
  std::vector<double> seconds;
  std::vector<double> states;
  std::vector<double> evaluations;
};

double cost_ratio(const std::vector<Outcome>& outcomes) {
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
  return expensive / cheap;
}

bench::Figures print_assembly_table(const std::string& title,
                                    const std::vector<std::vector<Outcome>>& outcomes) {
  std::array<Column, contenders.size()> columns;
  const std::size_t problems = outcomes.front().size();
  for (std::size_t problem = 0; problem < problems; ++problem) {
    // The paper's means cover the problems that all solve with more than two states.
    const bool counts = std::all_of(outcomes.begin(), outcomes.end(), [&](const auto& all) {
      return all[problem].path && all[problem].path->states.size() > 2;
    });
    for (std::size_t index = 0; index < columns.size(); ++index) {
      const Outcome& outcome = outcomes[index][problem];
      if (outcome.path) ++columns[index].solved;
      if (!counts) continue;
      columns[index].seconds.push_back(outcome.stats.elapsed.count());
      columns[index].states.push_back(static_cast<double>(outcome.path->states.size()));
      columns[index].evaluations.push_back(static_cast<double>(outcome.stats.evaluations));
    }
  }
  std::vector<bench::Row> rows = {{"Algorithm", "Success", "Plans", "Mean ms",
                                   "Against the best baseline", "Median ms", "Evaluations",
                                   "States on the path"}};
  bench::Figures figures;
  double best_baseline = std::numeric_limits<double>::infinity();
  for (std::size_t index = 0; index < columns.size(); ++index) {
    const Column& column = columns[index];
    const double seconds = mean(column.seconds);
    std::string against;
    if (contenders[index].algorithm == Algorithm::gepase) {
      against =
          (seconds > best_baseline ? "+" : "") + fixed(100 * (seconds / best_baseline - 1)) + "%";
    } else {
      best_baseline = std::min(best_baseline, seconds);
    }
    rows.push_back({contenders[index].name, fixed(percent(column.solved, problems), 1) + "%",
                    std::to_string(column.seconds.size()), fixed(1e3 * seconds, 2), against,
                    fixed(1e3 * quantile(column.seconds, 0.5), 2), fixed(mean(column.evaluations)),
                    fixed(mean(column.states), 1)});
    figures[std::string(contenders[index].name) + " ms"] = 1e3 * seconds;
  }
  bench::print_table(title, rows);
  figures["cost ratio"] = cost_ratio(outcomes.front());
  return figures;
}

bench::Figures assembly_table(bool quick, bool real, std::size_t threads) {
  static const ProblemSet problems(quick);
  std::vector<std::vector<Outcome>> outcomes;
  const double seconds = bench::seconds_of([&] {
    for (const Contender& contender : contenders) {
      const gepase::Options options{.algorithm = contender.algorithm,
                                    .threads = threads,
                                    .weight = arm::paper_weight,
                                    .schedule = contender.schedule};
      if (!real) {
        outcomes.push_back(solve_in_virtual_time(options, problems.kept(), time_limit(quick)));
        continue;
      }
      gepase::Planner<arm::Environment> planner(options);
      std::vector<Outcome>& column = outcomes.emplace_back();
      for (arm::Setup* setup : problems.kept()) {
        column.push_back(solve_with_threads(planner, *setup, time_limit(quick)));
      }
    }
  });
  bench::Figures figures = print_assembly_table(
      std::to_string(threads) + (real ? " real threads" : " threads in virtual time"), outcomes);
  figures["seconds"] = seconds;
  return figures;
}

}  // namespace

void register_assembly_tables(bool quick) {
  const auto add = [quick](bool real, std::size_t threads) {
    const std::string name =
        (real ? "assembly/real/" : "assembly/virtual/") + std::to_string(threads);
    bench::add_case(name, [=] { return assembly_table(quick, real, threads); });
  };
  const std::size_t cores = std::thread::hardware_concurrency();
  for (const std::size_t threads : {2U, 5U, 10U, 50U}) {
    if (threads <= cores) add(true, threads);
  }
  for (const std::size_t threads : {5U, 10U, 50U}) add(false, threads);
}

}  // namespace arm_bench
