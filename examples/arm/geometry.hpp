/// @file
/// Spheres, boxes and cylinders, and the distances between them. Lengths are in metres.
#pragma once

#include <algorithm>
#include <cmath>

#include <Eigen/Geometry>

namespace arm {

using Vector = Eigen::Vector3d;
using Rotation = Eigen::Matrix3d;
using Pose = Eigen::Isometry3d;

struct Sphere {
  Vector centre;
  double radius;
};

/// A solid centred on its pose. A cylinder's axis is z.
struct Shape {
  enum class Kind { box, cylinder, sphere };

  Kind kind;
  Vector half;  ///< Half its extent along each of its own axes.
  Pose pose;

  static Shape box(const Vector& size, const Pose& pose) { return {Kind::box, size / 2, pose}; }
  static Shape cylinder(double height, double radius, const Pose& pose) {
    return {Kind::cylinder, {radius, radius, height / 2}, pose};
  }
  static Shape sphere(double radius, const Pose& pose) {
    return {Kind::sphere, Vector::Constant(radius), pose};
  }

  /// From the nearest point of the solid to `point`, both in the shape's own frame. Zero inside.
  [[nodiscard]] Vector excess(const Vector& point) const {
    if (kind == Kind::box) return point - point.cwiseMax(-half).cwiseMin(half);
    const Vector radial(point.x(), point.y(), kind == Kind::sphere ? point.z() : 0);
    const double length = radial.norm();
    Vector beyond = radial * (length > half.x() ? 1 - half.x() / length : 0);
    if (kind == Kind::cylinder) beyond.z() = point.z() - std::clamp(point.z(), -half.z(), half.z());
    return beyond;
  }

  [[nodiscard]] Vector to_local(const Vector& point) const {
    return pose.linear().transpose() * (point - pose.translation());
  }

  /// To a point in the frame that `pose` is given in. Zero inside.
  [[nodiscard]] double distance(const Vector& point) const {
    return excess(to_local(point)).norm();
  }

  [[nodiscard]] double bounding_radius() const {
    if (kind == Kind::box) return half.norm();
    return kind == Kind::cylinder ? std::hypot(half.x(), half.z()) : half.x();
  }

  [[nodiscard]] Shape moved(const Pose& by) const { return {kind, half, by * pose}; }

  /// Holds every point within `margin` of this shape.
  [[nodiscard]] Shape grown(double margin) const {
    return {kind, half + Vector::Constant(margin), pose};
  }

  /// The point of the solid that lies farthest along `direction`.
  [[nodiscard]] Vector support(const Vector& direction) const;
};

/// A quick lower bound on the distance between two solids, from their shadows on a few axes. It is
/// negative if these all overlap.
double separation(const Shape& a, const Shape& b);

/// Whether two solids overlap, by libccd's GJK.
bool overlap(const Shape& a, const Shape& b);

inline Pose translation(double x, double y, double z) {
  return Pose(Eigen::Translation3d(x, y, z));
}

inline Pose rotation(double angle, const Vector& axis) {
  return Pose(Eigen::AngleAxisd(angle, axis));
}

}  // namespace arm
