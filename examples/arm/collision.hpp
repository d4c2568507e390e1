/// @file
/// Collision of the robot's spheres, and of what it carries, with the scene and with itself.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <gepase/context.hpp>

#include "arm/robot.hpp"
#include "arm/scene.hpp"

namespace arm {

/// No sphere moves farther than this between two checked poses, so no overlap deeper than half of
/// it can hide between them. Near an obstacle the poses lie closer still.
inline constexpr double max_step = 0.01;

/// The names of two links or objects.
using NamePair = std::pair<std::string, std::string>;

/// The pairs of things that must not touch. Constant, so any number of checkers can share it.
class CollisionModel {
 public:
  /// A link's spheres, or one shape of an object, in one of the arm's frames.
  struct Part {
    std::string name;
    std::size_t frame;
    std::vector<Sphere> spheres;
    std::optional<Shape> shape;
    Sphere bound;
  };

  /// If only one of the parts is a shape, it is `b`.
  struct Pair {
    std::size_t a;
    std::size_t b;
    std::uint64_t moved_by;
  };

  /// Borrows `arm`.
  CollisionModel(const Arm& arm, const Scene& scene);

  [[nodiscard]] const Arm& arm() const { return arm_; }
  [[nodiscard]] const std::vector<Part>& parts() const { return parts_; }
  [[nodiscard]] const std::vector<Pair>& pairs() const { return pairs_; }

  /// An upper bound, in any pose, on the metres that a part moves per unit of a joint's value.
  [[nodiscard]] double lever(std::size_t variable) const { return levers_[variable]; }

 private:
  std::size_t add_spheres(const Link& link, const Mount& mount, const Inflation& inflation);
  std::size_t add_shape(const std::string& name, const Shape& shape, const Mount& mount,
                        const Inflation& inflation);
  void add_pair(std::size_t a, std::size_t b);
  void measure_levers();

  const Arm& arm_;
  std::vector<Part> parts_;
  std::vector<Pair> pairs_;
  std::vector<double> levers_;
};

/// Holds the scratch space of the checks, so each thread needs its own.
class CollisionChecker {
 public:
  /// Borrows `model`.
  explicit CollisionChecker(const CollisionModel& model);

  /// Two things that overlap in this pose, if any do.
  std::optional<NamePair> find_contact(const Joints& joints);

  /// Whether the straight line is free, given that `from` is. Continuous joints go the short way
  /// round. Gives up, with false, once `context` asks to stop.
  bool motion_is_free(const Joints& from, const Joints& to, const gepase::Context& context = {});

  /// The pairs of links that overlap in every one of many random poses.
  std::vector<NamePair> permanent_overlaps();

 private:
  using Pair = CollisionModel::Pair;

  /// A pair that the current motion could bring together.
  struct Near {
    Pair pair;
    double final_gap;  ///< At least this wide at the motion's end.
  };

  void place(const Joints& joints, std::uint64_t changed = Arm::all_variables);
  [[nodiscard]] double lever_here(std::size_t variable) const;
  [[nodiscard]] double rough_gap(const Pair& pair) const;
  [[nodiscard]] double gap(const Pair& pair, double enough) const;
  bool stretch_is_free(const Joints& from, double middle, double half_width, double travel);

  const CollisionModel& model_;
  std::vector<Pose> frames_;
  std::vector<Vector> centres_;  ///< Of the parts' bounds, in the world.
  std::vector<std::size_t> moving_parts_;
  std::vector<Near> near_;
  std::uint64_t moved_ = 0;
  Joints change_;
  Joints joints_;
};

}  // namespace arm
