#include "arm/input/request.hpp"

#include <algorithm>
#include <sstream>

#include "arm/input/goals.hpp"
#include "arm/input/joint_limits.hpp"
#include "arm/input/planning_scene.hpp"
#include "arm/input/urdf.hpp"

namespace arm {
namespace {

using example::in_quotes;
using example::YamlValue;

constexpr double max_pairs = 11e6;

/// Refuses the constraints on a path, unless there are none in them.
void refuse_constraints(const YamlValue& constraints) {
  const auto refusal = [&] {
    return constraints.error(constraints.name() +
                             " is not supported: a path constraint cannot be kept to");
  };
  if (constraints.is_empty()) return;
  if (!constraints.is_mapping()) throw refusal();
  for (const auto& [name, field] : constraints.entries()) {
    if (name != "name" && !field.is_empty()) throw refusal();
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

/// Such a value is most often in degrees or millimetres, and puts a link where it is not.
void warn_of_unplanned(const Robot& robot, const std::vector<std::size_t>& planned,
                       const PlanningScene& scene, const YamlValue& place, Warnings& warnings) {
  constexpr double rounding = 1e-3;
  for (std::size_t index = 1; index < robot.links.size(); ++index) {
    const Joint& joint = robot.links[index].joint;
    const double value = scene.state().values[index];
    if (!joint.is_free() || std::count(planned.begin(), planned.end(), index) > 0) continue;
    if (value >= joint.limits.lower - rounding && value <= joint.limits.upper + rounding) continue;
    std::ostringstream text;
    text << in_quotes(joint.name) << " is at " << value << ", with limits " << joint.limits.lower
         << " to " << joint.limits.upper;
    warnings.add(place.file(), place.line(),
                 "a joint that is not planned for is out of its limits: {}", text.str());
  }
}

/// Each of the robot's parts makes a pair with every other link's, and with every obstacle.
void check_pair_count(const Problem& problem, const std::filesystem::path& blamed) {
  double parts = 0;
  double pairs = 0;
  const auto add = [&](std::size_t count, bool on_robot) {
    pairs += parts * static_cast<double>(count);
    if (on_robot) parts += static_cast<double>(count);
  };
  for (const Link& link : problem.arm.robot().links)
    add(link.shapes.size() + (link.spheres.empty() ? 0 : 1), true);
  for (const Attachment& held : problem.scene.attachments) add(held.object.shapes.size(), true);
  for (const Object& object : problem.scene.objects) add(object.shapes.size(), false);
  if (pairs <= max_pairs) return;
  throw example::InputError(blamed, 0,
                            "more than the limit of 11 million pairs of shapes to check");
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

/// Links that are two joints apart often overlap, which is what an SRDF is there to say.
void hint_at_srdf(const Problem& problem, const std::filesystem::path& urdf, Warnings& warnings) {
  const CollisionModel model(problem.arm, {{}, {}, problem.scene.allowed, {}});
  if (!CollisionChecker(model).find_contact(problem.start)) return;
  warnings.add(urdf, 0,
               "without --srdf only neighbouring links may touch; list others there, as "
               "<disable_collisions>");
}

}  // namespace

Description read_description(const Sources& sources, Warnings& warnings) {
  Robot robot = read_urdf(sources.urdf, warnings, sources.package_paths);
  if (sources.joint_limits) read_joint_limits(*sources.joint_limits, robot, warnings);
  Semantics semantics =
      sources.srdf ? read_srdf(*sources.srdf, robot, warnings) : default_semantics(robot);
  return {std::move(robot), std::move(semantics),
          (sources.srdf ? *sources.srdf : sources.urdf).file, sources.srdf.has_value()};
}

Request read_request(const Description& description, const std::optional<Source>& scene_source,
                     const Source& request_source, Warnings& warnings) {
  const Robot& robot = description.robot;
  const Semantics& semantics = description.semantics;
  PlanningScene scene(robot, semantics, warnings);
  if (scene_source) scene.read_scene(*scene_source);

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
  warn_of_unplanned(robot, planned, scene, start_place, warnings);
  check_pair_count(problem, scene_source ? scene_source->file : description.file);
  const YamlValue goals = request.at("goal_constraints");
  problem.goals = read_goals(goals, problem.arm, scene);

  const double time = message::tolerance(request, "allowed_planning_time", 0);
  allow_permanent_overlaps(problem, description.file, warnings);
  if (!description.has_srdf) hint_at_srdf(problem, description.file, warnings);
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
