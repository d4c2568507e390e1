/// @file
/// Draws the map, and the footprint along a path.
#pragma once

#include <string>
#include <vector>

#include "lattice/footprint.hpp"

namespace lattice {

/// The SVG document. Poses are those of `Query::poses`; `path` may be empty.
std::string draw(const CostMap& map, const Footprint& footprint, const Pose& start,
                 const Pose& goal, const std::vector<Pose>& path, const std::string& caption);

}  // namespace lattice
