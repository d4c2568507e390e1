/// @file
/// Reads what an SRDF adds to a robot, and the poses that are typed after a flag.
#pragma once

#include <cstddef>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "arm/input/source.hpp"
#include "arm/robot.hpp"
#include "arm/scene.hpp"

namespace arm {

/// A `<group_state>`.
struct NamedPose {
  std::string name;
  std::string group;
  std::map<std::size_t, double> values{};  ///< By joint. All are in `group`.
  std::string refusal{};  ///< If it is broken, the message for whoever asks for it.
};

struct Semantics {
  /// The joints that each group plans for: those that are neither fixed, mimic nor passive.
  std::map<std::string, std::set<std::size_t>> groups;
  std::vector<NamedPose> poses;
  AllowedPairs allowed;
  std::string virtual_joint;            ///< What places the root link in the world. May be empty.
  std::string world_frame;              ///< That joint's parent frame.
  Freedom base = Freedom::fixed;        ///< Its type.
  std::set<std::string> mobile_groups;  ///< Those that would also move the virtual joint.
};

/// Throws example::InputError.
Semantics read_srdf(const Source& source, const Robot& robot, Warnings& warnings);

/// In place of an SRDF: no groups, and neighbouring links may touch.
Semantics default_semantics(const Robot& robot);

/// Lays a `group_state`, or values with commas between them, over `state`. `planned` holds the
/// joints of `group`. Another group's pose sets only those. Throws an example::InputError that
/// names `flag`.
void read_pose(const std::string& text, const std::string& flag, const std::string& group,
               const std::vector<std::size_t>& planned, const Robot& robot,
               const Semantics& semantics, RobotState& state, Warnings& warnings);

}  // namespace arm
