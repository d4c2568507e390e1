/// @file
/// The last steps of a check of two convex pieces.
#pragma once

#include <array>
#include <cstddef>

#include "arm/shapes/convex.hpp"

namespace arm::exact {

/// Whether two pieces overlap by more than `touch`, by libccd. Neither is a plane.
bool overlap(const Convex& a, const Convex& b);

/// The points that GJK keeps. The GJK of libccd and FCL gives no lower bound on a distance.
class Simplex {
 public:
  /// Returns the point of their hull that is nearest to the origin, and keeps those that it needs.
  /// `point` must bring the hull nearer.
  Vector add(const Vector& point);

 private:
  std::array<Vector, 3> points_;
  std::size_t count_ = 0;
};

}  // namespace arm::exact
