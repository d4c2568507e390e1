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

/// Where something was given: a line of a file, or a flag.
struct Origin {
  std::filesystem::path file;
  std::size_t line = 0;

  [[nodiscard]] example::InputError error(const std::string& cause) const {
    return {file, line, cause};
  }
};

struct Request {
  Problem problem;
  std::optional<double> allowed_time;
  Origin start;
  Origin goal;

  /// The same complaint, with its place.
  [[nodiscard]] example::InputError locate(const InvalidProblem& fault) const {
    return (fault.end() == InvalidProblem::End::start ? start : goal).error(fault.what());
  }
};

/// A request as flags give it. The poses are as for `read_pose`.
struct TypedRequest {
  std::string group;  ///< May be empty if there is one group or none.
  std::optional<std::string> start;
  std::string goal;
};

/// A robot that stands still.
struct Posture {
  Robot robot;
  RobotState state;
};

// All of these throw example::InputError, also for whatever is not supported. `warnings` then holds
// those up to that point, which may explain it.

/// Reads neither the scene nor the request.
Description read_description(const Sources& sources, Warnings& warnings);

Request read_request(const Description& description, const std::optional<Source>& scene,
                     const Source& request, Warnings& warnings);

Request read_request(const Description& description, const std::optional<Source>& scene,
                     const TypedRequest& request, Warnings& warnings);

/// The start, of a request that needs no goal. Without a start, each joint that the scene does not
/// place is at 0 or at its nearest limit.
Posture read_start(const Description& description, const std::optional<Source>& scene,
                   const TypedRequest& request, Warnings& warnings);

/// Both steps.
Request read_request(const Sources& sources, Warnings& warnings);

/// Both steps, for a caller with no use for warnings.
Request read_request(const Sources& sources);

}  // namespace arm
