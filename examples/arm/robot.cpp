#include "arm/robot.hpp"

#include <algorithm>
#include <numbers>
#include <stdexcept>
#include <utility>

namespace arm {
namespace {

Pose joint_motion(const Joint& joint, double value) {
  if (joint.type == Joint::Type::fixed) return Pose::Identity();
  if (joint.type == Joint::Type::prismatic) return Pose(Eigen::Translation3d(joint.axis * value));
  return rotation(value, joint.axis);
}

}  // namespace

Eigen::AlignedBox3d Link::bounds() const {
  Eigen::AlignedBox3d extent;
  for (const auto& [centre, radius] : spheres) {
    extent.extend(centre - Vector::Constant(radius)).extend(centre + Vector::Constant(radius));
  }
  for (const Shape& shape : shapes) extent.extend(shape.bounds());
  return extent;
}

std::vector<std::size_t> Robot::free_joints() const {
  std::vector<std::size_t> joints;
  for (std::size_t index = 1; index < links.size(); ++index) {
    if (links[index].joint.is_free()) joints.push_back(index);
  }
  return joints;
}

std::optional<std::size_t> Robot::find_link(const std::string& name) const {
  for (std::size_t index = 0; index < links.size(); ++index) {
    if (links[index].name == name) return index;
  }
  return std::nullopt;
}

std::optional<std::size_t> Robot::find_joint(const std::string& name) const {
  for (std::size_t index = 1; index < links.size(); ++index) {
    if (links[index].joint.name == name) return index;
  }
  return std::nullopt;
}

Arm::Arm(Robot robot, std::vector<std::size_t> planned, const RobotState& state)
    : robot_(std::move(robot)), state_(state), planned_(std::move(planned)) {
  if (size() > max_joints) throw std::invalid_argument("an arm has too many planned joints");
  frames_.push_back({0, Pose::Identity(), false, 0, 0, 0, 0});
  mounts_.push_back({0, state.base});
  for (std::size_t index = 1; index < robot_.links.size(); ++index) {
    const Link& link = robot_.links[index];
    const auto drive = link.joint.mimic.value_or(Joint::Mimic{index, 1, 0});
    const std::size_t parent = mounts_[link.parent].frame;
    const Pose origin = mounts_[link.parent].offset * link.joint.origin;
    const auto found = std::find(planned_.begin(), planned_.end(), drive.leader);
    if (found == planned_.end()) {
      const double value = drive.multiplier * state.values[drive.leader] + drive.offset;
      mounts_.push_back({parent, origin * joint_motion(link.joint, value)});
      continue;
    }
    const auto variable = static_cast<std::size_t>(found - planned_.begin());
    const Pose aligned = with_z_along(link.joint.axis);
    mounts_.push_back({frames_.size(), aligned.inverse()});
    frames_.push_back({parent, origin * aligned, link.joint.type == Joint::Type::prismatic,
                       variable, drive.multiplier, drive.offset,
                       frames_[parent].moved_by | std::uint64_t{1} << variable});
  }
}

void Arm::forward(const Joints& joints, std::vector<Pose>& poses, std::uint64_t changed) const {
  poses.resize(frames_.size(), Pose::Identity());
  for (std::size_t index = 1; index < frames_.size(); ++index) {
    const Frame& frame = frames_[index];
    if ((frame.moved_by & changed) == 0) continue;
    const double value = frame.multiplier * joints[frame.variable] + frame.offset;
    auto& matrix = poses[index].matrix();
    matrix.noalias() = poses[frame.parent].matrix() * frame.origin.matrix();
    if (frame.prismatic) {
      matrix.col(3) += value * matrix.col(2);
    } else {
      const double cosine = std::cos(value);
      const double sine = std::sin(value);
      const Eigen::Vector4d x = matrix.col(0);
      matrix.col(0) = cosine * x + sine * matrix.col(1);
      matrix.col(1) = cosine * matrix.col(1) - sine * x;
    }
  }
}

Pose Arm::pose(const Mount& mount, const Joints& joints) const {
  std::vector<Pose> poses;
  forward(joints, poses);
  return poses[mount.frame] * mount.offset;
}

double Arm::change(std::size_t variable, double from, double to) const {
  constexpr double pi = std::numbers::pi;
  const double plain = to - from;
  return std::abs(plain) > pi && wraps(variable) ? std::remainder(plain, 2 * pi) : plain;
}

double Arm::distance(const Joints& from, const Joints& to) const {
  double sum = 0;
  for (std::size_t variable = 0; variable < size(); ++variable) {
    const double step = change(variable, from[variable], to[variable]);
    sum += step * step;
  }
  return std::sqrt(sum);
}

Joints Arm::sample(std::mt19937& random) const {
  Joints joints;
  for (std::size_t variable = 0; variable < size(); ++variable) {
    Range range = joint(variable).soft_limits;
    if (joint(variable).type != Joint::Type::prismatic) {
      // One turn holds every pose, and some limits are endless or nearly so.
      constexpr double turn = 2 * std::numbers::pi;
      range.lower = std::max(range.lower, std::min(-turn / 2, range.upper - turn));
      range.upper = std::min(range.upper, range.lower + turn);
    }
    joints.push_back(uniform(random, range.lower, range.upper));
  }
  return joints;
}

}  // namespace arm
