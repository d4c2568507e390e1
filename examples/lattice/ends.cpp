#include "lattice/ends.hpp"

#include <algorithm>
#include <numbers>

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

/// The length of the shortest way over neighbouring cells, without obstacles.
double unhindered_steps(Cell shift) {
  const int x = std::abs(shift.x);
  const int y = std::abs(shift.y);
  return std::max(x, y) + (std::numbers::sqrt2 - 1) * std::min(x, y);
}

/// So that equal lengths tie, and a cell at exactly the tolerance is within it.
double rounded_length(double cells) { return std::round(cells * 1e6) / 1e6; }

}  // namespace

Stance::Stance(const Robot& robot, int heading)
    : robot_(robot),
      map_(robot.world().map),
      heading_(heading),
      body_(sweep(robot.footprint(), {robot.pose_of({{}, heading})})) {}

std::string Stance::obstruction(Cell cell) const {
  const std::string advice = "; --free-unknown makes such cells passable";
  const std::optional<Cell> hit = first_hit(cell);
  std::ostringstream text;
  // An obstacle under the footprint says more than an inscribed cost beside it.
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

bool Stance::blocks_centre(Cell cell) const {
  return robot_.lattice().clearance && map_.at(cell) >= std::min(map_.inscribed, map_.obstacle);
}

std::optional<Cell> Stance::first_hit(Cell cell) const {
  for (const Box& row : body_) {
    for (Cell part = cell + row.low; part.x <= cell.x + row.high.x; ++part.x) {
      if (!map_.holds({part, part}) || map_.at(part) >= map_.obstacle) return part;
    }
  }
  return std::nullopt;
}

State state_at(const Robot& robot, const End& end, const std::string& name) {
  const State state = nearest_state(robot, end, name);
  const Stance stance(robot, state.heading);
  if (!stance.fits(state.cell)) throw refusal(end, name, stance.obstruction(state.cell));
  return state;
}

Destinations::Destinations(const Robot& robot, const End& end, double tolerance, Cell start)
    : robot_(robot),
      world_(robot.world()),
      start_(start),
      tolerance_(tolerance / world_.resolution) {
  current_.goal = nearest_state(robot, end, "goal");
  if (end.any_heading) current_.goal.heading.reset();
  own_cell_ = current_.goal.cell;
  point_ = {on_map(world_, end).x / world_.resolution - 0.5 - own_cell_.x,
            on_map(world_, end).y / world_.resolution - 0.5 - own_cell_.y};
  for (int heading = 0; std::cmp_less(heading, robot.headings().size()); ++heading) {
    if (current_.goal.heading.value_or(heading) == heading) stances_.emplace_back(robot, heading);
  }
  open_.push({{}, 0, 0, own_cell_});
  if (advance()) return;
  throw refusal(end, "goal", stances_.front().obstruction(own_cell_),
                end.any_heading ? "; no other heading is free" : "",
                tolerance > 0 ? "; no cell within --goal-tolerance is free" : "");
}

bool Destinations::advance() {
  while (!open_.empty()) {
    const Candidate next = open_.top();
    open_.pop();
    if (!seen_.insert({next.cell, 0})) continue;
    for (Candidate& beside : neighbours(next, seen_)) {
      beside.rank = {beside.distance, (beside.cell - start_).length()};
      open_.push(beside);
    }
    std::vector<State> targets;
    for (const Stance& stance : stances_) {
      if (stance.fits(next.cell)) targets.push_back({next.cell, stance.heading()});
    }
    if (targets.empty()) continue;
    current_.goal.cell = next.cell;
    current_.targets = std::move(targets);
    if (next.cell != own_cell_) current_.short_by = next.distance * world_.resolution;
    return true;
  }
  return false;
}

double Destinations::least_gap(const State& state) const {
  const auto [x, y] = state.cell - own_cell_;
  const State aim{{}, current_.goal.heading.value_or(state.heading)};
  const double turn = turn_between(robot_.pose_of(state).theta, robot_.pose_of(aim).theta);
  const Steering& steering = robot_.steering();
  const double radius = steering.kind == Steering::Kind::car ? steering.turning_radius : 0;
  return std::max(std::hypot(x - point_.x, y - point_.y) * world_.resolution,
                  radius * std::abs(turn));
}

// This runs after the deadline. So it is an A* towards the cell, and not a flood of the tolerance.
std::optional<double> Destinations::short_by(const State& state) const {
  if (tolerance_ == 0 || least_gap(state) / world_.resolution > tolerance_ + 1e-6) {
    return std::nullopt;
  }
  std::priority_queue<Candidate> open;
  StateSet seen;
  open.push({{}, std::hypot(point_.x, point_.y), 0, own_cell_});
  while (!open.empty()) {
    const Candidate next = open.top();
    open.pop();
    if (next.cell == state.cell) return next.distance * world_.resolution;
    if (!seen.insert({next.cell, 0})) continue;
    for (Candidate& beside : neighbours(next, seen)) {
      const double left = unhindered_steps(state.cell - beside.cell);
      beside.rank = {rounded_length(beside.steps + left), left};
      open.push(beside);
    }
  }
  return std::nullopt;
}

// Steps between neighbours overstate a straight line by up to 8%. So the distance is the straight
// line, plus what the obstacles add to the steps.
std::vector<Destinations::Candidate> Destinations::neighbours(const Candidate& from,
                                                              const StateSet& seen) const {
  std::vector<Candidate> found;
  const CostMap& map = world_.map;
  const auto blocked = [&map](Cell cell) { return map.at(cell) >= map.obstacle; };
  for (int i = 0; i < 9; ++i) {
    const Cell step{i % 3 - 1, i / 3 - 1};
    const Cell cell = from.cell + step;
    if (!map.holds({cell, cell}) || seen.contains({cell, 0})) continue;
    const bool between = blocked({cell.x, from.cell.y}) && blocked({from.cell.x, cell.y});
    if (!blocked(from.cell) && (blocked(cell) || between)) continue;
    const auto [x, y] = cell - own_cell_;
    const double steps = from.steps + step.length();
    const double distance =
        rounded_length(std::hypot(x - point_.x, y - point_.y) + steps - unhindered_steps({x, y}));
    if (distance <= tolerance_ + 1e-6) found.push_back({{}, distance, steps, cell});
  }
  return found;
}

}  // namespace lattice
