#include "arm/input/joint_limits.hpp"

#include <algorithm>

#include "arm/input/message.hpp"

namespace arm {
namespace {

using example::in_quotes;
using example::YamlValue;

/// A ROS 2 parameter file has it further down, below a node's name and `ros__parameters`.
std::optional<YamlValue> find_limits(const YamlValue& value, int depth) {
  if (!value.is_mapping() || depth > 3) return std::nullopt;
  const auto entries = value.entries();
  for (const auto& [key, inner] : entries) {
    if (key == "joint_limits") return value.find(key).value_or(inner);
  }
  for (const auto& entry : entries) {
    if (auto found = find_limits(entry.second, depth + 1)) return found;
  }
  return std::nullopt;
}

void read_position_limits(const YamlValue& entry, Joint& joint, Warnings& warnings) {
  // Those that are never read bound a trajectory's timing or its controller.
  message::expect_fields(entry, {"has_position_limits",
                                 "min_position",
                                 "max_position",
                                 "has_velocity_limits",
                                 "min_velocity",
                                 "max_velocity",
                                 "has_acceleration_limits",
                                 "min_acceleration",
                                 "max_acceleration",
                                 "has_deceleration_limits",
                                 "max_deceleration",
                                 "has_jerk_limits",
                                 "max_jerk",
                                 "has_effort_limits",
                                 "max_effort",
                                 "angle_wraparound",
                                 "has_soft_limits",
                                 "k_position",
                                 "k_velocity",
                                 "soft_lower_limit",
                                 "soft_upper_limit"});
  const auto lower = entry.find_filled("min_position");
  const auto upper = entry.find_filled("max_position");
  if (!lower && !upper) return;
  const auto warn = [&](const std::string& cause) {
    warnings.add(entry.file(), entry.line(), cause, in_quotes(joint.name));
  };
  if (const auto wanted = entry.find_filled("has_position_limits"); wanted && !wanted->flag()) {
    return warn("ignoring the position limits of joint {}: has_position_limits is false");
  }
  if (joint.type == Joint::Type::continuous || joint.type == Joint::Type::fixed) {
    return warn("ignoring the position limits of joint {}, which is continuous or fixed");
  }
  const Range before = joint.limits;
  const auto limit = [](const YamlValue& value) {
    return std::clamp(value.number(), -max_magnitude, max_magnitude);
  };
  if (lower) joint.limits.lower = joint.soft_limits.lower = limit(*lower);
  if (upper) joint.limits.upper = joint.soft_limits.upper = limit(*upper);
  if (joint.soft_limits.lower > joint.soft_limits.upper) {
    throw entry.error("joint " + in_quotes(joint.name) +
                      " gets a lower limit above its upper limit");
  }
  constexpr double rounding = 1e-3;
  if (joint.limits.lower < before.lower - rounding ||
      joint.limits.upper > before.upper + rounding) {
    warn("joint {} gets wider limits than the URDF gives it");
  }
}

}  // namespace

void read_joint_limits(const Source& source, Robot& robot, Warnings& warnings) {
  const YamlValue document = message::parse(source);
  const std::optional<YamlValue> limits = find_limits(document, 0);
  if (!limits) throw document.error("the file has no 'joint_limits'");
  if (limits->is_empty()) return;
  if (limits->size() > max_links) throw limits->error("more than the limit of 1000 joints");
  for (const auto& entry : limits->entries()) {
    // Keys come in lower case.
    const std::string& name = entry.first;
    const auto link = std::find_if(
        robot.links.begin() + 1, robot.links.end(),
        [&](const Link& each) { return example::lower_case(each.joint.name) == name; });
    if (link == robot.links.end()) {
      warnings.add(source.file, entry.second.line(), "ignoring joint {}, which is not in the URDF",
                   in_quotes(name));
    } else if (const auto found = limits->find(name)) {
      read_position_limits(*found, link->joint, warnings);
    }
  }
}

}  // namespace arm
