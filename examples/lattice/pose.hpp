/// @file
/// Points, poses and angles in the plane.
#pragma once

#include <cmath>
#include <numbers>
#include <vector>

namespace lattice {

inline constexpr double full_turn = 2 * std::numbers::pi;

struct Point {
  double x = 0;
  double y = 0;

  bool operator==(const Point&) const = default;
  Point operator-(Point other) const { return {x - other.x, y - other.y}; }
  [[nodiscard]] double length() const { return std::sqrt(x * x + y * y); }
};

inline double cross(Point a, Point b) { return a.x * b.y - a.y * b.x; }
inline double dot(Point a, Point b) { return a.x * b.x + a.y * b.y; }

struct Pose {
  double x = 0;
  double y = 0;
  double theta = 0;

  [[nodiscard]] Point position() const { return {x, y}; }

  /// A point of this pose's own frame, in the frame that the pose is given in.
  [[nodiscard]] Point place(Point p) const {
    const double c = std::cos(theta);
    const double s = std::sin(theta);
    return {x + c * p.x - s * p.y, y + s * p.x + c * p.y};
  }
};

/// The shorter way from one angle to another, from -π to π.
inline double turn_between(double from, double to) { return std::remainder(to - from, full_turn); }

/// The same angle from 0 to 2π.
inline double wrapped(double angle) {
  const double rest = std::fmod(angle, full_turn);
  return rest < 0 ? rest + full_turn : rest;
}

/// How a robot moves from one pose to the next: evenly in x, y and θ, turning the shorter way.
inline Pose between(const Pose& a, const Pose& b, double part) {
  return {a.x + part * (b.x - a.x), a.y + part * (b.y - a.y),
          a.theta + part * turn_between(a.theta, b.theta)};
}

/// Adds a route that starts where `path` ends, and whose positions are relative to that place.
inline void append_route(std::vector<Pose>& path, const std::vector<Pose>& route) {
  const Pose from = path.back();
  path.pop_back();
  for (const Pose& pose : route) path.push_back({from.x + pose.x, from.y + pose.y, pose.theta});
}

}  // namespace lattice
