#include <algorithm>

#include "arm/input/message.hpp"
#include "arm/input/urdf.hpp"

namespace arm {
namespace {

using example::in_quotes;
using example::YamlValue;

/// Joints' names come in lower case, as keys do.
Joint* joint_called(const std::string& key, Robot& robot) {
  for (Link& link : robot.links) {
    if (!link.joint.name.empty() && example::lower_case(link.joint.name) == key) return &link.joint;
  }
  return nullptr;
}

/// Looks among the keys of a mapping for a joint or a limit that has lost its indentation.
void check_strays(const YamlValue& mapping, bool joints_belong, Robot& robot, Warnings& warnings) {
  const auto is_limit = [](const std::string& key) {
    return key == "min_position" || key == "max_position";
  };
  for (const auto& [key, inner] : mapping.entries()) {
    const bool is_stray_mapping = !joints_belong && key != "joint_limits" && inner.is_mapping();
    const bool holds_limit =
        is_stray_mapping && (inner.find("min_position") || inner.find("max_position"));
    if (is_limit(key) || holds_limit) {
      throw example::InputError(mapping.file(), inner.key_line(),
                                in_quotes(key) + " stands outside " +
                                    (holds_limit ? "'joint_limits'" : "any joint") + "; indent it");
    }
    if (is_stray_mapping && joint_called(key, robot) != nullptr) {
      warnings.add(mapping.file(), inner.key_line(),
                   "ignoring joint {}, which stands outside 'joint_limits'", in_quotes(key));
    }
  }
}

/// A ROS 2 parameter file has it further down, below a node's name and `ros__parameters`.
std::optional<YamlValue> find_limits(const YamlValue& value, int depth, Robot& robot,
                                     Warnings& warnings) {
  if (!value.is_mapping() || depth > 3) return std::nullopt;
  const auto entries = value.entries();
  std::optional<YamlValue> found;
  for (const auto& [key, inner] : entries) {
    if (key == "joint_limits") found = value.find(key).value_or(inner);
  }
  for (const auto& entry : entries) {
    if (!found) found = find_limits(entry.second, depth + 1, robot, warnings);
  }
  if (found) check_strays(value, false, robot, warnings);
  return found;
}

void read_position_limits(const YamlValue& entry, Joint& joint, Warnings& warnings) {
  // Those that are never read bound a trajectory's timing or its controller.
  // clang-format off
  message::expect_fields(entry, {"has_position_limits", "min_position", "max_position",
      "has_velocity_limits", "min_velocity", "max_velocity", "has_effort_limits", "max_effort",
      "has_acceleration_limits", "min_acceleration", "max_acceleration", "angle_wraparound",
      "has_deceleration_limits", "max_deceleration", "has_jerk_limits", "max_jerk",
      "has_soft_limits", "k_position", "k_velocity", "soft_lower_limit", "soft_upper_limit"});
  // clang-format on
  const auto lower = entry.find_filled("min_position");
  const auto upper = entry.find_filled("max_position");
  if (!lower && !upper) return;
  const auto warn = [&](const std::string& cause) {
    warnings.add(entry.file(), entry.line(), cause, in_quotes(joint.name));
  };
  if (joint.type == Joint::Type::continuous || joint.type == Joint::Type::fixed) {
    return warn("ignoring the position limits of joint {}, which is continuous or fixed");
  }
  if (const auto wanted = entry.find_filled("has_position_limits"); wanted && !wanted->flag()) {
    return warn(
        "ignoring the position limits of joint {}: has_position_limits is false. MoveIt would "
        "apply them");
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
  const std::optional<YamlValue> limits = find_limits(document, 0, robot, warnings);
  if (!limits) throw document.error("the file has no 'joint_limits'");
  if (limits->is_empty()) return;
  if (limits->size() > max_links) throw limits->error("more than the limit of 1000 joints");
  check_strays(*limits, true, robot, warnings);
  for (const auto& entry : limits->entries()) {
    const std::string& name = entry.first;
    Joint* joint = joint_called(name, robot);
    if (joint == nullptr) {
      warnings.add(source.file, entry.second.line(), "ignoring joint {}, which is not in the URDF",
                   in_quotes(name));
    } else if (const auto found = limits->find(name)) {
      read_position_limits(*found, *joint, warnings);
    }
  }
}

}  // namespace arm
