/// @file
/// A tree of boxes over a mesh's triangles or an octomap's cubes.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "arm/shapes/convex.hpp"

namespace arm {

class PieceTree {
 public:
  /// A box round the pieces from `first` to before `last`.
  struct Node {
    Convex box;
    std::uint32_t first;
    std::uint32_t last;
    std::uint32_t children = 0;  ///< The index of the first of two, or 0.
  };

  /// There must be a piece at least.
  explicit PieceTree(std::vector<Triangle> triangles);
  explicit PieceTree(std::vector<Cube> cubes);

  /// One of these two is empty.
  [[nodiscard]] const std::vector<Triangle>& triangles() const { return triangles_; }
  [[nodiscard]] const std::vector<Cube>& cubes() const { return cubes_; }

  /// The root first.
  [[nodiscard]] const std::vector<Node>& nodes() const { return nodes_; }

  [[nodiscard]] Convex piece(std::size_t index) const;

  /// How far the pieces reach from the origin.
  [[nodiscard]] double radius() const { return radius_; }

  /// Half its side.
  [[nodiscard]] double smallest_cube() const { return smallest_cube_; }

 private:
  template <class Piece>
  void build(std::vector<Piece>& pieces, std::size_t leaf_size);

  std::vector<Triangle> triangles_;
  std::vector<Cube> cubes_;
  std::vector<Node> nodes_;
  double radius_ = 0;
  double smallest_cube_ = 0;
};

}  // namespace arm
