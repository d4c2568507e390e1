#include "arm/shapes/exact.hpp"

#include <ccd/ccd.h>

namespace arm::exact {
namespace {

/// libccd's tolerances are absolute and suit solids of a metre or more, so it is given millimetres.
constexpr double per_metre = 1000;

/// A little smaller than the piece, and in millimetres from `origin`.
Convex for_ccd(Convex piece, const Vector& origin) {
  piece.half = per_metre * (piece.half - Vector::Constant(touch / 2)).cwiseMax(0);
  piece.centre = per_metre * (piece.centre - origin);
  if (piece.kind == Shape::Kind::mesh) piece.columns *= per_metre;
  return piece;
}

/// Whether the origin is inside the tetrahedron. It is not if that is flat.
bool holds_origin(const Vector& a, const Vector& b, const Vector& c, const Vector& d) {
  const Eigen::Vector4d volumes(b.dot(c.cross(d)), -a.dot(c.cross(d)), a.dot(b.cross(d)),
                                -a.dot(b.cross(c)));
  const double rounding = 1e-14 * std::pow(a.norm() + b.norm() + c.norm() + d.norm(), 3);
  return std::abs(volumes.sum()) > rounding && (volumes * volumes.sum()).minCoeff() >= 0;
}

}  // namespace

bool overlap(const Convex& a, const Convex& b) {
  ccd_t solver;
  CCD_INIT(&solver);
  solver.mpr_tolerance = 1e-6;
  solver.support1 = solver.support2 = [](const void* piece, const ccd_vec3_t* way, ccd_vec3_t* to) {
    Vector::Map(to->v) = support(*static_cast<const Convex*>(piece), Vector(way->v));
  };
  solver.center1 = solver.center2 = [](const void* piece, ccd_vec3_t* to) {
    Vector::Map(to->v) = static_cast<const Convex*>(piece)->centre;
  };
  const Convex first = for_ccd(a, b.centre);
  const Convex second = for_ccd(b, b.centre);
  return ccdMPRIntersect(&first, &second, &solver) != 0;
}

Vector Simplex::add(const Vector& point) {
  if (count_ == 3 && holds_origin(point, points_[0], points_[1], points_[2])) return Vector::Zero();
  // The nearest point is the new one, or lies inside an edge or a face that has it.
  Vector nearest = point;
  unsigned needed = 0;
  const auto offer = [&](const Vector& candidate, unsigned others) {
    if (candidate.squaredNorm() >= nearest.squaredNorm()) return;
    nearest = candidate;
    needed = others;
  };
  for (std::size_t i = 0; i < count_; ++i) {
    const Vector edge = points_[i] - point;
    const double along = -point.dot(edge);
    if (along > 0 && along < edge.squaredNorm()) {
      offer(point + edge * (along / edge.squaredNorm()), 1U << i);
    }
    for (std::size_t j = 0; j < i; ++j) {
      const Vector other = points_[j] - point;
      const Vector normal = edge.cross(other);
      const double u = normal.dot(other.cross(point));
      const double v = normal.dot(point.cross(edge));
      if (u <= 0 || v <= 0 || u + v >= normal.squaredNorm()) continue;
      offer(normal * (normal.dot(point) / normal.squaredNorm()), 1U << i | 1U << j);
    }
  }
  std::size_t kept = 0;
  for (std::size_t i = 0; i < count_; ++i) {
    if ((needed >> i & 1U) != 0) points_[kept++] = points_[i];
  }
  points_[kept] = point;
  count_ = kept + 1;
  return nearest;
}

}  // namespace arm::exact
