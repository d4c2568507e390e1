#include "arm/shapes/convex.hpp"

#include "arm/shapes/exact.hpp"

namespace arm {
namespace {

using Kind = Shape::Kind;

double radius_of(const Convex& piece) { return piece.kind == Kind::sphere ? piece.half.x() : 0; }

/// The width of the empty slab across `direction`, a unit vector from `b` towards `a`.
double slab(const Convex& a, const Convex& b, const Vector& direction) {
  return direction.dot(support(a, -direction) - support(b, direction));
}

/// The widest empty slab that GJK finds. Unlike its estimate of the distance, that is a true lower
/// bound however early it stops, and it stops once the slab is surely wider than `least` and either
/// wider than `enough` or nearly the widest.
double widest_slab(const Convex& a, const Convex& b, double least, double enough) {
  exact::Simplex simplex;
  Vector nearest = a.centre - b.centre;
  double widest = 0;
  for (int step = 0; step < 64 && nearest.squaredNorm() > 1e-20; ++step) {
    const Vector corner = support(a, -nearest) - support(b, nearest);
    const double length = nearest.norm();
    widest = std::max(widest, nearest.dot(corner) / length);
    if (widest > enough) break;
    if (step > 0 && (length < least || widest - least > 0.8 * (length - least) - 1e-9)) break;
    nearest = simplex.add(corner);
  }
  return widest;
}

/// From `b`, or the cylinder round a cone, to the box round `a`, along b's own directions. `turn`
/// and `shift` place `a` in b's frame.
double gap_on_own_axes(const Convex& a, const Convex& b, const Rotation& turn,
                       const Vector& shift) {
  const Vector apart = (shift.cwiseAbs() - turn.cwiseAbs() * a.half - b.half).cwiseMax(0);
  if (b.kind != Kind::cylinder && b.kind != Kind::cone) return apart.norm();
  const double from_axis = shift.head<2>().norm();
  if (from_axis <= b.half.x()) return apart.norm();
  const Vector outwards = turn.topRows<2>().transpose() * shift.head<2>() / from_axis;
  const double radial = std::max(from_axis - b.half.x() - outwards.cwiseAbs().dot(a.half), 0.0);
  return std::sqrt(std::max(apart.squaredNorm(), radial * radial + apart.z() * apart.z()));
}

double ball_to_box(const Convex& ball, const Convex& box) {
  const Vector centre = box.columns.transpose() * (ball.centre - box.centre);
  return (centre.cwiseAbs() - box.half).cwiseMax(0).norm() - ball.half.x();
}

}  // namespace

Vector support(const Convex& piece, const Vector& direction) {
  if (piece.kind == Kind::sphere) return piece.centre;
  const Vector along = piece.columns.transpose() * direction;
  if (piece.kind == Kind::mesh) {
    Eigen::Index farthest = 0;
    along.maxCoeff(&farthest);
    return piece.centre + piece.columns.col(farthest);
  }
  const Vector& half = piece.half;
  Vector corner(std::copysign(half.x(), along.x()), std::copysign(half.y(), along.y()),
                std::copysign(half.z(), along.z()));
  if (piece.kind == Kind::plane) return piece.centre;
  if (piece.kind != Kind::box) corner.head<2>() = along.head<2>().normalized() * half.x();
  if (piece.kind == Kind::cone) {
    corner.z() = -half.z();
    if (along.z() * half.z() > along.dot(corner)) corner = {0, 0, half.z()};
  }
  return piece.centre + piece.columns * corner;
}

double shadow_gap(const Convex& a, const Convex& b) {
  if (a.kind == Kind::sphere) return ball_to_box(a, b);
  if (b.kind == Kind::sphere) return ball_to_box(b, a);
  const Rotation turn = b.columns.transpose() * a.columns;
  const Vector shift = b.columns.transpose() * (a.centre - b.centre);
  return std::max(gap_on_own_axes(a, b, turn, shift),
                  gap_on_own_axes(b, a, turn.transpose(), -(turn.transpose() * shift)));
}

double convex_gap(const Convex& a, const Convex& b, double margin, double enough) {
  if (a.kind == Kind::plane && b.kind != Kind::plane) return convex_gap(b, a, margin, enough);
  const double least = margin + radius_of(a) + radius_of(b);
  double gap = 0;
  if (b.kind == Kind::plane) {
    gap = std::max(slab(a, b, b.columns.col(2)), slab(a, b, -b.columns.col(2))) - least;
  } else {
    const double width = widest_slab(a, b, least, least + enough);
    if (width <= 0) return least > touch || exact::overlap(a, b) ? -1 : 0;
    gap = width - least;
  }
  return gap < -touch ? gap : std::max(gap, 0.0);
}

}  // namespace arm
