/// @file
/// A second opinion on collisions, for the tests and the benchmarks. It takes the shapes and the
/// joints as data, and has its own kinematics, pairs and geometry: nothing of the planner's or
/// FCL's.
#pragma once

#include <vector>

#include "arm/problem.hpp"

namespace recheck {

/// The deepest overlap in metres, from 0 to 0.01, along the straight lines between the poses as
/// they are written. From one checked pose to the next, the joints move by `step` in all. Ignores
/// inflation.
double deepest_overlap(const arm::Problem& problem, const std::vector<arm::Joints>& path,
                       double step = 0.002);

/// How deep two shapes overlap, from 0 to 0.01.
double depth(const arm::Shape& a, const arm::Shape& b);

/// Whether that is above 0, which is much quicker to tell.
bool overlap(const arm::Shape& a, const arm::Shape& b);

}  // namespace recheck
