/// @file
/// STL and OBJ as text, in which Assimp passes over what it does not expect.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "arm/geometry.hpp"
#include "arm/input/warnings.hpp"

namespace arm {

// Both take decoded text in lower case. They account for every vertex and face, or throw an
// example::InputError with its line. They count the triangles before they read any.

/// Once each vertex is checked, nothing is left for a library to do.
std::vector<Triangle> text_stl_triangles(const std::string& text,
                                         const std::filesystem::path& file);

/// The vertices and the faces alone, in the one spelling that Assimp is sure to read.
std::string plain_obj(const std::string& text, const std::filesystem::path& file,
                      Warnings& warnings);

}  // namespace arm
