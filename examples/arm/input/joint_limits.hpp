/// @file
/// Reads MoveIt's joint_limits.yaml.
#pragma once

#include "arm/input/source.hpp"
#include "arm/robot.hpp"

namespace arm {

/// Each `min_position` and `max_position` takes the place of the URDF's limit, hard and soft.
/// Throws example::InputError.
void read_joint_limits(const Source& source, Robot& robot, Warnings& warnings);

}  // namespace arm
