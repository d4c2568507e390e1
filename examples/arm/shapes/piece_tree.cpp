#include "arm/shapes/piece_tree.hpp"

#include <span>
#include <utility>

#include <Eigen/Eigenvalues>

namespace arm {
namespace {

Vector middle_of(const Triangle& triangle) { return (triangle[0] + triangle[1] + triangle[2]) / 3; }
Vector middle_of(const Cube& cube) { return cube.centre; }

/// A lone triangle's longest edge and its normal, or else the directions in which the corners
/// spread most and least.
Rotation axes_for(std::span<const Triangle> triangles) {
  if (triangles.size() == 1) {
    const auto& [a, b, c] = triangles[0];
    const Vector normal = (b - a).cross(c - a).normalized();
    const Vector edge = std::max<Vector>({b - a, c - b, a - c}, [](const auto& x, const auto& y) {
                          return x.squaredNorm() < y.squaredNorm();
                        }).normalized();
    Rotation axes;
    axes << edge, normal.cross(edge), normal;
    return axes.isUnitary(1e-9) ? axes : Rotation::Identity();
  }
  Vector sum = Vector::Zero();
  Eigen::Matrix3d squares = Eigen::Matrix3d::Zero();
  for (const Triangle& triangle : triangles) {
    for (const Vector& corner : triangle) {
      const Vector offset = corner - triangles[0][0];
      sum += offset;
      squares.noalias() += offset * offset.transpose();
    }
  }
  squares -= sum * sum.transpose() / (3 * static_cast<double>(triangles.size()));
  const Rotation axes =
      Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d>().computeDirect(squares).eigenvectors();
  return axes.isUnitary(1e-9) ? axes : Rotation::Identity();
}

Convex box_round(std::span<const Triangle> triangles) {
  const Rotation axes = axes_for(triangles);
  Eigen::AlignedBox3d extent;
  for (const Triangle& triangle : triangles) {
    for (const Vector& corner : triangle) extent.extend((axes.transpose() * corner).eval());
  }
  return {Shape::Kind::box, extent.sizes() / 2, axes * extent.center(), axes};
}

Convex box_round(std::span<const Cube> cubes) {
  Eigen::AlignedBox3d extent;
  for (const auto& [centre, half] : cubes) {
    extent.extend(centre - Vector::Constant(half)).extend(centre + Vector::Constant(half));
  }
  return {Shape::Kind::box, extent.sizes() / 2, extent.center(), Rotation::Identity()};
}

}  // namespace

PieceTree::PieceTree(std::vector<Triangle> triangles) : triangles_(std::move(triangles)) {
  for (const Triangle& triangle : triangles_) {
    for (const Vector& corner : triangle) radius_ = std::max(radius_, corner.norm());
  }
  build(triangles_, 1);
}

PieceTree::PieceTree(std::vector<Cube> cubes)
    : cubes_(std::move(cubes)), smallest_cube_(cubes_.at(0).half) {
  for (const auto& [centre, half] : cubes_) {
    smallest_cube_ = std::min(smallest_cube_, half);
    radius_ = std::max(radius_, (centre.cwiseAbs() + Vector::Constant(half)).norm());
  }
  build(cubes_, 8);
}

template <class Piece>
void PieceTree::build(std::vector<Piece>& pieces, std::size_t leaf_size) {
  const auto add_node = [&](std::uint32_t first, std::uint32_t last) {
    nodes_.push_back({box_round(std::span(pieces).subspan(first, last - first)), first, last});
  };
  nodes_.reserve(2 * pieces.size() / std::max<std::size_t>(leaf_size / 2, 1));
  add_node(0, static_cast<std::uint32_t>(pieces.size()));
  for (std::size_t index = 0; index < nodes_.size(); ++index) {
    const Node node = nodes_[index];
    if (node.last - node.first <= leaf_size) continue;
    // Halve the pieces across the axis along which their middles lie farthest apart.
    const auto begin = pieces.begin();
    Eigen::AlignedBox3d spread;
    std::for_each(begin + node.first, begin + node.last, [&](const Piece& piece) {
      spread.extend((node.box.columns.transpose() * middle_of(piece)).eval());
    });
    Eigen::Index longest = 0;
    spread.sizes().maxCoeff(&longest);
    const Vector axis = node.box.columns.col(longest);
    const std::uint32_t middle = (node.first + node.last) / 2;
    std::nth_element(begin + node.first, begin + middle, begin + node.last,
                     [&axis](const Piece& a, const Piece& b) {
                       return middle_of(a).dot(axis) < middle_of(b).dot(axis);
                     });
    nodes_[index].children = static_cast<std::uint32_t>(nodes_.size());
    add_node(node.first, middle);
    add_node(middle, node.last);
  }
}

Convex PieceTree::piece(std::size_t index) const {
  if (triangles_.empty()) {
    const Cube& cube = cubes_[index];
    return {Shape::Kind::box, Vector::Constant(cube.half), cube.centre, Rotation::Identity()};
  }
  const auto& [a, b, c] = triangles_[index];
  Convex triangle{Shape::Kind::mesh, Vector::Zero(), middle_of(triangles_[index]), {}};
  triangle.columns << a - triangle.centre, b - triangle.centre, c - triangle.centre;
  return triangle;
}

}  // namespace arm
