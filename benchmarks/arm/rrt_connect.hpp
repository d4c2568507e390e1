/// @file
/// OMPL's RRTConnect, with its default settings, on the example's collision checker.
#pragma once

#include <vector>

#include "arm/problem.hpp"

namespace arm_bench {

/// The path, or none. It runs on one thread, and the timeout is in seconds.
std::vector<arm::Joints> rrt_connect(const arm::Problem& problem, double timeout);

/// Call before the first plan.
void seed_ompl(unsigned seed);

}  // namespace arm_bench
