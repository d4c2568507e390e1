/// @file
/// The joints that a search moves, measured so that any two robots look alike to it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "arm/collision.hpp"

namespace arm {

/// A bit for each variable.
using Variables = std::uint64_t;

/// Some of an arm's joints. A change of one counts as the metres that it can move a part of the
/// robot, so a turn of the wrist is short and the same turn of the shoulder long.
class Space {
 public:
  struct Axis {
    std::size_t variable;
    double metres;  ///< For each unit of the joint's value.
    bool wraps;
  };

  /// Borrows `model`'s arm.
  Space(const CollisionModel& model, Variables variables);

  [[nodiscard]] const Arm& arm() const { return arm_; }
  [[nodiscard]] const std::vector<Axis>& axes() const { return axes_; }

  /// The size of what these joints move, in metres.
  [[nodiscard]] double reach() const { return reach_; }

  /// The last frame of each chain that these joints drive.
  [[nodiscard]] const std::vector<std::size_t>& hands() const { return hands_; }

  /// The length of the straight line, in metres.
  [[nodiscard]] double distance(const Joints& from, const Joints& to) const;

  /// The straight line, in metres along each axis.
  [[nodiscard]] Eigen::VectorXd way(const Joints& from, const Joints& to) const;

  /// `pose`, with these joints as they are in `source`.
  [[nodiscard]] Joints with_joints_of(Joints pose, const Joints& source) const;

  /// `pose`, moved by `metres` along each axis and stopped at the soft limits. A joint that is
  /// beyond one may only move back.
  [[nodiscard]] Joints moved(Joints pose, const Eigen::VectorXd& metres) const;

  /// Takes a direction in the world to the motion along the axes that carries `hand` that way and
  /// turns it least. `frames` are those of the present pose.
  [[nodiscard]] Eigen::MatrixX3d carrying(std::size_t hand, const std::vector<Pose>& frames) const;

 private:
  const Arm& arm_;
  std::vector<Axis> axes_;
  std::vector<std::size_t> hands_;
  double reach_ = 0;
};

/// The variables of each branch of the robot, such as Baxter's two arms. Joints that several
/// branches share, such as a torso's, go with the one that has the most joints.
std::vector<Variables> branches(const Arm& arm);

}  // namespace arm
