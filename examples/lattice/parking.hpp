/// @file
/// The built-in problem: a car that has to turn round in a street and park between two others.
#pragma once

#include "lattice/footprint.hpp"
#include "lattice/primitives.hpp"
#include "lattice/world.hpp"

namespace lattice {

World street();

/// About the middle of the rear axle.
Footprint car_footprint();

/// Forwards and backwards on 16 headings: straight on, and a turn to each neighbouring heading.
PrimitiveSet car_primitives();

}  // namespace lattice
