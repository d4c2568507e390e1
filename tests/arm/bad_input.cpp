#include "tests/arm/sample.hpp"

namespace {

using testing::refusal_of;

struct Damage {
  const char* from;
  const char* to;
  const char* message;
};

void check_damage(arm::Source& (*pick)(arm::Sources&), std::initializer_list<Damage> cases) {
  for (const Damage& damage : cases) {
    arm::Sources sources = testing::sample();
    testing::edit(pick(sources), damage.from, damage.to);
    CHECK_THAT(refusal_of(sources), mentions(damage.message));
  }
}

}  // namespace

TEST_CASE("a bad URDF is refused with its line and the cause") {
  check_damage(
      [](arm::Sources& all) -> arm::Source& { return all.urdf; },
      {{R"(<sphere radius="0.08"/>)", R"(<mesh filename="a.stl"/>)",
        "robot.urdf:6: link 'carriage' needs the mesh 'a.stl': there is no file /"},
       {R"(<sphere radius="0.08"/>)", R"(<torus radius="1" length="1"/>)",
        "robot.urdf:6: link 'carriage' has a 'torus'"},
       {"0.08", "0,08", "robot.urdf:6: radius of <sphere> is '0,08', with a decimal comma"},
       {"0.08", "-1", "robot.urdf:6: a sphere of link 'carriage' has a negative size"},
       {"0 0 0.08", "0 0.08", "robot.urdf:9: xyz of <origin> has 2 numbers and needs 3"},
       {"0 0 0.08", "0 0 1e99", "robot.urdf:9: xyz of <origin> is beyond the limit"},
       {"continuous", "floating", "joint 'pan' has the type 'floating'"},
       {R"(lower="-0.3")", R"(lower="0.4")", "joint 'rail' has a lower limit above"},
       {R"("0 1 0")", R"("0 0 0")", "joint 'rail' has an axis of length 0"},
       {R"(<parent link="floor"/>)", R"(<parent link="flor"/>)", "there is no link 'flor'"},
       {R"(<parent link="floor"/>)", R"(<parent link="tool"/>)", "form a loop"},
       {R"(<link name="tool"/>)", R"(<link name="tool"/><link name="x"/>)", "no joints connect"},
       {R"(<link name="tool"/>)", R"(<link name="hand"/>)", "a second link is called 'hand'"},
       {R"(<link name="tool"/>)", "<xacro:include/>", "this is a xacro file"},
       {R"(<link name="tool"/>)", "<xacro:include/>", "pipx install xacro"},
       {R"(<child link="left_finger"/>)",
        R"(<child link="left_finger"/><mimic joint="grip_follower"/>)",
        "mimic one another in a loop"},
       {R"(<sphere radius="0.08"/>)", R"(<sphere radius="0.08"/><sphere radius="1"/>)",
        "link 'carriage' has a second shape"},
       {"</robot>", "</robot><link name='x'/>", "this <link> stands outside"},
       {R"(mimic joint="grip")", R"(mimic joint="pan")", "does not repeat with each turn"},
       {"</robot>", "", "not valid XML"}});
}

TEST_CASE("a bad SRDF is refused with its line and the cause") {
  check_damage(
      [](arm::Sources& all) -> arm::Source& { return *all.srdf; },
      {{R"(tip_link="tool")", R"(tip_link="tip")", "group 'arm' is left with no joint"},
       {R"(<group name="arm">)", R"(<group name="boom">)",
        "request.yaml:2: group_name is 'arm'; the SRDF's groups are 'boom' 'gripper'"},
       {"type=\"fixed\" parent_frame=\"world\" child_link=\"floor\"/>\n  <group name=\"arm\">",
        R"(type="planar" parent_frame="world" child_link="floor"/><group name="arm"><joint name="mount"/>)",
        "moves the virtual joint 'mount'"}});
}

TEST_CASE("a bad or unsupported scene is refused with its line and the cause") {
  check_damage(
      [](arm::Sources& all) -> arm::Source& { return *all.scene; },
      {{"id: post", "id: post\n      meshes: [{vertices: []}]",
        "meshes has 1 items but mesh_poses has 0"},
       {"id: post", "id: post\n      meshes: [{vertices: []}]\n      mesh_poses: [{}]",
        "scene.yaml:14: object 'post' has a mesh without triangles"},
       {"type: cylinder", "type: 5", "scene.yaml:15: type is '5', which is not supported"},
       {"[-0.4, 0, 0.45]", "{x: -0.4, z: }", "scene.yaml:17: z has no value"},
       {"type: cylinder", "type: torus", "scene.yaml:15: type is 'torus'"},
       {"world:\n", "world:\n  octomap: {octomap: {data: [1, 2]}}\n",
        "scene.yaml:3: octomap has no 'id'"},
       {"collision_objects", "colision_objects", "the field 'colision_objects'"},
       {"[0.9, 0.05]", "[0,9, 0.05]",
        "scene.yaml:15: dimensions has 3 numbers and needs 2 (a decimal comma"},
       {"[-0.4, 0, 0.45]", "{x: -0,4}", "scene.yaml:17: '4' in position is a key with no value"},
       {"[0.9, 0.05]", "[0.9, -0.05]", "scene.yaml:15: object 'post' has a negative dimension"},
       {"[0.9, 0.05]", "[0.9, .nan]", "not a finite number"},
       {"frame_id: world", "frame_id: map",
        "scene.yaml:5: no link, object or fixed frame is called 'map'"},
       {"id: post", "id: bench", "scene.yaml:13: object 'bench' is given twice"},
       {"        - {position: [0, 0, 0], orientation: [0, 0, 0, 1]}\n", "",
        "primitives has 2 items but primitive_poses has 1"},
       {"world:\n", "name: a\n---\nworld:\n", "scene.yaml:4: a second message"},
       {"world:\n",
        "allowed_collision_matrix: {entry_names: [a, b], entry_values: [[0, 1], [0, 0]]}\nworld:\n",
        "scene.yaml:2: the matrix is not symmetric"}});
}

TEST_CASE("a bad or unsupported request is refused with its line and the cause") {
  check_damage(
      [](arm::Sources& all) -> arm::Source& { return all.request; },
      {{"group_name", "path_constraints: {joint_constraints: [{}]}\ngroup_name",
        "request.yaml:2: path_constraints is not supported"},
       {"group_name", "trajectory_constraints: {constraints: [{}]}\ngroup_name",
        "request.yaml:2: trajectory_constraints is not supported"},
       {"    orientation_c", "    visibility_constraints: [{}]\n    orientation_c",
        "request.yaml:27: the goal has a visibility constraint"},
       {"    orientation_c",
        "    joint_constraints: [{joint_name: grip, position: 0}]\n    orientation_c",
        "request.yaml:27: the goal moves joint 'grip'"},
       {"[rail,", "[grip_follower,", "has a position for joint 'rail'"},
       {"0.025]", "0,025]", "request.yaml:7: name has 7 items but position has 8 (a decimal comma"},
       {"      - link_name: tool", "      - link_name: floor",
        "request.yaml:20: the planning group does not move 'floor'"},
       {"tolerance: 0.01", "tolerance: -1",
        "request.yaml:30: absolute_x_axis_tolerance is negative"}});
}

TEST_CASE("an invalid start or goal is reported with the joint, or the link and the object") {
  check_damage([](arm::Sources& all) -> arm::Source& { return all.request; },
               {{"0.9, -1.1", "2.5, -1.1",
                 "request.yaml:5: the start is out of limits: joint 'shoulder' is at 2.5, and its "
                 "limits are -0.5 to 2"},
                {"-0.2, -0.2", "0, 0",
                 "request.yaml:5: the start is in collision: 'can' overlaps 'bench'; 'forearm' "
                 "overlaps 'bench'"},
                {"0.25, 0.27]", "0.25, 0.255]",
                 "request.yaml:19: the goal is in collision: 'can' overlaps 'bench'"},
                {"0.25, 0.27]", "0.25, 3]", "request.yaml:19: the goal is out of reach"}});
  CHECK_THAT(refusal_of(testing::sample_with_goal(
                 "{joint_constraints: [{joint_name: elbow, position: 3}]}")),
             mentions("the goal is out of limits: joint 'elbow' is at 3"));
}

TEST_CASE("a file past a limit is refused by a line that names the limit") {
  const auto repeated = [](const std::string& text, std::size_t count) {
    std::string all;
    while (all.size() < count * text.size()) all += text;
    return all;
  };
  const auto with_urdf = [](const std::string& more) {
    arm::Sources sources = testing::sample();
    testing::edit(sources.urdf, "</robot>", more + "</robot>");
    return refusal_of(sources);
  };
  CHECK(with_urdf("<!-- <a " + repeated("'' ", 200) + "-->").empty());
  CHECK_THAT(with_urdf("<a " + repeated("b='>' ", 101) + "/>"),
             mentions("limit of 100 attributes"));
  CHECK_THAT(with_urdf(repeated("<a/>", 500'000)), mentions("limit of 500000 tags"));
  CHECK_THAT(with_urdf(repeated("<a>", 600) + repeated("</a>", 600)),
             mentions("nested too deeply"));
  CHECK_THAT(with_urdf(std::string(std::size_t{16} << 20U, ' ')), mentions("limit of 16 MiB"));
  CHECK_THAT(refusal_of(testing::sample_with_goal("&g {}" + repeated(", *g", 10'000))),
             mentions("limit of 10000 goals"));
  const auto balls = [&](const std::string& id, std::size_t count) {
    return "{id: " + id + ", pose: {}, primitives: [&" + id + " {type: 2, dimensions: [1]}" +
           repeated(", *" + id, count - 1) + "]}";
  };
  CHECK_THAT(refusal_of(testing::sample_with_object(balls("a", 10'000))),
             mentions("limit of 10000 shapes"));
  CHECK_THAT(refusal_of(testing::sample_with_object(balls("a", 30'001))),
             mentions("limit of 30000 items"));
  arm::Sources crowded = testing::sample_with_object(balls("a", 5000));
  crowded.scene->text +=
      "robot_state: {attached_collision_objects: [{link_name: tool, object: " + balls("b", 4000) +
      "}]}";
  CHECK_THAT(refusal_of(crowded), mentions("limit of 11 million pairs"));
}

TEST_CASE("a file that is cut short anywhere is read or refused, and XML always refused") {
  const arm::Sources whole = testing::sample();
  for (std::size_t size = 0; size + 2 < whole.urdf.text.size(); size += 97) {
    arm::Sources sources = whole;
    sources.urdf.text.resize(size);
    CHECK_THAT(refusal_of(sources), mentions("robot.urdf:"));
  }
  for (std::size_t size = 0; size < whole.request.text.find("    orientation_c") - 2; size += 13) {
    arm::Sources sources = whole;
    sources.request.text.resize(size);
    CAPTURE(size);
    CHECK_NOTHROW(refusal_of(sources));
  }
}
