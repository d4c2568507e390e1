// An OMPL planner: gepase searches a growing roadmap, and SimpleSetup runs it.
//
// It needs no fewer collision checks than OMPL's own planners. It can win only by spreading
// the checks over threads that they leave idle.
// To build a copy: g++ -std=c++20 -O2 -pthread -I include -I /usr/include/ompl-1.5
//                      -I /usr/include/eigen3 5_ompl.cpp -lompl
#include <atomic>
#include <chrono>
#include <cstdio>
#include <thread>
#include <vector>

#include <gepase/gepase.hpp>
#include <ompl/base/goals/GoalState.h>
#include <ompl/base/spaces/RealVectorStateSpace.h>
#include <ompl/geometric/SimpleSetup.h>
#include <ompl/geometric/planners/rrt/RRTConnect.h>

namespace ob = ompl::base;
namespace og = ompl::geometric;

// Vertex 0 is the start and vertex 1 the goal. Nothing is checked until the search asks.
struct Roadmap {
  using State = std::size_t;   // a vertex
  using Action = std::size_t;  // the neighbour to go to
  ob::SpaceInformationPtr space;
  std::vector<ob::ScopedState<>> vertices{};
  std::vector<std::vector<Action>> neighbours{};

  // The lists only grow at their ends, so that the cache still knows the older edges.
  void add(const ob::ScopedState<>& state) {
    const State added = vertices.size();
    vertices.push_back(state);
    neighbours.emplace_back();
    for (State other = 0; other < added; ++other) {
      if (pairwise_heuristic(added, other) > 0.15 * space->getMaximumExtent()) continue;
      neighbours[added].push_back(other);
      neighbours[other].push_back(added);
    }
  }

  const std::vector<Action>& actions(State from) const { return neighbours[from]; }
  std::optional<gepase::Successor<State>> predict(State from, Action to) const {
    return {{to, pairwise_heuristic(from, to)}};
  }
  // Your state validity checker must be thread-safe, as OMPL asks anyway.
  std::optional<gepase::Successor<State>> evaluate(State from, Action to) const {
    if (!space->checkMotion(vertices[from].get(), vertices[to].get())) return std::nullopt;
    return predict(from, to);
  }
  double pairwise_heuristic(State a, State b) const { return vertices[a].distance(vertices[b]); }
  double heuristic(State at) const { return pairwise_heuristic(at, 1); }
  bool is_goal(State at) const { return at == 1; }
};

class RoadmapPlanner : public ob::Planner {
 public:
  RoadmapPlanner(const ob::SpaceInformationPtr& space, std::size_t threads)
      : ob::Planner(space, "gepase on " + std::to_string(threads)), threads_(threads) {}

  ob::PlannerStatus solve(const ob::PlannerTerminationCondition& stop) override {
    checkValidity();
    pis_.restart();
    const ob::State* const start = pis_.nextStart();
    if (start == nullptr) return ob::PlannerStatus::INVALID_START;
    Roadmap roadmap{si_};
    roadmap.add({si_->getStateSpace(), start});
    const ob::State* const goal = pis_.nextGoal(stop);
    if (goal == nullptr) return ob::PlannerStatus::INVALID_GOAL;
    roadmap.add({si_->getStateSpace(), goal});

    gepase::EdgeCache<Roadmap> cache;
    gepase::Planner<Roadmap> planner(
        {.algorithm = gepase::Algorithm::speculative, .threads = threads_, .weight = 2}, cache);
    for (ob::ScopedState<> sample(si_); !stop;) {
      for (int count = 0; count < 50; ++count) {
        sample.random();
        roadmap.add(sample);
      }
      const auto result = planner.plan(roadmap, 0, {.cancel = [&] { return stop(); }});
      if (!result.path) continue;
      const auto path = std::make_shared<og::PathGeometric>(si_);
      for (const std::size_t vertex : result.path->states) {
        path->append(roadmap.vertices[vertex].get());
      }
      pdef_->addSolutionPath(path, false, 0, getName());
      return ob::PlannerStatus::EXACT_SOLUTION;
    }
    return ob::PlannerStatus::TIMEOUT;
  }

 private:
  std::size_t threads_;
};

int main() {
  ompl::msg::setLogLevel(ompl::msg::LOG_WARN);
  ompl::RNG::setSeed(1);
  const auto plane = std::make_shared<ob::RealVectorStateSpace>(2);
  plane->setBounds(0, 1);
  og::SimpleSetup setup(plane);
  std::atomic<int> checks = 0;
  setup.setStateValidityChecker([&](const ob::State* state) {
    ++checks;
    std::this_thread::sleep_for(std::chrono::microseconds(100));  // stands for a slow check
    const double* const at = state->as<ob::RealVectorStateSpace::StateType>()->values;
    return std::abs(at[0] - 0.5) > 0.05 || std::abs(at[1] - 0.8) < 0.05;  // a wall with a door
  });
  ob::ScopedState<> start(plane);
  ob::ScopedState<> goal(plane);
  start = std::vector{0.1, 0.1};
  goal = std::vector{0.9, 0.1};
  setup.setStartAndGoalStates(start, goal);

  const ob::SpaceInformationPtr& space = setup.getSpaceInformation();
  std::printf("%-12s %7s %7s %7s  %s\n", "planner", "ms", "checks", "length", "path");
  for (const ob::PlannerPtr& planner : std::vector<ob::PlannerPtr>{
           std::make_shared<og::RRTConnect>(space), std::make_shared<RoadmapPlanner>(space, 1),
           std::make_shared<RoadmapPlanner>(space, 8)}) {
    setup.clear();
    setup.setPlanner(planner);
    checks = 0;
    if (setup.solve(60.0) != ob::PlannerStatus::EXACT_SOLUTION) return 1;
    std::printf("%-12s %7.1f %7d ", planner->getName().c_str(),
                1e3 * setup.getLastPlanComputationTime(), checks.load());
    const og::PathGeometric& path = setup.getSolutionPath();
    std::printf("%7.2f  %s\n", path.length(), path.check() ? "valid" : "INVALID");
  }
  std::puts("\nEach row is one run on its own random samples, so it is no benchmark.");
}
