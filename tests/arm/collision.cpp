#include "tests/arm/made_shapes.hpp"
#include "tests/arm/sample.hpp"

namespace {

/// A ball of radius `radius` at the end of a rod of 1 m, which turns about z.
arm::Problem pendulum(double radius, const arm::Shape& obstacle) {
  arm::Joint hinge;
  hinge.type = arm::Joint::Type::revolute;
  hinge.limits = hinge.soft_limits = {-3, 3};
  const arm::Robot robot{{{"base", 0, {}, {}}, {"rod", 0, hinge, {{{1, 0, 0}, radius}}}}};
  return {{robot, {1}, {arm::Pose::Identity(), {0, 0}}},
          {{{"obstacle", {obstacle}}}, {}, {}, {}},
          {0},
          {}};
}

bool swings_freely(const arm::Problem& problem, double from, double to) {
  const arm::CollisionModel model(problem.arm, problem.scene);
  return arm::CollisionChecker(model).motion_is_free({from}, {to});
}

}  // namespace

TEST_CASE("a pose is in collision when the re-check says that it is") {
  const arm::Problem problem = testing::problem_of(
      testing::sample_with_object("{id: ball, pose: {position: [0, 0.4, 0.6]}, primitives: [{type: "
                                  "sphere, dimensions: [0.15]}]}"));
  const arm::CollisionModel model(problem.arm, problem.scene);
  arm::CollisionChecker checker(model);
  std::mt19937 random(1);
  std::set<std::string> touched;
  for (int trial = 0; trial < testing::trials(2000); ++trial) {
    const arm::Joints pose = problem.arm.sample(random);
    const auto contact = checker.find_contact(pose);
    const double depth = recheck::deepest_overlap(problem, {pose});
    REQUIRE((contact ? depth > 0 : depth < 1e-5));
    if (contact) touched.insert({contact->first, contact->second});
  }
  for (const char* name : {"ball", "bench", "can"}) CHECK(touched.contains(name));
}

TEST_CASE("no sphere moves faster than its joint's lever says") {
  const arm::Problem problem = testing::problem_of(testing::sample());
  const arm::CollisionModel model(problem.arm, problem.scene);
  std::mt19937 random(1);
  for (std::size_t variable = 0; variable < problem.arm.size(); ++variable) {
    double fastest = 0;
    for (int trial = 0; trial < 100; ++trial) {
      const arm::Joints before = problem.arm.sample(random);
      arm::Joints after = before;
      after[variable] += 0.001;
      for (const arm::Link& link : problem.arm.robot().links) {
        for (const arm::Sphere& sphere : link.spheres) {
          const arm::Vector shift =
              testing::link_pose(problem.arm, link.name, after) * sphere.centre -
              testing::link_pose(problem.arm, link.name, before) * sphere.centre;
          fastest = std::max(fastest, shift.norm() / 0.001);
        }
      }
    }
    CHECK(fastest <= model.lever(variable) + 1e-9);
    CHECK(fastest > 0.4 * model.lever(variable));
  }
}

TEST_CASE("a small sphere cannot jump a thin wall") {
  for (int step = 1; step < 200; ++step) {
    const arm::Pose place =
        arm::rotation(0.00497 * step, arm::Vector::UnitZ()) * arm::translation(1, 0, 0);
    CHECK_FALSE(swings_freely(pendulum(0.001, arm::Shape::box({0.1, 0, 0.1}, place)), 0, 1));
  }
}

TEST_CASE("a motion may pass close by an obstacle, or slide along it") {
  const auto floor_at = [](double top) {
    return arm::Shape::box({4, 4, 1}, arm::translation(0, 0, top - 0.5));
  };
  CHECK(swings_freely(pendulum(0.05, floor_at(-0.0501)), 0, 1));
  CHECK(swings_freely(pendulum(0.05, floor_at(-0.05)), 0, 1));
  CHECK_FALSE(swings_freely(pendulum(0.05, floor_at(-0.0499)), 0, 1));
}

TEST_CASE("the motions that are accepted are free at a finer step") {
  const arm::Problem problem = testing::problem_of(testing::sample());
  const arm::CollisionModel model(problem.arm, problem.scene);
  arm::CollisionChecker checker(model);
  std::mt19937 random(1);
  int accepted = 0;
  int refused = 0;
  for (int tries = 0; accepted < testing::trials(60) || refused <= testing::trials(5); ++tries) {
    REQUIRE(tries < 2000);
    const arm::Joints from = problem.arm.sample(random);
    arm::Joints to = problem.arm.sample(random);
    for (std::size_t index = 0; index < to.size(); ++index) {
      if (random() % 2 == 0) to[index] = from[index];
    }
    if (checker.find_contact(from) || checker.find_contact(to)) continue;
    const bool free = checker.motion_is_free(from, to);
    const double depth = recheck::deepest_overlap(problem, arm::unwrapped(problem.arm, {from, to}));
    REQUIRE((free ? depth < 0.001 : depth > 0));
    ++(free ? accepted : refused);
  }
}

TEST_CASE("a long check gives up when the planner asks it to") {
  const arm::Problem problem = pendulum(0.05, arm::Shape::plane(arm::translation(0, 0, -0.051)));
  const arm::CollisionModel model(problem.arm, problem.scene);
  arm::CollisionChecker checker(model);
  CHECK(checker.motion_is_free({-3}, {3}));
  CHECK_FALSE(checker.motion_is_free({-3}, {3}, gepase::Context(0, [] { return true; })));
}
