/// @file
/// Reads the octomap of a planning scene, through liboctomap.
#pragma once

#include <vector>

#include "arm/input/message.hpp"

namespace arm {

/// The occupied cubes of an octomap_msgs/Octomap, binary or full. Throws example::InputError.
std::vector<Cube> read_octomap(const example::YamlValue& map);

}  // namespace arm
