/// @file
/// The scene: a walled table, a square box and a round pusher. Lengths are in metres.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <random>

namespace push {

struct Point {
  double x = 0;
  double y = 0;
};

inline double distance(Point a, Point b) {
  return std::sqrt((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y));
}

/// The point that is `share` of the way from `a` to `b`.
inline Point between(Point a, Point b, double share) {
  return {a.x + share * (b.x - a.x), a.y + share * (b.y - a.y)};
}

struct Pose {
  Point centre;
  double angle = 0;  ///< Anticlockwise, in radians.

  /// A point of this frame, in the table's.
  [[nodiscard]] Point at(double forward, double left) const {
    return {centre.x + forward * std::cos(angle) - left * std::sin(angle),
            centre.y + forward * std::sin(angle) + left * std::cos(angle)};
  }
};

struct Wall {
  Point low;
  Point high;
};

inline constexpr Point table_size{1.2, 0.8};
inline constexpr double rim = 0.03;
inline constexpr double box_half_side = 0.06;
inline constexpr double pusher_radius = 0.015;
inline constexpr double push_seconds = 1;
inline constexpr double target_radius = 0.05;

class Table {
 public:
  /// Any seed but 0 moves the two walls. They leave room for the box at x = 0.24, 0.64 and 1.02.
  explicit Table(unsigned seed = 0) {
    if (seed == 0) return;
    std::mt19937 dice(seed);
    // The standard's distributions differ from one library to the next.
    const auto from = [&](double low, double high) {
      return low + (high - low) * static_cast<double>(dice() % 101) / 100;
    };
    const bool is_mirrored = dice() % 2 == 0;
    const auto wall = [&](double x, bool is_at_top) {
      const double length = from(0.28, 0.44);
      const double y = is_at_top ? table_size.y - length : 0;
      return Wall{{x, y}, {x + 0.04, y + length}};
    };
    walls_[4] = wall(from(0.38, 0.48), is_mirrored);
    walls_[5] = wall(from(0.76, 0.86), !is_mirrored);
  }

  /// The rim, and two walls that stand on the table.
  [[nodiscard]] const std::array<Wall, 6>& walls() const { return walls_; }

  /// The distance to the nearest wall; 0 in a wall or off the table.
  [[nodiscard]] double clearance(Point point) const {
    if (point.x < 0 || point.y < 0 || point.x > table_size.x || point.y > table_size.y) return 0;
    double least = table_size.x;
    for (const Wall& wall : walls_) {
      const Point nearest{std::clamp(point.x, wall.low.x, wall.high.x),
                          std::clamp(point.y, wall.low.y, wall.high.y)};
      least = std::min(least, distance(point, nearest));
    }
    return least;
  }

 private:
  std::array<Wall, 6> walls_ = {{
      {{-rim, -rim}, {table_size.x + rim, 0}},
      {{-rim, table_size.y}, {table_size.x + rim, table_size.y + rim}},
      {{-rim, 0}, {0, table_size.y}},
      {{table_size.x, 0}, {table_size.x + rim, table_size.y}},
      {{0.44, 0}, {0.48, 0.36}},
      {{0.78, 0.48}, {0.82, table_size.y}},
  }};
};

}  // namespace push
