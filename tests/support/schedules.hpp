/// @file
/// Seeded orders of completion, for the searches in virtual time.
#pragma once

#include <cmath>
#include <cstdint>

#include "benchmarks/common/virtual_time.hpp"
#include "tests/support/problem.hpp"

namespace testing {

/// Spread over five orders of magnitude, so that any running step may overtake any other.
inline bench::Timing random_timing(std::uint32_t seed) {
  return [dice = Dice(seed)](bench::Step step, double /*measured*/) mutable {
    const bool is_edge = step == bench::Step::cheap_edge || step == bench::Step::expensive_edge;
    if (!is_edge && !dice.one_in(4)) return 0.0;
    return (step == bench::Step::expensive_edge ? 8e-3 : 1e-3) * std::exp2(dice.below(16) - 8);
  };
}

template <class Env>
gepase::Result<Env> simulate(const Problem<Env>& problem, std::optional<std::size_t> max_expansions,
                             std::uint32_t order) {
  return bench::Simulation(problem.env,
                           {.options = problem.options,
                            .max_expansions = max_expansions,
                            .anytime = problem.anytime},
                           random_timing(order))
      .run(problem.starts)
      .result;
}

}  // namespace testing
