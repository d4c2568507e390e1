/// @file
/// Which parts of the robot, of what it carries and of the scene must not touch.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "arm/robot.hpp"
#include "arm/scene.hpp"

namespace arm {

/// Constant, so any number of checkers can share it.
class CollisionModel {
 public:
  /// Where a gap is too small to vouch for the way to the next pose, a motion is halved until a
  /// part is never farther than this from a checked pose.
  static constexpr double finest_reach = 0.0007;

  /// A slim pair must stay this far apart, and is followed in steps as short, so it cannot cross.
  static constexpr double skin = 0.00002;

  /// A link's spheres, or one other shape of a link or an object, in one of the arm's frames.
  struct Part {
    std::string name;
    std::size_t frame;
    std::vector<Sphere> spheres;
    std::optional<Shape> shape;
    double padding;  ///< What is still to be added round `shape`.
    Sphere bound;
    std::size_t first_lever = 0;  ///< In `levers()`, followed by one for each frame above.
  };

  /// An upper bound, in any pose, on the metres that a part moves per unit of a frame's joint.
  struct Lever {
    std::size_t frame;
    double length;
  };

  /// If only one of the parts is a shape, it is `b`.
  struct Pair {
    std::size_t a;
    std::size_t b;
    std::uint64_t moved_by;  ///< A bit for each variable that moves one against the other.
    /// For each part, its lever about the lowest frame that carries both.
    std::size_t a_lever;
    std::size_t b_lever;
    bool slim;  ///< One could pass right through the other's surface within a millimetre or two.
    /// If one is a mesh and a single joint lies between the two, the lever about that joint.
    std::optional<std::size_t> hinge = std::nullopt;

    /// How far one may be from where it was checked.
    [[nodiscard]] double slack() const { return slim ? skin / 2 : finest_reach; }
  };

  /// As in MoveIt, contact between things that the group does not move is no concern of a plan.
  enum class Scope { moving_pairs, all_pairs };

  /// Borrows `arm`.
  CollisionModel(const Arm& arm, const Scene& scene, Scope scope = Scope::moving_pairs);

  [[nodiscard]] const Arm& arm() const { return arm_; }
  [[nodiscard]] const std::vector<Part>& parts() const { return parts_; }
  [[nodiscard]] const std::vector<Pair>& pairs() const { return pairs_; }

  /// Each part's run from its own frame up to the world, whose lever is 0.
  [[nodiscard]] const std::vector<Lever>& levers() const { return levers_; }

  /// An upper bound, in any pose, on the metres that any part moves per unit of a joint's value.
  [[nodiscard]] double lever(std::size_t variable) const { return longest_levers_[variable]; }

  /// How far apart the two must stay.
  [[nodiscard]] double margin(const Pair& pair) const {
    return parts_[pair.a].padding + parts_[pair.b].padding + (pair.slim ? skin : 0);
  }

  /// As in shapes/gap.hpp, less the margin. `a_in_b` takes a's frame to b's.
  [[nodiscard]] double gap(const Pair& pair, const Pose& a_in_b, double enough) const;

 private:
  std::size_t add_spheres(const Link& link, const Mount& mount, const Inflation& inflation);
  std::size_t add_shape(const std::string& name, const Shape& shape, const Mount& mount,
                        const Inflation& inflation);
  std::size_t add_part(Part part);
  void add_pair(std::size_t a, std::size_t b);

  const Arm& arm_;
  Scope scope_;
  std::vector<Part> parts_;
  std::vector<Pair> pairs_;
  std::vector<Lever> levers_;
  std::vector<double> longest_levers_;
};

}  // namespace arm
