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

 private:
  struct Candidate {
    double distance;  ///< In cells.
    double from_start;
    double steps;  ///< The length of its way over neighbouring cells.
    Cell cell;

    bool operator<(const Candidate& other) const {
      return std::pair(distance, from_start) > std::pair(other.distance, other.from_start);
    }
  };

  void offer_neighbours(const Candidate& from);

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
