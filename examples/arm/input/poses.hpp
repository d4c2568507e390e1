/// @file
/// Poses as they are typed after a flag: an SRDF `group_state`, or values with commas between them.
#pragma once

#include <string>
#include <vector>

#include "arm/input/srdf.hpp"

namespace arm {

/// Lays the pose over `state`. `planned` holds the joints of `group`. Throws an example::InputError
/// that names `flag`.
void read_pose(const std::string& text, const std::string& flag, const std::string& group,
               const std::vector<std::size_t>& planned, const Robot& robot,
               const Semantics& semantics, RobotState& state);

}  // namespace arm
