/// @file
/// Whether two pieces stay apart while one joint moves them against each other.
#pragma once

#include "arm/shapes/convex.hpp"

namespace arm {

/// A turn about z, or a slide along it, by up to `half` either way.
struct Sweep {
  bool slides;
  double half;

  /// How far it can move a point of the piece.
  [[nodiscard]] double travel(const Convex& piece) const;

  /// Whether the two stay more than `margin` apart however far the joint goes, as surfaces do that
  /// glide past each other. False proves nothing.
  /// A piece that is no triangle counts as its box.
  [[nodiscard]] bool glides(const Convex& a, const Convex& b, double margin) const;
};

}  // namespace arm
