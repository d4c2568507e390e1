/// @file
/// Makes a problem from a user's URDF, SRDF, planning scene and motion plan request.
#pragma once

#include <cstddef>
#include <optional>

#include "arm/input/source.hpp"
#include "arm/input/srdf.hpp"
#include "arm/problem.hpp"

namespace arm {

struct Sources {
  Source urdf;
  std::optional<Source> srdf;            ///< Without it, every joint is planned for.
  std::optional<Source> scene;           ///< A moveit_msgs/PlanningScene, or RViz's export.
  Source request;                        ///< A moveit_msgs/MotionPlanRequest.
  std::optional<Source> joint_limits{};  ///< MoveIt's joint_limits.yaml.
  std::vector<std::filesystem::path> package_paths{};  ///< Where to look first for `package://`.
};

/// A robot with its meshes, which is worth reading only once for many requests.
struct Description {
  Robot robot;
  Semantics semantics;
  std::filesystem::path file;  ///< The SRDF, or else the URDF.
  bool has_srdf;
};

struct Request {
  Problem problem;
  std::optional<double> allowed_time;
  std::filesystem::path file;
  std::size_t start_line;
  std::size_t goal_line;

  /// The same complaint, with its place in the request.
  [[nodiscard]] example::InputError locate(const InvalidProblem& fault) const {
    return {file, fault.end() == InvalidProblem::End::start ? start_line : goal_line, fault.what()};
  }
};

// All of these throw example::InputError, also for whatever is not supported. `warnings` then holds
// those up to that point, which may explain it.

/// Reads neither the scene nor the request.
Description read_description(const Sources& sources, Warnings& warnings);

Request read_request(const Description& description, const std::optional<Source>& scene,
                     const Source& request, Warnings& warnings);

/// Both steps.
Request read_request(const Sources& sources, Warnings& warnings);

/// Both steps, for a caller with no use for warnings.
Request read_request(const Sources& sources);

}  // namespace arm
