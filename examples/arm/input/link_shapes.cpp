#include "arm/input/link_shapes.hpp"

#include <algorithm>

#include "arm/input/mesh_file.hpp"
#include "arm/shapes/piece_tree.hpp"

namespace arm {
namespace {

using example::in_quotes;

bool is_shape(const XmlElement& element) {
  const std::string& tag = element.tag;
  return tag == "mesh" || tag == "box" || tag == "cylinder" || tag == "sphere" ||
         tag == "capsule" || tag == "drake:capsule";
}

/// Beside it there may be a simulator's notes, such as <drake:declare_convex/>.
const XmlElement& shape_of(const XmlElement& collision, const Link& link, Warnings& warnings) {
  const std::string owner = "link " + in_quotes(link.name);
  const XmlElement* geometry = collision.child("geometry");
  if (geometry == nullptr || geometry->children.empty() ||
      std::count_if(geometry->children.begin(), geometry->children.end(), is_shape) > 1) {
    throw collision.error("a <collision> of " + owner + " needs a <geometry> with one shape");
  }
  const std::vector<XmlElement>& all = geometry->children;
  const auto shape = std::find_if(all.begin(), all.end(), is_shape);
  if (shape == all.end()) {
    throw all[0].error(owner + " has a " + in_quotes(all[0].tag) +
                       "; URDF has mesh, box, cylinder, sphere and capsule");
  }
  for (const XmlElement& other : all) {
    if (is_shape(other) || other.tag == "drake:declare_convex") continue;
    other.warn(warnings, "ignoring {}, which is not URDF", in_quotes(other.tag));
  }
  return *shape;
}

}  // namespace

Pose origin_of(const XmlElement& parent, Warnings& warnings) {
  const XmlElement* origin = parent.child("origin");
  if (origin == nullptr) return Pose::Identity();
  if (origin->find("quat_xyzw")) {
    throw origin->error("quat_xyzw is not supported; give the rotation as rpy");
  }
  origin->expect_attributes({"xyz", "rpy"}, warnings);
  const std::vector<double> xyz = origin->numbers("xyz", 3, "0 0 0");
  const std::vector<double> rpy = origin->numbers("rpy", 3, "0 0 0");
  return translation(xyz[0], xyz[1], xyz[2]) * rotation(rpy[2], Vector::UnitZ()) *
         rotation(rpy[1], Vector::UnitY()) * rotation(rpy[0], Vector::UnitX());
}

void LinkShapes::add(Link& link, const XmlElement& element) {
  element.expect_children({"collision", "visual", "inertial", "contact"}, warnings_);
  const std::size_t before = count_;
  bool is_visible = false;
  for (const XmlElement& child : element.children) {
    if (child.tag == "visual") is_visible = true;
    if (child.tag != "collision") continue;
    child.expect_children({"origin", "geometry", "material"}, warnings_);
    const XmlElement& shape = shape_of(child, link, warnings_);
    if (++count_ > max_shapes) throw shape.error("more than the limit of 10000 shapes");
    const Pose pose = origin_of(child, warnings_);
    shape.tag == "mesh" ? add_mesh(link, shape, pose) : add_primitive(link, shape, pose);
  }
  if (is_visible && count_ == before) {
    element.warn(warnings_,
                 "link {} has a visual and no collision shape, so it passes through everything",
                 in_quotes(link.name));
  }
}

void LinkShapes::add_primitive(Link& link, const XmlElement& shape, const Pose& pose) {
  const auto sizes = [&](const char* attribute, std::size_t count) {
    std::vector<double> values = shape.numbers(attribute, count);
    if (*std::min_element(values.begin(), values.end()) >= 0) return values;
    throw shape.error("a " + shape.tag + " of link " + in_quotes(link.name) +
                      " has a negative size");
  };
  // Some vendors give a link that is only a frame a shape of no size.
  const auto add_solid = [&link](const Shape& solid) {
    if (!solid.half.isZero(0)) link.shapes.push_back(solid);
  };
  if (shape.tag == "box") {
    shape.expect_attributes({"size"}, warnings_);
    return add_solid(Shape::box(Vector(sizes("size", 3).data()), pose));
  }
  const double radius = sizes("radius", 1)[0];
  const auto add_ball = [&](double z) {
    if (radius > 0) link.spheres.push_back({pose * Vector(0, 0, z), radius});
  };
  if (shape.tag == "sphere") {
    shape.expect_attributes({"radius"}, warnings_);
    return add_ball(0);
  }
  shape.expect_attributes({"radius", "length"}, warnings_);
  const double length = sizes("length", 1)[0];
  add_solid(Shape::cylinder(length, radius, pose));
  if (shape.tag == "cylinder") return;
  // A capsule's length is that of its straight part.
  add_ball(length / 2);
  add_ball(-length / 2);
}

void LinkShapes::add_mesh(Link& link, const XmlElement& shape, const Pose& pose) {
  shape.expect_attributes({"filename", "scale"}, warnings_);
  const std::string address = shape.at("filename");
  shape.refuse_xacro(address);
  const Vector scale(shape.numbers("scale", 3, "1 1 1").data());
  try {
    link.shapes.push_back(mesh(address, scale).moved(pose));
    if ((triangles_ += link.shapes.back().pieces->triangles().size()) > max_triangles) {
      throw example::InputError("with it the robot has more than the limit of 1000000 triangles");
    }
  } catch (const example::InputError& error) {
    throw shape.error("link " + in_quotes(link.name) + " needs the mesh '" + address +
                      "': " + error.what());
  }
}

const Shape& LinkShapes::mesh(const std::string& address, const Vector& scale) {
  if (scale.cwiseAbs().minCoeff() == 0) throw example::InputError("its scale has a 0");
  const std::tuple key(address, scale.x(), scale.y(), scale.z());
  if (const auto known = meshes_.find(key); known != meshes_.end()) return known->second;
  const std::filesystem::path& file = mesh_files_.emplace_back(packages_.find(address));
  std::vector<Triangle> triangles = read_mesh(file, warnings_);
  for (Triangle& triangle : triangles) {
    for (Vector& corner : triangle) {
      corner = corner.cwiseProduct(scale);
      moderate(corner.cwiseAbs().maxCoeff(), "a vertex", file, 0);
    }
  }
  return meshes_.emplace(key, Shape::mesh(std::move(triangles), Pose::Identity())).first->second;
}

}  // namespace arm
