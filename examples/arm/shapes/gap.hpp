/// @file
/// How far apart two shapes of any kind are.
///
/// A gap is a lower bound on the distance. It is negative exactly for an overlap, and little work
/// goes into it once it is known to be at least `enough`. Below that it is about half the distance
/// or more. libccd decides whether solids overlap. The bounds come from a tree of boxes, from GJK's
/// separating planes, and for a sphere beside a primitive from a closed form.
#pragma once

#include "arm/shapes/sweep.hpp"

namespace arm {

/// `a_in_b` takes a's own frame to b's, so their poses are not read. The distance counts less
/// `margin`.
double shape_gap(const Shape& a, const Shape& b, const Pose& a_in_b, double margin, double enough);

/// `sphere` is given in the shape's own frame.
double sphere_gap(const Sphere& sphere, const Shape& shape, double enough);

/// Whether two shapes, with their poses in the sweep's frame, are sure to stay more than `margin`
/// apart.
bool stay_apart(const Shape& a, const Shape& b, const Sweep& sweep, double margin);

}  // namespace arm
