#include <numbers>

#include "arm/assembly.hpp"
#include "tests/arm/sample.hpp"
#include "tests/arm/urdfdom_kinematics.hpp"

TEST_CASE("every link is where urdfdom's model puts it") {
  arm::Sources sources =
      testing::sample_with_goal("{joint_constraints: [{joint_name: pan, position: 1}]}");
  testing::edit(sources.urdf, R"(<axis xyz="0 -1 0"/>)", R"(<axis xyz="1 -2 0.5"/>)");
  testing::edit(sources.urdf, R"(<child link="wrist"/>)",
                R"(<child link="wrist"/><mimic joint="elbow" multiplier="-0.5" offset="0.2"/>)");
  const arm::Arm robot = testing::problem_of(sources).arm;
  REQUIRE(robot.size() == 5);
  const auto model = urdf::parseURDF(sources.urdf.text);
  testing::check_kinematics(robot, *model, {{"grip", 0.025}});
}

TEST_CASE("only a continuous joint goes the short way round") {
  const arm::Arm robot = arm::pr2_right_arm();
  CHECK(robot.change(4, 3, -3) == Approx(2 * std::numbers::pi - 6));
  CHECK(robot.change(2, 0.5, -3.5) == -4);
}

TEST_CASE("IK reaches a pose from a seed nearby, within the limits") {
  const arm::Arm robot = arm::pr2_right_arm();
  const arm::Mount& tool = robot.mount(robot.robot().find_link("r_gripper_tool_frame").value());
  arm::IkSolver solver(robot);
  std::mt19937 random(1);
  int solved = 0;
  for (int trial = 0; trial < 100; ++trial) {
    arm::Joints seed = robot.sample(random);
    const arm::Pose wanted = robot.pose(tool, seed);
    for (double& value : seed) value += arm::uniform(random, -0.3, 0.3);
    const auto solution = solver.solve(arm::Goal::at_pose(tool, wanted), seed);
    if (!solution) continue;
    ++solved;
    const arm::Pose error = wanted.inverse() * robot.pose(tool, *solution);
    CHECK(error.translation().norm() < 0.00102);
    CHECK(Eigen::AngleAxisd(error.linear()).angle() < 0.02);
    for (std::size_t index = 0; index < robot.size(); ++index) {
      const arm::Range& limits = robot.joint(index).limits;
      CHECK((*solution)[index] == std::clamp((*solution)[index], limits.lower, limits.upper));
    }
  }
  CHECK(solved >= 95);
  CHECK_FALSE(
      solver.solve(arm::Goal::at_pose(tool, arm::translation(2, 0, 1)), robot.sample(random)));
}

TEST_CASE("IK uses a wide tolerance where the exact orientation is out of reach") {
  const arm::Arm robot = testing::problem_of(testing::sample()).arm;
  const arm::Mount& forearm = robot.mount(robot.robot().find_link("forearm").value());
  // The forearm can point anywhere, but cannot roll about its own x.
  const arm::Pose reachable = robot.pose(forearm, {0, 0.5, 0.4, -0.2, 0, 0});
  const arm::Rotation rolled = (reachable * arm::rotation(1, arm::Vector::UnitX())).linear();
  const bool euler = GENERATE(true, false);
  arm::IkSolver solver(robot);
  const arm::Joints seed = {0, 0.1, 0.9, -0.3, 0, 0};
  CHECK_FALSE(solver.solve({{}, {}, {{forearm, rolled, {0.01, 0.01, 0.01}, euler}}}, seed));
  const auto solution = solver.solve({{}, {}, {{forearm, rolled, {1.5, 0.01, 0.01}, euler}}}, seed);
  REQUIRE(solution);
  CHECK((robot.pose(forearm, *solution).linear().col(0) - rolled.col(0)).norm() < 0.015);
}
