#include "arm/input/planning_scene.hpp"

namespace arm {
namespace {

using example::in_quotes;
using example::YamlValue;

constexpr std::size_t max_goals = 10'000;

/// Reads a moveit_msgs/Constraints.
class GoalReader {
 public:
  GoalReader(const Arm& arm, const PlanningScene& scene, Warnings& warnings)
      : arm_(arm), scene_(scene), warnings_(warnings), maker_(warnings) {}

  [[nodiscard]] Goal read(const YamlValue& constraints) {
    message::expect_fields(constraints, {"name", "joint_constraints", "position_constraints",
                                         "orientation_constraints", "visibility_constraints"});
    message::refuse_list(constraints, "visibility_constraints",
                         "the goal has a visibility constraint");
    Goal goal;
    read_joints(message::list(constraints, "joint_constraints"), goal);
    for (const YamlValue& item : message::list(constraints, "position_constraints")) {
      goal.positions.push_back(position(item));
    }
    for (const YamlValue& item : message::list(constraints, "orientation_constraints")) {
      goal.orientations.push_back(orientation(item));
    }
    if (goal.joints.empty() && !goal.needs_ik()) {
      throw constraints.error("the goal constrains none of the joints that are planned for");
    }
    return goal;
  }

 private:
  /// Its `variable` is `arm_.size()` if the joint is not planned for.
  [[nodiscard]] JointConstraint joint_constraint(const YamlValue& item) const {
    message::expect_fields(
        item, {"joint_name", "position", "tolerance_above", "tolerance_below", "weight"});
    const std::string name = item.at("joint_name").text();
    std::size_t variable = 0;
    while (variable < arm_.size() && arm_.joint(variable).name != name) ++variable;
    return {variable, message::quantity(item.at("position")),
            message::tolerance(item, "tolerance_below", 0),
            message::tolerance(item, "tolerance_above", 0)};
  }

  void read_joints(const std::vector<YamlValue>& items, Goal& goal) const {
    std::set<std::string> names;
    for (const YamlValue& item : items) {
      const JointConstraint wanted = joint_constraint(item);
      const std::string name = item.at("joint_name").text();
      if (!names.insert(name).second) throw item.error(in_quotes(name) + " is given twice");
      if (wanted.variable < arm_.size()) goal.joints.push_back(wanted);
    }
    for (const YamlValue& item : items) {
      const JointConstraint wanted = joint_constraint(item);
      if (wanted.variable == arm_.size()) check_unplanned(item, wanted, goal);
    }
  }

  /// A joint that is not planned for must be at its goal already, or follow its leader there.
  void check_unplanned(const YamlValue& item, const JointConstraint& wanted,
                       const Goal& goal) const {
    const std::string name = item.at("joint_name").text();
    const auto index = arm_.robot().find_joint(name);
    if (!index) throw item.error("the URDF has no joint " + in_quotes(name));
    const Joint& joint = arm_.robot().links[*index].joint;
    if (joint.type == Joint::Type::fixed && !joint.refusal.empty()) {
      throw item.error("the goal names joint " + in_quotes(name) +
                       ", which is planar, floating or without an axis");
    }
    if (joint.type == Joint::Type::fixed) return;
    const auto drive = joint.mimic.value_or(Joint::Mimic{*index, 1, 0});
    double leader = scene_.state().values[drive.leader];
    for (const JointConstraint& other : goal.joints) {
      if (&arm_.joint(other.variable) == &arm_.robot().links[drive.leader].joint)
        leader = other.position;
    }
    const double excess = drive.multiplier * leader + drive.offset - wanted.position;
    constexpr double rounding = 1e-4;
    if (excess <= wanted.above + rounding && -excess <= wanted.below + rounding) return;
    throw item.error("the goal moves joint " + in_quotes(joint.name) + ", which " +
                     (joint.mimic ? "only mimics another" : "is not in the planning group"));
  }

  [[nodiscard]] Mount mount_at(const PlanningScene::Place& place) const {
    const Mount link = place.link ? arm_.mount(*place.link) : Mount();
    return {link.frame, link.offset * place.offset};
  }

  /// As in MoveIt, a frame on the arm counts where it is at the end.
  [[nodiscard]] Mount reference(const YamlValue& item) const {
    return mount_at(scene_.header_frame(item, {}));
  }

  [[nodiscard]] Mount mount(const YamlValue& item) const {
    const YamlValue name = item.at("link_name");
    Mount link = mount_at(scene_.frame(name));
    if (link.frame != reference(item).frame) return link;
    if (link.frame == 0)
      throw name.error("the planning group does not move " + in_quotes(name.text()));
    warnings_.add(
        name.file(), name.line(),
        "the goal for {} is in a frame that moves with it, so it holds in every pose or in none",
        in_quotes(name.text()));
    return link;
  }

  [[nodiscard]] PositionConstraint position(const YamlValue& item) {
    message::expect_fields(
        item, {"header", "link_name", "target_point_offset", "constraint_region", "weight"});
    const Mount base = reference(item);
    PositionConstraint constraint{mount(item), {}, base.frame};
    if (const auto offset = item.find("target_point_offset")) {
      constraint.point.offset.translate(message::point(*offset));
    }
    const YamlValue region = item.at("constraint_region");
    message::expect_fields(region, {"primitives", "primitive_poses", "meshes", "mesh_poses"});
    message::refuse_list(region, "meshes", "the goal's region has a mesh");
    for (const PlacedShape& each : message::shapes(region, "the goal's region", maker_)) {
      if (!each.shape.is_simple())
        throw region.error("the goal's region has a cone, which is not supported");
      constraint.region.push_back(each.in(base.offset));
    }
    if (constraint.region.empty()) throw region.error("the goal's region has no primitives");
    return constraint;
  }

  [[nodiscard]] OrientationConstraint orientation(const YamlValue& item) const {
    message::expect_fields(item, {"header", "link_name", "orientation", "absolute_x_axis_tolerance",
                                  "absolute_y_axis_tolerance", "absolute_z_axis_tolerance",
                                  "parameterization", "weight"});
    const auto measure = item.find_filled("parameterization");
    const bool euler =
        !measure || message::constant(*measure, {"xyz_euler_angles", "rotation_vector"}) == 0;
    const Rotation target = message::quaternion(item.at("orientation"));
    const Mount base = reference(item);
    return {mount(item),
            base.offset.linear() * target,
            {message::tolerance(item, "absolute_x_axis_tolerance", 0),
             message::tolerance(item, "absolute_y_axis_tolerance", 0),
             message::tolerance(item, "absolute_z_axis_tolerance", 0)},
            euler,
            euler ? Rotation::Identity() : target,
            base.frame};
  }

  const Arm& arm_;
  const PlanningScene& scene_;
  Warnings& warnings_;
  ShapeMaker maker_;
};

}  // namespace

std::vector<Goal> read_goals(const YamlValue& goals, const Arm& arm, const PlanningScene& scene,
                             Warnings& warnings) {
  std::vector<Goal> all;
  if (goals.size() > max_goals) throw goals.error("more than the limit of 10000 goals");
  GoalReader reader(arm, scene, warnings);
  for (const YamlValue& goal : goals.items()) all.push_back(reader.read(goal));
  if (all.empty()) throw goals.error("goal_constraints is empty");
  return all;
}

}  // namespace arm
