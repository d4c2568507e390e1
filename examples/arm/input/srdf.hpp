/// @file
/// Reads what an SRDF adds to a robot.
#pragma once

#include <cstddef>
#include <map>
#include <set>
#include <string>

#include "arm/input/source.hpp"
#include "arm/robot.hpp"
#include "arm/scene.hpp"

namespace arm {

struct Semantics {
  enum class Base { fixed, planar, floating };

  /// The joints that each group plans for: those that are neither fixed, mimic nor passive.
  std::map<std::string, std::set<std::size_t>> groups;
  AllowedPairs allowed;
  std::string virtual_joint;            ///< What places the root link in the world. May be empty.
  std::string world_frame;              ///< That joint's parent frame.
  Base base = Base::fixed;              ///< Its type.
  std::set<std::string> mobile_groups;  ///< Those that would also move the virtual joint.
};

/// Throws example::InputError.
Semantics read_srdf(const Source& source, const Robot& robot, Warnings& warnings);

/// In place of an SRDF: no groups, and neighbouring links may touch.
Semantics default_semantics(const Robot& robot);

}  // namespace arm
