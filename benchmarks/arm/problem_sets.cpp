#include "benchmarks/arm/problem_sets.hpp"

#include <cstdio>
#include <numbers>
#include <optional>
#include <random>

#include "arm/assembly.hpp"
#include "common/public_data.hpp"

namespace arm_bench {
namespace {

std::filesystem::path data_file(const char* set, const char* file) {
  return example::public_data(set).value() / file;
}

Problems panda_meshes(std::size_t first, std::size_t every) {
  return testing::public_problems(data_file("panda", "panda.urdf"), first, every);
}

Problems panda_spheres(std::size_t first, std::size_t every) {
  return testing::public_problems(data_file("panda", "panda_spherized.urdf"), first, every);
}

Problems baxter(std::size_t first, std::size_t every) {
  return testing::public_problems(data_file("baxter", "baxter_spherized.urdf"), first, every);
}

/// A robot that stands in the Panda's place.
struct StandIn {
  arm::Arm arm;
  arm::Scene scene;  ///< What it carries, and what may touch.
  arm::Mount grasp;  ///< Between the fingers, with z pointing out of the hand.
};

arm::Arm with_all_joints(const arm::Robot& robot, const arm::Pose& base) {
  return {robot, robot.free_joints(), {base, std::vector<double>(robot.links.size())}};
}

/// A free pose that holds the hand as the Panda does at `joints`, at any roll, and drawn back by as
/// few steps of 2 cm as it takes. Its IK starts from random poses, so the two ends of a motion
/// often differ by a flipped elbow or wrist.
std::optional<arm::Joints> same_grasp(const StandIn& stand_in, const arm::CollisionModel& model,
                                      const arm::Arm& panda, const arm::Joints& joints,
                                      std::mt19937& random) {
  const arm::Pose hand = panda.pose(panda.mount(*panda.robot().find_link("panda_hand")), joints);
  arm::IkSolver ik(stand_in.arm);
  arm::CollisionChecker checker(model);
  for (int back = 0; back <= 10; ++back) {
    arm::Goal goal =
        arm::Goal::at_pose(stand_in.grasp, hand * arm::translation(0, 0, 0.1 - 0.02 * back));
    goal.orientations.front().tolerance = {0.2, 0.2, 2 * std::numbers::pi};
    for (int trial = 0; trial < 20; ++trial) {
      auto pose = ik.solve(goal, stand_in.arm.sample(random));
      if (pose && !checker.find_contact(*pose)) return pose;
    }
  }
  return std::nullopt;
}

/// The Panda's scenes and grasps, less those that the stand-in cannot reach.
Problems in_panda_scenes(const StandIn& stand_in, std::size_t first, std::size_t every) {
  Problems problems;
  std::size_t number = first;
  for (const auto& [kind, original] : panda_spheres(first, every)) {
    std::mt19937 random(static_cast<unsigned>(std::exchange(number, number + every)));
    arm::Scene scene = stand_in.scene;
    scene.objects = original.scene.objects;
    const arm::CollisionModel model(stand_in.arm, scene);
    const arm::Joints end = *arm::IkSolver(original.arm).solve(original.goals[0], original.start);
    const auto start = same_grasp(stand_in, model, original.arm, original.start, random);
    const auto goal = same_grasp(stand_in, model, original.arm, end, random);
    if (!start || !goal) continue;
    problems.push_back({kind, {stand_in.arm, scene, *start, {arm::Goal::at_joints(*goal)}}});
  }
  return problems;
}

Problems fanuc(std::size_t first, std::size_t every) {
  arm::Warnings warnings;
  const arm::Description description = arm::read_description(
      {arm::Source::load(data_file("robots", "fanuc_description/urdf/fanuc.urdf")),
       arm::Source::load(data_file("robots", "fanuc_moveit_config/config/fanuc.srdf")),
       std::nullopt,
       {}},
      warnings);
  const arm::Arm robot = with_all_joints(description.robot, arm::translation(-0.5, 0, -0.3));
  const std::size_t flange = description.robot.find_link("tool0").value();
  arm::Scene scene;
  scene.allowed = description.semantics.allowed;
  // It is shipped without a hand, so it gets a box of about the size of the Panda's.
  const arm::Shape hand = arm::Shape::box({0.06, 0.18, 0.08}, arm::translation(0, 0, 0.04));
  scene.attachments.push_back({{"hand", {hand}}, flange, {"link_5", "link_6"}});
  arm::Mount grasp = robot.mount(flange);
  grasp.offset = grasp.offset * arm::translation(0, 0, 0.12);
  return in_panda_scenes({robot, scene, grasp}, first, every);
}

Problems pr2_with_torso(std::size_t first, std::size_t every) {
  const arm::Problem placing = arm::assembly_task(1, 0).front();
  const arm::Arm robot = with_all_joints(placing.arm.robot(), arm::translation(-0.2, 0.19, -0.55));
  arm::Scene scene;
  scene.allowed = placing.scene.allowed;
  arm::Mount grasp = robot.mount(robot.robot().find_link("r_gripper_tool_frame").value());
  grasp.offset = grasp.offset * arm::rotation(std::numbers::pi / 2, arm::Vector::UnitY());
  return in_panda_scenes({robot, scene, grasp}, first, every);
}

Problems place_motions(std::size_t first, std::size_t every) {
  constexpr std::size_t per_task = arm::blocks_per_task;
  Problems problems;
  for (std::size_t index = first - 1; index < arm::assembly_tasks * per_task; index += every) {
    problems.push_back({"assembly", arm::assembly_task(1, index / per_task)[index % per_task]});
  }
  return problems;
}

}  // namespace

std::vector<ProblemSet> problem_sets() {
  if (!example::public_data("panda")) {
    return {{"pr2", std::string("The PR2's place motions, as ") + example::no_public_data,
             place_motions, 1}};
  }
  return {{"panda_meshes", "Panda, meshes", panda_meshes, 0.5},
          {"panda_spheres", "Panda, spheres", panda_spheres, 0.5},
          {"baxter", "Baxter, both arms", baxter, std::nullopt},
          {"fanuc", "Fanuc, meshes", fanuc, 1, 3},
          {"pr2_torso", "PR2 with torso", pr2_with_torso, 1, 3}};
}

Problems valid_problems(const ProblemSet& set, Part part, std::size_t every) {
  Problems problems = set.load(static_cast<std::size_t>(part), 2 * every);
  const std::size_t invalid = std::erase_if(problems, [](const testing::SceneProblem& each) {
    try {
      return arm::Setup(each.problem).goal_poses().empty();
    } catch (const arm::InvalidProblem&) {
      return true;
    }
  });
  std::printf("\n%s: %zu %s problems, without %zu whose start or goal is invalid.\n",
              set.title.c_str(), problems.size(), part == Part::odd ? "odd" : "even", invalid);
  return problems;
}

}  // namespace arm_bench
