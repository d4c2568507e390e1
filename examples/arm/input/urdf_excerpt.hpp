/// @file
/// The parts of a URDF that planning needs, checked and written out again for urdfdom.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "arm/input/xml.hpp"

namespace arm {

/// On its own urdfdom names no lines, skips a <collision> that it cannot read, and fails over a
/// <visual> that does not matter here.
struct UrdfExcerpt {
  std::string text;
  std::map<std::string, const XmlElement*> joints;
  /// By link, the <mesh>, <box> or the like of each <collision>, in order.
  std::map<std::string, std::vector<const XmlElement*>> shapes;
};

/// Borrows `robot`. Throws example::InputError.
UrdfExcerpt excerpt_of(const XmlElement& robot, Warnings& warnings);

}  // namespace arm
