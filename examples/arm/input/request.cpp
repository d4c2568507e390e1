#include "arm/input/request.hpp"

#include <algorithm>

#include "arm/input/planning_scene.hpp"
#include "arm/input/urdf.hpp"

namespace arm {
namespace {

using example::in_quotes;
using example::YamlValue;

/// Refuses the constraints on a path, unless there are none in them.
void refuse_constraints(const YamlValue& constraints) {
  const auto refusal = [&] {
    return constraints.error(constraints.name() +
                             " is not supported: a path constraint cannot be kept to");
  };
  if (message::is_empty(constraints)) return;
  if (!constraints.node().IsMap()) throw refusal();
  for (const auto& [name, field] : constraints.entries()) {
    if (name != "name" && !message::is_empty(field)) throw refusal();
  }
}

std::vector<std::size_t> planned_joints(const YamlValue& request, const Robot& robot,
                                        const Semantics& semantics) {
  std::string name = message::text(request, "group_name");
  const YamlValue place = request.find("group_name").value_or(request);
  if (name.empty() && semantics.groups.size() == 1) name = semantics.groups.begin()->first;
  std::vector<std::size_t> joints;
  if (semantics.groups.empty()) {
    for (std::size_t index = 0; index < robot.links.size(); ++index) {
      if (robot.links[index].joint.is_free()) joints.push_back(index);
    }
  } else if (semantics.groups.contains(name)) {
    joints.assign(semantics.groups.at(name).begin(), semantics.groups.at(name).end());
  } else {
    std::string known;
    for (const auto& group : semantics.groups) known += " " + in_quotes(group.first);
    throw place.error("group_name is " + in_quotes(name) + "; the SRDF's groups are" + known);
  }
  if (semantics.mobile_groups.contains(name)) {
    throw place.error("group " + in_quotes(name) + " moves the virtual joint " +
                      in_quotes(semantics.virtual_joint) + ", which is not supported");
  }
  if (joints.empty() && !semantics.groups.empty()) {
    throw place.error("group " + in_quotes(name) + " is left with no joint to plan for");
  }
  if (joints.empty() || joints.size() > Arm::max_joints) {
    throw place.error("there are " + std::to_string(joints.size()) +
                      " joints to plan for, and there must be 1 to 64");
  }
  return joints;
}

/// Reads a moveit_msgs/Constraints.
class GoalReader {
 public:
  GoalReader(const Arm& arm, const PlanningScene& scene) : arm_(arm), scene_(scene) {}

  [[nodiscard]] Goal read(const YamlValue& constraints) const {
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

  [[nodiscard]] Mount mount(const YamlValue& item) const {
    const YamlValue name = item.at("link_name");
    const PlanningScene::Place place = scene_.frame(name);
    if (!place.link || arm_.mount(*place.link).frame == 0) {
      throw name.error("the planning group does not move " + in_quotes(name.text()));
    }
    const Mount& link = arm_.mount(*place.link);
    return {link.frame, link.offset * place.offset};
  }

  /// A frame on the arm is taken where it is at the start.
  [[nodiscard]] Pose reference(const YamlValue& item) const {
    return scene_.in_world(scene_.header_frame(item, {}));
  }

  [[nodiscard]] PositionConstraint position(const YamlValue& item) const {
    message::expect_fields(
        item, {"header", "link_name", "target_point_offset", "constraint_region", "weight"});
    PositionConstraint constraint{mount(item), {}};
    if (const auto offset = item.find("target_point_offset")) {
      constraint.point.offset.translate(message::point(*offset));
    }
    const YamlValue region = item.at("constraint_region");
    message::expect_fields(region, {"primitives", "primitive_poses", "meshes", "mesh_poses"});
    for (const Shape& shape : message::shapes(region, "the goal's region")) {
      constraint.region.push_back(shape.moved(reference(item)));
    }
    if (constraint.region.empty()) throw region.error("the goal's region has no primitives");
    return constraint;
  }

  [[nodiscard]] OrientationConstraint orientation(const YamlValue& item) const {
    message::expect_fields(item, {"header", "link_name", "orientation", "absolute_x_axis_tolerance",
                                  "absolute_y_axis_tolerance", "absolute_z_axis_tolerance",
                                  "parameterization", "weight"});
    const auto measure = item.find("parameterization");
    return {mount(item),
            reference(item).linear() * message::quaternion(item.at("orientation")),
            {message::tolerance(item, "absolute_x_axis_tolerance", 0),
             message::tolerance(item, "absolute_y_axis_tolerance", 0),
             message::tolerance(item, "absolute_z_axis_tolerance", 0)},
            !measure || message::constant(*measure, {"xyz_euler_angles", "rotation_vector"}) == 0};
  }

  const Arm& arm_;
  const PlanningScene& scene_;
};

void check_request_fields(const YamlValue& request) {
  // Those that are never read choose among MoveIt's planners, time the path, or bound a mobile
  // base.
  message::expect_fields(
      request, {"workspace_parameters", "start_state", "goal_constraints", "path_constraints",
                "trajectory_constraints", "reference_trajectories", "pipeline_id", "planner_id",
                "group_name", "num_planning_attempts", "allowed_planning_time",
                "max_velocity_scaling_factor", "max_acceleration_scaling_factor",
                "cartesian_speed_limited_link", "cartesian_speed_end_effector_link",
                "max_cartesian_speed", "smoothness_level"});
  for (const char* field : {"path_constraints", "trajectory_constraints"}) {
    if (const auto constraints = request.find(field)) refuse_constraints(*constraints);
  }
  message::refuse_list(request, "reference_trajectories", "the request has a reference trajectory");
}

/// No path could exist otherwise, so the pair can only have been forgotten.
void allow_permanent_overlaps(Problem& problem, const std::filesystem::path& blamed,
                              Warnings& warnings) {
  const CollisionModel model(problem.arm, {{}, {}, problem.scene.allowed, {}});
  for (const auto& [a, b] : CollisionChecker(model).permanent_overlaps()) {
    problem.scene.allowed.set(a, b, true);
    warnings.add(blamed, 0, "ignoring collisions between {}, which overlap in every pose",
                 in_quotes(a) + " and " + in_quotes(b));
  }
}

}  // namespace

Description read_description(const Sources& sources, Warnings& warnings) {
  Robot robot = read_urdf(sources.urdf, warnings, sources.package_paths);
  Semantics semantics =
      sources.srdf ? read_srdf(*sources.srdf, robot, warnings) : default_semantics(robot);
  return {std::move(robot), std::move(semantics),
          (sources.srdf ? *sources.srdf : sources.urdf).file};
}

Request read_request(const Description& description, const std::optional<Source>& scene_source,
                     const Source& request_source, Warnings& warnings) {
  const Robot& robot = description.robot;
  const Semantics& semantics = description.semantics;
  PlanningScene scene(robot, semantics, warnings);
  if (scene_source) scene.read_scene(message::parse(*scene_source));

  const YamlValue request = message::parse(request_source);
  check_request_fields(request);
  const auto start_state = request.find("start_state");
  if (start_state) scene.read_state(*start_state);
  const YamlValue start_place = start_state.value_or(request);
  const std::vector<std::size_t> planned = planned_joints(request, robot, semantics);
  Problem problem{Arm(robot, planned, scene.state()), scene.scene(), {}, {}};
  for (const std::size_t joint : planned) {
    if (!scene.has_value(joint)) {
      throw start_place.error("neither start_state nor the scene has a position for joint " +
                              in_quotes(robot.links[joint].joint.name));
    }
    problem.start.push_back(scene.state().values[joint]);
  }
  const YamlValue goals = request.at("goal_constraints");
  for (const YamlValue& goal : goals.items()) {
    problem.goals.push_back(GoalReader(problem.arm, scene).read(goal));
  }
  if (problem.goals.empty()) throw goals.error("goal_constraints is empty");

  const double time = message::tolerance(request, "allowed_planning_time", 0);
  allow_permanent_overlaps(problem, description.file, warnings);
  return {std::move(problem), time > 0 ? std::optional(time) : std::nullopt, request.file(),
          start_place.line(), goals.line()};
}

Request read_request(const Sources& sources, Warnings& warnings) {
  return read_request(read_description(sources, warnings), sources.scene, sources.request,
                      warnings);
}

Request read_request(const Sources& sources) {
  Warnings ignored;
  return read_request(sources, ignored);
}

}  // namespace arm
