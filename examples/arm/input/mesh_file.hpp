/// @file
/// Reads STL, OBJ, COLLADA and PLY meshes.
#pragma once

#include <filesystem>
#include <vector>

#include "arm/geometry.hpp"
#include "arm/input/source.hpp"

namespace arm {

/// `max_triangles` at most, and none only if an STL file says so. As in RViz, a COLLADA file's unit
/// counts and its up axis does not. Opens no other file. Throws example::InputError.
std::vector<Triangle> read_mesh(const std::filesystem::path& file, Warnings& warnings);

}  // namespace arm
