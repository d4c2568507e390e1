/// @file
/// What the benchmarks on the paper's grid do with each result.
#pragma once

#include <cmath>
#include <cstddef>
#include <stdexcept>
#include <vector>

#include "benchmarks/common/report.hpp"
#include "benchmarks/common/virtual_time.hpp"
#include "grid/paper.hpp"

namespace bench {

/// Replays the path on a fresh environment and returns its cost. Throws if there is none or it is
/// wrong, so that a broken planner cannot post a good time.
template <class Env>
double checked_cost(const grid::Problem& problem, const gepase::Result<Env>& result) {
  if (!result.path) throw std::runtime_error("no path on " + problem.world->map().name);
  const grid::Environment env = problem.environment(grid::paper_motion);
  grid::Cell at = problem.start;
  double cost = 0;
  for (const auto action : result.path->actions) {
    const auto next = env.evaluate(at, action);
    if (!next) throw std::runtime_error("a path collides on " + problem.world->map().name);
    at = next->state;
    cost += next->cost;
  }
  if (!env.is_goal(at) || std::abs(cost - result.path->cost) > 1e-6) {
    throw std::runtime_error("a path does not replay on " + problem.world->map().name);
  }
  return cost;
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
