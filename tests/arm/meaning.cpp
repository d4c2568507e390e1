// Where MoveIt gives its files a meaning that their fields alone do not tell.

#include "tests/arm/gantry.hpp"

namespace {

using testing::cube_at;
using testing::edit;
using testing::gantry;
using testing::hits;
using testing::objects;
using Lines = std::vector<std::string>;

arm::Sources with_goal(arm::Sources sources, const std::string& goal) {
  edit(sources.request, "joint_constraints: [{joint_name: x, position: 0.6}]", goal);
  return sources;
}

std::string point_goal(const std::string& frame, const std::string& position) {
  return "position_constraints: [{link_name: tool, header: {frame_id: " + frame +
         "}, constraint_region: {primitives: [{type: 2, dimensions: [0.001]}], primitive_poses: "
         "[{position: [" +
         position + "]}]}}]";
}

arm::Joints path_end(const arm::Sources& sources) {
  const arm::Problem problem = testing::problem_of(sources);
  const arm::Plan plan = testing::plan_repeatably(problem);
  testing::check_path(problem, plan.path);
  return plan.path.back();
}

bool ends_at(const arm::Sources& sources, const arm::Vector& point) {
  return (arm::Vector(path_end(sources).data()) - point).norm() < 0.0011;
}

/// Adds a line to the start state.
arm::Sources starting_with(arm::Sources sources, const std::string& field) {
  edit(sources.request, "start_state:\n", "start_state:\n  " + field + "\n");
  return sources;
}

std::string carried(const std::string& id, const std::string& link,
                    const std::string& touch_links = "") {
  return "{link_name: " + link + ", touch_links: [" + touch_links + "], object: {id: " + id + ", " +
         cube_at("0, 0, -0.2") + "}}";
}

arm::Sources with_limits(const std::string& text) {
  arm::Sources sources = gantry();
  sources.joint_limits = {"limits.yaml", text};
  return sources;
}

}  // namespace

TEST_CASE("an object with one shape and no pose has that shape's pose as its frame") {
  const std::string pose = GENERATE("", "pose: {position: {x: 0}, orientation: {w: 1}},");
  const arm::Sources sources =
      gantry(objects("{id: box, " + pose + cube_at("0.5, 0.5, 0") +
                     ", subframe_names: [top], subframe_poses: [{position: [0, 0, 0.3]}]},"
                     "{id: lid, header: {frame_id: box}, " +
                     cube_at("0, 0, -0.4") + "}"));
  CHECK(ends_at(with_goal(sources, point_goal("box", "0, 0, 0.2")), {0.5, 0.5, 0.2}));
  CHECK(ends_at(with_goal(sources, point_goal("box/top", "0, 0, 0")), {0.5, 0.5, 0.3}));
  CHECK(hits(sources, 0.5, 0.5, -0.4));
}

TEST_CASE("an object with a pose keeps it as its frame") {
  const arm::Sources sources =
      gantry(objects("{id: box, pose: {position: [0.1, 0, 0]}, " + cube_at("0.4, 0.5, 0") + "}"));
  CHECK(ends_at(with_goal(sources, point_goal("box", "0, 0, 0.2")), {0.1, 0, 0.2}));
}

TEST_CASE("a move places an object's frame, and its shapes if it gives their poses") {
  const auto moved = [](const std::string& fields) {
    return gantry(objects("{id: box, " + cube_at("0, 0.7, 0") + "}, {id: box, operation: move, " +
                          fields + "}"));
  };
  CHECK(hits(moved("pose: {position: [0.3, 0, 0]}"), 0.3));
  const arm::Sources both =
      moved("pose: {position: [0.3, 0, 0]}, primitive_poses: [{position: [0.4, 0, 0]}]");
  CHECK(hits(both, 0.7));
  CHECK_FALSE(hits(both, 0.3));
  CHECK_THAT(testing::refusal_of(moved("primitive_poses: [{}, {}]")),
             mentions("the move has 2 shape poses, and object 'box' has 1"));
}

TEST_CASE("a transform may place the world, also for frames that were listed before it") {
  arm::Sources sources =
      gantry(objects("{id: a, header: {frame_id: world}, " + cube_at("0.3, 0, 0.5") +
                     "}, {id: b, header: {frame_id: cell}, " + cube_at("0.3, 0, 0.5") + "}") +
             "fixed_frame_transforms:\n- {header: {frame_id: cell}, child_frame_id: world, "
             "transform: {translation: [0, 0.4, 0]}}\n");
  if (GENERATE(false, true)) {
    edit(*sources.srdf, "</robot>",
         "<virtual_joint name='v' type='fixed' parent_frame='world' child_link='base'/></robot>");
  }
  CHECK(hits(sources, 0.3, 0, 0.5));
  sources.scene->text +=
      "- {header: {frame_id: world}, child_frame_id: base, transform: {translation: [0, 0, -0.5]}}";
  CHECK(hits(sources, 0.3, 0, 0));
  CHECK(hits(sources, 0.3, 0.4, 0));
  CHECK(testing::warnings_of(sources).empty());
}

TEST_CASE("a rotation vector's tolerances are about the axes of the header's frame") {
  arm::Sources sources = with_goal(
      gantry(),
      "orientation_constraints: [{link_name: tool, orientation: [1, 0, 0, 1], parameterization: 1,"
      " absolute_x_axis_tolerance: 0.01, absolute_y_axis_tolerance: 0.01, "
      "absolute_z_axis_tolerance: 3.14}]");
  // After the quarter turn about x, ry turns about the base's z, and rz about its y.
  edit(sources.request, "0, 0, 0]", "1.5708, 0.5, 1]");
  const arm::Joints end = path_end(sources);
  CHECK(std::abs(end[5]) < 0.02);
  CHECK(end[4] > 0.2);
}

TEST_CASE("a virtual joint takes only as much of a transform as its type allows") {
  const auto [type, x, z, turn] = GENERATE(table<std::string, double, double, double>(
      {{"floating", 0.1, 0.5, 1}, {"planar", 0.1, 0, 1}, {"fixed", 0, 0, 0}}));
  arm::Sources sources =
      starting_with(gantry(),
                    "multi_dof_joint_state: {joint_names: [v], transforms: [{translation: [0.1, 0, "
                    "0.5], rotation: [0, 0, 0.4794255386, 0.8775825619]}]}");
  edit(*sources.srdf, "</robot>",
       "<virtual_joint name='v' type='" + type +
           "' parent_frame='odom' child_link='base'/></robot>");
  const arm::Problem problem = testing::problem_of(sources);
  CHECK(testing::link_pose(problem.arm, "tool", problem.start)
            .isApprox(arm::translation(x, 0, z) * arm::rotation(turn, {0, 0, 1}), 1e-6));
  CHECK(testing::warnings_of(sources).size() == (type == "floating" ? 0 : 1));
}

TEST_CASE("a wide joint tolerance does not open the soft limits") {
  const auto x_at = [](const std::string& position, const std::string& tolerance) {
    return "joint_constraints: [{joint_name: x, position: " + position +
           ", tolerance_above: " + tolerance + ", tolerance_below: " + tolerance + "}]";
  };
  CHECK_THAT(testing::refusal_of(
                 with_goal(gantry(), point_goal("base", "0.98, 0, 0") + ", " + x_at("0", "5"))),
             mentions("out of reach"));
  CHECK(path_end(with_goal(gantry(), x_at("3", "5")))[0] == 0.9);
  CHECK(path_end(with_goal(gantry(), x_at("0.95", "0.001")))[0] == 0.95);
}

TEST_CASE("a joint goal ends at its exact values if they are free, and else within its tolerance") {
  const auto aiming_at = [](const std::string& x, const std::string& tolerance) {
    std::string goal = "joint_constraints: [{joint_name: x, position: " + x +
                       ", tolerance_below: " + tolerance + "}";
    for (const char* joint : {"y", "z", "rx", "ry", "rz"})
      goal.append(", {joint_name: ").append(joint).append(", position: 0}");
    return with_goal(gantry(objects("{id: box, " + cube_at("0.5, 0, 0") + "}")), goal + "]");
  };
  CHECK(path_end(aiming_at("0.4", "0.3"))[0] == 0.4);
  CHECK(path_end(aiming_at("0.5", "0.3"))[0] == Approx(0.31).margin(0.11));
  CHECK(path_end(aiming_at("0.5", "0.0801"))[0] == Approx(0.42).margin(0.00011));
  CHECK_THAT(testing::refusal_of(aiming_at("0.5", "0.07")), mentions("'tool' overlaps 'box'"));
}

TEST_CASE("joint_limits.yaml takes the place of the URDF's position limits") {
  const std::string limits =
      "joint_limits: {x: {has_position_limits: true, max_position: 0.5, max_velocity: 1}}";
  for (const std::string& text :
       {limits, "/**: {ros__parameters: {robot_description_planning: {" + limits + "}}}"}) {
    CHECK_THAT(testing::refusal_of(with_limits(text)),
               mentions("joint 'x' is at 0.6, and its limits are -1 to 0.5"));
  }
  const arm::Sources odd = with_limits(
      "joint_limits:\n  x: {has_position_limits: false, max_position: 0}\n  y: {min_position: "
      "-90}\n  w: {}");
  CHECK(testing::refusal_of(odd).empty());
  CHECK(testing::warnings_of(odd) ==
        Lines{"limits.yaml:2: ignoring the position limits of joint 'x': has_position_limits is "
              "false. MoveIt would apply them",
              "limits.yaml:3: joint 'y' gets wider limits than the URDF gives it",
              "limits.yaml:4: ignoring joint 'w', which is not in the URDF"});
  CHECK_THAT(testing::refusal_of(with_limits("joint_limits: {x: {max_postion: 1}}")),
             mentions("'max_postion'"));
  CHECK_THAT(testing::refusal_of(with_limits("joint_limits: {x: {min_position: 2}}")),
             mentions("a lower limit above"));
  CHECK_THAT(testing::refusal_of(with_limits("world: {}")), mentions("has no 'joint_limits'"));
  CHECK_THAT(testing::refusal_of(gantry(limits)), mentions("give it with --joint-limits"));
}

TEST_CASE("contact between things that the group does not move is no collision") {
  const arm::Sources sources = gantry(objects("{id: pedestal, " + cube_at("-1.5, 0, -0.1") + "}"));
  CHECK(ends_at(sources, {0.6, 0, 0}));
  CHECK(hits(sources, -1.4));
}

TEST_CASE("an SRDF's stale members earn warnings, and repeats share a line") {
  arm::Sources sources = gantry();
  edit(*sources.srdf, "</robot>",
       "<group name='hand'><joint name='f1'/><joint name='f2'/><joint name='f2'/>\n<link "
       "name='palm'/>\n"
       "<group name='thumb'/></group></robot>");
  CHECK(
      testing::warnings_of(sources) ==
      Lines{
          "robot.srdf:2: ignoring a group's member: the URDF has no joint 'f1' (and 2 more: 'f2')",
          "robot.srdf:3: ignoring a group's member: the URDF has no link 'palm'",
          "robot.srdf:4: ignoring a group's member: there is no group 'thumb'"});
  edit(sources.request, "group_name: arm", "group_name: hand");
  CHECK_THAT(testing::refusal_of(sources), mentions("group 'hand' is left with no joint"));
}

TEST_CASE("either of two carried objects may list the other as a touch link") {
  const auto [first, second, collides] = GENERATE(
      table<std::string, std::string, bool>({{"", "", true}, {"b", "", false}, {"", "a", false}}));
  const std::string both = carried("a", "tool", first) + ", " + carried("b", "e", second);
  CHECK(hits(starting_with(gantry(), "attached_collision_objects: [" + both + "]"), 0) == collides);
}

TEST_CASE(
    "only a start state that is set and says is_diff: false drops the scene's attached objects") {
  const std::string scene =
      "robot_state:\n  attached_collision_objects: [" + carried("can", "tool") + "]\n";
  const auto carries = [](const arm::Sources& sources) {
    const arm::Scene read = testing::problem_of(sources).scene;
    CHECK(read.objects.empty());
    return read.attachments.size();
  };
  CHECK(carries(gantry(scene)) == 1);
  CHECK(carries(starting_with(gantry(scene), "is_diff: true")) == 1);
  CHECK(carries(starting_with(gantry(scene), "is_diff: false")) == 0);
  const std::string joints =
      "  joint_state: {name: [x, y, z, rx, ry, rz], position: [0, 0, 0, 0, 0, 0]}\n";
  arm::Sources unset = gantry(scene + joints);
  edit(unset.request, joints, "  joint_state: {name: []}\n  is_diff: false\n");
  CHECK(carries(unset) == 1);
}

TEST_CASE("a link with only a visual, and an unplanned joint out of its limits, earn warnings") {
  arm::Sources sources = gantry();
  edit(sources.urdf, "<link name='a'/>", "<link name='a'><visual/></link>");
  edit(*sources.srdf, "</robot>", "<passive_joint name='y'/></robot>");
  edit(sources.request, "[0, 0,", "[0, 40,");
  CHECK(testing::warnings_of(sources) ==
        Lines{"robot.urdf:5: link 'a' has a visual and no collision shape, so it passes through "
              "everything",
              "request.yaml:3: a joint that is not planned for is out of its limits: 'y' is at 40, "
              "with limits -1 to 1"});
}

TEST_CASE("a start whose links collide for want of an SRDF earns a hint") {
  arm::Sources sources = gantry("", "<box size='3.2 0.1 0.1'/>");
  edit(sources.urdf, "<link name='c'/>",
       "<link name='c'><collision><origin xyz='0 0 2'/><geometry><sphere "
       "radius='0.1'/></geometry></collision></link>");
  CHECK(testing::warnings_of(sources).empty());
  sources.srdf.reset();
  CHECK_THAT(testing::warnings_of(sources).back(),
             mentions("without --srdf only neighbouring links may touch"));
}
