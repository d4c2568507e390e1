// The classes that users copy from tutorials 4, 5 and 7, on other inputs than the tutorials' own.
#include <array>
#include <cerrno>
#include <chrono>
#include <csignal>
#include <memory>
#include <poll.h>
#include <sys/wait.h>
#include <unistd.h>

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
// Its names clash with those of tutorial 4. Its headers are all included by now.
namespace {
namespace event_loop {
#define main inline main_of_tutorial_7
#include "examples/tutorials/7_event_loop.cpp"
#undef main
}  // namespace event_loop
}  // namespace
#pragma GCC diagnostic pop
// NOLINTEND(readability-identifier-naming)

#include <ompl/base/DiscreteMotionValidator.h>
#include <ompl/base/goals/GoalStates.h>
#include <ompl/base/terminationconditions/IterationTerminationCondition.h>

#include "tests/support/asleep.hpp"
#include "tests/support/catch.hpp"

namespace {

double x_of(const ob::State* state) {
  return state->as<ob::RealVectorStateSpace::StateType>()->values[0];
}

/// A unit cube, with a wall from x = 0.45 to 0.55.
struct WalledCube {
  explicit WalledCube(unsigned joints = 2)
      : cube(std::make_shared<ob::RealVectorStateSpace>(joints)), setup(cube) {
    ompl::msg::setLogLevel(ompl::msg::LOG_NONE);
    ompl::RNG::setSeed(1);
    cube->setBounds(0, 1);
    setup.setStateValidityChecker([this](const ob::State* state) {
      ++checks;
      const double y = state->as<ob::RealVectorStateSpace::StateType>()->values[1];
      return std::abs(x_of(state) - 0.5) > 0.05 || (has_door && std::abs(y - 0.8) < 0.05);
    });
    setup.setPlanner(std::make_shared<RoadmapPlanner>(setup.getSpaceInformation(), 1));
  }

  [[nodiscard]] ob::ScopedState<> state(double x, double rest = 0.5) const {
    ob::ScopedState<> made(cube);
    for (unsigned i = 0; i < cube->getDimension(); ++i) made[i] = i == 0 ? x : rest;
    return made;
  }

  /// A count of checks ends it, not the clock. That is enough for a few hundred vertices.
  ob::PlannerStatus::StatusType solve() {
    checks = 0;
    return setup.solve(ob::PlannerTerminationCondition([this] { return checks > 4000; }));
  }

  bool solves_in(unsigned iterations) {
    ob::IterationTerminationCondition limit(iterations);
    return setup.solve(limit) == ob::PlannerStatus::EXACT_SOLUTION;
  }

  [[nodiscard]] double last_x() const {
    og::PathGeometric& path = setup.getSolutionPath();
    CHECK(path.check());
    return x_of(path.getStates().back());
  }

  std::shared_ptr<ob::RealVectorStateSpace> cube;
  og::SimpleSetup setup;
  bool has_door = false;
  std::atomic<int> checks = 0;
};

/// Counts the motions that come twice, and those that begin in collision.
struct MotionLog : ob::DiscreteMotionValidator {
  using DiscreteMotionValidator::checkMotion;
  using DiscreteMotionValidator::DiscreteMotionValidator;
  bool checkMotion(const ob::State* from, const ob::State* to) const override {
    repeated += seen.emplace(x_of(from), x_of(to)).second ? 0 : 1;
    from_invalid += si_->isValid(from) ? 0 : 1;
    return DiscreteMotionValidator::checkMotion(from, to);
  }
  mutable std::set<std::pair<double, double>> seen;
  mutable int repeated = 0;
  mutable int from_invalid = 0;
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

TEST_CASE("5: a limit of iterations is not used up inside the search") {
  WalledCube world;
  world.has_door = true;
  world.setup.setStartAndGoalStates(world.state(0.1, 0.1), world.state(0.9, 0.1));
  CHECK(world.solves_in(1000));
  CHECK(world.setup.getPlanner()->getSpecs().multithreaded);
}

TEST_CASE("5: each solve goes on from the last, until the planner is cleared") {
  WalledCube world;
  og::SimpleSetup& setup = world.setup;
  const auto log = std::make_shared<MotionLog>(setup.getSpaceInformation());
  setup.getSpaceInformation()->setMotionValidator(log);
  setup.setStartAndGoalStates(world.state(0.1, 0.1), world.state(0.9, 0.1));
  REQUIRE(world.solve() == ob::PlannerStatus::APPROXIMATE_SOLUTION);
  SECTION("one iteration at a time") {
    const std::size_t before = log->seen.size();
    for (int call = 0; log->seen.size() < before + 200; ++call) {
      REQUIRE(call < 1000);
      REQUIRE_FALSE(world.solves_in(1));
    }
    CHECK(log->repeated == 0);
    setup.addStartState(world.state(0.8));
    REQUIRE(world.solve() == ob::PlannerStatus::EXACT_SOLUTION);
    CHECK(world.solves_in(0));
    CHECK(world.last_x() == 0.9);
  }
  SECTION("another world") {
    world.has_door = true;
    setup.clear();
    CHECK(world.solves_in(1000));
    setup.clear();
    CHECK_FALSE(world.solves_in(0));
  }
  SECTION("another problem") {
    setup.setStartAndGoalStates(world.state(0.3), world.state(0.2));
    REQUIRE(world.solve() == ob::PlannerStatus::EXACT_SOLUTION);
    CHECK(x_of(setup.getSolutionPath().getState(0)) == 0.3);
    CHECK(world.last_x() == 0.2);
  }
}

TEST_CASE("5: an edge from a guessed state in collision does not reach checkMotion") {
  WalledCube world;
  world.setup.setStartAndGoalStates(world.state(0.1), world.state(0.9));
  const ob::SpaceInformationPtr& space = world.setup.getSpaceInformation();
  const auto log = std::make_shared<MotionLog>(space);
  space->setMotionValidator(log);
  space->setup();
  Roadmap map{space, world.setup.getGoal()};
  for (const double x : {0.549, 0.6, 0.7}) map.add(world.state(x).get());
  CHECK_FALSE(map.evaluate(0, 1));
  CHECK(map.evaluate(1, 2));
  CHECK(log->seen.size() == 1);
  CHECK(log->from_invalid == 0);
}

TEST_CASE("7: a signal that the program handles does not end an idle child") {
  static std::array<int, 2> handled;
  REQUIRE(pipe(handled.data()) == 0);
  struct sigaction action {};  // Without SA_RESTART.
  struct sigaction previous {};
  action.sa_handler = [](int) { event_loop::retry(write, handled[1], "", 1U); };
  sigaction(SIGUSR1, &action, &previous);
  const event_loop::Checker checker(0);
  sigaction(SIGUSR1, &previous, nullptr);

  testing::wait_until_asleep(checker.child);
  kill(checker.child, SIGUSR1);
  char byte = 0;
  CHECK(read(handled[0], &byte, 1) == 1);
  const auto on_broken_pipe = std::signal(SIGPIPE, SIG_IGN);
  checker.send({0, 0});
  CHECK(checker.receive() == std::optional(true));
  std::signal(SIGPIPE, on_broken_pipe);
  for (const int end : handled) close(end);
}
