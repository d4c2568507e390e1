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
#include "arm/search/shortener.hpp"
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

/// What an anytime plan has after a round.
struct Improvement {
  double cost;
  double length;
  double seconds;
};

struct PlanSettings {
  Method method = Method::trees;
  /// Whether the trees first try to move the robot's branches one after the other.
  bool by_branch = true;
  std::optional<double> timeout = std::nullopt;  ///< In seconds, for everything.
  bool shorten = false;  ///< Whether to make the path shorter in joint space.
  /// If set, the plan goes on improving and calls this each time. The trees lower the length until
  /// the timeout, and the paper's search lowers the cost.
  std::function<void(const Improvement&)> on_improvement = nullptr;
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
  /// Without a path, what stood in the way.
  Blocks blocks{};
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

}  // namespace arm
