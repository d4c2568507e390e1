#include "arm/shapes/exact.hpp"

#include <fcl/math/detail/project.h>
#include <fcl/narrowphase/detail/gjk_solver_libccd.h>
#include <fcl/narrowphase/detail/primitive_shape_algorithm/triangle_distance.h>

namespace arm::exact {
namespace {

/// FCL's tolerances are absolute and suit solids of a metre or more, so it is given millimetres.
constexpr double per_metre = 1000;

Triangle corners_of(const Convex& triangle, const Vector& origin) {
  const Eigen::Matrix3d all = per_metre * (triangle.columns.colwise() + (triangle.centre - origin));
  return {all.col(0), all.col(1), all.col(2)};
}

/// Calls `test` with FCL's shape, a little smaller than the solid, and its pose.
template <class Test>
bool with_solid(const Convex& solid, const Vector& origin, const Test& test) {
  const Vector half = per_metre * (solid.half - Vector::Constant(touch / 2)).cwiseMax(0);
  Pose pose(Eigen::Translation3d(per_metre * (solid.centre - origin)));
  pose.linear() = solid.columns;
  if (solid.kind == Shape::Kind::cylinder)
    return test(fcl::Cylinderd(half.x(), 2 * half.z()), pose);
  if (solid.kind == Shape::Kind::cone) return test(fcl::Coned(half.x(), 2 * half.z()), pose);
  // A sphere comes here only if it is a point.
  return test(fcl::Boxd(2 * half), pose);
}

}  // namespace

bool overlap(const Convex& a, const Convex& b) {
  if (b.kind == Shape::Kind::mesh && a.kind != Shape::Kind::mesh) return overlap(b, a);
  const fcl::detail::GJKSolver_libccd<double> solver;
  return with_solid(b, b.centre, [&](const auto& second, const Pose& second_pose) {
    if (a.kind == Shape::Kind::mesh) {
      const auto [p, q, r] = corners_of(a, b.centre);
      return solver.shapeTriangleIntersect(second, second_pose, p, q, r);
    }
    return with_solid(a, b.centre, [&](const auto& first, const Pose& first_pose) {
      return solver.shapeIntersect(first, first_pose, second, second_pose, nullptr);
    });
  });
}

double triangle_distance(const Convex& a, const Convex& b) {
  Vector on_a;
  Vector on_b;
  return fcl::detail::TriangleDistanced::triDistance(corners_of(a, b.centre).data(),
                                                     corners_of(b, b.centre).data(), on_a, on_b) /
         per_metre;
}

Vector Simplex::add(const Vector& point) {
  using fcl::detail::Projectd;
  points_[count_++] = point;
  if (count_ == 1) return point;
  const auto& [a, b, c, d] = points_;
  const Projectd::ProjectResult found = count_ == 2 ? Projectd::projectLineOrigin(a, b)
                                        : count_ == 3
                                            ? Projectd::projectTriangleOrigin(a, b, c)
                                            : Projectd::projectTetrahedraOrigin(a, b, c, d);
  Vector nearest = Vector::Zero();
  std::size_t kept = 0;
  for (std::size_t index = 0; index < count_; ++index) {
    if ((found.encode >> index & 1U) == 0) continue;
    nearest += found.parameterization[index] * points_[index];
    points_[kept++] = points_[index];
  }
  if (kept == 0) {
    // The points lie flat. Start again from the newest.
    count_ = 0;
    return add(point);
  }
  count_ = kept % 4;
  return kept == 4 ? Vector::Zero() : nearest;
}

}  // namespace arm::exact
