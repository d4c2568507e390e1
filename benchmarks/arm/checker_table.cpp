#include <chrono>
#include <memory>

#include <fcl/geometry/bvh/BVH_model.h>
#include <fcl/narrowphase/collision.h>

#include "arm/shapes/piece_tree.hpp"
#include "benchmarks/arm/tables.hpp"
#include "benchmarks/common/report.hpp"
#include "common/public_data.hpp"
#include "tests/arm/panda.hpp"

namespace arm_bench {
namespace {

/// The same pairs through fcl::collide alone, behind a test of their bounding boxes.
class FclChecker {
 public:
  explicit FclChecker(const arm::CollisionModel& model) : model_(model) {
    for (const arm::CollisionModel::Part& part : model.parts()) {
      std::vector<arm::Shape> shapes;
      if (part.shape) shapes.push_back(*part.shape);
      for (const auto& [centre, radius] : part.spheres) {
        shapes.push_back(arm::Shape::sphere(radius, arm::Pose(Eigen::Translation3d(centre))));
      }
      Group& group = groups_.emplace_back();
      for (const arm::Shape& shape : shapes) group.members.push_back({shape, geometry_of(shape)});
      group.place(arm::Pose::Identity());
    }
  }

  bool collides(const arm::Joints& joints) {
    model_.arm().forward(joints, frames_);
    for (std::size_t index = 0; index < groups_.size(); ++index) {
      if (const std::size_t frame = model_.parts()[index].frame)
        groups_[index].place(frames_[frame]);
    }
    return std::any_of(model_.pairs().begin(), model_.pairs().end(),
                       [this](const auto& pair) { return groups_[pair.a].meets(groups_[pair.b]); });
  }

 private:
  struct Member {
    arm::Shape shape;
    std::shared_ptr<fcl::CollisionGeometryd> geometry;
    arm::Pose pose{};
    Eigen::AlignedBox3d bounds{};
  };

  struct Group {
    std::vector<Member> members;
    Eigen::AlignedBox3d bounds;

    void place(const arm::Pose& frame) {
      bounds.setEmpty();
      for (Member& member : members) {
        member.pose = frame * member.shape.pose;
        member.bounds = arm::Shape{member.shape.kind, member.shape.half, member.pose}.bounds();
        bounds.extend(member.bounds);
      }
    }

    [[nodiscard]] bool meets(const Group& other) const {
      if (!bounds.intersects(other.bounds)) return false;
      for (const Member& a : members) {
        for (const Member& b : other.members) {
          if (!a.bounds.intersects(b.bounds)) continue;
          fcl::CollisionResultd result;
          if (fcl::collide(a.geometry.get(), a.pose, b.geometry.get(), b.pose, {}, result) > 0)
            return true;
        }
      }
      return false;
    }
  };

  static std::shared_ptr<fcl::CollisionGeometryd> geometry_of(const arm::Shape& shape) {
    using enum arm::Shape::Kind;
    const arm::Vector& half = shape.half;
    if (shape.kind == sphere) return std::make_shared<fcl::Sphered>(half.x());
    if (shape.kind == box) return std::make_shared<fcl::Boxd>(2 * half);
    if (shape.kind == cylinder) return std::make_shared<fcl::Cylinderd>(half.x(), 2 * half.z());
    if (shape.kind != mesh) throw std::logic_error("the public problems have no such shape");
    auto tree = std::make_shared<fcl::BVHModel<fcl::OBBRSSd>>();
    tree->beginModel();
    for (const auto& [a, b, c] : shape.pieces->triangles()) tree->addTriangle(a, b, c);
    tree->endModel();
    return tree;
  }

  const arm::CollisionModel& model_;
  std::vector<Group> groups_;
  std::vector<arm::Pose> frames_;
};

template <class Work>
double seconds_for(const Work& work) {
  const auto began = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
}

/// On poses within 0.25 of the goal in each joint, which lie among the obstacles.
bench::Figures measure_checker(const std::filesystem::path& urdf, bool quick) {
  bench::Figures sum;
  arm::Warnings warnings;
  sum["load"] = seconds_for([&] {
    arm::read_description({arm::Source::load(urdf), {}, {}, {}}, warnings);
  });
  for (const testing::SceneProblem& each : testing::public_problems(urdf, 2, quick ? 350 : 20)) {
    const arm::CollisionModel model(each.problem.arm, each.problem.scene);
    arm::CollisionChecker checker(model);
    FclChecker plain(model);
    std::mt19937 random(1);
    for (std::size_t trial = 0; trial < 500; ++trial) {
      arm::Joints pose = each.problem.start;
      for (const arm::JointConstraint& wanted : each.problem.goals[0].joints) {
        pose[wanted.variable] = wanted.position + arm::uniform(random, -0.25, 0.25);
      }
      bool ours = false;
      bool theirs = false;
      sum["seconds"] += seconds_for([&] { ours = checker.find_contact(pose).has_value(); });
      sum["fcl"] += seconds_for([&] { theirs = plain.collides(pose); });
      sum["poses"] += 1;
      sum["differ"] += ours != theirs ? 1 : 0;
      if (ours) continue;
      arm::Joints next = pose;
      next[trial % next.size()] += 0.122;
      sum["edge"] += seconds_for([&] { checker.motion_is_free(pose, next); });
      sum["edges"] += 1;
    }
  }
  return sum;
}

}  // namespace

void register_checker_table(bool quick) {
  const auto folder = example::public_data("panda");
  if (!folder) return;
  bench::add_case("checker", [folder, quick] {
    std::vector<bench::Row> rows = {{"Panda", "Load, ms", "Pose, µs", "fcl::collide, µs", "Ratio",
                                     "Verdicts that differ", "7° edge, µs"}};
    double seconds = 0;
    for (const auto& [name, file] :
         {std::pair{"Meshes", "panda.urdf"}, {"Spheres", "panda_spherized.urdf"}}) {
      bench::Figures sum = measure_checker(*folder / file, quick);
      seconds += sum["seconds"];
      rows.push_back({name, bench::fixed(1e3 * sum["load"]),
                      bench::fixed(1e6 * sum["seconds"] / sum["poses"], 1),
                      bench::fixed(1e6 * sum["fcl"] / sum["poses"], 1),
                      bench::fixed(sum["fcl"] / sum["seconds"], 1),
                      bench::fixed(sum["differ"]) + " of " + bench::fixed(sum["poses"]),
                      bench::fixed(1e6 * sum["edge"] / sum["edges"], 1)});
    }
    bench::print_table("The collision checker beside FCL alone", rows);
    return bench::Figures{{"seconds", seconds}};
  });
}

}  // namespace arm_bench
