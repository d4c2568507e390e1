#include "lattice/inflation.hpp"

#include <algorithm>

namespace lattice {
namespace {

constexpr int nav2_lethal = 254;
constexpr int nav2_inscribed = 253;
constexpr int nav2_highest = 252;

void take_nav2_thresholds(CostMap& map) {
  for (std::uint8_t& cost : map.costs) {
    const int free = cost >= map.inscribed ? nav2_inscribed : std::min<int>(cost, nav2_highest);
    cost = static_cast<std::uint8_t>(cost >= map.obstacle ? nav2_lethal : free);
  }
  map.obstacle = nav2_lethal;
  map.inscribed = nav2_inscribed;
}

/// On a ROS map it is in percent, as Nav2 publishes its costs: 1 to 98, and 99 for inscribed.
int cost_at(double metres, const World& world, const Inflation& inflation) {
  const double beyond = metres - inflation.inscribed_radius;
  if (beyond <= 1e-9) return world.map.obstacle - 1;
  const int cost = static_cast<int>(nav2_highest * std::exp(-inflation.scaling_factor * beyond));
  return world.sbpl || cost == 0 ? cost : 1 + 97 * (cost - 1) / (nav2_highest - 1);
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
  const double reach =
      std::min(inflation.radius / world.resolution, 1.0 * map.width + map.height) + 1e-6;
  const int cells = static_cast<int>(reach);
  std::vector<int> rises(static_cast<std::size_t>(map.width), cells + 1);
  std::vector<Nearest> nearest;
  for (int y = direction > 0 ? 0 : map.height - 1; y >= 0 && y < map.height; y += direction) {
    std::uint8_t* const costs = &map.costs[map.index({0, y})];
    nearest.clear();
    for (int x = 0; x < map.width; ++x) {
      int& rise = rises[static_cast<std::size_t>(x)];
      rise = costs[x] == map.obstacle ? 0 : rise + 1;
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
        const int cost = cost_at(distance * world.resolution, world, inflation);
        costs[x] = std::max(costs[x], static_cast<std::uint8_t>(cost));
      }
    }
  }
}

}  // namespace

void inflate(World& world, const Inflation& inflation) {
  if (world.sbpl) take_nav2_thresholds(world.map);
  inflate_towards(1, world, inflation);
  inflate_towards(-1, world, inflation);
}

}  // namespace lattice
