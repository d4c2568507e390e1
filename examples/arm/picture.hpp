/// @file
/// Draws a problem and its path.
#pragma once

#include <string>
#include <vector>

#include "arm/problem.hpp"

namespace arm {

/// An SVG of the scene and the arm along `path`: from the top, from the side and in perspective.
/// With an empty path it shows the arm at the start. Meshes and crowds of shapes are coarsened
/// until it takes less than a megabyte.
std::string draw(const Problem& problem, const std::vector<Joints>& path,
                 const std::string& caption);

}  // namespace arm
