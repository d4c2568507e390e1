#include "arm/input/polygon.hpp"

#include <algorithm>

namespace arm {
namespace {

/// Positive if the way from `a` through `b` to `c` bends to the left.
double left_bend(const Eigen::Vector2d& a, const Eigen::Vector2d& b, const Eigen::Vector2d& c) {
  return (b.x() - a.x()) * (c.y() - a.y()) - (b.y() - a.y()) * (c.x() - a.x());
}

/// The corners as seen along the axis that is nearest to their normal, going anticlockwise.
std::vector<Eigen::Vector2d> flattened(const std::vector<Vector>& corners) {
  Vector normal = Vector::Zero();
  for (std::size_t at = 2; at < corners.size(); ++at) {
    normal += (corners[at - 1] - corners[0]).cross(corners[at] - corners[0]);
  }
  Eigen::Index axis = 0;
  normal.cwiseAbs().maxCoeff(&axis);
  const double mirror = normal[axis] < 0 ? -1 : 1;
  std::vector<Eigen::Vector2d> points;
  points.reserve(corners.size());
  for (const Vector& corner : corners) {
    points.emplace_back(mirror * corner[(axis + 1) % 3], corner[(axis + 2) % 3]);
  }
  return points;
}

}  // namespace

// Ear clipping. An ear is a corner whose triangle lies inside what is left of the polygon.
void cut_polygon(const std::vector<Vector>& corners, std::vector<Triangle>& triangles) {
  const std::size_t size = corners.size();
  if (size == 3) return triangles.push_back({corners[0], corners[1], corners[2]});
  const std::vector<Eigen::Vector2d> points = flattened(corners);
  std::vector<std::size_t> before(size);
  std::vector<std::size_t> after(size);
  std::vector<std::size_t> dents;  // Only these can reach into a corner's triangle.
  for (std::size_t at = 0; at < size; ++at) {
    before[at] = (at + size - 1) % size;
    after[at] = (at + 1) % size;
    if (left_bend(points[before[at]], points[at], points[after[at]]) < 0) dents.push_back(at);
  }
  const auto is_ear = [&](std::size_t at) {
    const Eigen::Vector2d& a = points[before[at]];
    const Eigen::Vector2d& b = points[at];
    const Eigen::Vector2d& c = points[after[at]];
    const auto reaches_in = [&](std::size_t dent) {
      const Eigen::Vector2d& p = points[dent];
      return left_bend(c, a, p) >= 0 && left_bend(a, b, p) >= 0 && left_bend(b, c, p) >= 0 &&
             p != a && p != b && p != c;
    };
    const double bend = left_bend(a, b, c);
    return bend == 0 || (bend > 0 && std::none_of(dents.begin(), dents.end(), reaches_in));
  };
  std::vector<bool> ears(size);
  for (std::size_t at = 0; at < size; ++at) ears[at] = is_ear(at);
  for (std::size_t left = size, at = 1; left > 2; --left, at = after[at]) {
    // A polygon that crosses itself may have no ear. Then any corner will do: no part is lost.
    for (std::size_t tried = 0; tried < left && !ears[at]; ++tried) at = after[at];
    triangles.push_back({corners[before[at]], corners[at], corners[after[at]]});
    after[before[at]] = after[at];
    before[after[at]] = before[at];
    std::erase(dents, at);
    for (const std::size_t neighbour : {before[at], after[at]}) ears[neighbour] = is_ear(neighbour);
  }
}

}  // namespace arm
