#include "arm/input/link_shapes.hpp"

#include <algorithm>
#include <set>

#include "arm/input/mesh_file.hpp"
#include "arm/input/objects.hpp"
#include "arm/shapes/piece_tree.hpp"

namespace arm {
namespace {

using example::in_quotes;

/// None if the `<collision>` is empty. Beside the shape there may be a simulator's notes.
std::optional<XmlElement> shape_of(const XmlElement& collision, const Link& link) {
  const std::set<std::string> kinds{"mesh", "box", "cylinder", "sphere", "capsule"};
  const std::string owner = "link " + in_quotes(link.name);
  std::optional<XmlElement> shape;
  std::optional<XmlElement> unknown;
  for (const XmlElement& part : collision.children()) {
    if (part.tag != "geometry" && part.tag != "origin" && part.tag != "material") unknown = part;
    if (part.tag != "geometry") continue;
    for (const XmlElement& each : part.children()) {
      if (!kinds.contains(each.tag) && each.tag != "drake:capsule") {
        unknown = each;
        if (each.tag != "drake:declare_convex") each.warn("ignoring {}", each.tag);
      } else if (std::exchange(shape, each)) {
        throw each.error(owner + " has a second shape in one <collision>; give each its own");
      }
    }
  }
  if (shape || !unknown) return shape;
  throw unknown->error(owner + " has a " + in_quotes(unknown->tag) +
                       "; URDF has a <geometry> with a mesh, box, cylinder, sphere or capsule");
}

void add_primitive(Link& link, const XmlElement& shape, const Pose& pose) {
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
    shape.expect_attributes({"size"});
    return add_solid(Shape::box(Vector(sizes("size", 3).data()), pose));
  }
  const double radius = sizes("radius", 1)[0];
  const auto add_ball = [&](double z) {
    if (radius > 0) link.spheres.push_back({pose * Vector(0, 0, z), radius});
  };
  if (shape.tag == "sphere") {
    shape.expect_attributes({"radius"});
    return add_ball(0);
  }
  shape.expect_attributes({"radius", "length"});
  const double length = sizes("length", 1)[0];
  add_solid(Shape::cylinder(length, radius, pose));
  if (shape.tag == "cylinder") return;
  // A capsule's length is that of its straight part.
  add_ball(length / 2);
  add_ball(-length / 2);
}

std::optional<Shape> scaled_mesh(const std::filesystem::path& file, const Vector& scale,
                                 Warnings& warnings) {
  if (scale.isZero(0)) return std::nullopt;
  if (scale.cwiseAbs().minCoeff() == 0) throw example::InputError("its scale has a 0");
  std::vector<Triangle> triangles = read_mesh(file, warnings);
  if (triangles.empty()) return std::nullopt;
  for (Triangle& triangle : triangles) {
    for (Vector& corner : triangle) {
      corner = corner.cwiseProduct(scale);
      moderate(corner.cwiseAbs().maxCoeff(), "a vertex", file, 0);
    }
  }
  return Shape::mesh(std::move(triangles), Pose::Identity());
}

}  // namespace

Pose origin_of(const XmlElement& parent) {
  const auto origin = parent.child("origin");
  if (!origin) return Pose::Identity();
  origin->expect_attributes({"xyz", "rpy", origin->find("rpy") ? "" : "quat_xyzw"});
  const Pose place(Eigen::Translation3d(Vector(origin->numbers("xyz", 3, "0 0 0").data())));
  if (origin->find("quat_xyzw") && !origin->find("rpy")) {
    origin->warn("reading quat_xyzw as URDF 1.1 defines it; an older urdfdom would skip it");
    return place * Pose(rotation_from(origin->numbers("quat_xyzw", 4)));
  }
  const std::vector<double> rpy = origin->numbers("rpy", 3, "0 0 0");
  return place * rotation(rpy[2], Vector::UnitZ()) * rotation(rpy[1], Vector::UnitY()) *
         rotation(rpy[0], Vector::UnitX());
}

void LinkShapes::add(Link& link, const XmlElement& element) {
  element.expect_children({"collision", "visual", "inertial", "contact"});
  const std::size_t before = count_;
  for (const XmlElement& child : element.children("collision")) {
    child.expect_children({"origin", "geometry", "material"});
    const auto shape = shape_of(child, link);
    if (!shape || (shape->tag == "mesh" && shape->find("filename") == "")) {
      child.warn("ignoring an empty <collision> of link {}", link.name);
      continue;
    }
    if (++count_ > max_shapes) throw shape->error("more than the limit of 10000 shapes");
    const Pose pose = origin_of(child);
    shape->tag == "mesh" ? add_mesh(link, *shape, pose) : add_primitive(link, *shape, pose);
  }
  if (element.children("visual").empty() || count_ > before) return;
  element.warn("link {} has a visual and no collision shape, so it passes through everything",
               link.name);
}

void LinkShapes::add_mesh(Link& link, const XmlElement& shape, const Pose& pose) {
  shape.expect_attributes({"filename", "scale"});
  const std::string address = shape.at("filename");
  shape.refuse_xacro(address);
  const bool is_one = example::to_number(shape.find("scale").value_or("")).has_value();
  if (is_one) shape.warn("reading one number as the scale on every axis; urdfdom needs three");
  const std::vector<double> factors = shape.numbers("scale", is_one ? 1 : 3, "1 1 1");
  const Vector scale = is_one ? Vector::Constant(factors[0]) : Vector(factors.data());
  try {
    const auto [entry, is_new] = meshes_.try_emplace({address, scale.x(), scale.y(), scale.z()});
    std::optional<Shape>& read = entry->second;
    if (is_new)
      read = scaled_mesh(mesh_files_.emplace_back(packages_.find(address)), scale, *shape.warnings);
    if (!read) return shape.warn("ignoring the mesh of link {}, which has no triangles", link.name);
    link.shapes.push_back(read->moved(pose));
    if ((triangles_ += read->pieces->triangles().size()) > max_triangles) {
      throw example::InputError("with it the robot has more than the limit of 1000000 triangles");
    }
  } catch (const example::InputError& error) {
    throw shape.error("link " + in_quotes(link.name) + " needs the mesh '" + address +
                      "': " + error.what());
  }
}

}  // namespace arm
