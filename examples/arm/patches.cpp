#include "arm/patches.hpp"

#include <numbers>

#include "arm/shapes/piece_tree.hpp"

namespace arm {
namespace {

using Face = std::vector<Vector>;
using Cell = std::array<double, 3>;

Cell cell_at(const Vector& point, double side) {
  return {std::floor(point.x() / side), std::floor(point.y() / side), std::floor(point.z() / side)};
}

/// A box is a prism with four sides, a cylinder one with many, and a cone one whose top is a point.
std::vector<Face> prism_faces(Shape::Kind kind, const Vector& half) {
  const std::size_t sides = kind == Shape::Kind::box ? 4 : 10;
  const double stretch = kind == Shape::Kind::box ? std::numbers::sqrt2 : 1;
  const double taper = kind == Shape::Kind::cone ? 0 : 1;
  Face top;
  Face bottom;
  for (std::size_t side = 0; side < sides; ++side) {
    const double angle =
        std::numbers::pi * static_cast<double>(2 * side + 1) / static_cast<double>(sides);
    const double x = stretch * std::cos(angle) * half.x();
    const double y = stretch * std::sin(angle) * half.y();
    top.emplace_back(taper * x, taper * y, half.z());
    bottom.emplace_back(x, y, -half.z());
  }
  std::vector<Face> faces{top, {bottom.rbegin(), bottom.rend()}};
  for (std::size_t side = 0; side < sides; ++side) {
    const std::size_t next = (side + 1) % sides;
    faces.push_back({top[side], bottom[side], bottom[next], top[next]});
  }
  return faces;
}

/// Merges the vertices in each cell of a grid. An open mesh gets both sides of its faces.
std::vector<Face> mesh_faces(const std::vector<Triangle>& triangles, double grain) {
  Vector openings = Vector::Zero();
  double area = 0;
  double volume = 0;
  for (const auto& [a, b, c] : triangles) {
    const Vector normal = (b - a).cross(c - a);
    openings += normal;
    area += normal.norm();
    volume += normal.dot(a);
  }
  const bool open = openings.norm() > 0.01 * area || std::abs(volume) < 1e-3 * std::pow(area, 1.5);

  std::map<Cell, std::size_t> numbers;
  std::vector<Vector> vertices;
  std::set<std::array<std::size_t, 3>> kept;
  for (const Triangle& triangle : triangles) {
    std::array<std::size_t, 3> corners{};
    for (std::size_t index = 0; index < 3; ++index) {
      const auto [entry, is_new] =
          numbers.emplace(cell_at(triangle[index], grain), vertices.size());
      if (is_new) vertices.push_back(triangle[index]);
      corners[index] = entry->second;
    }
    std::rotate(corners.begin(), std::min_element(corners.begin(), corners.end()), corners.end());
    const auto [a, b, c] = corners;
    if (a == b || b == c || c == a) continue;
    if (open || volume > 0) kept.insert({a, b, c});
    if (open || volume < 0) kept.insert({a, c, b});
  }
  std::vector<Face> faces;
  faces.reserve(kept.size());
  for (const auto& [a, b, c] : kept) faces.push_back({vertices[a], vertices[b], vertices[c]});
  return faces;
}

/// Merges small cubes into larger ones, and leaves out the faces between two of these.
std::vector<Face> voxel_faces(const Shape& shape, double grain) {
  double side = 2 * shape.pieces->smallest_cube();
  while (side < grain) side *= 2;
  std::set<Cell> cells;
  std::vector<Cube> large;
  // No picture could hold the faces of more cubes than this.
  const auto sorts_into_few = [&] {
    cells.clear();
    large.clear();
    for (const Cube& cube : shape.pieces->cubes()) {
      if (cube.half < side * 0.75) {
        cells.insert(cell_at(cube.centre + shape.half, side));
      } else {
        large.push_back(cube);
      }
      if (cells.size() + large.size() > 16'000) return false;
    }
    return true;
  };
  while (!sorts_into_few()) side *= 2;

  std::vector<Face> faces;
  const auto add_cube = [&faces](const Vector& centre, double half, const auto& is_hidden) {
    for (Face& face : prism_faces(Shape::Kind::box, Vector::Constant(half))) {
      if (is_hidden(centre + face[0] + face[2])) continue;
      for (Vector& corner : face) corner += centre;
      faces.push_back(std::move(face));
    }
  };
  for (const auto& [centre, half] : large) {
    add_cube(centre, half, [](const Vector& /*beyond*/) { return false; });
  }
  for (const Cell& cell : cells) {
    add_cube(
        side * (Vector(cell.data()) + Vector::Constant(0.5)) - shape.half, side / 2,
        [&](const Vector& beyond) { return cells.contains(cell_at(beyond + shape.half, side)); });
  }
  return faces;
}

}  // namespace

const Patches::Faces& Patches::facets_of(const Shape& shape, double grain) {
  const auto [entry, is_new] = facets_.try_emplace({shape.pieces.get(), grain});
  if (is_new) {
    entry->second = shape.kind == Shape::Kind::mesh ? mesh_faces(shape.pieces->triangles(), grain)
                                                    : voxel_faces(shape, grain);
  }
  return entry->second;
}

void Patches::add(const Shape& shape, Style style, std::string_view name) {
  const auto [x, y, z] = cell_at(shape.bounds().min(), grain_);
  const auto [u, v, w] = cell_at(shape.bounds().max(), grain_);
  const std::array place{
      x, y, z, u, v, w, static_cast<double>(style), static_cast<double>(shape.kind)};
  if (!places_.insert(place).second) return;

  const auto add_faces = [&](const Faces& faces) {
    for (Face face : faces) {
      for (Vector& corner : face) corner = shape.pose * corner;
      patches_.push_back({std::move(face), 0, style, name, shape.pieces != nullptr});
    }
  };
  if (shape.kind == Shape::Kind::sphere) {
    patches_.push_back({{shape.pose.translation()}, shape.half.x(), style, name, false});
  } else if (shape.kind == Shape::Kind::plane) {
    const Vector foot = shape.to_local(stage_.centre);
    const Shape square = Shape::box({2 * stage_.radius, 2 * stage_.radius, 0.002},
                                    shape.pose * translation(foot.x(), foot.y(), 0));
    add(square, style, name);
  } else if (shape.pieces) {
    // The poses on the way are faint, and need less detail.
    add_faces(facets_of(shape, style == Style::between ? 2 * grain_ : grain_));
  } else {
    add_faces(prism_faces(shape.kind, shape.half));
  }
}

}  // namespace arm
