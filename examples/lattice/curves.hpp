/// @file
/// A car's shortest curves, from OMPL. Only curves.cpp sees its headers.
#pragma once

#include <array>
#include <functional>

#include "lattice/pose.hpp"

namespace lattice {

struct Arc {
  int side = 0;       ///< 1 steers left, -1 right and 0 straight on.
  double length = 0;  ///< Negative when the car backs.
};

/// Gives the arcs from one pose to another; those that it does not need have no length. Several
/// threads may call it concurrently.
using CurveFinder = std::function<std::array<Arc, 5>(const Pose& from, const Pose& to)>;

/// Dubins curves, or Reeds-Shepp curves for a car that `reverses`.
CurveFinder shortest_curves(double turning_radius, bool reverses);

}  // namespace lattice
