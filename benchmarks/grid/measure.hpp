/// @file
/// What the benchmarks on the paper's grid do with each result.
#pragma once

#include <cstddef>
#include <vector>

#include "benchmarks/common/replay.hpp"
#include "benchmarks/common/report.hpp"
#include "benchmarks/common/virtual_time.hpp"
#include "grid/paper.hpp"

namespace bench {

/// Replays the path on a fresh environment and returns its cost.
template <class Env>
double checked_cost(const grid::Problem& problem, const gepase::Result<Env>& result) {
  return replayed_cost(problem.environment(grid::paper_motion), problem.start, result,
                       problem.world->map().name);
}

/// The mean of each figure over problems 0, `every`, 2 * `every` and so on.
template <class Measure>
Figures mean_over(const std::vector<grid::Problem>& problems, std::size_t every, Measure measure) {
  Figures means;
  double count = 0;
  for (std::size_t i = 0; i < problems.size(); i += every) {
    for (const auto& [key, value] : measure(problems[i])) means[key] += value;
    ++count;
  }
  for (auto& [key, sum] : means) sum /= count;
  return means;
}

/// Virtual time in which edges take what `delay` says and nothing else takes any.
inline Timing fixed_timing(const grid::EdgeDelay& delay) {
  return [delay](Step step, double /*measured*/) {
    if (step != Step::cheap_edge && step != Step::expensive_edge) return 0.0;
    return delay.of(step == Step::expensive_edge).count();
  };
}

}  // namespace bench
