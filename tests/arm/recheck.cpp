#include "tests/arm/recheck.hpp"

#include <algorithm>
#include <memory>

#include <fcl/narrowphase/collision.h>

namespace recheck {
namespace {

struct Solid {
  std::string name;
  arm::Shape shape;
  std::optional<std::size_t> link;
  const arm::Attachment* attachment;
  std::shared_ptr<fcl::CollisionGeometryd> geometry = nullptr;
  arm::Pose pose = shape.pose;
  Eigen::AlignedBox3d bounds{};

  void move_to(const arm::Pose& place) {
    pose = place;
    const bool round = shape.kind == arm::Shape::Kind::sphere;
    const arm::Vector reach = round ? shape.half : pose.linear().cwiseAbs() * shape.half;
    bounds = {pose.translation() - reach, pose.translation() + reach};
  }
};

std::shared_ptr<fcl::CollisionGeometryd> geometry_of(const arm::Shape& shape) {
  std::shared_ptr<fcl::CollisionGeometryd> geometry;
  if (shape.kind == arm::Shape::Kind::box) {
    geometry = std::make_shared<fcl::Boxd>(2 * shape.half);
  } else if (shape.kind == arm::Shape::Kind::cylinder) {
    geometry = std::make_shared<fcl::Cylinderd>(shape.half.x(), 2 * shape.half.z());
  } else {
    geometry = std::make_shared<fcl::Sphered>(shape.half.x());
  }
  return geometry;
}

double penetration(const Solid& a, const Solid& b) {
  const fcl::CollisionRequestd request(1, true);
  fcl::CollisionResultd result;
  fcl::collide(a.geometry.get(), a.pose, b.geometry.get(), b.pose, request, result);
  return result.isCollision() ? std::abs(result.getContact(0).penetration_depth) : 0;
}

/// The links' spheres, then what they carry, then the scene's objects.
std::vector<Solid> solids_of(const arm::Problem& problem) {
  std::vector<Solid> solids;
  const std::vector<arm::Link>& links = problem.arm.robot().links;
  for (std::size_t link = 0; link < links.size(); ++link) {
    for (const auto& [centre, radius] : links[link].spheres) {
      const arm::Pose pose(Eigen::Translation3d{centre});
      solids.push_back({links[link].name, arm::Shape::sphere(radius, pose), link, nullptr});
    }
  }
  for (const arm::Attachment& held : problem.scene.attachments) {
    for (const arm::Shape& shape : held.object.shapes) {
      solids.push_back({held.object.name, shape, held.link, &held});
    }
  }
  for (const arm::Object& object : problem.scene.objects) {
    for (const arm::Shape& shape : object.shapes) {
      solids.push_back({object.name, shape, std::nullopt, nullptr});
    }
  }
  for (Solid& solid : solids) {
    solid.geometry = geometry_of(solid.shape);
    solid.move_to(solid.shape.pose);
  }
  return solids;
}

}  // namespace

double deepest_overlap(const arm::Problem& problem, const std::vector<arm::Joints>& path) {
  std::vector<Solid> solids = solids_of(problem);
  std::vector<std::pair<const Solid*, const Solid*>> pairs;
  for (auto a = solids.begin(); a != solids.end() && a->link; ++a) {
    for (auto b = a + 1; b != solids.end(); ++b) {
      if (a->link == b->link || problem.scene.allowed.allows(a->name, b->name)) continue;
      if (b->attachment != nullptr && b->attachment->touch_links.contains(a->name)) continue;
      pairs.emplace_back(&*a, &*b);
    }
  }
  double deepest = 0;
  std::vector<arm::Pose> frames;
  for (std::size_t index = 0; index < path.size(); ++index) {
    const arm::Joints& from = path[index > 0 ? index - 1 : 0];
    const arm::Joints& to = path[index];
    double span = 0;
    for (std::size_t joint = 0; joint < to.size(); ++joint)
      span += std::abs(to[joint] - from[joint]);
    const int steps = 1 + static_cast<int>(span / 0.002);
    for (int step = 1; step <= steps; ++step) {
      arm::Joints pose = from;
      for (std::size_t joint = 0; joint < to.size(); ++joint) {
        pose[joint] += (to[joint] - from[joint]) * step / steps;
      }
      problem.arm.forward(pose, frames);
      for (Solid& solid : solids) {
        if (!solid.link) continue;
        const arm::Mount& mount = problem.arm.mount(*solid.link);
        solid.move_to(frames[mount.frame] * mount.offset * solid.shape.pose);
      }
      for (const auto& [a, b] : pairs) {
        if (a->bounds.intersects(b->bounds)) deepest = std::max(deepest, penetration(*a, *b));
      }
    }
  }
  return deepest;
}

double depth(const arm::Shape& a, const arm::Shape& b) {
  return penetration({"", a, std::nullopt, nullptr, geometry_of(a)},
                     {"", b, std::nullopt, nullptr, geometry_of(b)});
}

}  // namespace recheck
