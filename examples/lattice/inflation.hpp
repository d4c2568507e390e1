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

/// The radius as Nav2 uses it: rounded up to whole cells. In cells.
int inflation_cells(const World& world, double radius);

/// Fills in the map's `inflation`. As in Nav2, unknown cells are not obstacles here.
void inflate(World& world, const Inflation& inflation);

}  // namespace lattice
