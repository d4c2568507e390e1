/// @file
/// The shapes of links and objects. Lengths are in metres.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <vector>

#include <Eigen/Geometry>

namespace arm {

using Vector = Eigen::Vector3d;
using Rotation = Eigen::Matrix3d;
using Pose = Eigen::Isometry3d;
using Triangle = std::array<Vector, 3>;

struct Sphere {
  Vector centre;
  double radius;
};

/// Its edges run along the axes.
struct Cube {
  Vector centre;
  double half;
};

class PieceTree;

/// Every shape lies within the box of `half` about its pose. The axis of a cylinder or a cone, and
/// a plane's normal, is z, and a cone points up. A plane and a mesh are surfaces, and the others
/// solids.
struct Shape {
  enum class Kind { box, cylinder, sphere, cone, plane, mesh, voxels };

  Kind kind;
  Vector half;  ///< Half its extent along each of its own axes.
  Pose pose;
  std::shared_ptr<const PieceTree> pieces = nullptr;  ///< A mesh's triangles, or the voxels.

  static Shape box(const Vector& size, const Pose& pose) { return {Kind::box, size / 2, pose}; }
  static Shape cylinder(double height, double radius, const Pose& pose) {
    return {Kind::cylinder, {radius, radius, height / 2}, pose};
  }
  static Shape sphere(double radius, const Pose& pose) {
    return {Kind::sphere, Vector::Constant(radius), pose};
  }
  static Shape cone(double height, double radius, const Pose& pose) {
    return {Kind::cone, {radius, radius, height / 2}, pose};
  }
  static Shape plane(const Pose& pose) { return {Kind::plane, {1e6, 1e6, 0}, pose}; }

  /// The pieces, of which there must be one at least, are given in the frame of `pose`. The shape's
  /// own pose is at their middle.
  static Shape mesh(std::vector<Triangle> triangles, const Pose& pose);
  static Shape voxels(std::vector<Cube> cubes, const Pose& pose);

  /// Whether `excess` is exact.
  [[nodiscard]] bool is_simple() const { return kind != Kind::cone && !pieces; }

  /// From the nearest point of the shape to `point`, both in the shape's own frame. Zero inside.
  /// A cone counts as its cylinder here, and a mesh or voxels as their box.
  [[nodiscard]] Vector excess(const Vector& point) const {
    if (kind == Kind::box || kind > Kind::cone) return point - point.cwiseMax(-half).cwiseMin(half);
    const Vector radial(point.x(), point.y(), kind == Kind::sphere ? point.z() : 0);
    const double length = radial.norm();
    Vector beyond = radial * (length > half.x() ? 1 - half.x() / length : 0);
    if (kind != Kind::sphere) beyond.z() = point.z() - std::clamp(point.z(), -half.z(), half.z());
    return beyond;
  }

  [[nodiscard]] Vector to_local(const Vector& point) const {
    return pose.linear().transpose() * (point - pose.translation());
  }

  /// The length of `excess`, for a point in the frame that `pose` is given in.
  [[nodiscard]] double distance(const Vector& point) const {
    return excess(to_local(point)).norm();
  }

  /// Whether the shape itself, of whatever kind, comes within `clearance` of such a point.
  [[nodiscard]] bool is_within(const Vector& point, double clearance) const;

  /// A box round the shape, in that frame.
  [[nodiscard]] Eigen::AlignedBox3d bounds() const {
    const Vector reach = kind == Kind::sphere ? half : pose.linear().cwiseAbs() * half;
    return {pose.translation() - reach, pose.translation() + reach};
  }

  /// Of a sphere about the pose that holds the shape.
  [[nodiscard]] double bounding_radius() const;

  [[nodiscard]] Shape moved(const Pose& by) const { return {kind, half, by * pose, pieces}; }

  /// With `margin` added to `half`, which enlarges a box, a cylinder or a sphere by that much.
  [[nodiscard]] Shape grown(double margin) const {
    return {kind, half + Vector::Constant(margin), pose, pieces};
  }

  /// About its pose or, as in MoveIt, a mesh about the mean of its vertices.
  [[nodiscard]] Shape scaled(double factor) const;
};

inline Pose translation(double x, double y, double z) {
  return Pose(Eigen::Translation3d(x, y, z));
}

inline Pose rotation(double angle, const Vector& axis) {
  return Pose(Eigen::AngleAxisd(angle, axis));
}

/// A rotation that takes z to `axis`, a unit vector.
inline Pose with_z_along(const Vector& axis) {
  Pose pose = Pose::Identity();
  const Vector x = axis.unitOrthogonal();
  pose.linear() << x, axis.cross(x), axis;
  return pose;
}

}  // namespace arm
