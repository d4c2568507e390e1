/// @file
/// Plans a motion: runs the searches, within one time limit, and gathers their statistics.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include <gepase/options.hpp>
#include <gepase/result.hpp>

#include "arm/problem.hpp"
#include "arm/search/paper.hpp"
#include "arm/search/strategy.hpp"

namespace gepase {
class ChromeTrace;
}

namespace arm {

enum class Method {
  trees,  ///< Short searches from both ends, for any robot.
  paper,  ///< The paper's one search, on a lattice.
};

/// The options that suit a method best, on all the processors.
gepase::Options default_options(Method method = Method::trees);

struct PlanSettings {
  Method method = Method::trees;
  /// Whether the trees first try to move the robot's branches one after the other.
  bool by_branch = true;
  std::optional<double> timeout = std::nullopt;  ///< In seconds, for everything.
  /// If set, the search goes on to a path of fewer lines, and calls this after each round.
  std::function<void(double cost, double seconds)> on_improvement = nullptr;
  gepase::ChromeTrace* trace = nullptr;
};

struct Plan {
  /// Of all the searches together, with the time of the set-up too. A path costs its number of
  /// straight lines.
  gepase::Result<Environment> result;
  /// From the exact start to a goal, to be joined by straight lines. Empty if none was found.
  std::vector<Joints> path;
  /// If the trees found the path, the last strategy that they had to call on.
  std::optional<Strategy> needed;
};

/// With `Algorithm::speculative`, a plan that no timeout ends is the same at any thread count.
class MotionPlanner {
 public:
  explicit MotionPlanner(const gepase::Options& options = default_options());
  ~MotionPlanner();

  /// Throws InvalidProblem.
  Plan plan(const Problem& problem, const PlanSettings& settings);

 private:
  struct Planners;
  std::unique_ptr<Planners> planners_;
};

/// Leaves out the poses of a free path that a straight line can pass by.
std::vector<Joints> shortcut(const CollisionModel& model, const std::vector<Joints>& path);

/// In joint space.
double path_length(const Arm& arm, const std::vector<Joints>& path);

}  // namespace arm
