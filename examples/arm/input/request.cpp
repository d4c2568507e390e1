#include "arm/input/request.hpp"

#include <algorithm>
#include <sstream>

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

struct Group {
  std::string name;
  std::vector<std::size_t> joints;
};

/// `field` is what the name was given as, for messages.
Group find_group(std::string name, const std::string& field, const Origin& place,
                 const Description& description, Warnings& warnings) {
  const Robot& robot = description.robot;
  const Semantics& semantics = description.semantics;
  if (name.empty() && semantics.groups.size() == 1) name = semantics.groups.begin()->first;
  std::vector<std::size_t> joints;
  if (semantics.groups.empty()) {
    joints = robot.free_joints();
    if (!name.empty()) {
      warnings.add(
          place.file, place.line,
          field + " has no effect without an SRDF that has groups: every joint is planned for");
    }
    for (const Link& link : robot.links) {
      if (link.joint.freedom == Freedom::fixed) continue;
      warnings.add(description.file, 0, "joint {} is planar or floating, so it stays where it is",
                   in_quotes(link.joint.name));
    }
  } else if (semantics.groups.contains(name)) {
    joints.assign(semantics.groups.at(name).begin(), semantics.groups.at(name).end());
  } else {
    std::vector<std::string> known;
    known.reserve(semantics.groups.size());
    for (const auto& group : semantics.groups) known.push_back(group.first);
    throw place.error(field + " is " + (name.empty() ? "missing" : in_quotes(name)) +
                      "; the SRDF's groups are" + listed(known));
  }
  for (const std::size_t joint : joints) {
    const std::string& refusal = robot.links[joint].joint.refusal;
    if (!refusal.empty()) throw example::InputError(refusal);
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
  return {std::move(name), std::move(joints)};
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
                       const RobotState& state, const Origin& place, Warnings& warnings) {
  constexpr double rounding = 1e-3;
  for (std::size_t index = 1; index < robot.links.size(); ++index) {
    const Joint& joint = robot.links[index].joint;
    const double value = state.values[index];
    if (!joint.is_free() || std::count(planned.begin(), planned.end(), index) > 0) continue;
    if (value >= joint.limits.lower - rounding && value <= joint.limits.upper + rounding) continue;
    std::ostringstream text;
    text << in_quotes(joint.name) << " is at " << value << ", with limits " << joint.limits.lower
         << " to " << joint.limits.upper;
    warnings.add(place.file, place.line, "a joint that is not planned for is out of its limits: {}",
                 text.str());
  }
}

/// A limit that was rounded to two decimals or more may lie just outside the range. MoveIt clamps
/// any goal, but a value that is farther out is more likely in degrees, and `Setup` refuses it.
Request with_clamped_ends(Request request, Warnings& warnings) {
  Problem& problem = request.problem;
  const auto clamp = [&](const JointConstraint& wanted, const Origin& place) {
    const Joint& joint = problem.arm.joint(wanted.variable);
    const double beyond = std::max(wanted.position - wanted.below - joint.limits.upper,
                                   joint.limits.lower - wanted.position - wanted.above);
    if (beyond <= limit_slack || beyond > 0.01) return wanted.position;
    warnings.add(place.file, place.line, "clamping joint {} to its limit", in_quotes(joint.name));
    return std::clamp(wanted.position, joint.limits.lower, joint.limits.upper);
  };
  for (std::size_t at = 0; at < problem.arm.size(); ++at)
    problem.start[at] = clamp({at, problem.start[at]}, request.start);
  for (Goal& goal : problem.goals)
    for (JointConstraint& each : goal.joints) each.position = clamp(each, request.goal);
  return request;
}

/// Each of the robot's parts makes a pair with every other link's, and with every obstacle.
void check_pair_count(const Robot& robot, const Scene& scene, const std::filesystem::path& blamed) {
  double parts = 0;
  double pairs = 0;
  const auto add = [&](std::size_t count, bool on_robot) {
    pairs += parts * static_cast<double>(count);
    if (on_robot) parts += static_cast<double>(count);
  };
  for (const Link& link : robot.links)
    add(link.shapes.size() + (link.spheres.empty() ? 0 : 1), true);
  for (const Attachment& held : scene.attachments) add(held.object.shapes.size(), true);
  for (const Object& object : scene.objects) add(object.shapes.size(), false);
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
               "without --srdf only neighbouring links may touch; list others there, as the "
               "<disable_collisions> lines that --describe prints");
}

/// A problem that still lacks its goals.
Problem problem_from(const Description& description, const PlanningScene& scene,
                     const RobotState& start, const Group& group, const Origin& place,
                     const std::optional<Source>& scene_source, Warnings& warnings) {
  Problem problem{Arm(scene.robot(), group.joints, start), scene.scene(), {}, {}};
  for (const std::size_t joint : group.joints) problem.start.push_back(start.values[joint]);
  warn_of_unplanned(scene.robot(), group.joints, start, place, warnings);
  check_pair_count(scene.robot(), problem.scene,
                   scene_source ? scene_source->file : description.file);
  allow_permanent_overlaps(problem, description.file, warnings);
  if (!description.has_srdf) hint_at_srdf(problem, description.file, warnings);
  return problem;
}

/// Lays the start, if there is one, over `state`.
Group read_typed_start(const Description& description, const TypedRequest& request,
                       RobotState& state, Warnings& warnings) {
  Group group = find_group(request.group, "--group", {description.file}, description, warnings);
  if (request.start) {
    read_pose(*request.start, "--start", group.name, group.joints, description.robot,
              description.semantics, state, warnings);
  }
  return group;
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
  PlanningScene scene(robot, description.semantics, warnings);
  if (scene_source) scene.read_scene(*scene_source);

  const YamlValue request = message::parse(request_source);
  check_request_fields(request);
  const auto start_state = request.find("start_state");
  if (start_state) scene.read_state(*start_state);
  const Origin start{request.file(), start_state.value_or(request).line()};
  const Group group = find_group(
      message::text(request, "group_name"), "group_name",
      {request.file(), request.find("group_name").value_or(request).line()}, description, warnings);
  for (const std::size_t joint : group.joints) {
    if (scene.has_value(joint)) continue;
    throw start.error("neither start_state nor the scene has a position for joint " +
                      in_quotes(robot.links[joint].joint.name));
  }
  Problem problem =
      problem_from(description, scene, scene.state(), group, start, scene_source, warnings);
  const YamlValue goals = request.at("goal_constraints");
  problem.goals = read_goals(goals, problem.arm, scene, warnings);
  const double time = message::tolerance(request, "allowed_planning_time", 0);
  const auto allowed = time > 0 ? std::optional(time) : std::nullopt;
  const Origin goal{request.file(), goals.line()};
  return with_clamped_ends({std::move(problem), allowed, start, goal}, warnings);
}

Request read_request(const Description& description, const std::optional<Source>& scene_source,
                     const TypedRequest& request, Warnings& warnings) {
  PlanningScene scene(description.robot, description.semantics, warnings);
  if (scene_source) scene.read_scene(*scene_source);
  RobotState state = scene.state();
  const Group group = read_typed_start(description, request, state, warnings);
  const Origin start{"--start"};
  Problem problem = problem_from(description, scene, state, group, start, scene_source, warnings);
  read_pose(request.goal, "--goal", group.name, group.joints, description.robot,
            description.semantics, state, warnings);
  Joints goal;
  for (const std::size_t joint : group.joints) goal.push_back(state.values[joint]);
  problem.goals = {Goal::at_joints(goal)};
  return with_clamped_ends({std::move(problem), std::nullopt, start, {"--goal"}}, warnings);
}

Posture read_start(const Description& description, const std::optional<Source>& scene_source,
                   const TypedRequest& request, Warnings& warnings) {
  PlanningScene scene(description.robot, description.semantics, warnings);
  if (scene_source) scene.read_scene(*scene_source);
  check_pair_count(scene.robot(), {}, description.file);
  RobotState state = scene.state();
  for (const std::size_t joint : scene.robot().free_joints()) {
    const auto [lower, upper] = scene.robot().links[joint].joint.limits;
    if (!request.start && !scene.has_value(joint))
      state.values[joint] = std::clamp(0.0, lower, upper);
  }
  if (request.start || !request.group.empty())
    read_typed_start(description, request, state, warnings);
  return {scene.robot(), std::move(state)};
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
