#include "tests/arm/recheck.hpp"

#include <algorithm>

#include "arm/shapes/piece_tree.hpp"
#include "tests/arm/solids.hpp"

namespace recheck {
namespace {

std::vector<Solid> solids_of(const std::vector<arm::Shape>& shapes) {
  std::vector<Solid> solids;
  for (const arm::Shape& shape : shapes) {
    if (shape.kind != arm::Shape::Kind::voxels) {
      solids.emplace_back(shape);
      continue;
    }
    for (const auto& [centre, half] : shape.pieces->cubes()) {
      solids.emplace_back(arm::Shape::box(arm::Vector::Constant(2 * half),
                                          shape.pose * Eigen::Translation3d(centre)));
    }
  }
  return solids;
}

/// A link or an object.
struct Body {
  std::string name;
  std::vector<Solid> solids;
  std::optional<std::size_t> link = std::nullopt;
  std::set<std::string> touch_links{};
  Eigen::AlignedBox3d bounds{};

  void place(const arm::Pose& frame) {
    bounds.setEmpty();
    for (Solid& solid : solids) {
      solid.place(frame);
      bounds.extend(solid.bounds());
    }
  }

  [[nodiscard]] double depth(const Body& other, double known) const {
    if (!bounds.intersects(other.bounds)) return known;
    for (const Solid& mine : solids) {
      if (!mine.bounds().intersects(other.bounds)) continue;
      for (const Solid& theirs : other.solids) {
        if (mine.bounds().intersects(theirs.bounds())) known = mine.depth(theirs, known);
      }
    }
    return known;
  }
};

std::vector<Body> bodies_of(const arm::Problem& problem) {
  std::vector<Body> bodies;
  for (const arm::Link& link : problem.arm.robot().links) {
    std::vector<arm::Shape> shapes = link.shapes;
    for (const auto& [centre, radius] : link.spheres) {
      shapes.push_back(arm::Shape::sphere(radius, arm::Pose(Eigen::Translation3d(centre))));
    }
    bodies.push_back({link.name, solids_of(shapes), bodies.size()});
  }
  for (const auto& [object, link, touch_links] : problem.scene.attachments) {
    bodies.push_back({object.name, solids_of(object.shapes), link, touch_links});
  }
  for (const arm::Object& object : problem.scene.objects) {
    bodies.push_back({object.name, solids_of(object.shapes)});
    bodies.back().place(arm::Pose::Identity());
  }
  return bodies;
}

/// Forward kinematics, link by link as the URDF defines it.
class Skeleton {
 public:
  explicit Skeleton(const arm::Arm& robot)
      : links_(robot.robot().links), state_(robot.state()), moves_(links_.size()) {
    for (std::size_t variable = 0; variable < robot.size(); ++variable) {
      std::size_t link = 0;
      while (&links_[link].joint != &robot.joint(variable)) ++link;
      planned_.push_back(link);
    }
    for (std::size_t link = 1; link < links_.size(); ++link) {
      moves_[link] = moves_[links_[link].parent] ||
                     std::count(planned_.begin(), planned_.end(), drive(link).leader) > 0;
    }
  }

  [[nodiscard]] bool moves(const Body& body) const { return body.link && moves_[*body.link]; }

  void place(std::vector<Body>& bodies, const arm::Joints& joints) {
    for (std::size_t index = 0; index < joints.size(); ++index)
      state_.values[planned_[index]] = joints[index];
    poses_.assign(1, state_.base);
    for (std::size_t link = 1; link < links_.size(); ++link) {
      const arm::Joint& joint = links_[link].joint;
      const auto [leader, multiplier, offset] = drive(link);
      const double value = multiplier * state_.values[leader] + offset;
      arm::Pose pose = poses_[links_[link].parent] * joint.origin;
      if (joint.type == arm::Joint::Type::prismatic) {
        pose.translate(value * joint.axis);
      } else if (joint.type != arm::Joint::Type::fixed) {
        pose.rotate(Eigen::AngleAxisd(value, joint.axis));
      }
      poses_.push_back(pose);
    }
    for (Body& body : bodies) {
      if (body.link) body.place(poses_[*body.link]);
    }
  }

 private:
  [[nodiscard]] arm::Joint::Mimic drive(std::size_t link) const {
    return links_[link].joint.mimic.value_or(arm::Joint::Mimic{link, 1, 0});
  }

  const std::vector<arm::Link>& links_;
  arm::RobotState state_;
  std::vector<bool> moves_;
  std::vector<std::size_t> planned_;
  std::vector<arm::Pose> poses_;
};

}  // namespace

double deepest_overlap(const arm::Problem& problem, const std::vector<arm::Joints>& path,
                       double step) {
  std::vector<Body> bodies = bodies_of(problem);
  Skeleton skeleton(problem.arm);
  std::vector<std::pair<const Body*, const Body*>> pairs;
  for (auto a = bodies.begin(); a != bodies.end() && a->link; ++a) {
    for (auto b = a + 1; b != bodies.end() && !a->solids.empty(); ++b) {
      if (a->link == b->link || (!skeleton.moves(*a) && !skeleton.moves(*b))) continue;
      if (b->link && (a->touch_links.contains(b->name) || b->touch_links.contains(a->name)))
        continue;
      if (!problem.scene.allowed.allows(a->name, b->name)) pairs.emplace_back(&*a, &*b);
    }
  }
  double deepest = 0;
  for (std::size_t index = 0; index < path.size(); ++index) {
    const arm::Joints& from = path[index > 0 ? index - 1 : 0];
    const arm::Joints& to = path[index];
    double span = 0;
    for (std::size_t joint = 0; joint < to.size(); ++joint)
      span += std::abs(to[joint] - from[joint]);
    const int count = 1 + static_cast<int>(span / step);
    for (int number = 1; number <= count && deepest < deepest_told; ++number) {
      arm::Joints pose = from;
      for (std::size_t joint = 0; joint < to.size(); ++joint) {
        pose[joint] += (to[joint] - from[joint]) * number / count;
      }
      skeleton.place(bodies, pose);
      for (const auto& [a, b] : pairs) deepest = a->depth(*b, deepest);
    }
  }
  return deepest;
}

double depth(const arm::Shape& a, const arm::Shape& b) {
  Body first{"", solids_of({a})};
  Body second{"", solids_of({b})};
  first.place(arm::Pose::Identity());
  second.place(arm::Pose::Identity());
  return first.depth(second, 0);
}

bool overlap(const arm::Shape& a, const arm::Shape& b) {
  const std::vector<Solid> others = solids_of({b});
  for (const Solid& solid : solids_of({a})) {
    for (const Solid& other : others) {
      if (solid.overlaps(other)) return true;
    }
  }
  return false;
}

}  // namespace recheck
