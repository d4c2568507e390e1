#include "benchmarks/arm/placings.hpp"

#include <array>
#include <atomic>
#include <chrono>
#include <cstdio>
#include <future>
#include <thread>

#include "arm/assembly.hpp"
#include "benchmarks/arm/tables.hpp"
#include "benchmarks/common/race.hpp"
#include "benchmarks/common/virtual_time.hpp"

namespace arm_bench {
namespace {

Outcome solve_with_threads(gepase::Planner<Pr2>& planner, const Placing& placing, bool predicts,
                           double timeout) {
  const Pr2 environment{placing.search.environment(planner.options().threads), predicts};
  return planner.plan(environment, placing.search.start(environment),
                      {.timeout = std::chrono::duration<double>(timeout)});
}

/// Each simulation runs on one core, and as many run at once as there are cores.
std::vector<Outcome> solve_in_virtual_time(const std::deque<Placing>& placings,
                                           const Trial& trial) {
  std::vector<Outcome> outcomes(placings.size());
  std::atomic<std::size_t> next = 0;
  const auto work = [&] {
    const auto as_measured = [](bench::Step /*step*/, double measured) { return measured; };
    for (std::size_t index = next++; index < placings.size(); index = next++) {
      const arm::PaperSearch& search = placings[index].search;
      const Pr2 environment{search.environment(1), trial.predicts};
      bench::Simulation<Pr2> simulation(
          environment, {trial.options, trial.allowance.virtual_states}, as_measured);
      outcomes[index] =
          simulation.run(std::array{search.start(environment)}, trial.allowance.seconds).result;
    }
  };
  std::vector<std::future<void>> workers(std::max(std::thread::hardware_concurrency(), 1U));
  for (auto& worker : workers) worker = std::async(std::launch::async, work);
  for (auto& worker : workers) worker.get();
  return outcomes;
}

std::deque<Placing> choose_place_motions(bool quick) {
  const double long_timeout = 5 * time_limit(quick);
  gepase::Planner<Pr2> planner({.threads = 6, .weight = arm::paper_weight});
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
      if (snaps || !solve_with_threads(planner, placing, true, long_timeout).path) kept.pop_back();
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

}  // namespace

const std::deque<Placing>& place_motions(bool quick) {
  static const std::deque<Placing> placings = choose_place_motions(quick);
  return placings;
}

std::vector<Outcome> solve_all(const std::deque<Placing>& placings, const Trial& trial) {
  if (!trial.real_threads) return solve_in_virtual_time(placings, trial);
  gepase::Planner<Pr2> planner(trial.options);
  std::vector<Outcome> outcomes;
  outcomes.reserve(placings.size());
  for (const Placing& placing : placings) {
    outcomes.push_back(
        solve_with_threads(planner, placing, trial.predicts, trial.allowance.seconds));
  }
  return outcomes;
}

}  // namespace arm_bench
