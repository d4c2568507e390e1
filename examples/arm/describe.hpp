/// @file
/// What a user needs to know of a robot to make a first request.
#pragma once

#include <string>

#include "arm/input/request.hpp"

namespace arm {

/// The groups, the joints with their limits, the named poses, and the links that overlap in
/// `posture` as `<disable_collisions>` lines.
std::string describe_robot(const Description& description, const Posture& posture);

}  // namespace arm
