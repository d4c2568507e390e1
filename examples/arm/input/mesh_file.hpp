/// @file
/// Reads STL, OBJ and COLLADA meshes.
#pragma once

#include <filesystem>
#include <vector>

#include "arm/geometry.hpp"
#include "arm/input/warnings.hpp"

namespace arm {

/// One triangle at least and `max_triangles` at most. As in RViz, a COLLADA file's unit counts and
/// its up axis does not. Opens no other file. Throws example::InputError.
std::vector<Triangle> read_mesh(const std::filesystem::path& file, Warnings& warnings);

}  // namespace arm
