/// @file
/// OMPL's RRTConnect, on the example's collision checker.
#pragma once

#include <vector>

#include "arm/problem.hpp"

namespace arm_bench {

struct RrtSettings {
  double range;  ///< The longest step, in radians.
  bool twice;    ///< Two planners run side by side, and the first path ends both.
  double timeout;
};

/// The path, or none.
std::vector<arm::Joints> rrt_connect(const arm::Problem& problem, const RrtSettings& settings);

/// Call before the first plan.
void seed_ompl(unsigned seed);

}  // namespace arm_bench
