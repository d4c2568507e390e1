#include "arm/describe.hpp"

#include <sstream>

#include "common/svg.hpp"

namespace arm {
namespace {

using example::printable;

void list_groups(std::ostream& out, const Robot& robot, const Semantics& semantics) {
  const auto list = [&](const std::string& name, const auto& joints) {
    out << "  " << printable(name) << ':';
    for (const std::size_t joint : joints) out << ' ' << printable(robot.links[joint].joint.name);
    out << (joints.empty() ? " no joint to plan for\n" : "\n");
  };
  out << "Groups, with their joints in the order of a pose's values:\n";
  for (const auto& [name, joints] : semantics.groups) list(name, joints);
  if (semantics.groups.empty()) list("(none, so every joint is planned for)", robot.free_joints());
}

void list_joints(std::ostream& out, const Robot& robot) {
  out << "\nJoints:\n";
  for (const Link& link : robot.links) {
    const Joint& joint = link.joint;
    if (joint.type == Joint::Type::fixed && joint.freedom == Freedom::fixed) continue;
    out << "  " << printable(joint.name) << ": ";
    if (joint.freedom != Freedom::fixed) {
      out << (joint.freedom == Freedom::planar ? "planar" : "floating");
    } else if (joint.type == Joint::Type::continuous) {
      out << "continuous, no limits";
    } else {
      const bool slides = joint.type == Joint::Type::prismatic;
      out << (slides ? "prismatic, " : "revolute, ") << joint.limits.lower << " to "
          << joint.limits.upper << (slides ? " m" : " rad");
      const auto [lower, upper] = joint.soft_limits;
      if (lower > joint.limits.lower || upper < joint.limits.upper) {
        out << ", soft limits " << lower << " to " << upper;
      }
    }
    if (joint.mimic) out << ", mimics " << printable(robot.links[joint.mimic->leader].joint.name);
    out << (joint.refusal.empty() ? "\n" : ", cannot be planned for\n");
  }
}

void list_poses(std::ostream& out, const Robot& robot, const Semantics& semantics) {
  out << "\nNamed poses:" << (semantics.poses.empty() ? " none\n" : "\n");
  for (const NamedPose& pose : semantics.poses) {
    out << "  " << printable(pose.name) << " (group " << printable(pose.group) << "):";
    for (const auto& [joint, value] : pose.values) {
      out << ' ' << printable(robot.links[joint].joint.name) << '=' << value;
    }
    out << (pose.refusal.empty() ? "\n" : " and a value that cannot be read\n");
  }
}

void list_overlaps(std::ostream& out, const Description& description, const Posture& posture) {
  // The lines are for an SRDF, and with an SRDF neighbouring links are checked too.
  const Scene scene{
      {}, {}, description.has_srdf ? description.semantics.allowed : AllowedPairs(), {}};
  const Arm still(posture.robot, {}, posture.state);
  const CollisionModel model(still, scene, CollisionModel::Scope::all_pairs);
  const std::vector<NamePair> pairs = CollisionChecker(model).contacts({});
  out << "\nLinks that overlap at the start"
      << (description.has_srdf ? ", and that the SRDF does not list:" : ":")
      << (pairs.empty() ? " none\n" : "\n");
  for (const auto& [a, b] : pairs) {
    out << "  <disable_collisions link1=\"" << printable(example::xml_escaped(a)) << "\" link2=\""
        << printable(example::xml_escaped(b)) << "\" reason=\"Default\"/>\n";
  }
}

}  // namespace

std::string describe_robot(const Description& description, const Posture& posture) {
  std::ostringstream out;
  out.precision(10);
  list_groups(out, description.robot, description.semantics);
  list_joints(out, description.robot);
  list_poses(out, description.robot, description.semantics);
  list_overlaps(out, description, posture);
  return out.str();
}

}  // namespace arm
