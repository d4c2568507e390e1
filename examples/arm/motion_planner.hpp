/// @file
/// Plans a motion with one strategy, or with several in turn.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include <gepase/options.hpp>
#include <gepase/result.hpp>

#include "arm/problem.hpp"

namespace gepase {
class ChromeTrace;
}

namespace arm {

/// The paper's w and ε.
inline constexpr double paper_weight = 100;

/// Strategies that between them suit most problems. A greedy search in many dimensions either gets
/// through at once or fills a local minimum, and a minimum of one strategy is seldom another's.
std::vector<Strategy> portfolio();

struct PlanSettings {
  /// Several take turns, with a budget of evaluations that doubles each time round.
  std::vector<Strategy> strategies = portfolio();
  std::optional<double> timeout = std::nullopt;  ///< In seconds, for everything.
  /// If set, the search that finds a path goes on to improve it, and calls this after each round.
  std::function<void(double cost, double seconds)> on_improvement = nullptr;
  gepase::ChromeTrace* trace = nullptr;
};

struct Plan {
  /// Of the last search, but with the statistics of all, and the time of the setup too.
  gepase::Result<Environment> result;
  /// From the exact start to a goal, to be joined by straight lines. Empty if none was found.
  std::vector<Joints> path;
};

class MotionPlanner {
 public:
  explicit MotionPlanner(const gepase::Options& options);
  ~MotionPlanner();

  /// Throws InvalidProblem.
  Plan plan(const Problem& problem, const PlanSettings& settings);

 private:
  struct Searches;
  std::unique_ptr<Searches> searches_;
};

/// Leaves out the poses of a free path that a straight line can pass by.
std::vector<Joints> shortcut(const CollisionModel& model, const std::vector<Joints>& path);

/// In joint space.
double path_length(const Arm& arm, const std::vector<Joints>& path);

}  // namespace arm
