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

  [[nodiscard]] Voxel voxel_at(const Vector& point) const;
  [[nodiscard]] Vector centre_of(const Voxel& voxel) const;
  [[nodiscard]] std::size_t index_of(const Voxel& voxel) const;
  void block(const Shape& shape, double clearance, std::vector<std::uint8_t>& tolls) const;
  void spread(const std::vector<Vector>& targets, std::vector<std::uint8_t>& tolls);

  Eigen::AlignedBox3d volume_;
  double side_;
  Voxel size_;  ///< Without the border of one voxel that spares the search its bounds checks.
  std::vector<std::uint32_t> steps_;
};

}  // namespace arm
