/// @file
/// A test of an environment against its contract.
#pragma once
#include <gepase/detail/basics/begin_header.hpp>

#include <array>
#include <vector>

#include <gepase/detail/check/environment_check.hpp>
#include <gepase/environment.hpp>
#include <gepase/environment_report.hpp>
#include <gepase/start.hpp>

namespace gepase {

/// `check_environment` from several states, such as those of a path, which takes it to where the
/// planner goes. They are a range of states or of `Start`s, or a braced list of states, and are
/// checked first. Throws std::invalid_argument if there is none.
template <class Env, detail::RangeOfStarts<Env> Starts = std::vector<detail::StateOf<Env>>>
[[nodiscard]] EnvironmentReport<Env> check_environment_from(const Env& env, Starts&& starts,
                                                            const CheckBudget& budget = {}) {
  static_assert(detail::explain_environment<Env>());
  if constexpr (Environment<Env>) {
    return detail::EnvironmentCheck<Env>(env, budget).run(starts);
  } else {
    return {};
  }
}

/// Explores from `start` on the caller's thread, and reports each breach of the contract that it
/// meets, the measured times of both classes of edge and how well the hash spreads. The planner
/// cannot afford these checks, and a wrong heuristic silently costs it the guarantee. The three
/// heuristic checks are left out where `heuristic_is_consistent` is false. Throws as
/// `Planner::plan` does.
template <class Env>
[[nodiscard]] EnvironmentReport<Env> check_environment(const Env& env,
                                                       const detail::StateOf<Env>& start,
                                                       const CheckBudget& budget = {}) {
  return gepase::check_environment_from(env, std::array{detail::StartOf<Env>{start, 0}}, budget);
}

}  // namespace gepase

#include <gepase/detail/basics/end_header.hpp>
