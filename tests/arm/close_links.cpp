#include <numbers>

#include "arm/collision.hpp"
#include "arm/shapes/gap.hpp"
#include "tests/arm/made_shapes.hpp"
#include "tests/support/catch.hpp"

namespace {

/// Two shapes that one joint turns about z.
arm::Arm hinged(const arm::Shape& still, const arm::Shape& moving) {
  arm::Joint joint;
  joint.type = arm::Joint::Type::revolute;
  joint.limits = joint.soft_limits = {-4, 4};
  return {{{{"still", 0, {}, {}, {still}}, {"moving", 0, joint, {}, {moving}}}},
          {1},
          {arm::Pose::Identity(), {0, 0}}};
}

arm::Shape mesh_box(const arm::Vector& size, const arm::Vector& centre) {
  return arm::Shape::mesh(testing::box_triangles(size, centre), arm::Pose::Identity());
}

}  // namespace

TEST_CASE("surfaces that glide past each other are cleared for a whole sweep at once") {
  const arm::Shape plate = mesh_box({0.2, 0.2, 0.05}, {0, 0, -0.025});
  const arm::Shape above = mesh_box({0.2, 0.2, 0.05}, {0, 0, 0.02505});
  CHECK(arm::stay_apart(plate, above, {false, 3}, 2e-5));
  CHECK_FALSE(arm::stay_apart(plate, above, {false, 3}, 6e-5));
  CHECK_FALSE(arm::stay_apart(plate, above, {true, 0.001}, 2e-5));
  CHECK(arm::stay_apart(plate, mesh_box({0.2, 0.2, 0.05}, {0.20005, 0, 0}), {true, 1}, 2e-5));
}

TEST_CASE("a shaft turns in its bore, unless a corner reaches the wall") {
  const auto tube = [](double radius, double flare) {
    std::vector<arm::Triangle> triangles;
    const auto at = [&](int step, double z) {
      return arm::rotation(step * std::numbers::pi / 16, arm::Vector::UnitZ()) *
             arm::Vector(radius + flare * z, 0, z);
    };
    for (int step = 0; step < 32; ++step) {
      triangles.push_back({at(step, 0), at(step + 1, 0), at(step + 1, 0.01)});
      triangles.push_back({at(step, 0), at(step + 1, 0.01), at(step, 0.01)});
    }
    return arm::Shape::mesh(triangles, arm::Pose::Identity());
  };
  // The middle of a face of the bore is 0.24 mm nearer to the axis than its corners, or 0.29 mm
  // at the wide end of a cone.
  const double flare = GENERATE(0.0, 1.0);
  CHECK(arm::stay_apart(tube(0.05, flare), tube(0.0496, flare), {false, 1}, 2e-5));
  CHECK_FALSE(arm::stay_apart(tube(0.05, flare), tube(0.0498, flare), {false, 1}, 2e-5));
}

TEST_CASE("links that stay close across a joint still meet a thin stop") {
  // A plate 0.05 mm above another, with a blade that hangs over its edge. The stop is at y = 0.
  std::vector<arm::Triangle> still = testing::box_triangles({0.2, 0.2, 0.05}, {0, 0, -0.025});
  std::vector<arm::Triangle> moving = testing::box_triangles({0.2, 0.2, 0.05}, {0, 0, 0.02505});
  still.push_back({arm::Vector(0.15, 0, -0.02), {0.25, 0, -0.02}, {0.2, 0, 0.05}});
  moving.push_back({arm::Vector(0, 0.19, 0), {0, 0.21, 0}, {0, 0.2, 0.01}});
  const arm::Arm robot = hinged(arm::Shape::mesh(still, arm::Pose::Identity()),
                                arm::Shape::mesh(moving, arm::Pose::Identity()));
  const arm::CollisionModel model(robot, {});
  arm::CollisionChecker checker(model);
  // The second round is answered from memory.
  for (int round = 0; round < 2; ++round) {
    CHECK(checker.motion_is_free({3}, {-1.57}));
    CHECK_FALSE(checker.motion_is_free({3}, {-1.58}));
    CHECK_FALSE(checker.motion_is_free({-3}, {0}));
    CHECK(checker.motion_is_free({-3}, {-1.572}));
  }
}
