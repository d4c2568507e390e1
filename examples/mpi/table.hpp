/// @file
/// The scene: a walled table, a square box and a round pusher. Lengths are in metres.
#pragma once

#include <array>
#include <cmath>

namespace push {

struct Point {
  double x = 0;
  double y = 0;
};

inline double distance(Point a, Point b) { return std::hypot(a.x - b.x, a.y - b.y); }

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

/// The rim, and two walls that stand on the table.
inline constexpr std::array<Wall, 6> walls = {{
    {{-rim, -rim}, {table_size.x + rim, 0}},
    {{-rim, table_size.y}, {table_size.x + rim, table_size.y + rim}},
    {{-rim, 0}, {0, table_size.y}},
    {{table_size.x, 0}, {table_size.x + rim, table_size.y}},
    {{0.44, 0}, {0.48, 0.36}},
    {{0.78, 0.48}, {0.82, table_size.y}},
}};

}  // namespace push
