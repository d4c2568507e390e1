/// @file
/// Checks a path, so that a broken planner cannot post a good time.
#pragma once

#include <cmath>
#include <stdexcept>
#include <string>

namespace bench {

/// Evaluates the result's actions again from `at`, and returns their cost. Throws if there is no
/// path or it is wrong.
template <class Env, class State, class Result>
double replayed_cost(const Env& env, State at, const Result& result, const std::string& problem) {
  if (!result.path) throw std::runtime_error("no path on " + problem);
  double cost = 0;
  for (const auto& action : result.path->actions) {
    const auto next = env.evaluate(at, action);
    if (!next) throw std::runtime_error("a path collides on " + problem);
    at = next->state;
    cost += next->cost;
  }
  if (!env.is_goal(at) || std::abs(cost - result.path->cost) > 1e-6) {
    throw std::runtime_error("a path does not replay on " + problem);
  }
  return cost;
}

}  // namespace bench
