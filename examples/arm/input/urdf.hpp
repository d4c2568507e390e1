/// @file
/// Reads a URDF and its collision meshes.
#pragma once

#include "arm/input/source.hpp"
#include "arm/robot.hpp"

namespace arm {

/// Throws example::InputError, also for any geometry or joint that is not supported.
Robot read_urdf(const Source& source, Warnings& warnings,
                const std::vector<std::filesystem::path>& package_paths = {});

}  // namespace arm
