/// @file
/// OMPL's RRTConnect, on the example's collision checker.
#pragma once

#include <vector>

#include "arm/problem.hpp"

namespace arm_bench {

/// What OMPL's PathSimplifier does with the path.
enum class Simplifier {
  none,
  whole,      ///< `simplify`, once at least.
  shortcuts,  ///< `reduceVertices` and `shortcutPath` in turn, without the smoothing.
};

struct RrtSettings {
  double range;  ///< The longest step, in radians.
  bool twice;    ///< Two planners run side by side, and the first path ends both.
  double timeout;
  Simplifier simplifier = Simplifier::none;
  double simplify_until = 0;  ///< Seconds from the start of the plan.
};

/// The path, or none.
std::vector<arm::Joints> rrt_connect(const arm::Problem& problem, const RrtSettings& settings);

/// Call before the first plan.
void seed_ompl(unsigned seed);

}  // namespace arm_bench
