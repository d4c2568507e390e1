/// @file
/// The convex pieces that every shape is made of, and the gap between two of them.
#pragma once

#include "arm/geometry.hpp"

namespace arm {

/// Things that only touch, such as a carried box and the table under it, do not collide.
inline constexpr double touch = 1e-6;

/// A box, cylinder, sphere, cone or plane as a `Shape` has them, or with `Kind::mesh` a triangle.
struct Convex {
  Shape::Kind kind;
  Vector half;
  Vector centre;
  Eigen::Matrix3d columns;  ///< Its axes, or a triangle's corners less `centre`.

  [[nodiscard]] Convex moved(const Pose& by) const {
    return {kind, half, by.linear() * centre + by.translation(), by.linear() * columns};
  }
};

/// The point that lies farthest along `direction`. A sphere counts as its centre, and so does a
/// plane, which is only ever asked along its normal.
Vector support(const Convex& piece, const Vector& direction);

/// A quick lower bound on the distance between two pieces that are not triangles, from their
/// shadows on a few axes. It is zero or less if these all overlap.
double shadow_gap(const Convex& a, const Convex& b);

/// A lower bound on the distance between two pieces less `margin`, which is negative exactly if
/// they overlap or are nearer than that. It is close to the truth, or else at least `enough`.
double convex_gap(const Convex& a, const Convex& b, double margin, double enough);

}  // namespace arm
