#include <algorithm>

#include "arm/input/srdf.hpp"
#include "common/coordinates.hpp"

namespace arm {
namespace {

using example::in_quotes;

/// The group's own last one, or else another group's that has a value for each of its joints.
const NamedPose* find_pose(const std::string& name, const std::string& group,
                           const std::vector<std::size_t>& planned, const Semantics& semantics) {
  const NamedPose* found = nullptr;
  for (const NamedPose& pose : semantics.poses) {
    if (pose.name != name) continue;
    const auto has_value = [&pose](std::size_t joint) { return pose.values.contains(joint); };
    const bool fits = found == nullptr && std::all_of(planned.begin(), planned.end(), has_value);
    if (fits || pose.group == group) found = &pose;
  }
  return found;
}

}  // namespace

void read_pose(const std::string& text, const std::string& flag, const std::string& group,
               const std::vector<std::size_t>& planned, const Robot& robot,
               const Semantics& semantics, RobotState& state, Warnings& warnings) {
  if (const NamedPose* pose = find_pose(text, group, planned, semantics)) {
    if (!pose->refusal.empty()) throw example::InputError(pose->refusal);
    const auto has_value = [pose](std::size_t joint) { return pose->values.contains(joint); };
    if (std::none_of(planned.begin(), planned.end(), has_value)) {
      throw example::InputError(flag, 0,
                                "pose " + in_quotes(text) + " sets none of the group's joints");
    }
    for (const auto& [joint, value] : pose->values) {
      if (pose->group == group || std::count(planned.begin(), planned.end(), joint) > 0) {
        state.values[joint] = value;
      } else {
        warnings.add(flag, 0, "ignoring a pose's value: joint {} is not planned for",
                     in_quotes(robot.links[joint].joint.name));
      }
    }
    return;
  }
  std::string form = "Q";
  while (form.size() < 2 * planned.size() - 1) form += ",Q";
  std::vector<double> values;
  try {
    values = example::parse_coordinates(text, form, flag);
  } catch (const example::InputError&) {
    std::vector<std::string> joints;
    joints.reserve(planned.size());
    for (const std::size_t joint : planned) joints.push_back(robot.links[joint].joint.name);
    std::vector<std::string> poses;
    for (const NamedPose& pose : semantics.poses) {
      if (pose.group == group) poses.push_back(pose.name);
    }
    throw example::InputError(
        flag, 0,
        in_quotes(text) + " is not a pose. Give " + std::to_string(planned.size()) +
            (planned.size() == 1 ? " number, for" : " numbers with commas between them, for") +
            listed(joints) +
            (poses.empty() ? "" : "; or one of the group's named poses," + listed(poses)));
  }
  for (std::size_t index = 0; index < planned.size(); ++index) {
    state.values[planned[index]] = moderate(values[index], "a joint's value", flag, 0);
  }
}

}  // namespace arm
