/// @file
/// Nav2's inflation: costs that fall with the distance from the nearest obstacle.
#pragma once

#include "lattice/world.hpp"

namespace lattice {

/// In metres.
struct Inflation {
  double inscribed_radius = 0;
  double radius = 0;
  double scaling_factor = 0;
};

/// Raises the costs near obstacles. As in Nav2, unknown cells are not obstacles here. An SBPL map
/// first gets Nav2's thresholds, since its own may leave no cost between free and blocked.
void inflate(World& world, const Inflation& inflation);

}  // namespace lattice
