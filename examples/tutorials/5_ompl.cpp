// An OMPL planner: gepase searches a growing roadmap, and SimpleSetup runs it.
// It spreads the collision checks over threads. It stops at the first path, ignores the
// optimization objective, and gives no PlannerData. Each solve() goes on from the last one.
// To build a copy: g++ -std=c++20 -O2 -pthread -I include -I /usr/include/ompl-1.5
//                      -I /usr/include/eigen3 5_ompl.cpp -lompl
#include <algorithm>
#include <atomic>
#include <cstdio>
#include <thread>

#include <gepase/gepase.hpp>
#include <ompl/base/spaces/RealVectorStateSpace.h>
#include <ompl/geometric/SimpleSetup.h>
#include <ompl/geometric/planners/rrt/RRTConnect.h>
namespace ob = ompl::base;
namespace og = ompl::geometric;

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
  // Your checker must be thread-safe. `from` may be a guess, and checkMotion needs a valid state.
  std::optional<gepase::Successor<State>> evaluate(State from, Action to) const {
    const bool is_free = space->isValid(at(from)) && space->checkMotion(at(from), at(to));
    return is_free ? predict(from, to) : std::nullopt;
  }
  double heuristic(State v) const { return is_goal(v) ? 0 : std::max(0.0, vertices[v].to_goal); }
  bool is_goal(State v) const { return vertices[v].is_goal; }
};

class RoadmapPlanner : public ob::Planner {
 public:
  RoadmapPlanner(const ob::SpaceInformationPtr& space, std::size_t threads)
      : ob::Planner(space, "gepase on " + std::to_string(threads)),
        planner_({gepase::Algorithm::speculative, threads, /*weight=*/2}, cache_) {
    specs_.approximateSolutions = specs_.directed = specs_.multithreaded = true;
  }
  void setProblemDefinition(const ob::ProblemDefinitionPtr& problem) override {
    pdef_ = problem;
    clear();
  }
  void clear() override {
    ob::Planner::clear();
    search_.reset();
    cache_.clear();
    map_ = {si_, pdef_ ? pdef_->getGoal() : nullptr};
    starts_ = best_ = {};
  }
  ob::PlannerStatus solve(const ob::PlannerTerminationCondition& stop) override {
    checkValidity();
    if (map_.goal != pdef_->getGoal()) clear();
    if (pis_.haveMoreStartStates()) search_.reset();  // The map must not change under a search.
    while (const ob::State* start = pis_.nextStart()) starts_.push_back(map_.add(start));
    if (starts_.empty()) return ob::PlannerStatus::INVALID_START;
    if (best_.empty()) best_ = {starts_.front()};
    // OMPL counts each call of `stop` as an iteration, so it cannot be gepase's `cancel`.
    for (ob::ScopedState<> sample(si_); !map_.is_goal(best_.back()) && !stop;) {
      if (!search_ || search_->finished()) {
        for (int count = 0; count < 50; ++count) {
          if (auto* goal = count % 10 == 0 ? pis_.nextGoal() : nullptr) map_.add(goal, true);
          sample.random();
          map_.add(sample.get());
        }
        search_ = planner_.search_from(map_, starts_);
      }
      const auto result = search_->run({.timeout = std::chrono::milliseconds(5)});
      const auto& way = (result.path ? result.path : result.closest).value().states;
      if (map_.heuristic(way.back()) <= map_.heuristic(best_.back())) best_ = way;
    }
    const bool no_goal = std::ranges::none_of(map_.vertices, &Roadmap::Vertex::is_goal);
    if (no_goal && pis_.getSampledGoalsCount() > 0) return ob::PlannerStatus::INVALID_GOAL;
    const bool approximate = !map_.is_goal(best_.back());
    if (approximate && map_.heuristic(best_.back()) == 0) return ob::PlannerStatus::TIMEOUT;
    const auto path = std::make_shared<og::PathGeometric>(si_);
    for (const std::size_t vertex : best_) path->append(map_.at(vertex));
    pdef_->addSolutionPath(path, approximate, map_.heuristic(best_.back()), getName());
    return {true, approximate};
  }

 private:
  Roadmap map_;
  std::vector<std::size_t> starts_, best_;
  gepase::EdgeCache<Roadmap> cache_;
  gepase::Planner<Roadmap> planner_;
  std::optional<gepase::Search<Roadmap>> search_;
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
  ob::ScopedState<> start(plane), goal(plane);
  setup.setStartAndGoalStates(start = {0.1, 0.1}, goal = {0.9, 0.1});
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
