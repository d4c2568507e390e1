#include "arm/input/objects.hpp"

namespace arm {

using example::InputError;

void ShapeMaker::begin(const std::filesystem::path& file, std::size_t line,
                       const std::string& owner) {
  file_ = file;
  line_ = line;
  owner_ = owner;
  if (++shapes_ > max_shapes) throw InputError(file, line, "more than the limit of 10000 shapes");
}

Shape ShapeMaker::primitive(Shape::Kind kind, const std::vector<double>& size) const {
  for (const double length : size) {
    if (moderate(length, "a dimension", file_, line_) >= 0) continue;
    throw InputError(file_, line_, owner_ + " has a negative dimension");
  }
  const Pose here = Pose::Identity();
  if (kind == Shape::Kind::box) return Shape::box(Vector(size.data()), here);
  if (kind == Shape::Kind::sphere) return Shape::sphere(size[0], here);
  return (kind == Shape::Kind::cone ? Shape::cone : Shape::cylinder)(size[0], size[1], here);
}

Shape ShapeMaker::plane(const std::vector<double>& equation) const {
  const double length = Vector(equation.data()).norm();
  if (length < 1e-9 || std::isinf(length)) {
    throw InputError(file_, line_, owner_ + " has a plane without a normal");
  }
  const double offset = moderate(-equation[3] / length, "a plane's distance", file_, line_);
  if (offset != 0) {
    warnings_.add(file_, line_,
                  "the plane of {} is read as ax + by + cz + d = 0, as its message defines it; "
                  "MoveIt's checker takes d with the other sign",
                  owner_);
  }
  return Shape::plane(with_z_along(Vector(equation.data()) / length) * translation(0, 0, offset));
}

void ShapeMaker::count_triangles(std::size_t count) {
  if (count == 0) throw InputError(file_, line_, owner_ + " has a mesh without triangles");
  if ((triangles_ += count) <= max_triangles) return;
  throw InputError(file_, line_, "more than the limit of 1000000 triangles");
}

Triangle ShapeMaker::triangle(const std::vector<Vector>& vertices,
                              const std::vector<double>& indices, std::size_t line) const {
  const auto vertex = [&](double index) {
    if (index >= 0 && index < static_cast<double>(vertices.size()) && index == std::floor(index)) {
      return vertices[static_cast<std::size_t>(index)];
    }
    throw InputError(file_, line,
                     "a triangle of " + owner_ + " names a vertex that is not among its " +
                         std::to_string(vertices.size()) + ", which count from 0");
  };
  return {vertex(indices[0]), vertex(indices[1]), vertex(indices[2])};
}

Rotation rotation_from(const std::vector<double>& quaternion) {
  const Eigen::Quaterniond turn(quaternion.data());
  // All zeros is what ROS 1 leaves in a quaternion that nobody set.
  return turn.norm() < 1e-9 ? Rotation::Identity() : turn.normalized().toRotationMatrix();
}

}  // namespace arm
