#include "arm/geometry.hpp"

#include <ccd/ccd.h>
#include <limits>

namespace arm {
namespace {

void ccd_support(const void* shape, const ccd_vec3_t* direction, ccd_vec3_t* farthest) {
  using CcdVector = Eigen::Matrix<ccd_real_t, 3, 1>;
  const Vector along = CcdVector::Map(direction->v).cast<double>();
  CcdVector::Map(farthest->v) = static_cast<const Shape*>(shape)->support(along).cast<ccd_real_t>();
}

/// Half the length of a solid's shadow on an axis.
double half_shadow(const Shape& shape, const Vector& axis) {
  const Vector along = (shape.pose.linear().transpose() * axis).cwiseAbs();
  if (shape.kind == Shape::Kind::box) return along.dot(shape.half);
  if (shape.kind == Shape::Kind::sphere) return shape.half.x();
  return along.head<2>().norm() * shape.half.x() + along.z() * shape.half.z();
}

}  // namespace

Vector Shape::support(const Vector& direction) const {
  const Vector along = pose.linear().transpose() * direction;
  if (kind == Kind::sphere) return pose * Vector(along.normalized() * half.x());
  Vector corner(std::copysign(half.x(), along.x()), std::copysign(half.y(), along.y()),
                std::copysign(half.z(), along.z()));
  if (kind == Kind::cylinder) corner.head<2>() = along.head<2>().normalized() * half.x();
  return pose * corner;
}

double separation(const Shape& a, const Shape& b) {
  const Vector between = a.pose.translation() - b.pose.translation();
  double widest = -std::numeric_limits<double>::infinity();
  const auto try_axis = [&](const Vector& axis) {
    widest =
        std::max(widest, std::abs(between.dot(axis)) - half_shadow(a, axis) - half_shadow(b, axis));
  };
  for (Eigen::Index column = 0; column < 3; ++column) {
    try_axis(a.pose.linear().col(column));
    try_axis(b.pose.linear().col(column));
  }
  // From b's nearest point to a's centre, which suits a round b.
  try_axis(b.pose.linear() * b.excess(b.to_local(a.pose.translation())).normalized());
  return widest;
}

bool overlap(const Shape& a, const Shape& b) {
  if (a.kind == Shape::Kind::sphere) return b.distance(a.pose.translation()) < a.half.x();
  if (b.kind == Shape::Kind::sphere) return a.distance(b.pose.translation()) < b.half.x();
  // libccd's tolerances are absolute and suit solids of a metre or more, so work in millimetres.
  const auto in_millimetres = [](Shape shape) {
    shape.half *= 1000;
    shape.pose.translation() *= 1000;
    return shape;
  };
  const Shape first = in_millimetres(a);
  const Shape second = in_millimetres(b);
  ccd_t settings{};
  settings.first_dir = ccdFirstDirDefault;
  settings.support1 = settings.support2 = ccd_support;
  settings.max_iterations = 100;
  return ccdGJKIntersect(&first, &second, &settings) != 0;
}

}  // namespace arm
