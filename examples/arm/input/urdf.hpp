/// @file
/// Reads a URDF with its collision meshes, and MoveIt's joint_limits.yaml.
#pragma once

#include "arm/input/source.hpp"
#include "arm/robot.hpp"

namespace arm {

/// Throws example::InputError, also for any geometry or joint that is not supported.
Robot read_urdf(const Source& source, Warnings& warnings,
                const std::vector<std::filesystem::path>& package_paths = {});

/// Each `min_position` and `max_position` takes the place of the URDF's limit, hard and soft.
/// Throws example::InputError.
void read_joint_limits(const Source& source, Robot& robot, Warnings& warnings);

}  // namespace arm
