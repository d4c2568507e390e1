#include "arm/heuristic.hpp"

#include <array>

namespace arm {
namespace {

constexpr double voxel_count = 200'000;

// The steps that it takes to enter a voxel. The border's voxels, and those that the search has
// reached, are closed.
constexpr std::uint8_t closed_toll = 0;
constexpr std::uint8_t free_toll = 1;
constexpr std::uint8_t blocked_toll = 15;

}  // namespace

WorkspaceDistance::WorkspaceDistance(const std::vector<Object>& objects,
                                     const Eigen::AlignedBox3d& volume,
                                     const std::vector<Vector>& targets, double clearance)
    : volume_(volume),
      side_(std::cbrt(volume.volume() / voxel_count)),
      size_((volume.sizes() / side_).array().ceil().cast<int>()),
      steps_(static_cast<std::size_t>((size_ + 2).prod())) {
  std::vector<std::uint8_t> tolls(steps_.size(), closed_toll);
  for (int z = 0; z < size_.z(); ++z) {
    for (int y = 0; y < size_.y(); ++y)
      std::fill_n(&tolls[index_of({0, y, z})], size_.x(), free_toll);
  }
  for (const Object& object : objects) {
    // With less clearance, a thin wall could pass between the voxels' centres.
    for (const Shape& shape : object.shapes) block(shape, std::max(clearance, side_ / 2), tolls);
  }
  spread(targets, tolls);
}

double WorkspaceDistance::operator()(const Vector& point) const {
  return side_ * steps_[index_of(voxel_at(point))] + volume_.exteriorDistance(point);
}

WorkspaceDistance::Voxel WorkspaceDistance::voxel_at(const Vector& point) const {
  const Eigen::Array3d scaled = (point - volume_.min()) / side_;
  return scaled.max(0).min((size_ - 1).cast<double>()).cast<int>();
}

Vector WorkspaceDistance::centre_of(const Voxel& voxel) const {
  return volume_.min() + side_ * (voxel.cast<double>() + 0.5).matrix();
}

std::size_t WorkspaceDistance::index_of(const Voxel& voxel) const {
  const int index =
      ((voxel.z() + 1) * (size_.y() + 2) + voxel.y() + 1) * (size_.x() + 2) + voxel.x() + 1;
  return static_cast<std::size_t>(index);
}

void WorkspaceDistance::block(const Shape& shape, double clearance,
                              std::vector<std::uint8_t>& tolls) const {
  const Vector extent = shape.pose.linear().cwiseAbs() * shape.grown(clearance).half;
  const Voxel first = voxel_at(shape.pose.translation() - extent);
  const Voxel last = voxel_at(shape.pose.translation() + extent);
  for (int z = first.z(); z <= last.z(); ++z) {
    for (int y = first.y(); y <= last.y(); ++y) {
      for (int x = first.x(); x <= last.x(); ++x) {
        if (shape.is_within(centre_of({x, y, z}), clearance)) {
          tolls[index_of({x, y, z})] = blocked_toll;
        }
      }
    }
  }
}

void WorkspaceDistance::spread(const std::vector<Vector>& targets,
                               std::vector<std::uint8_t>& tolls) {
  // Unsigned arithmetic wraps, so these also serve as negative offsets.
  std::vector<std::size_t> neighbours;
  for (int code = 0; code < 27; ++code) {
    const Voxel offset(code % 3 - 1, code / 3 % 3 - 1, code / 9 - 1);
    if (!offset.isZero()) neighbours.push_back(index_of(offset) - index_of(Voxel::Zero()));
  }
  // A ring of the layers to come, in which a blocked voxel waits out its toll.
  std::array<std::vector<std::size_t>, blocked_toll + 1> layers;
  std::size_t waiting = 0;
  const auto reach = [&](std::size_t index, std::uint32_t steps) {
    tolls[index] = closed_toll;
    steps_[index] = steps;
    layers[steps % layers.size()].push_back(index);
    ++waiting;
  };
  for (const Vector& target : targets) reach(index_of(voxel_at(target)), 0);
  for (std::uint32_t steps = 0; waiting > 0; ++steps) {
    std::vector<std::size_t>& layer = layers[steps % layers.size()];
    for (const std::size_t index : layer) {
      for (const std::size_t offset : neighbours) {
        const std::uint8_t toll = tolls[index + offset];
        if (toll != closed_toll) reach(index + offset, steps + toll);
      }
    }
    waiting -= layer.size();
    layer.clear();
  }
}

}  // namespace arm
