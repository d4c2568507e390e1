#include "arm/heuristic.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <limits>
#include <utility>

namespace arm {
namespace {

/// Its cube root, and so the shortest side, is below the 64 bits of a row.
constexpr double voxel_count = 200'000;

/// The steps that it takes to enter a blocked voxel. A free one takes 1.
constexpr std::size_t blocked_toll = 15;

}  // namespace

WorkspaceDistance::WorkspaceDistance(const std::vector<Object>& objects,
                                     const Eigen::AlignedBox3d& volume,
                                     const std::vector<Vector>& targets, double clearance)
    : volume_(volume),
      side_(std::cbrt(volume.volume() / voxel_count)),
      size_((volume.sizes() / side_).array().ceil().cast<int>()) {
  row_length_ = static_cast<std::size_t>(size_.minCoeff(&along_));
  width_ = static_cast<std::size_t>(size_[(along_ + 1) % 3]) + 2;
  rows_ = width_ * (static_cast<std::size_t>(size_[(along_ + 2) % 3]) + 2);
  steps_.resize(rows_ * row_length_);
  std::vector<Row> blocked(rows_);
  for (const Object& object : objects) {
    // With less clearance, a thin wall could pass between the voxels' centres.
    for (const Shape& shape : object.shapes) block(shape, std::max(clearance, side_ / 2), blocked);
  }
  spread(targets, blocked);
}

double WorkspaceDistance::operator()(const Vector& point) const {
  const Voxel voxel = voxel_at(point);
  const std::size_t index = row_of(voxel) * row_length_ + static_cast<std::size_t>(voxel[along_]);
  return side_ * steps_[index] + volume_.exteriorDistance(point);
}

WorkspaceDistance::Voxel WorkspaceDistance::voxel_at(const Vector& point) const {
  const Eigen::Array3d scaled = (point - volume_.min()) / side_;
  return scaled.max(0).min((size_ - 1).cast<double>()).cast<int>();
}

Vector WorkspaceDistance::centre_of(const Voxel& voxel) const {
  return volume_.min() + side_ * (voxel.cast<double>() + 0.5).matrix();
}

std::size_t WorkspaceDistance::row_of(const Voxel& voxel) const {
  return static_cast<std::size_t>(voxel[(along_ + 2) % 3] + 1) * width_ +
         static_cast<std::size_t>(voxel[(along_ + 1) % 3] + 1);
}

void WorkspaceDistance::block(const Shape& shape, double clearance,
                              std::vector<Row>& blocked) const {
  const Vector extent = shape.pose.linear().cwiseAbs() * shape.grown(clearance).half;
  const Voxel first = voxel_at(shape.pose.translation() - extent);
  const Voxel last = voxel_at(shape.pose.translation() + extent);
  for (int z = first.z(); z <= last.z(); ++z) {
    for (int y = first.y(); y <= last.y(); ++y) {
      for (int x = first.x(); x <= last.x(); ++x) {
        const Voxel voxel(x, y, z);
        Row& row = blocked[row_of(voxel)];
        if ((row & bit_of(voxel)) != 0) continue;
        if (shape.is_within(centre_of(voxel), clearance)) row |= bit_of(voxel);
      }
    }
  }
}

void WorkspaceDistance::spread(const std::vector<Vector>& targets,
                               const std::vector<Row>& blocked) {
  std::vector<Row> unreached(rows_);
  for (std::size_t row = width_; row < rows_ - width_; row += width_) {
    std::fill_n(&unreached[row + 1], width_ - 2, (Row{1} << row_length_) - 1);
  }
  // A ring of the layers to come, in which blocked voxels wait out their toll.
  std::array<std::vector<std::pair<std::size_t, Row>>, blocked_toll + 1> layers;
  std::size_t waiting = 0;
  const auto reach = [&](std::size_t row, Row voxels, std::size_t steps) {
    if (voxels == 0) return;
    unreached[row] &= ~voxels;
    layers[steps % layers.size()].emplace_back(row, voxels);
    ++waiting;
    const auto stored = static_cast<std::uint16_t>(
        std::min<std::size_t>(steps, std::numeric_limits<std::uint16_t>::max()));
    std::uint16_t* const of_row = &steps_[row * row_length_];
    for (; voxels != 0; voxels &= voxels - 1) of_row[std::countr_zero(voxels)] = stored;
  };
  for (const Vector& target : targets) reach(row_of(voxel_at(target)), bit_of(voxel_at(target)), 0);

  // A voxel's 26 neighbours are what growing it along each axis in turn covers.
  std::vector<Row> grown(rows_);
  for (std::size_t steps = 0; waiting > 0; ++steps) {
    auto& layer = layers[steps % layers.size()];
    std::size_t first = rows_;
    std::size_t last = 0;
    for (const auto& [row, voxels] : layer) {
      const Row wide = voxels | voxels << 1U | voxels >> 1U;
      for (const std::size_t each : {row - width_, row, row + width_}) grown[each] |= wide;
      first = std::min(first, row - width_);
      last = std::max(last, row + width_);
    }
    waiting -= layer.size();
    layer.clear();
    if (first > last) continue;
    for (std::size_t row = std::max<std::size_t>(first, 2) - 1; row <= last + 1 && row + 1 < rows_;
         ++row) {
      const Row fresh = (grown[row - 1] | grown[row] | grown[row + 1]) & unreached[row];
      if (fresh == 0) continue;
      reach(row, fresh & ~blocked[row], steps + 1);
      reach(row, fresh & blocked[row], steps + blocked_toll);
    }
    std::fill(&grown[first], &grown[last] + 1, 0);
  }
}

}  // namespace arm
