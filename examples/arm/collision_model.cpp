#include "arm/collision_model.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include "arm/shapes/gap.hpp"
#include "arm/shapes/piece_tree.hpp"

namespace arm {
namespace {

/// A part of the robot. As in MoveIt, it is inflated against the scene's objects but not against
/// the robot itself.
struct RobotPart {
  std::size_t plain;
  std::size_t inflated;
  std::size_t link;
  const Attachment* attachment;

  [[nodiscard]] bool may_touch(const RobotPart& other, const std::string& other_name) const {
    return link == other.link ||
           (attachment != nullptr && attachment->touch_links.contains(other_name));
  }
};

/// Whether `other` could be outside a mesh in one checked pose and wholly inside it in the next.
bool slips_through(const CollisionModel::Part& mesh, const CollisionModel::Part& other) {
  if (!mesh.shape || mesh.shape->kind != Shape::Kind::mesh) return false;
  double half = std::numeric_limits<double>::infinity();
  for (const Sphere& sphere : other.spheres) half = std::min(half, sphere.radius);
  if (other.shape) {
    const Shape& shape = *other.shape;
    half = shape.half.minCoeff();
    if (shape.kind == Shape::Kind::mesh) half = 0;
    if (shape.kind == Shape::Kind::plane) half = mesh.shape->pieces->nodes()[0].box.half.minCoeff();
    if (shape.kind == Shape::Kind::voxels) half = shape.pieces->smallest_cube();
  }
  return half + mesh.padding + other.padding < 0.001;
}

// Each of these is a gap as in shapes/gap.hpp. `a_in_b` takes a's frame to b's.

double spheres_to_spheres(const CollisionModel::Part& a, const CollisionModel::Part& b,
                          const Pose& a_in_b, double enough) {
  for (const Sphere& sphere : a.spheres) {
    const Vector centre = a_in_b * sphere.centre;
    const auto is_within = [&](const Sphere& other) {
      const double limit = sphere.radius + other.radius + enough;
      return (centre - other.centre).squaredNorm() < limit * limit;
    };
    if (!is_within(b.bound)) continue;
    for (const Sphere& other : b.spheres) {
      if (!is_within(other)) continue;
      enough = (centre - other.centre).norm() - sphere.radius - other.radius;
      if (enough < -touch) return enough;
    }
  }
  return std::max(enough, 0.0);
}

double spheres_to_shape(const CollisionModel::Part& a, const Shape& b, const Pose& a_in_b,
                        double margin, double enough) {
  const Rotation turn = b.pose.linear().transpose() * a_in_b.linear();
  const Vector shift = b.to_local(a_in_b.translation());
  double least = std::numeric_limits<double>::infinity();
  for (const Sphere& sphere : a.spheres) {
    const Sphere placed{turn * sphere.centre + shift, sphere.radius + margin};
    double gap = b.excess(placed.centre).norm() - placed.radius;
    if (!b.is_simple() && gap <= enough) gap = sphere_gap(placed, b, std::min(enough, least));
    if (gap < -touch) return gap;
    least = std::min(least, std::max(gap, 0.0));
  }
  return least;
}

}  // namespace

CollisionModel::CollisionModel(const Arm& arm, const Scene& scene, Scope scope)
    : arm_(arm), scope_(scope), longest_levers_(arm.size()) {
  std::vector<RobotPart> robot;
  const auto add_to_robot = [&](std::size_t link, const Attachment* attachment, auto add) {
    const std::size_t plain = add(Inflation{});
    // MoveIt writes an entry for every link, most often one that changes nothing.
    const auto found = scene.inflation.find(link);
    const bool inflated = found != scene.inflation.end() && found->second != Inflation{};
    robot.push_back({plain, inflated ? add(found->second) : plain, link, attachment});
  };
  const auto add_shapes = [&](const std::string& name, const std::vector<Shape>& shapes,
                              std::size_t link, const Attachment* attachment) {
    for (const Shape& shape : shapes) {
      add_to_robot(link, attachment, [&](const Inflation& by) {
        return add_shape(name, shape, arm.mount(link), by);
      });
    }
  };
  const std::vector<Link>& links = arm.robot().links;
  for (std::size_t link = 0; link < links.size(); ++link) {
    add_shapes(links[link].name, links[link].shapes, link, nullptr);
    if (links[link].spheres.empty()) continue;
    add_to_robot(link, nullptr, [&](const Inflation& by) {
      return add_spheres(links[link], arm.mount(link), by);
    });
  }
  for (const Attachment& held : scene.attachments) {
    add_shapes(held.object.name, held.object.shapes, held.link, &held);
  }

  for (const Object& object : scene.objects) {
    for (const Shape& shape : object.shapes) {
      const std::size_t obstacle = add_shape(object.name, shape, {}, {});
      for (const RobotPart& part : robot) {
        if (scene.allowed.allows(parts_[part.plain].name, object.name)) continue;
        add_pair(part.inflated, obstacle);
      }
    }
  }
  for (auto b = robot.begin(); b != robot.end(); ++b) {
    for (auto a = robot.begin(); a != b; ++a) {
      const std::string& a_name = parts_[a->plain].name;
      const std::string& b_name = parts_[b->plain].name;
      if (a->may_touch(*b, b_name) || b->may_touch(*a, a_name)) continue;
      if (!scene.allowed.allows(a_name, b_name)) add_pair(a->plain, b->plain);
    }
  }
}

std::size_t CollisionModel::add_spheres(const Link& link, const Mount& mount,
                                        const Inflation& inflation) {
  Part part{link.name, mount.frame, {}, std::nullopt, 0, {Vector::Zero(), 0}};
  Eigen::AlignedBox3d extent;
  for (const Sphere& sphere : link.spheres) {
    const Vector centre = mount.offset * sphere.centre;
    const double radius = sphere.radius * inflation.scale + inflation.padding;
    part.spheres.push_back({centre, radius});
    extent.extend(centre - Vector::Constant(radius)).extend(centre + Vector::Constant(radius));
  }
  part.bound.centre = extent.center();
  for (const Sphere& sphere : part.spheres) {
    part.bound.radius =
        std::max(part.bound.radius, (sphere.centre - part.bound.centre).norm() + sphere.radius);
  }
  return add_part(std::move(part));
}

std::size_t CollisionModel::add_shape(const std::string& name, const Shape& shape,
                                      const Mount& mount, const Inflation& inflation) {
  Shape placed = shape.scaled(inflation.scale).moved(mount.offset);
  // MoveIt pads a box or a cylinder by moving its faces out.
  const bool grows = placed.is_simple() && placed.kind != Shape::Kind::plane;
  if (grows) placed = placed.grown(inflation.padding);
  const double padding = grows ? 0 : inflation.padding;
  const Sphere bound{placed.pose.translation(), placed.bounding_radius() + padding};
  return add_part({name, mount.frame, {}, std::move(placed), padding, bound});
}

std::size_t CollisionModel::add_part(Part part) {
  // How far the part can get from a frame's origin and from its axis. A sphere that turns about its
  // centre stays as it is, so only the centres count.
  double from_origin = 0;
  double from_axis = 0;
  const auto carry = [&](const Vector& centre, double radius) {
    from_origin = std::max(from_origin, centre.norm() + radius);
    from_axis = std::max(from_axis, centre.head<2>().norm() + radius);
  };
  for (const Sphere& sphere : part.spheres) carry(sphere.centre, 0);
  if (part.shape) carry(part.bound.centre, part.bound.radius);

  part.first_lever = levers_.size();
  std::vector<double> by_variable(arm_.size());
  for (std::size_t index = part.frame; index != 0; index = arm_.frames()[index].parent) {
    const Arm::Frame& frame = arm_.frames()[index];
    const double gearing = std::abs(frame.multiplier);
    levers_.push_back({index, gearing * (frame.prismatic ? 1 : from_axis)});
    double& longest = longest_levers_[frame.variable];
    longest = std::max(longest, by_variable[frame.variable] += levers_.back().length);
    const Range& limits = arm_.joint(frame.variable).limits;
    const double slide =
        frame.prismatic ? gearing * std::max(-limits.lower, limits.upper) + std::abs(frame.offset)
                        : 0;
    from_axis = 0;
    carry(frame.origin.translation(), slide + from_origin);
  }
  levers_.push_back({0, 0});
  parts_.push_back(std::move(part));
  return parts_.size() - 1;
}

void CollisionModel::add_pair(std::size_t a, std::size_t b) {
  if (scope_ == Scope::moving_pairs && parts_[a].frame == 0 && parts_[b].frame == 0) return;
  if (parts_[a].shape && !parts_[b].shape) std::swap(a, b);
  const bool slim = slips_through(parts_[a], parts_[b]) || slips_through(parts_[b], parts_[a]);
  Pair pair{a, b, 0, parts_[a].first_lever, parts_[b].first_lever, slim};
  // Only the joints between the two change their distance.
  while (levers_[pair.a_lever].frame != levers_[pair.b_lever].frame) {
    std::size_t& lower =
        levers_[pair.a_lever].frame > levers_[pair.b_lever].frame ? pair.a_lever : pair.b_lever;
    pair.moved_by |= std::uint64_t{1} << arm_.frames()[levers_[lower++].frame].variable;
  }
  const std::size_t a_joints = pair.a_lever - parts_[a].first_lever;
  const std::size_t b_joints = pair.b_lever - parts_[b].first_lever;
  const auto is_mesh = [](const Part& part) { return part.shape && part.shape->pieces; };
  if (a_joints + b_joints == 1 && (is_mesh(parts_[a]) || is_mesh(parts_[b]))) {
    pair.hinge = parts_[a_joints == 1 ? a : b].first_lever;
  }
  pairs_.push_back(pair);
}

double CollisionModel::gap(const Pair& pair, const Pose& a_in_b, double enough) const {
  const Part& a = parts_[pair.a];
  const Part& b = parts_[pair.b];
  if (!b.shape) return spheres_to_spheres(a, b, a_in_b, enough);
  if (!a.shape) return spheres_to_shape(a, *b.shape, a_in_b, margin(pair), enough);
  return shape_gap(*a.shape, *b.shape, b.shape->pose.inverse() * a_in_b * a.shape->pose,
                   margin(pair), enough);
}

}  // namespace arm
