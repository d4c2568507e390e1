/// @file
/// Turns primitives and a footprint into a world's `Lattice`, and translates between its states and
/// metres.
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
  Robot(const World& world, const PrimitiveSet& set, const Footprint& footprint);

  [[nodiscard]] const Lattice& lattice() const { return lattice_; }

  /// In cells.
  [[nodiscard]] const Footprint& footprint() const { return footprint_; }

  /// Empty, or why this robot might pass through a thin wall.
  [[nodiscard]] const std::string& warning() const { return warning_; }

  /// The nearest state. Throws InputError, with `name` in it, if the robot cannot stand there.
  [[nodiscard]] State state_at(const End& end, const std::string& name) const;

  /// In cells from the centre of cell (0, 0).
  [[nodiscard]] Pose pose_of(const State& state) const;

  /// Every pose on the way, likewise.
  [[nodiscard]] std::vector<Pose> poses(const State& start,
                                        const std::vector<Environment::Action>& actions) const;

  /// Such a pose in metres, in the map's frame, with θ from 0 to 2π.
  [[nodiscard]] Pose in_metres(const Pose& pose) const;

 private:
  [[nodiscard]] std::vector<Pose> route_of(const Primitive& primitive) const;
  [[nodiscard]] std::vector<Cell> sbpl_cells(const Primitive& primitive);
  void add(const Primitive& primitive, const std::vector<Pose>& route, Cost cost);

  const World& world_;
  std::vector<double> headings_;
  Footprint footprint_;
  Lattice lattice_;
  std::vector<std::vector<Pose>> routes_;  ///< By action, in cells.
  std::string warning_;
};

}  // namespace lattice
