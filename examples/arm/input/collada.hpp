/// @file
/// Checks a COLLADA file before Assimp reads it.
#pragma once

#include "arm/input/source.hpp"

namespace arm {

/// Assimp trusts the file's counts, and follows the nodes that it instances without any limit.
/// Warns of a unit that MoveIt or Assimp passes over. Throws example::InputError.
void check_collada(const Source& source, Warnings& warnings);

}  // namespace arm
