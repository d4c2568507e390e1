#include "tests/arm/solids.hpp"

#include <algorithm>
#include <numbers>

#include "arm/shapes/piece_tree.hpp"

namespace recheck {
namespace {

using arm::Triangle;
using arm::Vector;
using Kind = arm::Shape::Kind;

/// A prism or a pyramid, within 0.02 mm of a round shape.
std::vector<Triangle> surface_of(const arm::Shape& shape) {
  if (shape.kind == Kind::mesh) return shape.pieces->triangles();
  if (shape.kind == Kind::sphere) return {};
  const bool round = shape.kind == Kind::cylinder || shape.kind == Kind::cone;
  const int sides = round ? 8 + static_cast<int>(500 * std::sqrt(shape.half.x())) : 4;
  const auto corner = [&](int side, double z) -> Vector {
    const double angle = std::numbers::pi * (2 * side + 1) / sides;
    const double out = shape.kind == Kind::cone && z > 0 ? 0 : round ? 1 : std::numbers::sqrt2;
    return Vector(out * std::cos(angle), out * std::sin(angle), z).cwiseProduct(shape.half);
  };
  std::vector<Triangle> triangles;
  for (int side = 0; side < sides; ++side) {
    for (const double z : {-1.0, 1.0}) {
      triangles.push_back({corner(side, z), corner(side + 1, z), {0, 0, z * shape.half.z()}});
      triangles.push_back(
          {corner(side, z), corner(side + 1, z), corner(z > 0 ? side : side + 1, -z)});
    }
  }
  return triangles;
}

bool pierces(const Vector& from, const Vector& to, const Triangle& triangle) {
  const auto& [a, b, c] = triangle;
  const Vector normal = (b - a).cross(c - a);
  const double before = normal.dot(from - a);
  const double after = normal.dot(to - a);
  if (before * after > 0 || before == after) return false;
  const Vector hit = from + (to - from) * before / (before - after);
  return normal.dot((b - a).cross(hit - a)) >= 0 && normal.dot((c - b).cross(hit - b)) >= 0 &&
         normal.dot((a - c).cross(hit - c)) >= 0;
}

double from_triangle(const Vector& point, const Triangle& triangle) {
  const Vector normal = (triangle[1] - triangle[0]).cross(triangle[2] - triangle[0]).normalized();
  const double height = normal.dot(point - triangle[0]);
  if (pierces(point - (height + 1) * normal, point - (height - 1) * normal, triangle)) {
    return std::abs(height);
  }
  double least = (point - triangle[0]).norm();
  for (std::size_t corner = 0; corner < 3; ++corner) {
    const Vector offset = point - triangle[corner];
    const Vector edge = triangle[(corner + 1) % 3] - triangle[corner];
    const double along = std::clamp(offset.dot(edge.normalized()), 0.0, edge.norm());
    least = std::min(least, (offset - along * edge.normalized()).norm());
  }
  return least;
}

Eigen::AlignedBox3d box_in(const arm::Pose& frame, const Eigen::AlignedBox3d& box) {
  const Vector middle = frame * box.center();
  const Vector reach = frame.linear().cwiseAbs() * box.sizes() / 2;
  return {middle - reach, middle + reach};
}

}  // namespace

Solid::Solid(const arm::Shape& shape) : shape_(shape) {
  if (shape.kind == Kind::plane) shape_.half = {1000, 1000, 0};
  triangles_ = surface_of(shape_);
  boxes_.resize(4 * triangles_.size());
  if (!triangles_.empty()) sort(all());
  place(arm::Pose::Identity());
}

void Solid::sort(Span span) {
  const auto first = triangles_.begin() + static_cast<std::ptrdiff_t>(span.first);
  const auto last = first + static_cast<std::ptrdiff_t>(span.count);
  Eigen::AlignedBox3d middles;
  std::for_each(first, last, [&](const Triangle& each) {
    boxes_[span.node].extend(each[0]).extend(each[1]).extend(each[2]);
    middles.extend((each[0] + each[1] + each[2]).eval());
  });
  if (span.count == 1) return;
  Eigen::Index axis = 0;
  middles.sizes().maxCoeff(&axis);
  std::nth_element(
      first, first + (last - first) / 2, last, [axis](const Triangle& a, const Triangle& b) {
        return a[0][axis] + a[1][axis] + a[2][axis] < b[0][axis] + b[1][axis] + b[2][axis];
      });
  sort(span.left());
  sort(span.right());
}

void Solid::place(const arm::Pose& frame) {
  pose_ = frame * shape_.pose;
  bounds_ = triangles_.empty() ? Eigen::AlignedBox3d(pose_.translation() - shape_.half,
                                                     pose_.translation() + shape_.half)
                               : box_in(pose_, boxes_[0]);
}

/// How far below the surface a point in the shape's own frame lies, if it is positive. Nothing is
/// inside a mesh.
double Solid::inside_by(const Vector& point) const {
  const Vector& half = shape_.half;
  const double out = std::hypot(point.x(), point.y());
  switch (shape_.kind) {
    case Kind::sphere:
      return half.x() - point.norm();
    case Kind::box:
      return (half - point.cwiseAbs()).minCoeff();
    case Kind::cylinder:
      return std::min(half.x() - out, half.z() - std::abs(point.z()));
    case Kind::cone:
      return std::min(point.z() + half.z(),
                      ((half.z() - point.z()) * half.x() - 2 * half.z() * out) /
                          std::hypot(half.x(), 2 * half.z()));
    default:
      return -1;
  }
}

double Solid::from_surface(const Vector& point, Span span, double least) const {
  if (boxes_[span.node].exteriorDistance(point) >= least) return least;
  if (span.count == 1) return std::min(least, from_triangle(point, triangles_[span.first]));
  return from_surface(point, span.right(), from_surface(point, span.left(), least));
}

/// `into` takes this one's own frame to the other's.
bool Solid::crosses(Span mine, const Solid& other, Span theirs, const arm::Pose& into) const {
  const Eigen::AlignedBox3d& my_box = boxes_[mine.node];
  const Eigen::AlignedBox3d& their_box = other.boxes_[theirs.node];
  if (!box_in(into, my_box).intersects(their_box)) return false;
  if (!box_in(into.inverse(), their_box).intersects(my_box)) return false;
  if (theirs.count > 1 && (mine.count == 1 || their_box.sizes().sum() > my_box.sizes().sum())) {
    return crosses(mine, other, theirs.left(), into) || crosses(mine, other, theirs.right(), into);
  }
  if (mine.count > 1) {
    return crosses(mine.left(), other, theirs, into) || crosses(mine.right(), other, theirs, into);
  }
  const auto& [p, q, r] = triangles_[mine.first];
  const Triangle a{into * p, into * q, into * r};
  const Triangle& b = other.triangles_[theirs.first];
  for (std::size_t corner = 0; corner < 3; ++corner) {
    const std::size_t next = (corner + 1) % 3;
    if (pierces(a[corner], a[next], b) || pierces(b[corner], b[next], a)) return true;
  }
  return false;
}

bool Solid::meets(const Solid& other, const Vector& shift) const {
  const arm::Pose into = other.pose_.inverse() * Eigen::Translation3d(shift) * pose_;
  return other.inside_by(into * triangles_[0][0]) > 0 ||
         inside_by(into.inverse() * other.triangles_[0][0]) > 0 ||
         crosses(all(), other, other.all(), into);
}

bool Solid::overlaps(const Solid& other) const {
  return triangles_.empty() || other.triangles_.empty() ? depth(other, 0) > 0
                                                        : meets(other, Vector::Zero());
}

double Solid::depth(const Solid& other, double known) const {
  if (shape_.kind == Kind::sphere) {
    const Vector centre = other.pose_.inverse() * pose_.translation();
    const double radius = shape_.half.x();
    double inside = other.inside_by(centre);
    // Outside a solid, that is never more than the distance.
    if (inside < -radius && other.shape_.kind <= Kind::cone) return known;
    if (inside < 0 && !other.triangles_.empty())
      inside = -other.from_surface(centre, other.all(), radius);
    return std::clamp(radius + inside, known, deepest_told);
  }
  if (other.shape_.kind == Kind::sphere) return other.depth(*this, known);
  if (known >= deepest_told || !meets(other, Vector::Zero())) return known;

  std::vector<Vector> directions;
  directions.reserve(100);
  for (Eigen::Index axis = 0; axis < 6; ++axis) {
    directions.emplace_back((axis < 3 ? pose_ : other.pose_).linear().col(axis % 3));
  }
  for (int turn = 0; turn < 94; ++turn) {  // A spiral over half the sphere, by the golden angle.
    const double z = (turn + 0.5) / 94;
    const double out = std::sqrt(1 - z * z);
    directions.emplace_back(out * std::cos(2.39996 * turn), out * std::sin(2.39996 * turn), z);
  }
  const auto parts_them = [&](double length) {
    return std::any_of(directions.begin(), directions.end(), [&](const Vector& direction) {
      return !meets(other, length * direction) || !meets(other, -length * direction);
    });
  };
  double too_short = std::max(known, 1e-6);
  if (parts_them(too_short)) return too_short;
  double enough = deepest_told;
  if (!parts_them(enough)) return enough;
  while (enough > 1.03 * too_short) {
    const double between = std::sqrt(enough * too_short);
    (parts_them(between) ? enough : too_short) = between;
  }
  return enough;
}

}  // namespace recheck
