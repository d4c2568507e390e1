/// @file
/// Turns shapes into the flat faces and the discs that a picture is made of.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <set>
#include <string_view>
#include <utility>
#include <vector>

#include "arm/geometry.hpp"

namespace arm {

enum class Style { object, body, start, between, goal, held };

/// A sphere, or a flat face that runs anticlockwise when it is seen from outside.
struct Patch {
  std::vector<Vector> corners;  ///< For a sphere, its centre.
  double radius;                ///< 0 for a face.
  Style style;
  std::string_view name;  ///< Of its object. Empty for a part of the robot.
  bool is_facet;          ///< One of a mesh's or an octomap's many faces.
};

/// Collects patches, and leaves out the detail that is finer than a given grain.
class Patches {
 public:
  /// Of a plane, it shows the part that lies next to `stage`.
  Patches(double grain, Sphere stage) : grain_(grain), stage_(std::move(stage)) {}

  /// Borrows `name`.
  void add(const Shape& shape, Style style, std::string_view name);

  [[nodiscard]] const std::vector<Patch>& all() const { return patches_; }

 private:
  using Faces = std::vector<std::vector<Vector>>;

  const Faces& facets_of(const Shape& shape, double grain);

  double grain_;
  Sphere stage_;
  std::vector<Patch> patches_;
  std::map<std::pair<const PieceTree*, double>, Faces> facets_;
  std::set<std::array<double, 8>> places_;  ///< Of the shapes so far, to the nearest grain.
};

}  // namespace arm
