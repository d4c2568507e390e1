/// @file
/// Files with leftovers and stale names, which MoveIt reads all the same.

#include "tests/arm/gantry.hpp"
#include "tests/support/resaved.hpp"

namespace {

/// The gantry with more at the end of its URDF and of its SRDF.
arm::Sources gantry_and(const std::string& urdf, const std::string& srdf = "") {
  arm::Sources sources = testing::gantry();
  testing::edit(sources.urdf, "</robot>", urdf + "</robot>");
  testing::edit(*sources.srdf, "</robot>", srdf + "</robot>");
  return sources;
}

/// The files must be accepted, with all six joints to plan for.
std::string only_warning(const arm::Sources& sources) {
  CHECK(testing::problem_of(sources).arm.size() == 6);
  const std::vector<std::string> lines = testing::warnings_of(sources);
  REQUIRE(lines.size() == 1);
  return lines[0];
}

arm::Request typed(const arm::Sources& sources, const char* start, const char* goal,
                   arm::Warnings& warnings) {
  return arm::read_request(arm::read_description(sources, warnings), std::nullopt,
                           arm::TypedRequest{"arm", start, goal}, warnings);
}

}  // namespace

TEST_CASE("xacro's leftovers bring a warning, and a file that is not expanded a refusal") {
  for (const char* leftover : {"<xacro:paint/>", "<xacro:property name='pi' value='3'/>",
                               "<gazebo><xacro:if value='1'/></gazebo>"}) {
    CHECK_THAT(only_warning(gantry_and(leftover)), mentions("left over from xacro"));
  }
  for (const char* directive :
       {"<xacro:macro name='m'/><xacro:m/>", "<xacro:if value='1'><link name='n'/></xacro:if>",
        "<xacro:property name='m' value='3'/><material name='${m}'/>",
        "<xacro:arg name='m'/><material name='$(arg m)'/>"}) {
    CHECK_THAT(testing::refusal_of(gantry_and(directive)), mentions("this is a xacro file"));
  }
}

TEST_CASE("an origin may have a quaternion, and capitals in a name bring a warning") {
  arm::Sources sources = testing::gantry("", "<box size='0.2 0.1 0.1'/>");
  const auto length_in_y = [&sources] {
    return testing::problem_of(sources).arm.robot().links.back().bounds().sizes().y();
  };
  testing::edit(sources.urdf, "<origin ", "<origin quat_xyzw='0 0 1 1' ");
  CHECK(length_in_y() == Approx(0.2));
  CHECK_THAT(only_warning(sources), mentions("URDF 1.1"));
  testing::edit(sources.urdf, "<origin quat_xyzw='0 0 1 1'", "<Origin RPY='0 0 1.5707963'");
  CHECK(length_in_y() == Approx(0.2));
  CHECK_THAT(only_warning(sources),
             mentions("'Origin' as if it were in lower case") && mentions("'RPY'"));
}

TEST_CASE("a joint with no axis or no range is refused only if it is planned for") {
  for (const char* fault : {"<axis xyz='0 0 0'/><limit upper='1'/>", "<limit upper='-1'/>"}) {
    const std::string wheel =
        "<link name='w'/><joint name='w' type='revolute'><parent link='base'/><child link='w'/>" +
        std::string(fault) + "</joint>";
    arm::Sources sources = gantry_and(wheel);
    CHECK_THAT(only_warning(sources), mentions("so it cannot be planned for"));
    testing::edit(*sources.srdf, "</group>", "<joint name='w'/></group>");
    CHECK_THAT(testing::refusal_of(sources), mentions("joint 'w' has a"));
  }
}

TEST_CASE("a robot with no collision geometry is planned for, with a warning") {
  arm::Sources sources = testing::gantry("", "");
  testing::edit(sources.urdf, "<sphere radius='0.1'/>", "");
  CHECK_THAT(testing::warnings_of(sources).back(), mentions("no collision geometry"));
  CHECK(testing::plan_repeatably(testing::problem_of(sources)).path.back()[0] == 0.6);
}

TEST_CASE("what srdfdom skips is skipped with a warning") {
  const auto [srdf, warning] = GENERATE(table<std::string, std::string>(
      {{"<group name='arm'><joint name='x'/></group>", "a second group called 'arm'"},
       {"<group name='g'><passive_joint name='x'/></group>",
        "'passive_joint', which has no meaning in <group>"},
       {"<group name='g'><group name='g'/></group>", "group 'g' contains itself"},
       {"<group name='g'><chain base_link='base'/></group>", "a <chain> that has no 'tip_link'"},
       {"<group/>", "a <group> that has no 'name'"},
       {"<joint name='x'/>", "'joint', which has no meaning in <robot>"},
       {"<disable_collisions link1='a'/>", "that has no 'link2'"},
       {"<disable_default_collisions link='n'/>", "the URDF has no link 'n'"},
       {"<passive_joint name='n'/>", "the URDF has no joint 'n'"},
       {"<end_effector group='arm' parent_link='n'/>", "the URDF has no link 'n'"},
       {"<group_state name='s' group='n'/>", "there is no group 'n'"},
       {"<group_state name='s' group='arm'><joint name='n' value='1'/></group_state>",
        "the URDF has no joint 'n'"},
       {"<virtual_joint name='v' type='static' parent_frame='world' child_link='base'/>",
        "unknown type 'static' as fixed"}}));
  CHECK_THAT(only_warning(gantry_and("", srdf)), mentions(warning));
}

TEST_CASE("Latin-1 in a comment of a URDF is no fault, as in urdfdom") {
  const std::string comment = example::decode_text("<!-- 90\xB0 -->", "robot.urdf");
  CHECK(testing::warnings_of(gantry_and(comment)).empty());
}

TEST_CASE("a name in a scene that matches nothing brings a warning") {
  const std::string held = "robot_state: {attached_collision_objects: [{link_name: tool, ";
  for (const std::string& scene : std::vector<std::string>{
           "link_padding: [{link_name: thumb, padding: 1}]",
           "allowed_collision_matrix: {entry_names: [thumb], entry_values: [[0]]}",
           "allowed_collision_matrix: {default_entry_names: [thumb], default_entry_values: [1]}",
           "robot_state: {multi_dof_joint_state: {joint_names: [thumb], transforms: [{}]}}",
           testing::objects("{id: thumb, operation: remove}"),
           held + "object: {id: thumb, operation: remove}}]}",
           held + "touch_links: [thumb], object: {id: can, " + testing::cube_at("0, 0, 0") +
               "}}]}"}) {
    CHECK_THAT(only_warning(testing::gantry(scene)),
               mentions("scene.yaml:1: ") && mentions("'thumb'"));
  }
}

TEST_CASE("a named pose must set one of the group's joints, and of two the last counts") {
  const std::string pose =
      "<group_state name='up' group='arm'><joint name='z' value='0.5'/></group_state>";
  arm::Warnings warnings;
  CHECK_THROWS_WITH(typed(gantry_and("", testing::replaced(pose, "'z'", "'lift'")), "0,0,0,0,0,0",
                          "up", warnings),
                    mentions("--goal: pose 'up' sets none of the group's joints"));
  const arm::Sources twice = gantry_and(
      "", pose + testing::replaced(pose, "0.5", "0.7") + "<group_state name='up' group='arm'/>");
  CHECK(typed(twice, "up", "up", warnings).problem.start[2] == 0.7);
  CHECK_THAT(warnings.lines().back(), mentions("pose 'up' is given twice"));
}

TEST_CASE("a named pose skips the values that MoveIt skips, each with a warning") {
  const auto [entries, warning] = GENERATE(table<std::string, std::string>(
      {{"<joint name='x' value='0.5'/>", "joint 'x' is not in the pose's group"},
       {"<joint name='v' value='0 0 1'/>", "joint 'v' is not in the pose's group"},
       {"<joint name='bolt' value='0.5'/>", "joint 'bolt' is fixed"},
       {"<joint name='y' value='0.5'/><joint name='y' value='0.5'/>", "'y' is given more than one"},
       {"<joint name='y' value='0.5 0.6'/>", "'y' is given more than one"},
       {"<joint name='y'/>", "a <joint> that has no 'value'"}}));
  // The pose stands before its group.
  arm::Sources sources = gantry_and(
      "<link name='tip'/><joint name='bolt' type='fixed'><parent link='tool'/><child "
      "link='tip'/></joint>");
  sources.srdf->text =
      "<robot><group_state name='up' group='arm'><joint name='z' value='0.25'/>" + entries +
      "</group_state><group name='arm'><chain base_link='a' tip_link='tip'/></group>"
      "<virtual_joint name='v' type='planar' parent_frame='map' child_link='base'/></robot>";
  arm::Warnings warnings;
  const arm::Problem problem = typed(sources, "up", "up", warnings).problem;
  CHECK(testing::link_pose(problem.arm, "tool", problem.start).translation() ==
        arm::Vector(0, 0, 0.25));
  REQUIRE(warnings.lines().size() == 1);
  CHECK_THAT(warnings.lines()[0], mentions("robot.srdf:1: ignoring") && mentions(warning));
}

TEST_CASE("a pose sets its group's passive joints, and another group's pose only the planned") {
  const auto tool_at = [](const std::string& group, arm::Warnings& warnings) {
    arm::Sources sources = testing::gantry();
    sources.srdf->text =
        "<robot><group name='arm'><joint name='y'/><joint name='z'/></group>"
        "<group name='all'><group name='arm'/><joint name='x'/></group><passive_joint name='y'/>"
        "<group_state name='up' group='" +
        group +
        "'><joint name='x' value='0.5'/>"
        "<joint name='y' value='0.75'/><joint name='z' value='0.25'/></group_state></robot>";
    const arm::Problem problem = typed(sources, "up", "0", warnings).problem;
    return arm::Vector(testing::link_pose(problem.arm, "tool", problem.start).translation());
  };
  arm::Warnings warnings;
  CHECK(tool_at("arm", warnings) == arm::Vector(0, 0.75, 0.25));
  CHECK(tool_at("all", warnings) == arm::Vector(0, 0, 0.25));
  CHECK_THAT(warnings.lines().back(), mentions("--start: ") && mentions("'x' is not planned for"));
  CHECK_THROWS_WITH(tool_at("absent", warnings), mentions("'up' is not a pose"));
}

TEST_CASE("a start or a goal that is rounded past a limit is clamped, with a warning") {
  arm::Warnings warnings;
  const arm::Problem problem =
      typed(testing::gantry(), "0,0,0,-3.004,0,0", "0,0,0,0,0,3.0001", warnings).problem;
  CHECK(testing::plan_repeatably(problem).path ==
        std::vector<arm::Joints>{{0, 0, 0, -3, 0, 0}, {0, 0, 0, 0, 0, 3}});
  CHECK(warnings.lines() == std::vector<std::string>{"--start: clamping joint 'rx' to its limit",
                                                     "--goal: clamping joint 'rz' to its limit"});
  arm::Sources asked = testing::gantry();
  testing::edit(asked.request, "0.6", "1.009");
  CHECK(testing::refusal_of(asked).empty());
  testing::edit(asked.request, "1.009", "1.011");
  CHECK_THAT(testing::refusal_of(asked), mentions("out of limits"));
  // Its tolerance reaches the range. To move it would allow values that the request does not.
  testing::edit(asked.request, "1.011", "1.008, tolerance_below: 0.01");
  CHECK(testing::problem_of(asked).goals[0].joints[0].position == 1.008);
}
