#include "arm/assembly.hpp"
#include "arm/search/steps.hpp"
#include "tests/arm/sample.hpp"

namespace {

arm::Plan plan_on_threads(const arm::Problem& problem, std::size_t threads,
                          const arm::PlanSettings& settings = {}) {
  gepase::Options options = arm::default_options();
  options.threads = threads;
  return arm::MotionPlanner(options).plan(problem, settings);
}

/// Balls of 10 cm, each on its own pair of slides along x and y that run from -1 to 1 m.
arm::Arm sliding_balls(std::size_t count) {
  arm::Robot robot;
  robot.links.emplace_back().name = "floor";
  std::vector<std::size_t> planned;
  for (std::size_t slide = 0; slide < 2 * count; ++slide) {
    const bool second = slide % 2 == 1;
    arm::Link& link = robot.links.emplace_back();
    link.name = link.joint.name = "slide " + std::to_string(slide);
    link.parent = second ? slide : 0;
    link.joint.type = arm::Joint::Type::prismatic;
    link.joint.axis = second ? arm::Vector::UnitY() : arm::Vector::UnitX();
    link.joint.limits = link.joint.soft_limits = {-1, 1};
    if (second) link.spheres.push_back({arm::Vector::Zero(), 0.05});
    planned.push_back(slide + 1);
  }
  return {robot, planned, {arm::Pose::Identity(), std::vector<double>(robot.links.size())}};
}

arm::Object slab(const std::string& name, arm::Range x, arm::Range y) {
  const arm::Pose middle = arm::translation((x.lower + x.upper) / 2, (y.lower + y.upper) / 2, 0);
  return {name, {arm::Shape::box({x.upper - x.lower, y.upper - y.lower, 1}, middle)}};
}

arm::Problem roll_balls(std::vector<arm::Object> objects, const arm::Joints& from,
                        const arm::Joints& to) {
  arm::Scene scene;
  scene.objects = std::move(objects);
  return {sliding_balls(from.size() / 2), scene, from, {arm::Goal::at_joints(to)}};
}

/// The most balls that move along one line of the path.
int most_balls_at_once(const std::vector<arm::Joints>& path) {
  int most = 0;
  for (std::size_t index = 1; index < path.size(); ++index) {
    const arm::Joints& from = path[index - 1];
    const arm::Joints& to = path[index];
    int moving = 0;
    for (std::size_t x = 0; x < to.size(); x += 2) {
      if (from[x] != to[x] || from[x + 1] != to[x + 1]) ++moving;
    }
    most = std::max(most, moving);
  }
  return most;
}

}  // namespace

TEST_CASE("the default search gives one path at any thread count") {
  std::vector<arm::Problem> problems = arm::assembly_task(1, 2);
  problems.push_back(testing::problem_of(testing::sample()));
  std::size_t searched = 0;
  for (const arm::Problem& problem : problems) {
    const arm::Plan alone = plan_on_threads(problem, 1);
    testing::check_path(problem, alone.path);
    if (alone.needed != arm::Strategy::line) ++searched;
    for (const std::size_t threads : {2U, 7U}) {
      const arm::Plan helped = plan_on_threads(problem, threads);
      CHECK(helped.path == alone.path);
      CHECK(helped.result.stats.expansions == alone.result.stats.expansions);
    }
  }
  CHECK(searched > problems.size() / 2);
}

TEST_CASE("the paper's search, run speculatively, gives one path at any thread count") {
  const arm::Problem problem = arm::assembly_task(1, 0).at(5);
  const arm::Plan alone = plan_on_threads(problem, 1, {.method = arm::Method::paper});
  REQUIRE(alone.path.size() > 2);
  CHECK(plan_on_threads(problem, 5, {.method = arm::Method::paper}).path == alone.path);
}

TEST_CASE("a detour leaves two pockets that open away from each other") {
  const arm::Problem problem =
      roll_balls({slab("middle", {-0.02, 0.02}, {-0.5, 0.5}), slab("top", {-0.8, 0.8}, {0.5, 0.54}),
                  slab("bottom", {-0.8, 0.8}, {-0.54, -0.5})},
                 {-0.2, 0}, {0.2, 0});
  const arm::Plan plan = plan_on_threads(problem, 2);
  testing::check_path(problem, plan.path);
  CHECK(plan.needed == arm::Strategy::detour);
  CHECK(plan.path.back() == arm::Joints{0.2, 0});
}

TEST_CASE("the steps shrink to get round the bend of a passage with 1 cm to spare") {
  const arm::Problem problem = roll_balls(
      {slab("outer", {-0.2, 0.4}, {-0.2, -0.06}), slab("corner", {-0.2, -0.06}, {-0.06, 0.3}),
       slab("inner", {0.06, 0.4}, {0.06, 0.3}), slab("end", {0.3, 0.4}, {-0.06, 0.06})},
      {0.8, -0.8}, {0.2, 0});
  testing::check_path(problem, plan_on_threads(problem, 2).path);
}

TEST_CASE("branches move one at a time, in the order that keeps them out of each other's way") {
  // One ball goes to where the other starts.
  const arm::Object post = slab("post", {-0.3, -0.2}, {-0.1, 0.1});
  const arm::Problem problem = GENERATE(false, true)
                                   ? roll_balls({post}, {-0.6, 0, 0, 0}, {0, 0, 0.6, 0})
                                   : roll_balls({post}, {0, 0, -0.6, 0}, {0.6, 0, 0, 0});
  CHECK(arm::branches(problem.arm) == std::vector<arm::Variables>{0b0011, 0b1100});
  const arm::Plan plan = plan_on_threads(problem, 2);
  testing::check_path(problem, plan.path);
  CHECK(most_balls_at_once(plan.path) == 1);
  CHECK(most_balls_at_once(plan_on_threads(problem, 2, {.by_branch = false}).path) == 2);
}

TEST_CASE("branches move together along a straight line that is free") {
  const arm::Problem problem = roll_balls({}, {-0.5, 0, 0.5, 0}, {-0.5, 0.5, 0.5, 0.5});
  CHECK(plan_on_threads(problem, 2).path.size() == 2);
}

TEST_CASE("branches move together where neither can go first") {
  // They swap places.
  const arm::Problem swap = roll_balls({}, {-0.5, 0, 0.5, 0}, {0.5, 0, -0.5, 0});
  testing::check_path(swap, plan_on_threads(swap, 2).path);

  // The second ball has no reason to move, but stands in the only door.
  const arm::Problem door = roll_balls(
      {slab("left", {-0.02, 0.02}, {0.12, 2}), slab("right", {-0.02, 0.02}, {-2, -0.12})},
      {-0.5, 0, 0, 0}, {0.5, 0, 0, 0});
  const arm::Plan plan = plan_on_threads(door, 2);
  testing::check_path(door, plan.path);
  CHECK(plan.path.back() == arm::Joints{0.5, 0, 0, 0});
}

TEST_CASE("a goal region is searched for poses that the arm can get to") {
  // Only x is given, and a wall shuts off all but a strip of the poses that have it.
  arm::Problem problem =
      roll_balls({slab("wall", {0, 0.04}, {-0.9, 2}), slab("floor", {0, 2}, {-0.9, -0.86})},
                 {-0.5, 0}, {0, 0});
  problem.goals = {{{{0, 0.5}}, {}, {}}};
  const arm::Setup setup(problem);
  for (const arm::Joints& pose : setup.goal_poses()) REQUIRE(pose[1] > -0.86);
  const arm::Plan plan = plan_on_threads(problem, 2);
  testing::check_path(problem, plan.path);
  CHECK(plan.path.back()[0] == 0.5);
}

TEST_CASE("the steps that carry the hand do not turn it") {
  const arm::Problem problem = arm::assembly_task(1, 0).front();
  const arm::Setup setup(problem);
  const arm::Space space(setup.model(), arm::Arm::all_variables);
  REQUIRE(space.hands().size() == 1);
  const std::size_t hand = space.hands().front();
  std::vector<arm::Pose> frames;
  problem.arm.forward(problem.start, frames);
  const arm::Vector wanted(0.003, -0.002, 0.004);
  const arm::Pose after =
      problem.arm.pose({hand}, space.moved(problem.start, space.carrying(hand, frames) * wanted));
  CHECK((after.translation() - frames[hand].translation() - wanted).norm() < 0.0005);
  CHECK(Eigen::AngleAxisd(after.linear().transpose() * frames[hand].linear()).angle() < 0.002);
}

TEST_CASE("a plan that its timeout ends has no path") {
  const arm::Problem shut =
      roll_balls({slab("wall", {-0.02, 0.02}, {-2, 2})}, {-0.5, 0, -0.5, 0.5}, {0.5, 0, 0.5, 0.5});
  const arm::Plan plan = plan_on_threads(shut, 2, {.timeout = 0.02});
  CHECK(plan.result.status == gepase::Status::timeout);
  CHECK(plan.path.empty());
  CHECK_FALSE(plan.result.path);
}
