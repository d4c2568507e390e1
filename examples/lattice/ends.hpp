/// @file
/// Finds the states for a start and a goal that are given in metres.
#pragma once

#include <optional>
#include <queue>
#include <string>
#include <vector>

#include "lattice/flood.hpp"
#include "lattice/robot.hpp"

namespace lattice {

struct Destination {
  Goal goal;
  std::vector<State> targets;  ///< The goal's states in which the robot fits. Never empty.
  /// Set if the cell stands in for the goal's own: its metres from the goal, round walls.
  std::optional<double> short_by{};
};

/// The robot at rest, with one heading.
class Stance {
 public:
  Stance(const Robot& robot, int heading);

  [[nodiscard]] int heading() const { return heading_; }
  [[nodiscard]] bool fits(Cell cell) const { return !blocks_centre(cell) && !first_hit(cell); }

  /// Why it does not fit.
  [[nodiscard]] std::string obstruction(Cell cell) const;

 private:
  [[nodiscard]] bool blocks_centre(Cell cell) const;
  [[nodiscard]] std::optional<Cell> first_hit(Cell cell) const;

  const Robot& robot_;
  const CostMap& map_;
  int heading_;
  std::vector<Box> body_;
};

/// Where a path may end, best first: the goal's own cell, and then those whose centres are within
/// the tolerance. The distance goes round obstacles, once it has left the one that the goal is in.
class Destinations {
 public:
  /// Borrows `robot`. `tolerance` is in metres. Of two equal cells, the nearer to `start` is first.
  /// Throws InputError if the robot can stand in none.
  Destinations(const Robot& robot, const End& end, double tolerance, Cell start);

  [[nodiscard]] const Destination& current() const { return current_; }

  /// Goes on to the next cell in which the robot fits. False if there is none.
  bool advance();

  /// How far `state` is from the goal, in metres: in a straight line, or the arc that a car needs
  /// to take the goal's heading, if that is longer.
  [[nodiscard]] double least_gap(const State& state) const;

  /// The metres from the goal to the state's cell, round walls. Nothing if that or `least_gap` is
  /// beyond the tolerance.
  [[nodiscard]] std::optional<double> short_by(const State& state) const;

 private:
  struct Candidate {
    std::pair<double, double> rank;  ///< The lowest goes first.
    double distance;                 ///< In cells.
    double steps;                    ///< The length of its way over neighbouring cells.
    Cell cell;

    bool operator<(const Candidate& other) const { return rank > other.rank; }
  };

  /// Those within the tolerance, unranked.
  [[nodiscard]] std::vector<Candidate> neighbours(const Candidate& from,
                                                  const StateSet& seen) const;

  const Robot& robot_;
  const World& world_;
  Cell start_;
  Cell own_cell_;
  Point point_;       ///< The goal, from the centre of its own cell.
  double tolerance_;  ///< In cells.
  std::vector<Stance> stances_;
  std::priority_queue<Candidate> open_;
  StateSet seen_;
  Destination current_;
};

/// The nearest state. Throws InputError, with `name` in it, if the robot cannot stand there.
State state_at(const Robot& robot, const End& end, const std::string& name);

/// The goal's own cell. Throws InputError if the robot cannot stand there.
inline Destination destination_at(const Robot& robot, const End& end) {
  return Destinations(robot, end, 0, {}).current();
}

}  // namespace lattice
