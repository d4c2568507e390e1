#include <numbers>

#include "tests/arm/gantry.hpp"

namespace {

arm::Plan shortened(const arm::Problem& problem, std::size_t threads = 1) {
  gepase::Options options = arm::default_options();
  options.threads = threads;
  return arm::MotionPlanner(options).plan(problem, {.shorten = true});
}

/// The gantry's ball is to go 0.6 m along x, past a cube of 10 cm half way.
arm::Problem past_a_cube() {
  arm::Problem problem = testing::problem_of(
      testing::gantry(testing::objects("{id: cube, " + testing::cube_at("0.3, 0, 0") + "}")));
  problem.goals = {arm::Goal::at_joints({0.6, 0, 0, 0, 0, 0})};
  return problem;
}

/// Two tangents to the cube's rounded edges, two arcs, and the cube's side.
double shortest_past_a_cube() {
  const double to_edge = std::hypot(0.25, 0.05);
  const double arc = std::atan2(0.05, 0.25) + std::asin(0.03 / to_edge);
  return 2 * (std::sqrt(to_edge * to_edge - 0.03 * 0.03) + 0.03 * arc) + 0.1;
}

}  // namespace

TEST_CASE("the sample's path is short, turns the short way, and is the same on any threads") {
  const arm::Problem problem = testing::problem_of(testing::sample());
  const arm::Plan plan = shortened(problem);
  testing::check_path(problem, plan.path);
  CHECK(arm::path_length(problem.arm, plan.path) < 4.5);
  CHECK(std::abs(plan.path.back()[1] - problem.start[1]) < std::numbers::pi);
  const arm::Pose tool = testing::link_pose(problem.arm, "tool", plan.path.back());
  CHECK((tool.translation() - arm::Vector(0.5, 0.25, 0.27)).norm() < 0.00102);
  CHECK(shortened(problem, 3).path == plan.path);
}

TEST_CASE("shortcuts begin between poses, and straighten a joint that wanders") {
  const arm::Problem problem = past_a_cube();
  const arm::Setup setup(problem);
  arm::CollisionChecker checker(setup.model());
  // The middle pose cannot be left out, and its turn about z is of no use.
  std::vector<arm::Joints> path = {problem.start, {0.3, 0.5, 0, 0, 0, 2}, {0.6, 0, 0, 0, 0, 0}};
  const gepase::Context unhurried;
  arm::Shortener(problem, checker, unhurried).shorten(path, 300, 0.001);
  testing::check_path(problem, path);
  CHECK(path.back() == arm::Joints{0.6, 0, 0, 0, 0, 0});
  CHECK(arm::path_length(problem.arm, path) < 1.05 * shortest_past_a_cube());
}

TEST_CASE("shortening that is asked to stop leaves the path as it is") {
  const arm::Problem problem = past_a_cube();
  const arm::Setup setup(problem);
  arm::CollisionChecker checker(setup.model());
  const std::vector<arm::Joints> before = {
      problem.start, {0, 0.5, 0, 0, 0, 0}, {0.3, 0.5, 0, 0, 0, 0}, {0.6, 0, 0, 0, 0, 0}};
  std::vector<arm::Joints> path = before;
  const gepase::Context late(0, [] { return true; });
  arm::Shortener(problem, checker, late).shorten(path, 300, 0.001);
  CHECK(path == before);
}

TEST_CASE("an anytime plan reports lengths that fall, down to nearly the shortest") {
  const arm::Problem problem = past_a_cube();
  std::vector<double> lengths;
  const auto note = [&lengths](const arm::Improvement& round) { lengths.push_back(round.length); };
  const arm::Plan plan = testing::plan_repeatably(problem, {.on_improvement = note});
  testing::check_path(problem, plan.path);
  REQUIRE(lengths.size() > 1);
  CHECK(std::is_sorted(lengths.rbegin(), lengths.rend()));
  CHECK(lengths.back() == Approx(arm::path_length(problem.arm, plan.path)));
  CHECK(lengths.back() == Approx(shortest_past_a_cube()).epsilon(0.01));
}
