/// @file
/// The re-check's own geometry, which is plain on purpose: every shape but a sphere becomes
/// triangles, and two things meet where an edge pierces a triangle or a corner lies in a solid.
#pragma once

#include <cstddef>
#include <vector>

#include "arm/geometry.hpp"

namespace recheck {

/// Overlaps that are deeper count as this deep.
inline constexpr double deepest_told = 0.01;

/// One shape, but not voxels.
class Solid {
 public:
  explicit Solid(const arm::Shape& shape);

  /// `frame` is the one that the shape's pose is given in.
  void place(const arm::Pose& frame);

  [[nodiscard]] const Eigen::AlignedBox3d& bounds() const { return bounds_; }

  [[nodiscard]] bool overlaps(const Solid& other) const;

  /// How deep the two overlap, or `known` if that is more. Beside a sphere it is exact. Otherwise
  /// it is the shortest shift that parts them, out of 200 directions, which is a few per cent too
  /// long.
  [[nodiscard]] double depth(const Solid& other, double known) const;

 private:
  /// Node i of the tree has the children 2i + 1 and 2i + 2, which halve its triangles.
  struct Span {
    std::size_t node;
    std::size_t first;
    std::size_t count;

    [[nodiscard]] Span left() const { return {2 * node + 1, first, count / 2}; }
    [[nodiscard]] Span right() const {
      return {2 * node + 2, first + count / 2, count - count / 2};
    }
  };

  [[nodiscard]] Span all() const { return {0, 0, triangles_.size()}; }
  void sort(Span span);
  [[nodiscard]] double inside_by(const arm::Vector& point) const;
  [[nodiscard]] double from_surface(const arm::Vector& point, Span span, double least) const;
  [[nodiscard]] bool crosses(Span mine, const Solid& other, Span theirs,
                             const arm::Pose& into) const;
  [[nodiscard]] bool meets(const Solid& other, const arm::Vector& shift) const;

  arm::Shape shape_;
  std::vector<arm::Triangle> triangles_;
  std::vector<Eigen::AlignedBox3d> boxes_;
  arm::Pose pose_;
  Eigen::AlignedBox3d bounds_;
};

}  // namespace recheck
