/// @file
/// A second opinion on collisions, from FCL. The tests and the benchmarks share it.
#pragma once

#include <vector>

#include "arm/problem.hpp"

namespace recheck {

/// The deepest overlap in metres, or 0, along the straight lines between the poses as they are
/// written. From one checked pose to the next, the joints move by 0.002 in all. Ignores inflation.
double deepest_overlap(const arm::Problem& problem, const std::vector<arm::Joints>& path);

/// How deep two solids overlap, or 0.
double depth(const arm::Shape& a, const arm::Shape& b);

}  // namespace recheck
