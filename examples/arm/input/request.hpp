/// @file
/// Makes a problem from a user's URDF, SRDF, planning scene and motion plan request.
#pragma once

#include <cstddef>
#include <optional>

#include "arm/input/source.hpp"
#include "arm/problem.hpp"

namespace arm {

struct Sources {
  Source urdf;
  std::optional<Source> srdf;   ///< Without it, every joint is planned for.
  std::optional<Source> scene;  ///< A moveit_msgs/PlanningScene. Without it, the world is empty.
  Source request;               ///< A moveit_msgs/MotionPlanRequest.
};

struct Request {
  Problem problem;
  std::optional<double> allowed_time;
  Warnings warnings;
  std::filesystem::path file;
  std::size_t start_line;
  std::size_t goal_line;

  /// The same complaint, with its place in the request.
  [[nodiscard]] example::InputError locate(const InvalidProblem& fault) const {
    return {file, fault.end() == InvalidProblem::End::start ? start_line : goal_line, fault.what()};
  }
};

/// Throws example::InputError, also for whatever is not supported.
Request read_request(const Sources& sources);

}  // namespace arm
