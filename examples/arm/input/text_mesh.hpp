/// @file
/// What Assimp cannot be trusted with: it passes over whatever it does not expect in a mesh.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "arm/geometry.hpp"
#include "arm/input/source.hpp"

namespace arm {

// These two take decoded text in lower case. They account for every vertex and face, or throw an
// example::InputError with its line. They count the triangles before they read any.

std::vector<Triangle> text_stl_triangles(const std::string& text,
                                         const std::filesystem::path& file);
std::vector<Triangle> obj_triangles(const std::string& text, const std::filesystem::path& file,
                                    Warnings& warnings);

/// From text or binary. Assimp hangs on a PLY header that is cut short, and makes up a body's end.
std::vector<Triangle> ply_triangles(const std::string& bytes, const std::filesystem::path& file,
                                    Warnings& warnings);

/// Assimp trusts COLLADA's counts, follows the nodes that it instances without any limit, and
/// passes over a reference to nothing. Returns the text for Assimp. Throws example::InputError.
std::string checked_collada(const Source& source, Warnings& warnings);

}  // namespace arm
