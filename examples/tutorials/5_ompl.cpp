// An OMPL planner: gepase searches a growing roadmap, and SimpleSetup runs it.
//
// It needs no fewer collision checks than OMPL's own planners, but spreads them over threads.
// It takes any starts and any kind of goal. Its limits: it stops at the first path, ignores the
// optimization objective, begins each solve() with a new roadmap, and gives no PlannerData.
// To build a copy: g++ -std=c++20 -O2 -pthread -I include -I /usr/include/ompl-1.5
//                      -I /usr/include/eigen3 5_ompl.cpp -lompl
#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstdio>
#include <thread>
#include <vector>

#include <gepase/gepase.hpp>
#include <ompl/base/spaces/RealVectorStateSpace.h>
#include <ompl/geometric/SimpleSetup.h>
#include <ompl/geometric/planners/rrt/RRTConnect.h>

namespace ob = ompl::base;
namespace og = ompl::geometric;

// No edge is checked until the search asks.
struct Roadmap {
  using State = std::size_t;   // a vertex
  using Action = std::size_t;  // the neighbour to go to
  // A goal of OMPL's may measure its distance in any way, so that only guides the search.
  static constexpr bool heuristic_is_consistent = false;
  struct Vertex {
    ob::ScopedState<> state;
    bool is_goal = false;
    double to_goal = 0;
    std::vector<Action> neighbours{};  // only grows at its end, so the cache knows the older edges
  };
  ob::SpaceInformationPtr space;
  ob::GoalPtr goal;
  std::vector<Vertex> vertices{};

  // Joins it to the ten nearest, as OMPL's PRM does. A fixed radius fails with many joints.
  State add(const ob::State* state, bool is_goal = false) {
    const State added = vertices.size();
    Vertex& vertex = vertices.emplace_back(Vertex{{space->getStateSpace(), state}});
    vertex.is_goal = is_goal || goal->isSatisfied(state, &vertex.to_goal);
    if (vertex.to_goal > 1e300) vertex.to_goal = 0;  // This goal knows no distance.
    std::vector<std::pair<double, State>> nearest(added);
    for (State other = 0; other < added; ++other) nearest[other] = {distance(added, other), other};
    const auto last = nearest.begin() + std::min<std::ptrdiff_t>(10, std::ssize(nearest));
    std::ranges::partial_sort(nearest, last);
    for (auto other = nearest.begin(); other != last; ++other) {
      vertex.neighbours.push_back(other->second);
      vertices[other->second].neighbours.push_back(added);
    }
    return added;
  }
  const ob::State* at(State vertex) const { return vertices[vertex].state.get(); }
  double distance(State from, State to) const { return space->distance(at(from), at(to)); }

  const std::vector<Action>& actions(State from) const { return vertices[from].neighbours; }
  std::optional<gepase::Successor<State>> predict(State from, Action to) const {
    return {{to, distance(from, to)}};
  }
  // Your state validity checker must be thread-safe, as OMPL asks anyway.
  std::optional<gepase::Successor<State>> evaluate(State from, Action to) const {
    return space->checkMotion(at(from), at(to)) ? predict(from, to) : std::nullopt;
  }
  double heuristic(State v) const { return is_goal(v) ? 0 : std::max(0.0, vertices[v].to_goal); }
  bool is_goal(State v) const { return vertices[v].is_goal; }
};

class RoadmapPlanner : public ob::Planner {
 public:
  RoadmapPlanner(const ob::SpaceInformationPtr& space, std::size_t threads)
      : ob::Planner(space, "gepase on " + std::to_string(threads)), threads_(threads) {
    specs_.approximateSolutions = specs_.directed = true;
  }

  ob::PlannerStatus solve(const ob::PlannerTerminationCondition& stop) override {
    checkValidity();
    pis_.restart();
    Roadmap map{si_, pdef_->getGoal()};
    std::vector<std::size_t> starts;
    while (const ob::State* start = pis_.nextStart()) starts.push_back(map.add(start));
    if (starts.empty()) return ob::PlannerStatus::INVALID_START;

    gepase::EdgeCache<Roadmap> cache;
    gepase::Planner<Roadmap> planner(
        {.algorithm = gepase::Algorithm::speculative, .threads = threads_, .weight = 2}, cache);
    std::vector<std::size_t> best = {starts.front()};
    for (ob::ScopedState<> sample(si_); !stop;) {
      for (int count = 0; count < 50; ++count) {
        if (const auto* goal = count % 10 == 0 ? pis_.nextGoal() : nullptr) map.add(goal, true);
        sample.random();
        map.add(sample.get());
      }
      const auto result = planner.plan_from(map, starts, {.cancel = [&] { return stop(); }});
      const auto& found = result.path ? result.path : result.closest;
      if (found && map.heuristic(found->states.back()) <= map.heuristic(best.back())) {
        best = found->states;
      }
      if (result.path) break;
    }
    const bool no_goal = std::ranges::none_of(map.vertices, &Roadmap::Vertex::is_goal);
    if (no_goal && pis_.getSampledGoalsCount() > 0) return ob::PlannerStatus::INVALID_GOAL;
    const bool approximate = !map.is_goal(best.back());
    if (approximate && map.heuristic(best.back()) == 0) return ob::PlannerStatus::TIMEOUT;
    const auto path = std::make_shared<og::PathGeometric>(si_);
    for (const std::size_t vertex : best) path->append(map.at(vertex));
    pdef_->addSolutionPath(path, approximate, map.heuristic(best.back()), getName());
    return {true, approximate};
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
