/// @file
/// Cuts a mesh's face into triangles.
#pragma once

#include <vector>

#include "arm/geometry.hpp"

namespace arm {

/// Appends two triangles fewer than there are `corners`, which must be three or more. They cover
/// the polygon, and nothing else unless it crosses or touches itself.
void cut_polygon(const std::vector<Vector>& corners, std::vector<Triangle>& triangles);

}  // namespace arm
