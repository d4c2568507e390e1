/// @file
/// `--drive`: replanning with an `EdgeCache`, among boxes that the robot sees only when near.
#pragma once

#include "grid/flags.hpp"

namespace grid {

/// Drives from the start to the goal of the request's one problem, and plans again at each new box,
/// both with the cache and without. Returns the exit status.
int drive(const Request& request);

}  // namespace grid
