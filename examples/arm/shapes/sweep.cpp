#include "arm/shapes/sweep.hpp"

namespace arm {
namespace {

using Vectors = Eigen::Matrix<double, 3, Eigen::Dynamic, Eigen::ColMajor, 3, 8>;
using Values = Eigen::Array<double, 1, Eigen::Dynamic, Eigen::RowMajor, 1, 8>;

/// A triangle or a box, as its corners and the unit normals of its faces.
struct Polytope {
  explicit Polytope(const Convex& piece) {
    const Eigen::Matrix3d& columns = piece.columns;
    if (piece.kind == Shape::Kind::mesh) {
      corners = columns.colwise() + piece.centre;
      normals =
          (columns.col(1) - columns.col(0)).cross(columns.col(2) - columns.col(0)).normalized();
      return;
    }
    corners.resize(3, 8);
    for (int index = 0; index < 8; ++index) {
      const Vector signs((index & 1) * 2 - 1, (index & 2) - 1, index < 4 ? -1 : 1);
      corners.col(index) = piece.centre + columns * signs.cwiseProduct(piece.half);
    }
    normals = columns;
  }

  Vectors corners;
  Vectors normals;
};

/// What no turn about z changes. At each point of the piece, the height is a blend of the corners',
/// and the radius lies between the same blends of `inner` and `outer`.
struct Profile {
  explicit Profile(const Vectors& corners)
      : height(corners.row(2)), outer(corners.topRows<2>().colwise().norm()) {
    // The shadow on any direction is a lower bound, and closest midway between the corners.
    const Eigen::Vector2d middle = corners.topRows<2>().rowwise().sum().normalized();
    const Eigen::Vector2d across(-middle.y(), middle.x());
    const Values sines =
        across.transpose().lazyProduct(corners.topRows<2>()).array() / outer.max(1e-12);
    const Eigen::Vector2d outwards = middle + across * (sines.minCoeff() + sines.maxCoeff()) / 2;
    inner = outwards.normalized().transpose().lazyProduct(corners.topRows<2>());
  }

  /// How far it lies beyond `other` along a unit direction, whose radial part is not negative.
  [[nodiscard]] double beyond(const Profile& other, double radial, double up) const {
    return (radial * inner + up * height).minCoeff() -
           (radial * other.outer + up * other.height).maxCoeff();
  }

  Values height;
  Values outer;
  Values inner;
};

bool never_meet_in_a_turn(const Polytope& a, const Polytope& b, double margin) {
  const Profile first(a.corners);
  const Profile second(b.corners);
  const auto parts = [&](double radial, double up) {
    return first.beyond(second, radial, up) > margin || second.beyond(first, radial, up) > margin;
  };
  if (parts(0, 1) || parts(1, 0)) return true;
  for (const Polytope* piece : {&a, &b}) {
    for (const Vector normal : piece->normals.colwise()) {
      // Across the face, and along it.
      const double radial = normal.head<2>().norm();
      const double up = std::abs(normal.z());
      if (parts(radial, up) || parts(radial, -up) || parts(up, radial) || parts(up, -radial))
        return true;
    }
  }
  return false;
}

bool never_meet_in_a_slide(const Polytope& a, const Polytope& b, double margin) {
  const auto parts = [&](const Vector& across) {
    const Vector way = Vector(across.x(), across.y(), 0).normalized();
    const Values first = way.transpose().lazyProduct(a.corners);
    const Values second = way.transpose().lazyProduct(b.corners);
    return first.minCoeff() - second.maxCoeff() > margin ||
           second.minCoeff() - first.maxCoeff() > margin;
  };
  for (const Polytope* piece : {&a, &b}) {
    for (const Vector normal : piece->normals.colwise()) {
      if (parts(normal) || parts(normal.cross(Vector::UnitZ()))) return true;
    }
    for (Eigen::Index edge = 0; edge < 3; ++edge) {
      if (parts((piece->corners.col(edge) - piece->corners.col((edge + 1) % 3))
                    .cross(Vector::UnitZ())))
        return true;
    }
  }
  return false;
}

}  // namespace

double Sweep::travel(const Convex& piece) const {
  if (slides) return half;
  const double size = piece.kind == Shape::Kind::mesh ? piece.columns.colwise().norm().maxCoeff()
                                                      : piece.half.norm();
  return half * (piece.centre.head<2>().norm() + size);
}

bool Sweep::glides(const Convex& a, const Convex& b, double margin) const {
  return (slides ? never_meet_in_a_slide : never_meet_in_a_turn)(Polytope(a), Polytope(b), margin);
}

}  // namespace arm
