#include "lattice/snap.hpp"

#include <algorithm>
#include <functional>
#include <queue>

namespace lattice {
namespace {

/// Nav2 tries its curve within this many metres of the goal.
constexpr double nav2_range = 3;
/// In cells. The heuristic floods the range before each query, which must not take long.
constexpr double max_range = 200;
/// Radians between two poses: about as in Nav2's primitives.
constexpr double max_turn_step = 0.1;
/// Above the cost of any cell: it stands for a collision, or for a cell off the map.
constexpr int collision = 256;
/// Times the highest cell's cost, it is still far from the limit of a `Cost`.
constexpr double max_base_cost = 1e12;

/// Where cells are large, the range still spans any gap that a primitive leaves.
double range_of(const Robot& robot) {
  double range = std::min(nav2_range / robot.world().resolution, max_range);
  for (const Motion& motion : robot.lattice().motions) {
    range = std::max(range, motion.end.cell.length());
  }
  return range + 1e-6;
}

int steps_for(double length, double turn) {
  // Rounded headings leave tiny legs in a straight curve. They get no pose of their own.
  if (length < 0.01 && std::abs(turn) < 1e-3) return 0;
  return static_cast<int>(std::ceil(std::max(length, std::abs(turn) / max_turn_step) - 1e-9));
}

Cell nearest_cell(Point point) {
  return {static_cast<int>(std::floor(point.x + 0.5)), static_cast<int>(std::floor(point.y + 0.5))};
}

/// Near a cell's side, the robot may only touch it.
bool is_well_inside(Point point, Cell cell) {
  return std::max(std::abs(point.x - cell.x), std::abs(point.y - cell.y)) <= 0.45;
}

/// The base cost at which the heuristic prices one cell. It is large, so rounding loses little.
constexpr Cost unit = Cost{1} << 20;

/// For each cell within `radius` of a target: the least sum of the prices of a `unit` in the cells
/// between the two, on a chain of neighbours where the robot's disc fits.
class Chains {
 public:
  Chains(const CostMap& map, const Disc& disc, Cell target, int radius)
      : radius_(radius), sums_(index({radius, radius}) + 1, unseen) {
    std::priority_queue<std::pair<Cost, Cell>, std::vector<std::pair<Cost, Cell>>, std::greater<>>
        open;
    sums_[index({})] = 0;
    for (open.emplace(0, Cell{}); !open.empty();) {
      const auto [sum, cell] = open.top();
      open.pop();
      for (int i = 0; i < 9; ++i) {
        const Cell next = cell + Cell{i % 3 - 1, i / 3 - 1};
        if (next.length() > radius || sums_[index(next)] != unseen) continue;
        const bool fits = disc.fits(map, target + next);
        sums_[index(next)] = fits ? sum : impossible;
        if (fits) open.emplace(sum + map.price(unit, target + next), next);
      }
    }
  }

  /// `impossible` without a chain.
  [[nodiscard]] Cost sum(Cell offset) const {
    return sums_[index(offset)] == unseen ? impossible : sums_[index(offset)];
  }

 private:
  static constexpr Cost unseen = -1;

  [[nodiscard]] std::size_t index(Cell offset) const {
    const int place = (offset.y + radius_) * (2 * radius_ + 1) + offset.x + radius_;
    return static_cast<std::size_t>(place);
  }

  int radius_;
  std::vector<Cost> sums_;
};

}  // namespace

Snap::Snap(const Robot& robot)
    : robot_(robot),
      map_(robot.world().map),
      disc_(robot.lattice()),
      range_(range_of(robot)),
      // Enough for a loop of Nav2's sample robots. Primitives do the start of a longer way.
      longest_(2 * range_),
      body_reach_(static_cast<int>(outer_radius(robot.footprint())) + 2) {
  const Steering& steering = robot.steering();
  if (steering.kind != Steering::Kind::car) return;
  find_arcs_ =
      shortest_curves(steering.turning_radius / robot.world().resolution, steering.reverses);
}

Box Snap::surroundings(Cell target) const {
  return Box{target, target}.grown(static_cast<int>(longest_) + body_reach_);
}

Pose Snap::Leg::at(double part) const {
  const double theta = from.theta + part * turn;
  if (radius == 0) return {from.x + part * shift.x, from.y + part * shift.y, theta};
  return {from.x + radius * (std::sin(theta) - std::sin(from.theta)),
          from.y - radius * (std::cos(theta) - std::cos(from.theta)), theta};
}

Snap::Curve Snap::curve(const State& from, const State& to) const {
  Pose pose = robot_.pose_of({{}, from.heading});
  const Pose end = robot_.pose_of({to.cell - from.cell, to.heading});
  const double distance = end.position().length();
  const double turn = turn_between(pose.theta, end.theta);
  Curve curve;
  double length = 0;
  double backwards = 0;
  if (find_arcs_) {
    const double radius = robot_.steering().turning_radius / robot_.world().resolution;
    auto leg = curve.legs.begin();
    for (const Arc& arc : find_arcs_(pose, end)) {
      const double size = std::abs(arc.length);
      if (!(size <= longest_)) return {};
      if (size < 1e-7) continue;  // A rounding error.
      *leg = {pose, {}, arc.side * arc.length / radius, arc.side * radius};
      leg->steps = steps_for(size, leg->turn);
      if (arc.side == 0) leg->shift = Pose{0, 0, pose.theta}.place({arc.length, 0});
      // As for a primitive, the length is that of the chords between the poses.
      const double half_step = leg->steps > 0 ? leg->turn / leg->steps / 2 : 0;
      const double chords = half_step == 0 ? size : size * std::sin(half_step) / half_step;
      length += chords;
      if (arc.length < 0) backwards += chords;
      pose = (leg++)->at(1);
    }
  } else {
    curve.legs[0] = {pose, end.position(), turn, 0, steps_for(distance, turn)};
  }
  length = std::max(length, distance);
  const World& world = robot_.world();
  // The margins keep rounding errors from adding a millisecond.
  const double time = std::ceil(world.milliseconds(length * world.resolution, turn) - 1e-6);
  const double reversing = backwards > 0 ? (reverse_multiplier - 1) * backwards / length : 0;
  const double base = std::ceil(time * (1 + reversing) - 1e-6);
  if (length <= longest_ && base <= max_base_cost) curve.base = static_cast<Cost>(base);
  return curve;
}

std::vector<Pose> Snap::route(const State& from, const State& to) const {
  std::vector<Pose> poses;
  for (const Leg& leg : curve(from, to).legs) {
    for (int step = 0; step < leg.steps; ++step) poses.push_back(leg.at(1.0 * step / leg.steps));
  }
  if (poses.empty()) poses.emplace_back();
  poses.front() = robot_.pose_of({{}, from.heading});
  poses.push_back(robot_.pose_of({to.cell - from.cell, to.heading}));
  return poses;
}

// Most curves hit something, and a few points show that far sooner than a sweep does. It starts at
// the goal, where a wall is in the way of most curves if it is in the way of any.
bool Snap::surely_collides(const Curve& curve, Cell start) const {
  // A robot is several cells wide, so a wall seldom lies between two poses that are this far apart.
  constexpr int stride = 3;
  // A thin post passes between the footprint's corners, but not through its disc.
  const auto disc_hits = [&](Point centre) {
    const Cell cell = nearest_cell(centre);
    return is_well_inside(centre, cell) && !disc_.fits(map_, start + cell);
  };
  const auto blocked = [&](Point point) {
    const Cell cell = nearest_cell(point);
    if (!is_well_inside(point, cell)) return false;
    return !map_.holds({start + cell, start + cell}) || map_.at(start + cell) >= map_.obstacle;
  };
  const Footprint& corners = robot_.footprint();
  const std::size_t every = corners.size() / 8 + 1;
  for (auto leg = curve.legs.rbegin(); leg != curve.legs.rend(); ++leg) {
    for (int step = leg->steps - 1; step >= 0; step -= stride) {
      const Pose pose = leg->at(1.0 * step / leg->steps);
      if (robot_.lattice().clearance && disc_hits(pose.position())) return true;
      for (std::size_t i = 0; i < corners.size(); i += every) {
        if (blocked(pose.place(corners[i]))) return true;
      }
    }
  }
  return false;
}

int Snap::highest_in(const std::vector<Box>& boxes, Cell shift) const {
  int highest = 0;
  for (const Box& box : boxes) {
    const auto [low, high] = box + shift;
    if (!map_.holds({low, high})) return collision;
    for (int y = low.y; y <= high.y; ++y) {
      highest = std::max(highest, map_.highest({{low.x, y}, {high.x, y}}));
    }
  }
  return highest;
}

Cost Snap::swept_cost(const std::vector<Pose>& route, Cell start, Cost base) const {
  const Footprint& footprint = robot_.footprint();
  const bool has_centre = robot_.lattice().clearance.has_value();
  // The footprint is swept a few poses at a time, and only where an obstacle is near.
  constexpr std::ptrdiff_t stretch = 8;
  for (auto last = route.end() - 1; has_centre && !footprint.empty() && last != route.begin();) {
    const auto first = last - std::min(stretch, last - route.begin());
    std::vector<Pose> poses(first, last + 1);
    last = first;
    const Cell corner = nearest_cell(first->position());
    Box passed;
    for (Pose& pose : poses) {
      pose = {pose.x - corner.x, pose.y - corner.y, pose.theta};
      passed.include(nearest_cell(pose.position()));
    }
    if (highest_in({passed.grown(body_reach_)}, start + corner) < map_.obstacle) continue;
    if (highest_in(sweep(footprint, poses), start + corner) >= map_.obstacle) return impossible;
  }
  const std::vector<Box> rows = sweep(has_centre ? Footprint{} : footprint, route);
  const int highest = highest_in(rows, start);
  if (highest >= std::min(map_.inscribed, map_.obstacle)) return impossible;
  int inflated = 0;
  for (const Box& row : rows) {
    for (Cell cell = row.low; cell.x <= row.high.x; ++cell.x) {
      inflated = std::max(inflated, map_.inflation_at(start + cell));
    }
  }
  return map_.price(base, highest, inflated);
}

// Near obstacles a sweep takes a hundred times as long as this. With the inflation along the way in
// its prediction, the planner skips nearly every snap that cannot beat the best so far.
Cost Snap::least_cost(const State& from, const State& to) const {
  const Curve found = curve(from, to);
  if (found.base == impossible || !robot_.lattice().clearance) return found.base;
  int inflated = std::max(map_.inflation_at(from.cell), map_.inflation_at(to.cell));
  for (const Leg& leg : found.legs) {
    if (map_.inflation.empty() || leg.steps < 3) continue;
    // Every second pose. Each chord is the last one turned, which saves a sine for each.
    const double turn = leg.radius == 0 ? 0 : 2 * leg.turn / leg.steps;
    const Point rotation{std::cos(turn), std::sin(turn)};
    Point point = leg.from.position();
    Point chord = leg.at(2.0 / leg.steps).position() - point;
    for (int step = 2; step < leg.steps; step += 2) {
      point = {point.x + chord.x, point.y + chord.y};
      chord = {chord.x * rotation.x - chord.y * rotation.y,
               chord.x * rotation.y + chord.y * rotation.x};
      const Cell cell = from.cell + nearest_cell(point);
      if (!is_well_inside(point, cell - from.cell) || !map_.holds({cell, cell})) continue;
      inflated = std::max(inflated, map_.inflation_at(cell));
    }
  }
  return map_.price(found.base, std::max(map_.at(from.cell), map_.at(to.cell)), inflated);
}

Cost Snap::cost(const State& from, const State& to) const {
  const Curve found = curve(from, to);
  if (found.base == impossible || surely_collides(found, from.cell)) return impossible;
  return swept_cost(route(from, to), from.cell, found.base);
}

// Points one cell apart along a curve of length L give a chain with fewer than L cells between its
// ends, and none of them costs more than the curve's highest. So the cheapest chain bounds the
// snap's cost, and unlike the straight line it sees walls and costly cells.
std::vector<Shortcut> Snap::shortcuts(Cell target) const {
  const Lattice& lattice = robot_.lattice();
  std::optional<Chains> chains;
  // A curve that strays farther than this from the target is too long.
  const int farthest = static_cast<int>((range_ + longest_) / 2) + 2;
  if (lattice.clearance) chains.emplace(map_, disc_, target, farthest);
  std::vector<Shortcut> all;
  const int reach = static_cast<int>(range_);
  for (int y = -reach; y <= reach; ++y) {
    for (int x = -reach; x <= reach; ++x) {
      const Cell cell = target + Cell{x, y};
      double cells = Cell{x, y}.length();
      if (cells > range_ || !map_.holds({cell, cell})) continue;
      if (chains) {
        const Cost sum = chains->sum({x, y});
        if (sum == impossible) continue;
        const Cost dearer_end = std::max(map_.price(unit, cell), map_.price(unit, target));
        cells = std::max(cells * static_cast<double>(dearer_end), static_cast<double>(sum)) / unit;
      }
      all.push_back({cell, static_cast<Cost>(lattice.cost_per_cell * cells)});
    }
  }
  return all;
}

}  // namespace lattice
