/// @file
/// The snap: one curve from a state to the goal, across the gap that the primitives leave.
#pragma once

#include <array>
#include <vector>

#include "lattice/curves.hpp"
#include "lattice/robot.hpp"

namespace lattice {

/// Lengths are in cells. Several threads may use it concurrently.
class Snap {
 public:
  /// Borrows `robot`.
  explicit Snap(const Robot& robot);

  /// How far from its target a snap may start.
  [[nodiscard]] double range() const { return range_; }

  /// Holds every cell that a snap to `target` reads.
  [[nodiscard]] Box surroundings(Cell target) const;

  /// Quick: at most `cost`. Like that, it is `impossible` if the robot cannot drive the curve.
  [[nodiscard]] Cost least_cost(const State& from, const State& to) const;

  /// Sweeps the curve, and prices it as a primitive.
  [[nodiscard]] Cost cost(const State& from, const State& to) const;

  /// With both ends, at most a cell apart, from the centre of `from.cell`.
  [[nodiscard]] std::vector<Pose> route(const State& from, const State& to) const;

  /// For the heuristic: the cells that may have a snap to `target`, and the least it can cost.
  [[nodiscard]] std::vector<Shortcut> shortcuts(Cell target) const;

 private:
  /// A straight or circular part of a curve.
  struct Leg {
    Pose from;
    Point shift;        ///< Of a straight leg.
    double turn = 0;    ///< In radians.
    double radius = 0;  ///< To the centre of a circular leg, which is on the left if positive.
    int steps = 0;

    [[nodiscard]] Pose at(double part) const;
  };
  struct Curve {
    std::array<Leg, 5> legs;
    Cost base = impossible;  ///< Over cells of cost 0.
  };

  [[nodiscard]] Curve curve(const State& from, const State& to) const;
  [[nodiscard]] bool surely_collides(const Curve& curve, Cell start) const;
  [[nodiscard]] Cost swept_cost(const std::vector<Pose>& route, Cell start, Cost base) const;
  [[nodiscard]] int highest_in(const std::vector<Box>& boxes, Cell shift) const;

  const Robot& robot_;
  const CostMap& map_;
  Disc disc_;
  CurveFinder find_arcs_;  ///< Empty for a robot that moves straight.
  double range_;
  double longest_;  ///< No longer curve is taken.
  int body_reach_;  ///< From the centre's cell to any that the footprint sweeps.
};

}  // namespace lattice
