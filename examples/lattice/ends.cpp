#include "lattice/ends.hpp"

#include <algorithm>

#include "lattice/complaint.hpp"

namespace lattice {
namespace {

template <class... Parts>
example::InputError refusal(const End& end, const std::string& name, const Parts&... cause) {
  std::ostringstream heading;
  if (!end.any_heading) heading << ", " << end.pose.theta;
  return complaint(end.place, "the ", name, " (", end.pose.x, ", ", end.pose.y, heading.str(), ") ",
                   cause...);
}

/// In metres from the map's lower-left corner, along its rows and columns.
Point on_map(const World& world, const End& end) {
  return Pose{0, 0, -world.origin.theta}.place(end.pose.position() - world.origin.position());
}

State nearest_state(const Robot& robot, const End& end, const std::string& name) {
  const World& world = robot.world();
  const double x = world.cell_of(on_map(world, end).x);
  const double y = world.cell_of(on_map(world, end).y);
  if (!(x >= 0 && y >= 0 && x < world.map.width && y < world.map.height)) {
    throw refusal(end, name, "is off the map");
  }
  const std::vector<double>& headings = robot.headings();
  const auto nearest = std::ranges::min_element(headings, {}, [&](double heading) {
    // Halfway between two headings, the one to the left wins, as in SBPL.
    return std::abs(turn_between(heading + world.origin.theta, end.pose.theta) + 1e-12);
  });
  return {{static_cast<int>(x), static_cast<int>(y)}, static_cast<int>(nearest - headings.begin())};
}

/// The robot at rest, with one heading.
class Stance {
 public:
  Stance(const Robot& robot, int heading)
      : robot_(robot),
        map_(robot.world().map),
        heading_(heading),
        body_(sweep(robot.footprint(), {robot.pose_of({{}, heading})})) {}

  [[nodiscard]] int heading() const { return heading_; }

  [[nodiscard]] bool fits(Cell cell) const { return !blocks_centre(cell) && !first_hit(cell); }

  /// Why it does not fit.
  [[nodiscard]] std::string obstruction(Cell cell) const {
    const std::string advice = "; --free-unknown makes such cells passable";
    const std::optional<Cell> hit = first_hit(cell);
    std::ostringstream text;
    // An obstacle under the footprint says more than the cost that inflation has put beside it.
    if (!hit || (blocks_centre(cell) && map_.at(cell) >= map_.obstacle)) {
      if (robot_.world().is_unknown(cell)) return "is on an unknown cell" + advice;
      text << "is in collision: its cell is blocked, with the cost " << map_.at(cell);
      return text.str();
    }
    if (!map_.holds({*hit, *hit})) return "puts the footprint off the map";
    const bool unknown = robot_.world().is_unknown(*hit);
    const Pose place = robot_.in_metres(robot_.pose_of({*hit, 0}));
    text << "is in collision: the footprint overlaps the " << (unknown ? "unknown" : "blocked")
         << " cell at (" << place.x << ", " << place.y << ')' << (unknown ? advice : "");
    return text.str();
  }

 private:
  [[nodiscard]] bool blocks_centre(Cell cell) const {
    return robot_.lattice().clearance && map_.at(cell) >= std::min(map_.inscribed, map_.obstacle);
  }

  [[nodiscard]] std::optional<Cell> first_hit(Cell cell) const {
    for (const Box& row : body_) {
      for (Cell part = cell + row.low; part.x <= cell.x + row.high.x; ++part.x) {
        if (!map_.holds({part, part}) || map_.at(part) >= map_.obstacle) return part;
      }
    }
    return std::nullopt;
  }

  const Robot& robot_;
  const CostMap& map_;
  int heading_;
  std::vector<Box> body_;
};

/// The goal's own cell if the robot fits there, or else the nearest where it does.
std::optional<Cell> nearest_free_cell(const Goal& goal, const Box& bounds,
                                      const std::vector<Stance>& stances) {
  const auto is_free = [&](Cell cell) {
    return std::ranges::any_of(stances, [cell](const Stance& stance) { return stance.fits(cell); });
  };
  if (is_free(goal.cell)) return goal.cell;
  std::optional<Cell> best;
  double least = goal.tolerance;
  const int rings = std::max(bounds.high.x - bounds.low.x, bounds.high.y - bounds.low.y);
  for (int ring = 1; ring <= rings && ring - 1 <= least; ++ring) {
    for (int y = -ring; y <= ring; ++y) {
      for (int x = -ring; x <= ring; x += std::abs(y) == ring ? 1 : 2 * ring) {
        const Cell cell = goal.cell + Cell{x, y};
        if (!bounds.meets({cell, cell}) || goal.distance(cell) > least || !is_free(cell)) continue;
        best = cell;
        least = goal.distance(cell);
      }
    }
  }
  return best;
}

}  // namespace

State state_at(const Robot& robot, const End& end, const std::string& name) {
  const State state = nearest_state(robot, end, name);
  const Stance stance(robot, state.heading);
  if (!stance.fits(state.cell)) throw refusal(end, name, stance.obstruction(state.cell));
  return state;
}

Destination destination_at(const Robot& robot, const End& end, double tolerance) {
  const World& world = robot.world();
  Goal goal = nearest_state(robot, end, "goal");
  if (end.any_heading) goal.heading.reset();
  goal.offset_x = on_map(world, end).x / world.resolution - 0.5 - goal.cell.x;
  goal.offset_y = on_map(world, end).y / world.resolution - 0.5 - goal.cell.y;
  // So that rounding does not leave out a cell at exactly this distance.
  goal.tolerance = tolerance / world.resolution + 1e-6;

  std::vector<Stance> stances;
  for (int heading = 0; std::cmp_less(heading, robot.headings().size()); ++heading) {
    if (goal.heading.value_or(heading) == heading) stances.emplace_back(robot, heading);
  }
  const std::optional<Cell> cell = nearest_free_cell(goal, goal.bounds(world.map), stances);
  if (!cell) {
    throw refusal(end, "goal", stances.front().obstruction(goal.cell),
                  end.any_heading ? "; no other heading is free" : "",
                  tolerance > 0 ? "; no cell within --goal-tolerance is free" : "");
  }
  Destination destination{goal, {}};
  for (const Stance& stance : stances) {
    if (stance.fits(*cell)) destination.targets.push_back({*cell, stance.heading()});
  }
  return destination;
}

}  // namespace lattice
