/// @file
/// What the collision checks ask of FCL, whose headers are slow to compile.
#pragma once

#include <array>
#include <cstddef>

#include "arm/shapes/convex.hpp"

namespace arm::exact {

/// Whether two pieces overlap by more than `touch`. Neither is a plane, and one at most a triangle.
bool overlap(const Convex& a, const Convex& b);

/// Zero if they meet.
double triangle_distance(const Convex& a, const Convex& b);

/// The points that GJK keeps.
class Simplex {
 public:
  /// Returns the point of their hull that is nearest to the origin, and keeps those that it needs.
  Vector add(const Vector& point);

 private:
  std::array<Vector, 4> points_;
  std::size_t count_ = 0;
};

}  // namespace arm::exact
