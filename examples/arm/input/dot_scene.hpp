/// @file
/// Reads the text that RViz exports as a `.scene` file.
#pragma once

#include <string>
#include <vector>

#include "arm/input/objects.hpp"
#include "arm/input/source.hpp"

namespace arm {

struct ExportedObject {
  std::string id;
  Pose pose;
  ObjectParts parts;
};

/// By its first lines, which YAML cannot have.
bool is_dot_scene(const Source& source);

/// With or without the objects' poses and subframes, which older files lack. Throws
/// example::InputError.
std::vector<ExportedObject> read_dot_scene(const Source& source, ShapeMaker& maker);

}  // namespace arm
