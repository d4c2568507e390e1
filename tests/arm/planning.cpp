#include <numbers>

#include "arm/assembly.hpp"
#include "tests/arm/sample.hpp"

namespace {

/// Turns the sample's `pan` alone, between the bench's partition at 0 and the post at π.
arm::Problem pan_only(double from, double to, bool with_scene) {
  arm::Sources sources = testing::sample_with_goal(
      "{joint_constraints: [{joint_name: pan, position: " + std::to_string(to) + "}]}");
  testing::edit(*sources.srdf, R"(<chain base_link="floor" tip_link="tool"/>)",
                R"(<joint name="pan"/>)");
  testing::edit(sources.request, "-0.2, -0.2,", "0, " + std::to_string(from) + ",");
  if (!with_scene) sources.scene.reset();
  return testing::problem_of(sources);
}

/// The paper's environment, with all that it borrows.
struct PaperEnvironment {
  arm::Problem problem;
  arm::Setup setup{problem};
  arm::PaperSearch search{problem, setup};
  arm::Environment environment = search.environment(1);
};

}  // namespace

TEST_CASE("the paper's environment has 22 cheap actions and the snap") {
  const PaperEnvironment paper{arm::assembly_task(1, 0).front()};
  const arm::Environment& environment = paper.environment;
  std::map<long, int> steps;
  for (const auto& action : environment.actions(paper.search.start(environment))) {
    ++steps[environment.is_expensive(action) ? 0
                                             : std::lround(action.change * 180 / std::numbers::pi)];
  }
  CHECK(steps == std::map<long, int>{{-7, 4}, {-4, 7}, {0, 1}, {4, 7}, {7, 4}});
}

TEST_CASE("poses in one cell are one state to the search, and yet not ==") {
  const PaperEnvironment paper{pan_only(1, 2, false)};
  const auto at = [&paper](double pan) { return paper.environment.state_at({pan}); };
  const arm::Environment::Equal same;
  constexpr double pi = std::numbers::pi;
  CHECK(same(at(0.3), at(0.301)));
  CHECK_FALSE(at(0.3) == at(0.301));
  CHECK(at(0.3) == at(0.3));
  CHECK_FALSE(same(at(0.3), at(0.32)));
  CHECK(same(at(0.3), at(0.3 - 4 * pi)));
  CHECK(same(at(pi - 0.001), at(-pi + 0.001)));
}

TEST_CASE("in the open the workspace distance is the longest of the three offsets") {
  // Each axis in turn is the shortest, and so that of the rows.
  arm::Vector corner(3, 3, 3);
  corner[GENERATE(0, 1, 2)] = 1;
  const arm::Vector target(0.2, 0.5, 0.9);
  const arm::WorkspaceDistance distance({}, {arm::Vector::Zero(), corner}, {target}, 0.05);
  std::mt19937 random(1);
  double worst = 0;
  for (int trial = 0; trial < 2000; ++trial) {
    arm::Vector point = corner;
    for (double& value : point) value *= std::clamp(arm::uniform(random, -0.1, 1.1), 0.0, 1.0);
    worst = std::max(worst, std::abs(distance(point) - (point - target).cwiseAbs().maxCoeff()));
  }
  CHECK(worst < 0.036);  // A voxel.
}

TEST_CASE("the workspace distance goes round a wall") {
  const Eigen::AlignedBox3d volume(arm::Vector(-1, -1, -1), arm::Vector(1, 1, 1));
  const arm::Object wall{"wall", {arm::Shape::box({0.001, 0.8, 0.8}, arm::Pose::Identity())}};
  const arm::WorkspaceDistance open({}, volume, {{0.2, 0, 0}}, 0.05);
  const arm::WorkspaceDistance walled({wall}, volume, {{0.2, 0, 0}}, 0.05);
  CHECK(open({-0.2, 0, 0}) == Approx(0.4).margin(0.04));
  CHECK(walled({-0.2, 0, 0}) == Approx(0.95).margin(0.08));
  CHECK(walled({0.2, 0, 0}) == 0);
  CHECK(walled({5, 0, 0}) == Approx(4.8).margin(0.04));
}

TEST_CASE("a task carries each block in turn to a growing structure") {
  const std::vector<arm::Problem> task = arm::assembly_task(1, 3);
  REQUIRE(task.size() == arm::blocks_per_task);
  for (std::size_t index = 0; index < task.size(); ++index) {
    const std::string name = "block " + std::to_string(index + 1);
    CHECK(task[index].scene.attachments.at(0).object.name == name);
    if (index == 0) continue;
    const auto& objects = task[index].scene.objects;
    const auto placed = std::find_if(
        objects.begin(), objects.end(),
        [index](const arm::Object& each) { return each.name == "block " + std::to_string(index); });
    REQUIRE(placed != objects.end());
    const arm::Shape& last_goal = task[index - 1].goals[0].positions[0].region[0];
    CHECK(placed->shapes[0].distance(last_goal.pose.translation()) == 0);
  }
  CHECK(arm::assembly_task(1, 3)[2].start == task[2].start);
  CHECK(arm::assembly_task(2, 3)[2].start != task[2].start);
}

TEST_CASE("the paper's search places blocks without collision") {
  std::size_t searched = 0;
  for (const arm::Problem& problem : arm::assembly_task(1, 1)) {
    const arm::Plan plan = testing::plan_repeatably(problem, {.method = arm::Method::paper});
    testing::check_path(problem, plan.path);
    CHECK(std::isinf(plan.result.bound));
    const arm::Pose tool =
        testing::link_pose(problem.arm, "r_gripper_tool_frame", plan.path.back());
    CHECK(tool.isApprox(problem.goals[0].positions[0].region[0].pose, 0.01));
    if (plan.path.size() > 2) ++searched;
  }
  CHECK(searched > arm::blocks_per_task / 2);
}

TEST_CASE("every algorithm plans for the sample robot on several threads") {
  using enum gepase::Algorithm;
  const arm::Problem problem = testing::problem_of(testing::sample());
  arm::MotionPlanner planner(
      {.algorithm = GENERATE(wastar, pase, epase, gepase::Algorithm::gepase, speculative),
       .threads = 4,
       .weight = arm::paper_weight});
  const arm::Plan plan = planner.plan(problem, {});
  CHECK(plan.result.status == gepase::Status::solved);
  testing::check_path(problem, plan.path);
  const arm::Pose tool = testing::link_pose(problem.arm, "tool", plan.path.back());
  CHECK((tool.translation() - arm::Vector(0.5, 0.25, 0.27)).norm() < 0.00102);
  CHECK(tool.linear()(2, 2) < -0.9998);
}

TEST_CASE("either method ends at the exact goal, and shortcuts keep the path free") {
  arm::Problem problem = testing::problem_of(testing::sample());
  const arm::Joints goal = {0.21, 0.23, 0.9, -1.1, -1.37, 0.5};
  problem.goals = {arm::Goal::at_joints(goal)};
  const arm::Method method = GENERATE(arm::Method::trees, arm::Method::paper);
  const arm::Plan plan = testing::plan_repeatably(problem, {.method = method});
  testing::check_path(problem, plan.path);
  CHECK(problem.arm.distance(plan.path.back(), goal) < 1e-12);  // The pan may have gone round.
  const auto shorter = testing::plan_repeatably(problem, {.method = method, .shorten = true}).path;
  testing::check_path(problem, shorter);
  CHECK(problem.arm.distance(shorter.back(), goal) < 1e-12);
  CHECK(arm::path_length(problem.arm, shorter) < arm::path_length(problem.arm, plan.path));
}

TEST_CASE("a continuous joint takes the short way to its goal") {
  const arm::Plan plan = testing::plan_repeatably(pan_only(9, -3, false));
  REQUIRE(plan.path.size() == 2);
  CHECK(plan.needed == arm::Strategy::line);
  CHECK(plan.path[0][0] == 9);
  CHECK(plan.path[1][0] == Approx(4 * std::numbers::pi - 3));
}

TEST_CASE("a start at the goal is a path of one pose") {
  const arm::Method method = GENERATE(arm::Method::trees, arm::Method::paper);
  const arm::Plan plan = testing::plan_repeatably(pan_only(1, 1, true), {.method = method});
  CHECK(plan.result.status == gepase::Status::solved);
  CHECK(plan.path == std::vector<arm::Joints>{{1}});
}

TEST_CASE("a goal that is walled off ends in no_path") {
  const arm::Method method = GENERATE(arm::Method::trees, arm::Method::paper);
  const arm::Plan plan = testing::plan_repeatably(pan_only(1, -1, true), {.method = method});
  CHECK(plan.result.status == gepase::Status::no_path);
  CHECK(plan.path.empty());
}

TEST_CASE("the paper's anytime search reports costs that never rise") {
  arm::Problem problem = pan_only(1, -1, true);
  problem.scene.objects.pop_back();  // Without the post, the long way is open.
  std::vector<double> costs;
  const auto note = [&costs](const arm::Improvement& round) { costs.push_back(round.cost); };
  const arm::Plan plan =
      testing::plan_repeatably(problem, {.method = arm::Method::paper, .on_improvement = note});
  CHECK(plan.result.status == gepase::Status::solved);
  testing::check_path(problem, plan.path);
  REQUIRE(costs.size() > 1);
  CHECK(std::is_sorted(costs.rbegin(), costs.rend()));
  CHECK(costs.back() == static_cast<double>(plan.path.size() - 1));
}

TEST_CASE("a problem can be stated in code, as the manual shows") {
  const arm::Arm robot = arm::pr2_right_arm();
  arm::Scene scene;
  scene.allowed = arm::assembly_task(1, 0).front().scene.allowed;
  const arm::Joints start = {-1, 0, 0, -0.3, 0, -0.3, 0};
  const arm::Joints goal = {0.4, 0, 0, -0.3, 0, -0.3, 0};

  scene.objects.push_back(
      {"post", {arm::Shape::cylinder(2, 0.05, arm::translation(0.8, -0.4, 1))}});
  const arm::Problem problem{robot, scene, start, {arm::Goal::at_joints(goal)}};
  arm::MotionPlanner planner;
  const arm::Plan plan = planner.plan(problem, {.timeout = 500});

  testing::check_path(problem, plan.path);
  CHECK(plan.path.size() > 2);
}
