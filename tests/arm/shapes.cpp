#include "arm/picture.hpp"
#include "arm/shapes/gap.hpp"
#include "tests/arm/gantry.hpp"
#include "tests/arm/made_shapes.hpp"

namespace {

using ShapeKind = arm::Shape::Kind;

arm::Vector random_vector(std::mt19937& random, double lower, double upper) {
  arm::Vector values;
  for (double& value : values) value = arm::uniform(random, lower, upper);
  return values;
}

arm::Shape random_shape(std::mt19937& random, ShapeKind kind) {
  const arm::Vector size = random_vector(random, 0.01, 0.2);
  arm::Pose pose(Eigen::Translation3d(random_vector(random, -0.07, 0.07)));
  const arm::Vector turn = random_vector(random, -2, 2);
  // Parallel faces are the hard case for GJK.
  if (random() % 2 == 0) pose.rotate(Eigen::AngleAxisd(turn.norm(), turn.normalized()));
  switch (kind) {
    case ShapeKind::box:
      return arm::Shape::box(size, pose);
    case ShapeKind::cylinder:
      return arm::Shape::cylinder(size.x(), size.y() / 2, pose);
    case ShapeKind::sphere:
      return arm::Shape::sphere(size.x() / 2, pose);
    case ShapeKind::cone:
      return arm::Shape::cone(size.x(), size.y() / 2, pose);
    case ShapeKind::plane:
      return arm::Shape::plane(pose);
    case ShapeKind::mesh:
      return arm::Shape::mesh(testing::ring_triangles(size.x() / 2, size.y() / 8, 6), pose);
    default:
      break;
  }
  std::vector<arm::Cube> cubes(12);
  for (arm::Cube& cube : cubes) cube = {random_vector(random, -0.07, 0.07), 0.01};
  return arm::Shape::voxels(cubes, pose);
}

double gap_between(const arm::Shape& a, const arm::Shape& b, double margin = 0) {
  return arm::shape_gap(a, b, b.pose.inverse() * a.pose, margin, 1);
}

/// The gantry with `tool` as its tool, beside `obstacle`.
arm::Problem gantry_with(const arm::Shape& tool, const arm::Shape& obstacle) {
  static const arm::Problem plain = testing::problem_of(testing::gantry());
  arm::Robot robot = plain.arm.robot();
  robot.links.back().spheres.clear();
  robot.links.back().shapes = {tool};
  return {{robot, {1, 2, 3, 4, 5, 6}, plain.arm.state()},
          {{{"obstacle", {obstacle}}}, {}, {}, {}},
          plain.start,
          plain.goals};
}

arm::Shape cube_mesh(double side, double x = 0) {
  return arm::Shape::mesh(testing::box_triangles(arm::Vector::Constant(side), {x, 0, 0}),
                          arm::Pose::Identity());
}

}  // namespace

TEST_CASE("the re-check tells how deep two shapes overlap") {
  const arm::Shape wall = arm::Shape::box({0.2, 1, 1}, arm::translation(0.147, 0, 0));
  const arm::Pose here = arm::Pose::Identity();
  for (const arm::Shape& shape :
       {cube_mesh(0.1), arm::Shape::sphere(0.05, here), arm::Shape::cylinder(0.3, 0.05, here),
        arm::Shape::cone(0.3, 0.05, here), arm::Shape::voxels({{{0, 0, 0}, 0.05}}, here)}) {
    CHECK(recheck::depth(shape, wall) == Approx(0.003).epsilon(0.04));
    CHECK(recheck::depth(shape, cube_mesh(0.5, 0.297)) == Approx(0.003).epsilon(0.04));
    CHECK(recheck::depth(shape.moved(arm::translation(-0.0031, 0, 0)), wall) == 0);
  }
}

TEST_CASE(
    "shapes of any two kinds overlap when the re-check says so, and are no nearer than their gap") {
  std::mt19937 random(1);
  int overlaps = 0;
  const int count = testing::trials(4000);
  for (int trial = 0; trial < count; ++trial) {
    const arm::Shape a = random_shape(random, static_cast<ShapeKind>(trial % 7));
    const arm::Shape b = random_shape(random, static_cast<ShapeKind>(trial / 7 % 7));
    if (a.kind == ShapeKind::plane && b.kind == ShapeKind::plane) continue;
    CAPTURE(trial);
    const double gap = gap_between(a, b);
    if (gap < 0) {
      ++overlaps;
      // The re-check's round shapes are 0.02 mm smaller.
      REQUIRE((recheck::overlap(a, b) || recheck::overlap(a.grown(1e-4), b.grown(1e-4))));
    } else {
      const arm::Vector towards = (b.pose.translation() - a.pose.translation()).normalized();
      REQUIRE_FALSE(
          recheck::overlap(a.moved(arm::Pose(Eigen::Translation3d((gap - 1e-6) * towards))), b));
      // Nor much farther: twice the gap as a margin is too much.
      REQUIRE((gap > 0.02 || !a.is_simple() || !b.is_simple() ||
               gap_between(a, b, 2.5 * gap + 1e-5) < 0));
    }
  }
  CHECK(overlaps > count / 5);
  CHECK(overlaps < count * 4 / 5);
}

TEST_CASE("a point's distance is from the shape itself, not from its box") {
  const arm::Pose place = arm::translation(1, 0, 0);
  const auto [shape, point, distance] = GENERATE_COPY(table<arm::Shape, arm::Vector, double>(
      {{arm::Shape::mesh(testing::ring_triangles(0.5, 0.1, 64), place), {1, 0, 0}, 0.4},
       {arm::Shape::cone(1, 1, place), {2, 0, 0.5}, std::sqrt(0.5)},
       {arm::Shape::plane(place), {500, 0, -0.3}, 0.3},
       {arm::Shape::voxels({{{0, 0, 1}, 0.1}, {{0, 0, -1}, 0.2}}, place), {1, 0, 0}, 0.8}}));
  CHECK(shape.is_within(point, distance + 0.001));
  CHECK_FALSE(shape.is_within(point, distance - 0.001));
}

TEST_CASE("no overlap deeper than 1 mm hides along a motion that grazes an obstacle") {
  std::mt19937 random(2);
  int grazes = 0;
  for (int trial = 0; trial < testing::trials(210); ++trial) {
    const ShapeKind tool =
        std::array{ShapeKind::mesh, ShapeKind::box, ShapeKind::mesh, ShapeKind::cylinder,
                   ShapeKind::cone}[static_cast<std::size_t>(trial % 5)];
    const arm::Shape obstacle = random_shape(random, static_cast<ShapeKind>(trial % 7));
    const arm::Problem problem = gantry_with(random_shape(random, tool), obstacle);
    const arm::CollisionModel model(problem.arm, problem.scene);
    arm::CollisionChecker checker(model);
    const arm::Vector turn = random_vector(random, -0.5, 0.5);
    const auto motion_at = [&turn](double z) {
      return std::vector<arm::Joints>{{-0.2, 0, z, 0, 0, 0},
                                      {0.2, 0, z, turn.x(), turn.y(), turn.z()}};
    };
    const auto is_free = [&](double z) {
      return !checker.find_contact(motion_at(z)[0]) &&
             checker.motion_is_free(motion_at(z)[0], motion_at(z)[1]);
    };
    // The lowest pass that the checker accepts hides the most.
    double free = 0.9;
    double blocked = obstacle.pose.translation().z();
    if (!is_free(free) || is_free(blocked)) continue;
    while (free - blocked > 1e-5)
      (is_free((free + blocked) / 2) ? free : blocked) = (free + blocked) / 2;
    CAPTURE(trial);
    REQUIRE(recheck::deepest_overlap(problem, motion_at(free), 0.001) < 0.001);
    ++grazes;
  }
  CHECK(grazes > testing::trials(100));
}

TEST_CASE("nothing slips through a mesh's surface between two checked poses") {
  const arm::Shape speck =
      GENERATE(arm::Shape::sphere(0.0001, arm::Pose::Identity()), cube_mesh(0.0002),
               arm::Shape::box({0, 0.02, 0.02}, arm::Pose::Identity()));
  for (int step = 0; step < 20; ++step) {
    const arm::Problem problem = gantry_with(
        cube_mesh(0.1), speck.moved(arm::translation(0.2 + 0.000137 * step, 0.01, 0.02)));
    const arm::CollisionModel model(problem.arm, problem.scene);
    arm::CollisionChecker checker(model);
    // A surface test cannot see what is wholly inside, so it must not let it get there.
    CHECK_FALSE(checker.find_contact({0.2, 0, 0, 0, 0, 0}));
    CHECK_FALSE(checker.motion_is_free(problem.start, {0.2, 0, 0, 0, 0, 0}));
  }
}

TEST_CASE("a mesh may slide along a solid that it touches") {
  const auto slides = [](const arm::Shape& floor, double lift) {
    const arm::Problem problem =
        gantry_with(cube_mesh(0.1), floor.moved(arm::translation(0, 0, lift)));
    const arm::CollisionModel model(problem.arm, problem.scene);
    return arm::CollisionChecker(model).motion_is_free(problem.start, {0.2, 0, 0, 0, 0, 1});
  };
  const arm::Pose below = arm::translation(0, 0, -0.55);
  for (const arm::Shape& floor :
       {arm::Shape::box({1, 1, 1}, below), arm::Shape::cylinder(1, 1, below),
        arm::Shape::plane(arm::translation(0, 0, -0.05))}) {
    CHECK(slides(floor, 0));
    CHECK_FALSE(slides(floor, 0.0001));
  }
}

TEST_CASE("padding and scale inflate every shape") {
  const arm::Pose here = arm::Pose::Identity();
  // Each reaches to x = 0.05, and the obstacle begins at 0.07.
  const arm::Shape tool =
      GENERATE_COPY(cube_mesh(0.1), arm::Shape::box({0.1, 0.1, 0.1}, here),
                    arm::Shape::cylinder(0.1, 0.05, here), arm::Shape::cone(0.1, 0.05, here));
  for (const arm::Shape& obstacle :
       {arm::Shape::box({1, 1, 1}, arm::translation(0.57, 0, 0)), cube_mesh(1, 0.57),
        arm::Shape::voxels({{{0.57, 0, 0}, 0.5}}, here),
        arm::Shape::plane(arm::translation(0.07, 0, 0) * arm::with_z_along({1, 0, 0}))}) {
    const auto collides = [&](const arm::Inflation& inflation) {
      arm::Problem problem = gantry_with(tool, obstacle);
      problem.scene.inflation[6] = inflation;
      const arm::CollisionModel model(problem.arm, problem.scene);
      return arm::CollisionChecker(model).find_contact(problem.start).has_value();
    };
    CHECK_FALSE(collides({1, 0.0199}));
    CHECK(collides({1, 0.0201}));
    CHECK_FALSE(collides({1.39, 0}));
    CHECK(collides({1.41, 0}));
  }
}

TEST_CASE("the picture shows a mesh's own facets, and stays under a megabyte") {
  arm::Problem problem = gantry_with(cube_mesh(0.3), arm::Shape::plane(arm::translation(0, 0, -1)));
  const std::vector<arm::Joints> path = {problem.start, {0.6, 0, 0, 1, 1, 0}};
  const std::string plain = arm::draw(problem, path, "");

  problem =
      gantry_with(arm::Shape::mesh(testing::ring_triangles(0.3, 0.1, 100), arm::Pose::Identity()),
                  cube_mesh(0.1, 1));
  std::mt19937 random(1);
  std::vector<arm::Cube> cubes(static_cast<std::size_t>(testing::trials(20'000)));
  for (arm::Cube& cube : cubes) cube = {random_vector(random, -1, 1), 0.01};
  const std::string ring = arm::draw(problem, path, "");
  problem.scene.objects.push_back({"cloud", {arm::Shape::voxels(cubes, arm::Pose::Identity())}});
  for (const arm::Cube& cube : cubes) {
    problem.scene.objects.push_back(
        {"crate",
         {arm::Shape::box({0.02, 0.02, 0.02}, arm::Pose(Eigen::Translation3d(cube.centre / 2)))}});
  }
  const std::string crowded = arm::draw(problem, path, "");
  CHECK(plain.find("<title>obstacle</title>") != std::string::npos);
  CHECK(ring.size() > 10 * plain.size());
  CHECK(ring.size() < 1'000'000);
  CHECK(crowded.size() < 1'000'000);
  CHECK(crowded.find("<title>cloud</title>") != std::string::npos);
  CHECK(crowded.find("<title>crate</title>") != std::string::npos);
}
