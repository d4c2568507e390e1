#include "arm/geometry.hpp"

#include <numeric>
#include <utility>

#include "arm/shapes/gap.hpp"
#include "arm/shapes/piece_tree.hpp"

namespace arm {
namespace {

Vector mean_vertex(const std::vector<Triangle>& triangles) {
  std::vector<Vector> vertices;
  for (const Triangle& each : triangles) vertices.insert(vertices.end(), each.begin(), each.end());
  std::sort(vertices.begin(), vertices.end(), [](const Vector& a, const Vector& b) {
    return std::lexicographical_compare(a.begin(), a.end(), b.begin(), b.end());
  });
  vertices.erase(std::unique(vertices.begin(), vertices.end()), vertices.end());
  return std::accumulate(vertices.begin(), vertices.end(), Vector::Zero().eval()) /
         static_cast<double>(vertices.size());
}

}  // namespace

Shape Shape::mesh(std::vector<Triangle> triangles, const Pose& pose) {
  Eigen::AlignedBox3d extent;
  for (const Triangle& triangle : triangles) {
    for (const Vector& corner : triangle) extent.extend(corner);
  }
  for (Triangle& triangle : triangles) {
    for (Vector& corner : triangle) corner -= extent.center();
  }
  return {Kind::mesh, extent.sizes() / 2, pose * Eigen::Translation3d(extent.center()),
          std::make_shared<PieceTree>(std::move(triangles))};
}

Shape Shape::voxels(std::vector<Cube> cubes, const Pose& pose) {
  Eigen::AlignedBox3d extent;
  for (const auto& [centre, half] : cubes) {
    extent.extend(centre - Vector::Constant(half)).extend(centre + Vector::Constant(half));
  }
  for (Cube& cube : cubes) cube.centre -= extent.center();
  return {Kind::voxels, extent.sizes() / 2, pose * Eigen::Translation3d(extent.center()),
          std::make_shared<PieceTree>(std::move(cubes))};
}

bool Shape::is_within(const Vector& point, double clearance) const {
  if (distance(point) > clearance) return false;
  return is_simple() || sphere_gap({to_local(point), clearance}, *this, 0) <= 0;
}

double Shape::bounding_radius() const {
  if (pieces) return pieces->radius();
  if (kind == Kind::cylinder || kind == Kind::cone) return std::hypot(half.x(), half.z());
  return kind == Kind::sphere ? half.x() : half.norm();
}

Shape Shape::scaled(double factor) const {
  if (factor == 1 || kind == Kind::plane || kind == Kind::voxels) return *this;
  if (!pieces) return {kind, half * factor, pose};
  std::vector<Triangle> triangles = pieces->triangles();
  const Vector middle = mean_vertex(triangles);
  for (Triangle& triangle : triangles) {
    for (Vector& corner : triangle) corner = middle + factor * (corner - middle);
  }
  return mesh(std::move(triangles), pose);
}

}  // namespace arm
