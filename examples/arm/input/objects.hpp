/// @file
/// A scene's objects: what their readers share, and the reader of RViz's `.scene` export.
#pragma once

#include <cstddef>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "arm/geometry.hpp"
#include "arm/input/source.hpp"

namespace arm {

/// A shape as a file defines it, and apart from that its pose, which a later message may replace.
struct PlacedShape {
  Shape shape;
  Pose pose;

  [[nodiscard]] Shape in(const Pose& frame) const { return shape.moved(frame * pose); }
};

/// Both are given in the object's frame.
struct ObjectParts {
  std::vector<PlacedShape> shapes;
  std::map<std::string, Pose> subframes;
};

/// Checks numbers and makes shapes of them. Every member throws example::InputError.
class ShapeMaker {
 public:
  /// Borrows `warnings`.
  explicit ShapeMaker(Warnings& warnings) : warnings_(warnings) {}

  /// Where the next shape stands in its file, and whose it is. Counts it against `max_shapes`.
  void begin(const std::filesystem::path& file, std::size_t line, const std::string& owner);

  /// A box's three sides, a sphere's radius, or the height and the radius of a cylinder or a cone.
  [[nodiscard]] Shape primitive(Shape::Kind kind, const std::vector<double>& size) const;

  /// The four numbers of ax + by + cz + d = 0.
  [[nodiscard]] Shape plane(const std::vector<double>& equation) const;

  /// Call this before reading that many.
  void count_triangles(std::size_t count);

  /// The triangle with these three of the vertices, counted from 0.
  [[nodiscard]] Triangle triangle(const std::vector<Vector>& vertices,
                                  const std::vector<double>& indices, std::size_t line) const;

 private:
  Warnings& warnings_;
  std::filesystem::path file_;
  std::size_t line_ = 0;
  std::string owner_;
  std::size_t shapes_ = 0;
  std::size_t triangles_ = 0;
};

/// From x, y, z and w, of any length.
Rotation rotation_from(const std::vector<double>& quaternion);

struct ExportedObject {
  std::string id;
  Pose pose;
  ObjectParts parts;
};

/// Knows RViz's export by its first lines, which YAML cannot have.
bool is_dot_scene(const Source& source);

/// After the scene's name, each object has `* id`, its position, its quaternion and a count of
/// shapes. Each shape has its kind, sizes (a radius first), position, quaternion and colour. A
/// count of subframes follows, each with a name, a position and a quaternion. The last line is `.`.
/// Older files lack the object's pose and the subframes. Throws example::InputError.
std::vector<ExportedObject> read_dot_scene(const Source& source, ShapeMaker& maker);

}  // namespace arm
