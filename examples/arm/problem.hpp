/// @file
/// A motion to plan, and what has to be worked out about it before a search.
#pragma once

#include <stdexcept>
#include <string>
#include <vector>

#include "arm/collision.hpp"
#include "arm/goal.hpp"

namespace arm {

struct Problem {
  Arm arm;
  Scene scene;
  Joints start;
  std::vector<Goal> goals;  ///< Any one will do.
};

/// The start or the goal is in collision, beyond a limit or out of reach.
class InvalidProblem : public std::runtime_error {
 public:
  enum class End { start, goal };

  InvalidProblem(End end, const std::string& cause) : std::runtime_error(cause), end_(end) {}

  /// For an end in collision.
  InvalidProblem(End end, const std::vector<NamePair>& contacts);

  [[nodiscard]] End end() const { return end_; }

  /// Short lines with the overlapping pairs that `what()` has no room for.
  [[nodiscard]] const std::vector<std::string>& more() const { return more_; }

 private:
  InvalidProblem(End end, std::vector<std::string> lines);

  End end_;
  std::vector<std::string> more_;
};

/// A problem whose ends have been checked.
class Setup {
 public:
  /// Borrows `problem`. Throws InvalidProblem, with the joint or the things that collide.
  explicit Setup(const Problem& problem);

  [[nodiscard]] const CollisionModel& model() const { return model_; }

  /// Poses that meet a goal and are free of collision. There is at least one.
  [[nodiscard]] const std::vector<Joints>& goal_poses() const { return goal_poses_; }

 private:
  void find_goal_poses(CollisionChecker& checker);

  const Problem& problem_;
  CollisionModel model_;
  std::vector<Joints> goal_poses_;
};

/// The point that leads the arm through the workspace: the one that a goal places, or else the
/// middle of what the last joint carries.
Mount tip_of(const Problem& problem);

}  // namespace arm
