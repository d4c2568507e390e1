#include "lattice/inflation.hpp"

#include <algorithm>

namespace lattice {
namespace {

/// Nav2's highest cost for a free cell. It blocks those within the inscribed radius, but here the
/// footprint's own check does that.
constexpr int nav2_highest = 252;

std::uint8_t cost_at(double metres, const Inflation& inflation) {
  const double beyond = metres - inflation.inscribed_radius;
  if (beyond <= 1e-9) return nav2_highest;
  return static_cast<std::uint8_t>(nav2_highest * std::exp(-inflation.scaling_factor * beyond));
}

/// An obstacle, seen from a row.
struct Nearest {
  int x;
  double rise;  ///< Rows away.
  double from;  ///< The x from which no other is nearer.

  [[nodiscard]] double squared_distance(double at) const {
    return (at - x) * (at - x) + rise * rise;
  }
};

/// One step of Felzenszwalb and Huttenlocher's distance transform. Add them from left to right.
void add_obstacle(std::vector<Nearest>& row, int x, int rise) {
  Nearest next{x, 1.0 * rise, -HUGE_VAL};
  for (; !row.empty(); row.pop_back()) {
    const Nearest& last = row.back();
    next.from = (next.squared_distance(0) - last.squared_distance(0)) / (2.0 * (x - last.x));
    if (next.from > last.from) break;
  }
  row.push_back(next);
}

/// Inflates each row from the obstacles in it and in those before it, going up or down. That needs
/// memory for one row only.
void inflate_towards(int direction, World& world, const Inflation& inflation) {
  CostMap& map = world.map;
  const int cells = inflation_cells(world, inflation.radius);
  const double reach = cells + 1e-6;
  std::vector<int> rises(static_cast<std::size_t>(map.width), cells + 1);
  std::vector<Nearest> nearest;
  for (int y = direction > 0 ? 0 : map.height - 1; y >= 0 && y < map.height; y += direction) {
    std::uint8_t* const costs = &map.inflation[map.index({0, y})];
    nearest.clear();
    for (int x = 0; x < map.width; ++x) {
      int& rise = rises[static_cast<std::size_t>(x)];
      rise = map.at({x, y}) >= map.obstacle && !world.is_unknown({x, y}) ? 0 : rise + 1;
      if (rise <= cells) add_obstacle(nearest, x, rise);
    }
    for (std::size_t i = 0; i < nearest.size(); ++i) {
      const Nearest& obstacle = nearest[i];
      const double next = i + 1 < nearest.size() ? nearest[i + 1].from : HUGE_VAL;
      const double first = std::max({obstacle.from, obstacle.x - reach, 0.0});
      const double last = std::min({next, obstacle.x + reach, map.width - 1.0});
      if (first > last) continue;
      for (int x = static_cast<int>(std::ceil(first)); x <= last; ++x) {
        const double distance = std::sqrt(obstacle.squared_distance(x));
        if (distance > reach) continue;
        costs[x] = std::max(costs[x], cost_at(distance * world.resolution, inflation));
      }
    }
  }
}

}  // namespace

int inflation_cells(const World& world, double radius) {
  // The margin is for a resolution that has been through a 32-bit float.
  const double cells = std::ceil(radius / world.resolution * (1 - 1e-6));
  return static_cast<int>(std::min(cells, 1.0 * world.map.width + world.map.height));
}

void inflate(World& world, const Inflation& inflation) {
  world.map.inflation.assign(world.map.costs.size(), 0);
  inflate_towards(1, world, inflation);
  inflate_towards(-1, world, inflation);
}

}  // namespace lattice
