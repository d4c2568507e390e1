/// @file
/// Goals as MoveIt states them, and the inverse kinematics that meets them.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <vector>

#include "arm/robot.hpp"

struct nlopt_opt_s;  // NOLINT(readability-identifier-naming): NLopt's.

namespace arm {

struct JointConstraint {
  std::size_t variable;
  double position;
  double below = 0;  ///< Tolerances.
  double above = 0;
};

/// The origin of `point` lies in one of the shapes.
struct PositionConstraint {
  Mount point;
  std::vector<Shape> region;
  std::size_t frame = 0;  ///< The arm's frame that the region is given in, and moves with.
};

/// The turn from `target` to `mount` is within `tolerance` about each of three axes.
struct OrientationConstraint {
  Mount mount;
  Rotation target;
  Vector tolerance;
  bool euler = true;  ///< The turn is measured in XYZ Euler angles, or else as a rotation vector.
  Rotation axes =
      Rotation::Identity();  ///< Takes a rotation vector from the target's axes to those.
  std::size_t frame = 0;     ///< The arm's frame that the target is given in, and turns with.
};

/// Holds where all its constraints hold.
struct Goal {
  std::vector<JointConstraint> joints;
  std::vector<PositionConstraint> positions;
  std::vector<OrientationConstraint> orientations;

  static Goal at_joints(const Joints& joints);

  /// To within a millimetre and 0.01 radians.
  static Goal at_pose(const Mount& mount, const Pose& pose);

  /// The same goal, but aimed at random values within `share` of its joints' tolerances.
  [[nodiscard]] Goal aimed_aside(const Arm& arm, double share, std::mt19937& random) const;

  [[nodiscard]] bool needs_ik() const { return !positions.empty() || !orientations.empty(); }
};

/// Inverse kinematics within the joint limits, by NLopt's SLSQP. Each thread needs its own.
class IkSolver {
 public:
  /// Borrows `arm`.
  explicit IkSolver(const Arm& arm);

  /// Joint values that meet the goal, found by descent from `seed`. It does not look at collisions.
  /// The same arguments give the same answer.
  std::optional<Joints> solve(const Goal& goal, Joints seed);

 private:
  /// The squared distance from the goal, and its gradient unless that is null.
  double error(const double* values, double* gradient);
  [[nodiscard]] bool meets_pose(const Joints& joints);

  const Arm& arm_;
  std::unique_ptr<nlopt_opt_s, void (*)(nlopt_opt_s*)> optimiser_;
  const Goal* goal_ = nullptr;
  Joints joints_;
  std::vector<Pose> frames_;
};

}  // namespace arm
