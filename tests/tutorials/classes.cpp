// The classes that users copy from tutorials 4 and 5, on other inputs than the tutorials' own.
// Each `main` becomes an unused inline function, for which no code is made.
// NOLINTBEGIN(readability-identifier-naming)
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wreturn-type"
#define main inline main_of_tutorial_4
#include "examples/tutorials/4_batches.cpp"
#undef main
#define main inline main_of_tutorial_5
#include "examples/tutorials/5_ompl.cpp"
#undef main
#pragma GCC diagnostic pop
// NOLINTEND(readability-identifier-naming)

#include <ompl/base/goals/GoalStates.h>

#include "tests/support/catch.hpp"

namespace {

double x_of(const ob::State* state) {
  return state->as<ob::RealVectorStateSpace::StateType>()->values[0];
}

/// A unit cube, with a wall from x = 0.45 to 0.55 that has no door.
struct WalledCube {
  explicit WalledCube(unsigned joints = 2)
      : cube(std::make_shared<ob::RealVectorStateSpace>(joints)), setup(cube) {
    ompl::msg::setLogLevel(ompl::msg::LOG_NONE);
    ompl::RNG::setSeed(1);
    cube->setBounds(0, 1);
    setup.setStateValidityChecker(
        [](const ob::State* state) { return std::abs(x_of(state) - 0.5) > 0.05; });
    setup.setPlanner(std::make_shared<RoadmapPlanner>(setup.getSpaceInformation(), 1));
  }

  [[nodiscard]] ob::ScopedState<> state(double x, double rest = 0.5) const {
    ob::ScopedState<> made(cube);
    for (unsigned i = 0; i < cube->getDimension(); ++i) made[i] = i == 0 ? x : rest;
    return made;
  }

  /// A count of polls ends it, not the clock. That is enough for a few hundred vertices.
  ob::PlannerStatus::StatusType solve() {
    int polls = 0;
    return setup.solve(ob::PlannerTerminationCondition([&polls] { return ++polls > 100'000; }));
  }

  [[nodiscard]] double last_x() const {
    og::PathGeometric& path = setup.getSolutionPath();
    CHECK(path.check());
    return x_of(path.getStates().back());
  }

  std::shared_ptr<ob::RealVectorStateSpace> cube;
  og::SimpleSetup setup;
};

/// It has no samples and no distance.
struct LeftOf : ob::Goal {
  LeftOf(const ob::SpaceInformationPtr& space, double limit) : Goal(space), x(limit) {}
  using Goal::isSatisfied;
  bool isSatisfied(const ob::State* state) const override { return x_of(state) < x; }
  double x;
};

}  // namespace

TEST_CASE("4: the checker takes any number of trees and edges") {
  const cl::Device device = find_device().value_or(cl::Device());
  std::vector<cl_float4> edges(301, {{0, 0, 1, 0}});
  edges.back() = {{5, 5, 1, 0}};
  CHECK(std::ranges::count(Checker(device, {}).blocked(edges), 1) == 0);
  const std::vector<cl_char> blocked = Checker(device, {{{5.5, 5}}}).blocked(edges);
  CHECK(blocked[299] == 0);
  CHECK(blocked[300] == 1);
}

TEST_CASE("5: the planner uses every start, every goal and the goal's threshold") {
  WalledCube world;
  og::SimpleSetup& setup = world.setup;
  setup.addStartState(world.state(0.5));
  setup.addStartState(world.state(0.3));
  SECTION("a later start") {
    setup.addStartState(world.state(0.6));
    setup.setGoalState(world.state(0.9));
    REQUIRE(world.solve() == ob::PlannerStatus::EXACT_SOLUTION);
    CHECK(world.last_x() == 0.9);
  }
  SECTION("a later goal") {
    const auto goals = std::make_shared<ob::GoalStates>(setup.getSpaceInformation());
    for (const double x : {0.5, 0.9, 0.1}) goals->addState(world.state(x));
    setup.setGoal(goals);
    REQUIRE(world.solve() == ob::PlannerStatus::EXACT_SOLUTION);
    CHECK(world.last_x() == 0.1);
  }
  SECTION("a threshold about a state in the wall") {
    setup.setGoalState(world.state(0.5, 0.8), 0.2);
    REQUIRE(world.solve() == ob::PlannerStatus::EXACT_SOLUTION);
    CHECK(world.last_x() > 0.3);
  }
  SECTION("a goal that is only a test") {
    setup.setGoal(std::make_shared<LeftOf>(setup.getSpaceInformation(), 0.1));
    REQUIRE(world.solve() == ob::PlannerStatus::EXACT_SOLUTION);
    CHECK(world.last_x() < 0.1);
  }
}

TEST_CASE("5: the planner crosses a free space of 14 joints") {
  WalledCube world(14);
  world.setup.setStartAndGoalStates(world.state(0.1, 0.1), world.state(0.4, 0.9));
  CHECK(world.solve() == ob::PlannerStatus::EXACT_SOLUTION);
}

TEST_CASE("5: without a path, the planner's status says why") {
  WalledCube world;
  og::SimpleSetup& setup = world.setup;
  SECTION("a wall between the ends") {
    setup.setStartAndGoalStates(world.state(0.05), world.state(0.9));
    REQUIRE(world.solve() == ob::PlannerStatus::APPROXIMATE_SOLUTION);
    CHECK(world.last_x() > 0.2);
    CHECK(setup.getProblemDefinition()->getSolutionDifference() > 0.45);
  }
  SECTION("a start in the wall") {
    setup.setStartAndGoalStates(world.state(0.5), world.state(0.9));
    CHECK(world.solve() == ob::PlannerStatus::INVALID_START);
  }
  SECTION("a goal in the wall") {
    setup.setStartAndGoalStates(world.state(0.1), world.state(0.5));
    CHECK(world.solve() == ob::PlannerStatus::INVALID_GOAL);
  }
  SECTION("a goal that nothing meets, and that has no distance") {
    setup.addStartState(world.state(0.1));
    setup.setGoal(std::make_shared<LeftOf>(setup.getSpaceInformation(), -1));
    CHECK(world.solve() == ob::PlannerStatus::TIMEOUT);
  }
}
