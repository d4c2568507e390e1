/// @file
/// The paper's heuristic: a backward breadth-first search over voxels of the workspace.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "arm/scene.hpp"

namespace arm {

/// How far a point has to go, round the obstacles, to the nearest of some targets.
class WorkspaceDistance {
 public:
  /// Covers `volume` with a fixed number of voxels, however large it is. The point keeps
  /// `clearance` from the objects where it can.
  WorkspaceDistance(const std::vector<Object>& objects, const Eigen::AlignedBox3d& volume,
                    const std::vector<Vector>& targets, double clearance);

  /// In metres. Always finite: a way through an object is long, not closed, because the voxels are
  /// too coarse to prove that there is no way round.
  [[nodiscard]] double operator()(const Vector& point) const;

 private:
  using Voxel = Eigen::Array3i;

  /// A bit for each voxel of a row, so that the search takes a whole row in one operation. The rows
  /// lie along the volume's shortest side, which always fits.
  using Row = std::uint64_t;

  [[nodiscard]] Voxel voxel_at(const Vector& point) const;
  [[nodiscard]] Vector centre_of(const Voxel& voxel) const;
  [[nodiscard]] std::size_t row_of(const Voxel& voxel) const;
  [[nodiscard]] Row bit_of(const Voxel& voxel) const { return Row{1} << voxel[along_]; }
  void block(const Shape& shape, double clearance, std::vector<Row>& blocked) const;
  void spread(const std::vector<Vector>& targets, const std::vector<Row>& blocked);

  Eigen::AlignedBox3d volume_;
  double side_;
  Voxel size_;
  Eigen::Index along_ = 0;  ///< The axis of the rows.
  std::size_t width_;       ///< In rows, with a border that spares the search its bounds checks.
  std::size_t rows_;
  std::size_t row_length_;
  std::vector<std::uint16_t> steps_;
};

}  // namespace arm
