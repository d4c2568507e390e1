/// @file
/// A robot as its URDF describes it, and the kinematics of the joints that are planned for.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <random>
#include <string>
#include <vector>

#include "arm/geometry.hpp"

namespace arm {

/// A value for each planned joint, in radians or, for a prismatic joint, in metres.
using Joints = std::vector<double>;

/// A start or a goal may lie this far beyond a joint's limit.
inline constexpr double limit_slack = 1e-5;

struct Range {
  double lower = 0;
  double upper = 0;
};

/// How a joint of several degrees of freedom may place its link.
enum class Freedom { fixed, planar, floating };

struct Joint {
  enum class Type { fixed, revolute, continuous, prismatic };

  /// The joint's value is `multiplier` times that of the joint above link `leader`, plus `offset`.
  /// The leader itself mimics nothing.
  struct Mimic {
    std::size_t leader;
    double multiplier;
    double offset;
  };

  std::string name;
  Type type = Type::fixed;
  Pose origin = Pose::Identity();
  Vector axis = Vector::UnitZ();
  Range limits;       ///< Infinite for a continuous joint.
  Range soft_limits;  ///< Within `limits`. Only a given start or goal takes the arm beyond them.
  std::optional<Mimic> mimic;
  Freedom freedom = Freedom::fixed;  ///< A planar or floating joint has the type `fixed`.
  std::string refusal{};             ///< If it cannot be planned for, the message that says why.

  /// Whether it has a value of its own.
  [[nodiscard]] bool is_free() const { return type != Type::fixed && !mimic; }
};

struct Link {
  std::string name;
  std::size_t parent = 0;
  Joint joint;  ///< From the parent. A joint goes by the index of the link below it.
  std::vector<Sphere> spheres;
  std::vector<Shape> shapes{};  ///< Those of every other kind.

  /// A box round all of them, in the link's frame. Empty if there are none.
  [[nodiscard]] Eigen::AlignedBox3d bounds() const;
};

struct Robot {
  std::vector<Link> links;  ///< The root first, and every link after its parent.
  std::vector<std::filesystem::path> mesh_files{};  ///< That their shapes were read from.

  [[nodiscard]] std::vector<std::size_t> free_joints() const;
  [[nodiscard]] std::optional<std::size_t> find_link(const std::string& name) const;
  [[nodiscard]] std::optional<std::size_t> find_joint(const std::string& name) const;
};

/// Where the whole robot stands.
struct RobotState {
  Pose base = Pose::Identity();
  std::vector<double> values;  ///< By joint index. Only those of free joints are read.
};

/// A pose that is rigid in one of an arm's frames.
struct Mount {
  std::size_t frame = 0;
  Pose offset = Pose::Identity();
};

/// A robot with some joints planned for and the others frozen. Frame 0 is the world, and each joint
/// that moves adds a frame whose z is its axis.
class Arm {
 public:
  static constexpr std::size_t max_joints = 64;
  static constexpr std::uint64_t all_variables = ~std::uint64_t{0};

  struct Frame {
    std::size_t parent;
    Pose origin;
    bool prismatic;
    std::size_t variable;  ///< The index in `Joints` of the value that drives it.
    double multiplier;
    double offset;
    std::uint64_t moved_by;  ///< A bit for each variable between it and the world.
  };

  /// `planned` holds the indices of at most `max_joints` free joints. The others keep their values
  /// in `state`.
  Arm(Robot robot, std::vector<std::size_t> planned, const RobotState& state);

  [[nodiscard]] const Robot& robot() const { return robot_; }
  [[nodiscard]] const RobotState& state() const { return state_; }
  [[nodiscard]] std::size_t size() const { return planned_.size(); }
  [[nodiscard]] const Joint& joint(std::size_t variable) const {
    return robot_.links[planned_[variable]].joint;
  }
  [[nodiscard]] bool wraps(std::size_t variable) const {
    return joint(variable).type == Joint::Type::continuous;
  }
  [[nodiscard]] const std::vector<Frame>& frames() const { return frames_; }
  [[nodiscard]] const Mount& mount(std::size_t link) const { return mounts_[link]; }

  /// Makes a continuous joint a revolute one.
  void confine(std::size_t variable, const Range& limits) {
    Joint& confined = robot_.links[planned_[variable]].joint;
    confined.type = Joint::Type::revolute;
    confined.limits = confined.soft_limits = limits;
  }

  /// Forward kinematics: fills `poses` with the pose of every frame. If they are left from another
  /// call, `changed` need only have a bit for each variable that differs.
  void forward(const Joints& joints, std::vector<Pose>& poses,
               std::uint64_t changed = all_variables) const;

  /// Forward kinematics of one mount.
  [[nodiscard]] Pose pose(const Mount& mount, const Joints& joints) const;

  /// `to - from`, and for a continuous joint the short way round.
  [[nodiscard]] double change(std::size_t variable, double from, double to) const;

  /// The length of the straight line in joint space.
  [[nodiscard]] double distance(const Joints& from, const Joints& to) const;

  /// Uniform within the soft limits.
  [[nodiscard]] Joints sample(std::mt19937& random) const;

 private:
  Robot robot_;
  RobotState state_;
  std::vector<std::size_t> planned_;
  std::vector<Frame> frames_;
  std::vector<Mount> mounts_;
};

/// Unlike std::uniform_real_distribution, the same in every standard library.
inline double uniform(std::mt19937& random, double lower, double upper) {
  return lower + (upper - lower) * std::ldexp(static_cast<double>(random()), -32);
}

}  // namespace arm
