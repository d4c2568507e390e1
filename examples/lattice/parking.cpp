#include "lattice/parking.hpp"

#include <algorithm>
#include <array>

namespace lattice {
namespace {

constexpr double street_resolution = 0.1;
constexpr double turning_radius = 3.5;

/// The shortest step along a heading that ends on a cell's centre.
Cell direction_of(int heading) {
  Cell step = std::array<Cell, 4>{{{1, 0}, {2, 1}, {1, 1}, {1, 2}}}[heading & 3];
  for (int turned = 0; turned < heading / 4; ++turned) step = {-step.y, step.x};
  return step;
}

Point metres(Cell cell) { return {cell.x * street_resolution, cell.y * street_resolution}; }

/// The shortest way to a cell's centre by one arc that is wide enough and one straight piece.
Primitive car_turn(const PrimitiveSet& set, int from, int to) {
  const double angle = turn_between(set.angle(from), set.angle(to));
  const Point in = Pose{0, 0, set.angle(from)}.place({1, 0});
  const Point out = Pose{0, 0, set.angle(to)}.place({1, 0});
  const double slope = std::tan(angle / 2);
  // The lines along the two headings meet `lead` from the start and `tail` from the end.
  double lead = HUGE_VAL;
  double tail = HUGE_VAL;
  Primitive turn{from, {{}, to}, 1, {{0, 0, set.angle(from)}}, "the car"};
  const int reach = static_cast<int>(turning_radius / street_resolution);
  for (int y = -reach; y <= reach; ++y) {
    for (int x = -reach; x <= reach; ++x) {
      const double a = cross(metres({x, y}), out) / cross(in, out);
      const double b = cross(in, metres({x, y})) / cross(in, out);
      if (std::min(a, b) < turning_radius * std::abs(slope) || a + b >= lead + tail) continue;
      lead = a;
      tail = b;
      turn.end.cell = {x, y};
    }
  }
  const double radius = std::min(lead, tail) / slope;
  const double straight = std::max(0.0, lead - tail);
  constexpr int pieces = 12;
  for (int i = straight > 1e-6 ? 0 : 1; i <= pieces; ++i) {
    const double turned = angle * i / pieces;
    const Point point = Pose{0, 0, set.angle(from)}.place(
        {straight + radius * std::sin(turned), radius * (1 - std::cos(turned))});
    turn.poses.push_back({point.x, point.y, set.angle(from) + turned});
  }
  const Point end = metres(turn.end.cell);
  if (tail - lead > 1e-6) turn.poses.push_back({end.x, end.y, set.angle(to)});
  return turn;
}

}  // namespace

World street() {
  World world;
  world.name = "a street";
  world.resolution = street_resolution;
  world.map = {300, 110, std::vector<std::uint8_t>(std::size_t{300} * 110), 100, 100};
  const auto block = [&map = world.map](Cell corner, int width, int height) {
    for (int y = 0; y < height; ++y) {
      std::fill_n(&map.costs[map.index(corner + Cell{0, y})], width, 100);
    }
  };
  block({0, 0}, 300, 4);
  block({0, 106}, 300, 4);
  for (const int x : {8, 62, 178, 236}) block({x, 7}, 44, 18);
  for (const int x : {10, 66}) block({x, 85}, 44, 18);
  world.start = {{27.05, 6.85, full_turn / 2}, "the built-in problem"};
  world.goal = {{12.85, 1.75, 0}, "the built-in problem"};
  return world;
}

Footprint car_footprint() {
  return {{-0.8, -0.9}, {3.1, -0.9}, {3.5, -0.5}, {3.5, 0.5}, {3.1, 0.9}, {-0.8, 0.9}};
}

PrimitiveSet car_primitives() {
  constexpr int headings = 16;
  PrimitiveSet set{street_resolution, "the car", {}, {}};
  for (int h = 0; h < headings; ++h) {
    set.headings.push_back(wrapped(std::atan2(direction_of(h).y, direction_of(h).x)));
  }
  for (int h = 0; h < headings; ++h) {
    const Point step = metres(direction_of(h));
    set.primitives.push_back({h,
                              {direction_of(h), h},
                              1,
                              {{0, 0, set.angle(h)}, {step.x, step.y, set.angle(h)}},
                              "the car"});
    set.primitives.push_back(car_turn(set, h, (h + 1) % headings));
    set.primitives.push_back(car_turn(set, h, (h + headings - 1) % headings));
  }
  add_reversing(set);
  return set;
}

}  // namespace lattice
