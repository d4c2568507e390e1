#include "benchmarks/arm/rrt_connect.hpp"

#include <atomic>
#include <chrono>
#include <future>
#include <memory>
#include <numbers>
#include <stdexcept>
#include <utility>

#include <ompl/base/ScopedState.h>
#include <ompl/base/goals/GoalStates.h>
#include <ompl/base/spaces/RealVectorStateSpace.h>
#include <ompl/geometric/PathGeometric.h>
#include <ompl/geometric/PathSimplifier.h>
#include <ompl/geometric/planners/rrt/RRTConnect.h>
#include <ompl/util/Console.h>

#include "arm/environment.hpp"

namespace arm_bench {
namespace {

namespace ob = ompl::base;

arm::Joints joints_of(const ob::State* state, std::size_t count) {
  const double* values = state->as<ob::RealVectorStateSpace::StateType>()->values;
  return {values, values + count};
}

class SharedMotionCheck : public ob::MotionValidator {
 public:
  SharedMotionCheck(ob::SpaceInformation* space, arm::CollisionChecker& checker)
      : MotionValidator(space), checker_(checker), count_(space->getStateDimension()) {}

  /// For the goal's tree, RRTConnect asks about a new pose and then about the motion from it. One
  /// check of the motion to it answers both, and is quicker.
  bool put_off(const ob::State* pose) {
    unchecked_ = pose;
    return true;
  }

  bool checkMotion(const ob::State* from, const ob::State* to) const override {
    if (from == std::exchange(unchecked_, nullptr)) std::swap(from, to);
    return checker_.motion_is_free(joints_of(from, count_), joints_of(to, count_));
  }

  bool checkMotion(const ob::State* /*from*/, const ob::State* /*to*/,
                   std::pair<ob::State*, double>& /*last_valid*/) const override {
    throw std::logic_error("RRTConnect never asks how far a motion is free");
  }

 private:
  arm::CollisionChecker& checker_;
  std::size_t count_;
  mutable const ob::State* unchecked_ = nullptr;
};

void simplify(ompl::geometric::PathGeometric& path, ompl::geometric::PathSimplifier simplifier,
              Simplifier kind, const ob::PlannerTerminationCondition& stop) {
  do {
    if (kind == Simplifier::whole) {
      simplifier.simplify(path, stop);
    } else {
      simplifier.reduceVertices(path);
      simplifier.shortcutPath(path);
    }
  } while (!stop && path.getStateCount() > 2);
}

std::vector<arm::Joints> run_one(const arm::Problem& problem, const arm::Setup& setup,
                                 const RrtSettings& settings,
                                 const ob::PlannerTerminationCondition& stop,
                                 const ob::PlannerTerminationCondition& stop_simplifying) {
  const arm::Arm& robot = problem.arm;
  arm::CollisionChecker checker(setup.model());

  std::vector<arm::Joints> ends;
  for (const arm::Joints& goal : setup.goal_poses()) {
    ends.push_back(arm::unwrapped(robot, {problem.start, goal}).back());
  }
  const auto space = std::make_shared<ob::RealVectorStateSpace>();
  for (std::size_t variable = 0; variable < robot.size(); ++variable) {
    const double start = problem.start[variable];
    arm::Range range = robot.joint(variable).soft_limits;
    if (robot.wraps(variable)) range = {start - std::numbers::pi, start + std::numbers::pi};
    for (const arm::Joints& end : ends) {
      range = {std::min({range.lower, start, end[variable]}),
               std::max({range.upper, start, end[variable]})};
    }
    space->addDimension(range.lower, range.upper);
  }
  const auto information = std::make_shared<ob::SpaceInformation>(space);
  const auto check = std::make_shared<SharedMotionCheck>(information.get(), checker);
  // The only other poses that it asks about are the ends, which `setup` has checked.
  information->setStateValidityChecker([&](const ob::State* pose) { return check->put_off(pose); });
  information->setMotionValidator(check);
  information->setup();

  const auto definition = std::make_shared<ob::ProblemDefinition>(information);
  const auto goals = std::make_shared<ob::GoalStates>(information);
  ob::ScopedState<> state(space);
  definition->addStartState(state = problem.start);
  for (const arm::Joints& end : ends) goals->addState(state = end);
  definition->setGoal(goals);

  ompl::geometric::RRTConnect planner(information);
  planner.setProblemDefinition(definition);
  planner.setRange(settings.range);
  planner.setup();
  if (planner.solve(stop) != ob::PlannerStatus::EXACT_SOLUTION) return {};
  auto& found = *definition->getSolutionPath()->as<ompl::geometric::PathGeometric>();
  if (settings.simplifier != Simplifier::none) {
    check->put_off(nullptr);
    information->setStateValidityChecker([&](const ob::State* pose) {
      return !checker.find_contact(joints_of(pose, robot.size()));
    });
    simplify(found, {information, goals}, settings.simplifier, stop_simplifying);
  }
  std::vector<arm::Joints> path;
  for (const ob::State* pose : found.getStates()) {
    path.push_back(joints_of(pose, robot.size()));
  }
  return arm::unwrapped(robot, path);
}

}  // namespace

void seed_ompl(unsigned seed) {
  ompl::msg::setLogLevel(ompl::msg::LOG_ERROR);
  ompl::RNG::setSeed(seed);
}

std::vector<arm::Joints> rrt_connect(const arm::Problem& problem, const RrtSettings& settings) {
  const auto is_past = [began = std::chrono::steady_clock::now()](double seconds) {
    return std::chrono::steady_clock::now() - began > std::chrono::duration<double>(seconds);
  };
  const arm::Setup setup(problem);
  std::atomic<bool> over = false;
  const auto run = [&] {
    const ob::PlannerTerminationCondition stop([&] { return over || is_past(settings.timeout); });
    const ob::PlannerTerminationCondition stop_simplifying(
        [&] { return is_past(settings.simplify_until); });
    std::vector<arm::Joints> path = run_one(problem, setup, settings, stop, stop_simplifying);
    over = true;
    return path;
  };
  if (!settings.twice) return run();
  auto other = std::async(std::launch::async, run);
  const std::vector<arm::Joints> path = run();
  return path.empty() ? other.get() : path;
}

}  // namespace arm_bench
