/// @file
/// A test of an environment against its contract.
#pragma once
#include <gepase/detail/basics/begin_header.hpp>

#include <gepase/detail/check/environment_check.hpp>
#include <gepase/environment.hpp>
#include <gepase/environment_report.hpp>

namespace gepase {

/// Explores from `start` on the caller's thread, and reports each breach of the contract that it
/// meets and the measured times of both classes of edge. The planner cannot afford these checks,
/// and a wrong heuristic silently costs it the guarantee. The three heuristic checks are left out
/// where `heuristic_is_consistent` is false. Throws as `Planner::plan` does.
template <class Env>
[[nodiscard]] EnvironmentReport<Env> check_environment(const Env& env,
                                                       const detail::StateOf<Env>& start,
                                                       const CheckBudget& budget = {}) {
  static_assert(detail::explain_environment<Env>());
  if constexpr (Environment<Env>) {
    return detail::EnvironmentCheck<Env>(env, budget).run(start);
  } else {
    return {};
  }
}

}  // namespace gepase

#include <gepase/detail/basics/end_header.hpp>
