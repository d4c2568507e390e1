/// @file
/// Reads the collision geometry of a URDF's links.
#pragma once

#include <map>
#include <tuple>
#include <utility>
#include <vector>

#include "arm/input/packages.hpp"
#include "arm/input/xml.hpp"
#include "arm/robot.hpp"

namespace arm {

/// The `<origin>` of a joint or of a `<collision>`. Throws example::InputError.
Pose origin_of(const XmlElement& parent);

/// Reads each mesh once.
class LinkShapes {
 public:
  explicit LinkShapes(Packages packages) : packages_(std::move(packages)) {}

  /// Gives a link the shapes of its `<link>`. Throws example::InputError.
  void add(Link& link, const XmlElement& element);

  [[nodiscard]] std::size_t count() const { return count_; }
  [[nodiscard]] const std::vector<std::filesystem::path>& mesh_files() const { return mesh_files_; }

 private:
  void add_mesh(Link& link, const XmlElement& shape, const Pose& pose);

  Packages packages_;
  std::vector<std::filesystem::path> mesh_files_;
  std::map<std::tuple<std::string, double, double, double>, std::optional<Shape>> meshes_;
  std::size_t count_ = 0;
  std::size_t triangles_ = 0;
};

}  // namespace arm
