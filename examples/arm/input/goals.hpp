/// @file
/// Reads a request's goals.
#pragma once

#include <vector>

#include "arm/goal.hpp"
#include "arm/input/planning_scene.hpp"

namespace arm {

/// From a list of moveit_msgs/Constraints. Throws example::InputError.
std::vector<Goal> read_goals(const example::YamlValue& goals, const Arm& arm,
                             const PlanningScene& scene, Warnings& warnings);

}  // namespace arm
