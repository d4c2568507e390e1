/// @file
/// Turns primitives and a footprint into a world's `Lattice`, and its poses into metres.
#pragma once

#include <string>
#include <vector>

#include "lattice/environment.hpp"
#include "lattice/footprint.hpp"
#include "lattice/primitives.hpp"
#include "lattice/world.hpp"

namespace lattice {

class Robot {
 public:
  /// Borrows `world`. Throws InputError if the three do not go together or are past the limits.
  /// Messages about the footprint name `flag`.
  Robot(const World& world, const PrimitiveSet& set, const Footprint& footprint,
        std::string flag = "--footprint");

  [[nodiscard]] const World& world() const { return world_; }
  [[nodiscard]] const std::vector<double>& headings() const { return headings_; }
  [[nodiscard]] const Steering& steering() const { return steering_; }
  [[nodiscard]] const Lattice& lattice() const { return lattice_; }

  /// In cells.
  [[nodiscard]] const Footprint& footprint() const { return footprint_; }

  /// Empty, or why this robot might pass through a thin wall.
  [[nodiscard]] const std::string& warning() const { return warning_; }

  /// In cells from the centre of cell (0, 0).
  [[nodiscard]] Pose pose_of(const State& state) const;

  /// A primitive's poses, likewise, as if it started there.
  [[nodiscard]] const std::vector<Pose>& route(Environment::Action action) const {
    return routes_[action];
  }

  /// Such a pose in metres, in the map's frame, with θ from 0 to 2π.
  [[nodiscard]] Pose in_metres(const Pose& pose) const;

 private:
  [[nodiscard]] std::vector<Pose> route_of(const Primitive& primitive) const;
  [[nodiscard]] std::vector<Cell> sbpl_cells(const Primitive& primitive);
  void add(const Primitive& primitive, const std::vector<Pose>& route, Cost cost);

  const World& world_;
  std::vector<double> headings_;
  Steering steering_;
  std::string flag_;
  Footprint footprint_;
  Lattice lattice_;
  std::vector<std::vector<Pose>> routes_;  ///< By action, in cells.
  std::string warning_;
};

}  // namespace lattice
