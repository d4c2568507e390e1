/// @file
/// Finds the states for a start and a goal that are given in metres.
#pragma once

#include <string>
#include <vector>

#include "lattice/robot.hpp"

namespace lattice {

struct Destination {
  Goal goal;
  /// Where a snap may end: the goal's free states in the nearest cell that has any. Never empty.
  std::vector<State> targets;
};

/// The nearest state. Throws InputError, with `name` in it, if the robot cannot stand there.
State state_at(const Robot& robot, const End& end, const std::string& name);

/// The goal's cell, and those whose centres are within `tolerance` metres of it. Throws InputError
/// if the robot can stand in none of them.
Destination destination_at(const Robot& robot, const End& end, double tolerance = 0);

}  // namespace lattice
