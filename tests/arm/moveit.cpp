#include "arm/picture.hpp"
#include "tests/arm/sample.hpp"
#include "tests/support/resaved.hpp"

namespace {

using testing::edit;
using testing::problem_of;

const arm::Object& object_called(const arm::Scene& scene, const std::string& name) {
  const auto found = std::find_if(scene.objects.begin(), scene.objects.end(),
                                  [&](const arm::Object& each) { return each.name == name; });
  REQUIRE(found != scene.objects.end());
  return *found;
}

bool lies_at(const arm::Scene& scene, const std::string& name, const arm::Vector& place) {
  return (object_called(scene, name).shapes.back().pose.translation() - place).norm() < 1e-9;
}

/// "a b" for the two things that collide at the start, or "".
std::string start_contact(const arm::Sources& sources) {
  const arm::Problem problem = problem_of(sources);
  const arm::CollisionModel model(problem.arm, problem.scene);
  const auto contact = arm::CollisionChecker(model).find_contact(problem.start);
  return contact ? contact->first + " " + contact->second : "";
}

/// The sample and a ball whose surface is `gap` below the carriage's sphere.
arm::Sources with_ball_under_carriage(double gap) {
  return testing::sample_with_object(
      "{id: ball, header: {frame_id: world}, primitives: [{type: 2, dimensions: [0.1]}], "
      "pose: {position: [0, -0.2, " +
      std::to_string(-0.08 - gap) + "]}}");
}

}  // namespace

TEST_CASE("files give the same plan however they were saved") {
  const auto outcome = [](const arm::Sources& sources) {
    const arm::Problem problem = problem_of(sources);
    return arm::draw(problem, {problem.start, arm::Setup(problem).goal_poses().front()}, "");
  };
  const arm::Sources clean = testing::sample();
  const std::string expected = outcome(clean);
  for (std::size_t which = 0; which < 4; ++which) {
    arm::Sources sources = clean;
    arm::Source& source =
        *std::array{&sources.urdf, &*sources.srdf, &*sources.scene, &sources.request}[which];
    auto variants = testing::resaved(source.text);
    // YAML allows a tab after a colon, but not as indentation.
    variants.emplace_back("tabs", which < 2 ? testing::replaced(source.text, " ", "\t")
                                            : testing::replaced(source.text, ": ", ":\t"));
    variants.emplace_back("capitals",
                          testing::replaced(testing::replaced(source.text, "robot", "ROBOT"),
                                            "primitives", "Primitives"));
    for (const auto& [name, bytes] : variants) {
      CAPTURE(source.file, name);
      source.text = example::decode_text(bytes, source.file);
      CHECK((outcome(sources) == expected));
    }
  }
}

TEST_CASE("a primitive's pose is relative to its object's, and that to the header's frame") {
  arm::Sources sources = testing::sample_with_object(
      "{id: cup, header: {frame_id: /bench, stamp: {sec: 0}}, operation: \"\\0\", meshes: [],"
      " pose: {position: {x: 0.1, z: 1}, orientation: {x: 0, y: 0, z: 1, w: 1}},"
      " primitives: [{type: 3, dimensions: [0.1, 0.02]}], primitive_poses: [{position: [0.2, 0, "
      "0]}],"
      " subframe_names: [rim], subframe_poses: [{position: [0, 0.3, 0]}]}\n"
      "    - {id: lid, header: {frame_id: cup/rim}, pose: {}, primitives: [{type: SPHERE, "
      "dimensions: [0.01]}]}\n"
      "  octomap: {header: {frame_id: ''}, octomap: {binary: false, id: '', data: []}}\n---");
  const arm::Scene scene = problem_of(sources).scene;
  CHECK(lies_at(scene, "cup", {0.65, 0.2, 1.1}));
  CHECK(object_called(scene, "cup").shapes[0].half == arm::Vector(0.02, 0.02, 0.05));
  CHECK(lies_at(scene, "lid", {0.35, 0, 1.1}));
}

TEST_CASE("a fixed frame may be written in either direction") {
  arm::Sources sources = testing::sample();
  edit(*sources.scene, "frame_id: world", "frame_id: cell");
  const std::string ends = GENERATE("header: {frame_id: cell}, child_frame_id: world",
                                    "header: {frame_id: world}, child_frame_id: cell");
  sources.scene->text +=
      "fixed_frame_transforms: [{" + ends + ", transform: {translation: [1, 0, 0]}}]";
  CHECK(lies_at(problem_of(sources).scene, "bench", {1.55, 0, 0.375}));
}

TEST_CASE("operations move, extend and remove objects") {
  const arm::Scene scene = problem_of(testing::sample_with_object(
                                          "{id: bench, operation: 3, pose: {position: [2, 0, 0]}}\n"
                                          "    - {id: bench, operation: append, pose: {position: "
                                          "[0, 3, 0]}, primitives: [{type: 2, dimensions: [1]}]}\n"
                                          "    - {id: post, operation: remove}"))
                               .scene;
  REQUIRE(scene.objects.size() == 1);
  CHECK(scene.objects[0].shapes.at(1).pose.translation() == arm::Vector(2, 0, 0.275));
  CHECK(lies_at(scene, "bench", {0, 3, 0}));
}

TEST_CASE("the virtual joint places the robot in the world") {
  arm::Sources sources = testing::sample();
  edit(*sources.srdf, R"(type="fixed")", R"(type="floating")");
  edit(sources.request, "  joint_state:",
       "  multi_dof_joint_state: {joint_names: [mount], transforms: [{translation: [0, 0, 2]}]}\n  "
       "joint_state:");
  const arm::Problem problem = problem_of(sources);
  CHECK(testing::link_pose(problem.arm, "carriage", problem.start)
            .translation()
            .isApprox(arm::Vector(0, -0.2, 2.1)));
  CHECK(lies_at(problem.scene, "post", {-0.4, 0, 0.45}));
}

TEST_CASE("the scene's state fills in the start, and an unknown joint earns a warning") {
  arm::Sources sources = testing::sample();
  edit(sources.request, "[rail,", "[conveyor,");
  sources.scene->text += "robot_state: {joint_state: {name: [pan, rail], position: [3, 0.1]}}";
  const arm::Request request = arm::read_request(sources);
  CHECK(request.problem.start == arm::Joints{0.1, -0.2, 0.9, -1.1, -1.37, 0});
  CHECK(testing::warnings_of(sources) ==
        std::vector<std::string>{
            "request.yaml:6: ignoring joint 'conveyor', which is not in the URDF"});
  CHECK(request.allowed_time == 10.0);
}

TEST_CASE("an attached object collides with all but its touch links") {
  arm::Sources sources = testing::sample();
  edit(sources.request, "[0.08, 0.028]", "[0.1, 0.028]");
  CHECK(start_contact(sources).empty());
  edit(sources.request, "[hand, ", "[");
  CHECK(start_contact(sources) == "hand can");
}

TEST_CASE("an attached object without shapes is taken from the world") {
  arm::Sources sources = testing::sample();
  edit(sources.request, "    - link_name: tool",
       "    - {link_name: turret, object: {id: post}}\n    - link_name: tool");
  const arm::Problem problem = problem_of(sources);
  CHECK(problem.scene.objects.size() == 1);
  const arm::Pose held = problem.scene.attachments.at(1).object.shapes.at(0).pose;
  CHECK((testing::link_pose(problem.arm, "turret", problem.start) * held)
            .isApprox(arm::translation(-0.4, 0, 0.45)));
}

TEST_CASE("the allowed collision matrix outranks its defaults") {
  const auto [matrix, contact] = GENERATE(table<std::string, std::string>(
      {{"", "carriage ball"},
       {"entry_names: [ball, carriage], entry_values: [{enabled: [0, 1]}, {enabled: [1, 0]}]", ""},
       {"default_entry_names: [ball], default_entry_values: [true]", ""},
       {"default_entry_names: [ball], default_entry_values: [true], entry_names: [ball, carriage],"
        " entry_values: [[false, false], [false, false]]",
        "carriage ball"}}));
  arm::Sources sources = with_ball_under_carriage(-0.01);
  sources.scene->text += "allowed_collision_matrix: {" + matrix + "}";
  CHECK(start_contact(sources) == contact);
}

TEST_CASE("the scene's matrix outranks the SRDF") {
  arm::Sources sources = testing::sample();
  edit(*sources.srdf, "</robot>", R"(<disable_collisions link1="turret" link2="hand"/></robot>)");
  CHECK(problem_of(sources).scene.allowed.allows("hand", "turret"));
  sources.scene->text +=
      "allowed_collision_matrix: {entry_names: [hand, turret], entry_values: [[0, 0], [0, 0]]}";
  CHECK_FALSE(problem_of(sources).scene.allowed.allows("hand", "turret"));
}

TEST_CASE("padding and scale inflate a link against objects only") {
  const auto [inflation, contact] = GENERATE(table<std::string, std::string>(
      {{"link_padding: [{link_name: carriage, padding: 0.019}]", ""},
       {"link_padding: [{link_name: carriage, padding: 0.021}]", "carriage ball"},
       {"link_scale: [{link_name: carriage, scale: 1.3}]", "carriage ball"},
       {"link_padding: [{link_name: left_finger, padding: 0.07}]", ""}}));
  arm::Sources sources = with_ball_under_carriage(0.02);
  sources.scene->text += inflation;
  CHECK(start_contact(sources) == contact);
}

TEST_CASE("links that overlap in every pose are ignored, with a warning") {
  arm::Sources sources = testing::sample();
  CHECK(testing::warnings_of(sources).empty());
  edit(*sources.srdf, R"(link1="carriage")", R"(link1="floor")");
  CHECK(testing::warnings_of(sources) ==
        std::vector<std::string>{
            "robot.srdf: ignoring collisions between 'carriage' and 'turret', which "
            "overlap in every pose"});
  CHECK(start_contact(sources).empty());
}

TEST_CASE("a group is made of chains, links, joints and groups, less the passive joints") {
  arm::Sources sources = testing::sample();
  edit(*sources.srdf, R"(<chain base_link="floor" tip_link="tool"/></group>)",
       R"(<group name="gripper"/><link name="carriage"/><chain base_link="turret" tip_link="wrist"/>
          </group><passive_joint name="elbow"/>)");
  const arm::Arm robot = problem_of(sources).arm;
  std::string names;
  for (std::size_t index = 0; index < robot.size(); ++index) names += robot.joint(index).name + " ";
  CHECK(names == "rail shoulder pitch grip ");
  sources.srdf.reset();
  CHECK(problem_of(sources).arm.size() == 7);
}

TEST_CASE("a chain across branches, or a reversed one, has the joint above its highest link") {
  const auto joints_of = [](const std::string& base, const std::string& tip,
                            const std::string& more = "") {
    arm::Sources sources = testing::sample();
    edit(sources.urdf, "</robot>",
         "<link name='mast'/><joint name='look' type='continuous'><parent link='turret'/>"
         "<child link='mast'/></joint></robot>");
    sources.srdf->text = "<robot><group name='g'><chain base_link='" + base + "' tip_link='" + tip +
                         "'/></group>" + more + "</robot>";
    arm::Warnings warnings;
    const arm::Description read = arm::read_description(sources, warnings);
    std::set<std::string> names;
    for (const std::size_t joint : read.semantics.groups.at("g"))
      names.insert(read.robot.links[joint].joint.name);
    if (read.semantics.mobile_groups.contains("g")) names.insert("drive");
    return names;
  };
  using Names = std::set<std::string>;
  CHECK(joints_of("turret", "forearm") == Names{"shoulder", "elbow"});
  CHECK(joints_of("forearm", "turret") == Names{"pan", "shoulder", "elbow"});
  CHECK(joints_of("mast", "upper_arm") == Names{"pan", "look", "shoulder"});
  CHECK(joints_of("upper_arm", "mast") == Names{"pan", "look", "shoulder"});
  CHECK(joints_of("turret", "turret").empty());
  const std::string drive =
      "<virtual_joint name='drive' type='planar' parent_frame='map' child_link='floor'/>";
  CHECK(joints_of("floor", "carriage", drive) == Names{"rail"});
  CHECK(joints_of("carriage", "floor", drive) == Names{"drive", "rail"});
}

TEST_CASE("any one of several goals will do, and joints that a goal leaves out are free") {
  const arm::Problem problem = problem_of(
      testing::sample_with_goal("{joint_constraints: [{joint_name: elbow, position: 9}]},"
                                "{joint_constraints: [{joint_name: pan, position: -1}, "
                                "{joint_name: grip, position: 0.025}]}"));
  CHECK(testing::plan_repeatably(problem).path.back() ==
        arm::Joints{-0.2, -1, 0.9, -1.1, -1.37, 0});
}

TEST_CASE("a goal may name a mimic joint, if it agrees with its leader") {
  const auto with_follower_at = [](const std::string& position) {
    arm::Sources sources = testing::sample_with_goal(
        "{joint_constraints: [{joint_name: grip_follower, position: " + position +
        "}, {joint_name: grip, position: 0.01}]}");
    sources.srdf.reset();
    return problem_of(sources);
  };
  CHECK(with_follower_at("-0.01").goals.at(0).joints.size() == 1);
  CHECK_THROWS_WITH(with_follower_at("0"), mentions("'grip_follower', which only mimics another"));
}

TEST_CASE("a position goal places an offset point, of a link or of what it carries") {
  const std::string link = GENERATE("tool", "can");
  const arm::Problem problem = problem_of(testing::sample_with_goal(
      "{position_constraints: [{link_name: " + link +
      ", header: {frame_id: bench},"
      " target_point_offset: {z: 0.1}, constraint_region: {primitives: [{type: 1, dimensions:"
      " [0.002, 0.002, 0.002]}], primitive_poses: [{position: [0, -0.4, 0.3]}]}}]}"));
  const arm::Joints end = testing::plan_repeatably(problem).path.back();
  // The can's frame is its one shape's, 2 cm from the tool's.
  const arm::Vector offset(0, 0, link == "can" ? 0.12 : 0.1);
  const arm::Vector point = testing::link_pose(problem.arm, "tool", end) * offset;
  CHECK((point - arm::Vector(0.55, -0.4, 0.4)).norm() < 0.002);
}

TEST_CASE("a search keeps within a safety controller's soft limits") {
  arm::Sources sources = testing::sample();
  edit(
      sources.urdf, R"(<child link="carriage"/>)",
      R"(<child link="carriage"/><safety_controller soft_lower_limit="-0.1" soft_upper_limit="0" k_velocity="1"/>)");
  const arm::Plan plan = testing::plan_repeatably(problem_of(sources));
  REQUIRE_FALSE(plan.path.empty());
  for (const arm::Joints& pose : plan.path) CHECK(pose[0] == std::clamp(pose[0], -0.2, 0.0));
  CHECK(plan.path.back()[0] >= -0.1);
}
