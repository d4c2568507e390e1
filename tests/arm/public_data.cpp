#include "arm/assembly.hpp"
#include "tests/arm/panda.hpp"
#include "tests/arm/sample.hpp"
#include "tests/arm/urdfdom_kinematics.hpp"

TEST_CASE("the built-in arm has the kinematics and the limits of the whole PR2") {
  const auto folder = testing::public_data("pr2");
  if (!folder) return;
  const auto model = urdf::parseURDF(example::read_text(*folder / "pr2.urdf"));
  REQUIRE(model);
  const arm::Arm robot = arm::pr2_right_arm();
  REQUIRE(robot.size() == 7);
  for (std::size_t index = 0; index < robot.size(); ++index) {
    const auto real = model->getJoint(robot.joint(index).name);
    CHECK(robot.wraps(index) == (real->type == urdf::Joint::CONTINUOUS));
    if (robot.wraps(index)) continue;
    CHECK(robot.joint(index).limits.lower == Approx(real->limits->lower).margin(1e-6));
    CHECK(robot.joint(index).limits.upper == Approx(real->limits->upper).margin(1e-6));
  }
  testing::check_kinematics(robot, *model, {{"torso_lift_joint", 0.33}});
}

TEST_CASE("Panda problems from every scene get free paths to their exact goals") {
  const auto folder = testing::public_data("panda");
  if (!folder) return;
  const auto problems = testing::public_problems(*folder / "panda_spherized.urdf", 1, 50);
  REQUIRE(problems.size() == 14);
  for (const auto& [scene, problem] : problems) {
    CAPTURE(scene);
    const arm::Plan plan = testing::plan_repeatably(problem);
    testing::check_path(problem, plan.path);
    REQUIRE(problem.goals.at(0).joints.size() == 7);
    for (const arm::JointConstraint& wanted : problem.goals[0].joints) {
      CHECK(plan.path.back()[wanted.variable] == wanted.position);
    }
  }
}
