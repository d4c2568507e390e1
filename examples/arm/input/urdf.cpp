#include "arm/input/urdf.hpp"

#include <algorithm>
#include <console_bridge/console.h>
#include <limits>
#include <map>
#include <tuple>

#include <urdf_parser/urdf_parser.h>

#include "arm/input/mesh_file.hpp"
#include "arm/input/packages.hpp"
#include "arm/input/urdf_excerpt.hpp"
#include "arm/shapes/piece_tree.hpp"

namespace arm {
namespace {

using example::in_quotes;

/// While it lives, keeps urdfdom's first error instead of letting it be printed.
struct UrdfdomLog : console_bridge::OutputHandler {
  std::string first_error;

  UrdfdomLog() { console_bridge::useOutputHandler(this); }
  UrdfdomLog(const UrdfdomLog&) = delete;
  UrdfdomLog& operator=(const UrdfdomLog&) = delete;
  ~UrdfdomLog() override { console_bridge::restorePreviousOutputHandler(); }

  void log(const std::string& text, console_bridge::LogLevel level, const char* /*file*/,
           int /*line*/) override {
    if (first_error.empty() && level >= console_bridge::CONSOLE_BRIDGE_LOG_ERROR)
      first_error = text;
  }
};

Vector vector_from(const urdf::Vector3& vector) { return {vector.x, vector.y, vector.z}; }

Pose pose_from(const urdf::Pose& pose) {
  const urdf::Rotation& turn = pose.rotation;
  return Eigen::Translation3d(vector_from(pose.position)) *
         Eigen::Quaterniond(turn.w, turn.x, turn.y, turn.z);
}

/// Gives links their shapes, and reads each mesh once.
class ShapeReader {
 public:
  ShapeReader(Packages packages, std::vector<std::filesystem::path>& mesh_files)
      : packages_(std::move(packages)), mesh_files_(mesh_files) {}

  void add(Link& link, const urdf::Collision& collision, const XmlElement& element) {
    const Pose pose = pose_from(collision.origin);
    const urdf::Geometry& geometry = *collision.geometry;
    if (geometry.type == urdf::Geometry::MESH) {
      const auto& mesh = static_cast<const urdf::Mesh&>(geometry);
      try {
        return link.shapes.push_back(read(mesh).moved(pose));
      } catch (const example::InputError& error) {
        throw element.error("link " + in_quotes(link.name) + " needs the mesh '" + mesh.filename +
                            "': " + error.what());
      }
    }
    const Shape shape = primitive(geometry, pose);
    if (shape.half.minCoeff() < 0) {
      throw element.error("a " + element.tag + " of link " + in_quotes(link.name) +
                          " has a negative size");
    }
    // Some vendors give a link that is only a frame a shape of no size.
    if (shape.half.isZero(0)) return;
    if (shape.kind == Shape::Kind::sphere) {
      link.spheres.push_back({pose.translation(), shape.half.x()});
    } else {
      link.shapes.push_back(shape);
    }
  }

 private:
  static Shape primitive(const urdf::Geometry& geometry, const Pose& pose) {
    if (geometry.type == urdf::Geometry::SPHERE) {
      return Shape::sphere(static_cast<const urdf::Sphere&>(geometry).radius, pose);
    }
    if (geometry.type == urdf::Geometry::BOX) {
      return Shape::box(vector_from(static_cast<const urdf::Box&>(geometry).dim), pose);
    }
    const auto& cylinder = static_cast<const urdf::Cylinder&>(geometry);
    return Shape::cylinder(cylinder.length, cylinder.radius, pose);
  }

  const Shape& read(const urdf::Mesh& mesh) {
    const Vector scale = vector_from(mesh.scale);
    if (scale.cwiseAbs().minCoeff() == 0) throw example::InputError("its scale has a 0");
    const std::tuple key(mesh.filename, scale.x(), scale.y(), scale.z());
    auto known = meshes_.find(key);
    if (known == meshes_.end()) {
      std::vector<Triangle> triangles =
          read_mesh(mesh_files_.emplace_back(packages_.find(mesh.filename)));
      for (Triangle& triangle : triangles) {
        for (Vector& corner : triangle) {
          corner = corner.cwiseProduct(scale);
          moderate(corner.cwiseAbs().maxCoeff(), "a vertex", mesh_files_.back(), 0);
        }
      }
      count(triangles.size());
      known = meshes_.emplace(key, Shape::mesh(std::move(triangles), Pose::Identity())).first;
    } else {
      count(known->second.pieces->triangles().size());
    }
    return known->second;
  }

  void count(std::size_t triangles) {
    if ((triangles_ += triangles) <= max_triangles) return;
    throw example::InputError("with it the robot has more than the limit of 1000000 triangles");
  }

  Packages packages_;
  std::vector<std::filesystem::path>& mesh_files_;
  std::map<std::tuple<std::string, double, double, double>, Shape> meshes_;
  std::size_t triangles_ = 0;
};

Joint joint_from(const urdf::Joint& from, const XmlElement& element) {
  Joint joint;
  joint.name = from.name;
  joint.origin = pose_from(from.parent_to_joint_origin_transform);
  if (from.type == urdf::Joint::FIXED) return joint;

  const std::string owner = "joint " + in_quotes(joint.name);
  if (vector_from(from.axis).norm() < 1e-6) throw element.error(owner + " has an axis of length 0");
  joint.axis = vector_from(from.axis).normalized();
  if (from.type == urdf::Joint::CONTINUOUS) {
    constexpr double endless = std::numeric_limits<double>::infinity();
    joint.type = Joint::Type::continuous;
    joint.limits = joint.soft_limits = {-endless, endless};
    return joint;
  }
  joint.type = from.type == urdf::Joint::PRISMATIC ? Joint::Type::prismatic : Joint::Type::revolute;
  if (from.limits->lower > from.limits->upper) {
    throw element.child("limit")->error(owner + " has a lower limit above its upper limit");
  }
  const auto capped = [](double limit) { return std::clamp(limit, -max_magnitude, max_magnitude); };
  joint.limits = joint.soft_limits = {capped(from.limits->lower), capped(from.limits->upper)};
  if (from.safety) {
    const Range soft{std::max(joint.limits.lower, from.safety->soft_lower_limit),
                     std::min(joint.limits.upper, from.safety->soft_upper_limit)};
    // Exporters write two zeros for a controller without soft limits.
    if (soft.lower < soft.upper) joint.soft_limits = soft;
  }
  return joint;
}

void add_subtree(Robot& robot, const urdf::Link& from, std::size_t parent,
                 const UrdfExcerpt& excerpt, ShapeReader& shapes) {
  Link link{from.name, parent, {}, {}};
  if (from.parent_joint) {
    link.joint = joint_from(*from.parent_joint, *excerpt.joints.at(from.parent_joint->name));
  }
  for (std::size_t index = 0; index < from.collision_array.size(); ++index) {
    shapes.add(link, *from.collision_array[index], *excerpt.shapes.at(from.name).at(index));
  }
  const std::size_t index = robot.links.size();
  robot.links.push_back(std::move(link));
  for (const auto& child : from.child_links) add_subtree(robot, *child, index, excerpt, shapes);
}

/// Follows each mimic joint to the joint that leads them all.
void link_mimics(Robot& robot, const urdf::ModelInterface& model, const UrdfExcerpt& excerpt) {
  for (std::size_t index = 1; index < robot.links.size(); ++index) {
    Joint& joint = robot.links[index].joint;
    Joint::Mimic drive{index, 1, 0};
    const auto refusal = [&](const std::string& cause) {
      return excerpt.joints.at(joint.name)
          ->error("joint " + in_quotes(joint.name) + " mimics " + cause);
    };
    std::size_t depth = 0;
    for (auto mimic = model.getJoint(joint.name)->mimic; mimic;
         mimic = model.getJoint(mimic->joint_name)->mimic) {
      if (++depth > robot.links.size()) throw refusal("joints that mimic one another in a loop");
      drive = {robot.find_joint(mimic->joint_name).value(), drive.multiplier * mimic->multiplier,
               drive.offset + drive.multiplier * mimic->offset};
      if (std::abs(drive.multiplier) > max_magnitude) throw refusal("with too large a multiplier");
    }
    if (depth == 0) continue;
    const bool repeats =
        joint.type != Joint::Type::prismatic && drive.multiplier == std::round(drive.multiplier);
    if (robot.links[drive.leader].joint.type == Joint::Type::continuous && !repeats) {
      throw refusal(
          "a continuous joint but does not repeat with each turn, which is not supported");
    }
    joint.mimic = drive;
  }
}

}  // namespace

Robot read_urdf(const Source& source, Warnings& warnings,
                const std::vector<std::filesystem::path>& package_paths) {
  const XmlElement document = XmlElement::parse_robot(source);
  const UrdfExcerpt excerpt = excerpt_of(document, warnings);
  UrdfdomLog log;
  const urdf::ModelInterfaceSharedPtr model = urdf::parseURDF(excerpt.text);
  if (!model || !log.first_error.empty())
    throw document.error("not a valid URDF: " + log.first_error);
  Robot robot;
  ShapeReader shapes(Packages(source.file, package_paths), robot.mesh_files);
  add_subtree(robot, *model->getRoot(), 0, excerpt, shapes);
  link_mimics(robot, *model, excerpt);
  return robot;
}

}  // namespace arm
