/// @file
/// The robot's outline, and the cells that it sweeps.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "lattice/environment.hpp"
#include "lattice/pose.hpp"

namespace lattice {

/// The corners of a simple polygon, in either order. None: the robot is a point.
using Footprint = std::vector<Point>;

/// Reads Nav2's "[[X,Y],...]". Throws InputError, in the name of --footprint.
Footprint parse_footprint(const std::string& text);

/// A polygon just around the disc, by half a percent at most. A point if `radius` is 0.
Footprint disc_footprint(double radius);

/// With each side moved out by `padding`. Near an inner corner the outline then loops over itself,
/// which the functions below allow.
Footprint padded(const Footprint& footprint, double padding);

/// From the origin to the farthest corner.
double outer_radius(const Footprint& footprint);

/// From the origin to the nearest side. Nothing if the origin is outside.
std::optional<double> inner_radius(const Footprint& footprint);

/// The cells that the footprint overlaps on its way through `poses`, as pieces of rows, and perhaps
/// some that it misses by less than a fifth of a cell. To touch a cell is not to overlap it, except
/// for a point. Lengths are in cells, from the centre of cell (0, 0).
std::vector<Box> sweep(const Footprint& footprint, const std::vector<Pose>& poses);

/// About how many steps `sweep` takes.
double sweep_work(const Footprint& footprint, const std::vector<Pose>& poses);

}  // namespace lattice
