/// @file
/// The frames of a planning scene that stand still and are neither links nor objects.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "arm/input/message.hpp"
#include "arm/input/srdf.hpp"

namespace arm {

/// tf took a frame's name with or without a leading slash.
inline std::string frame_name(const std::string& name) {
  return name.substr(name.starts_with('/') ? 1 : 0);
}

/// Their poses in the planning frame, from a scene's `fixed_frame_transforms` in any order. `world`
/// and the virtual joint's parent are the planning frame, unless a transform places them. Throws
/// example::InputError.
std::map<std::string, Pose> fixed_frames(const std::vector<example::YamlValue>& transforms,
                                         const Robot& robot, const Semantics& semantics,
                                         Warnings& warnings);

}  // namespace arm
