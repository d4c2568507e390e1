#include "arm/search/space.hpp"

#include <algorithm>
#include <bit>

#include <Eigen/Cholesky>

namespace arm {
namespace {

bool holds(Variables variables, std::size_t variable) { return (variables >> variable & 1U) != 0; }

/// The metres that one joint alone lets the robot reach. A slide counts for half its range, up to a
/// metre: the size of an arm says more about its obstacles than the length of its rail does.
double reach_of(const CollisionModel& model, std::size_t variable) {
  const Joint& joint = model.arm().joint(variable);
  if (joint.type != Joint::Type::prismatic) return model.lever(variable);
  return std::min((joint.limits.upper - joint.limits.lower) / 2, 1.0);
}

}  // namespace

Space::Space(const CollisionModel& model, Variables variables) : arm_(model.arm()) {
  for (std::size_t variable = 0; variable < arm_.size(); ++variable) {
    if (!holds(variables, variable)) continue;
    axes_.push_back({variable, model.lever(variable), arm_.wraps(variable)});
    reach_ = std::max(reach_, reach_of(model, variable));
  }
  if (reach_ == 0) reach_ = 1;  // Nothing that can collide moves.
  for (Axis& axis : axes_) {
    if (arm_.joint(axis.variable).type == Joint::Type::prismatic && axis.metres > 0) continue;
    // Or a joint that moves next to nothing would go any way in one step, or not at all.
    axis.metres = std::max(axis.metres, 0.3 * reach_);
  }
  const std::vector<Arm::Frame>& frames = arm_.frames();
  for (std::size_t frame = 1; frame < frames.size(); ++frame) {
    if (!holds(variables, frames[frame].variable)) continue;
    for (std::size_t above = frame; above != 0;) std::erase(hands_, above = frames[above].parent);
    hands_.push_back(frame);
  }
}

double Space::distance(const Joints& from, const Joints& to) const {
  double sum = 0;
  for (const auto& [variable, metres, wraps] : axes_) {
    const double change =
        wraps ? arm_.change(variable, from[variable], to[variable]) : to[variable] - from[variable];
    sum += change * change * metres * metres;
  }
  return std::sqrt(sum);
}

Eigen::VectorXd Space::way(const Joints& from, const Joints& to) const {
  Eigen::VectorXd metres(std::ssize(axes_));
  Eigen::Index index = 0;
  for (const Axis& axis : axes_) {
    const std::size_t variable = axis.variable;
    metres[index++] = axis.metres * arm_.change(variable, from[variable], to[variable]);
  }
  return metres;
}

Joints Space::with_joints_of(Joints pose, const Joints& source) const {
  for (const Axis& axis : axes_) pose[axis.variable] = source[axis.variable];
  return pose;
}

Joints Space::moved(Joints pose, const Eigen::VectorXd& metres) const {
  Eigen::Index index = 0;
  for (const Axis& axis : axes_) {
    const Range& limits = arm_.joint(axis.variable).soft_limits;
    double& value = pose[axis.variable];
    value = std::clamp(value + metres[index++] / axis.metres, std::min(limits.lower, value),
                       std::max(limits.upper, value));
  }
  return pose;
}

Eigen::MatrixX3d Space::carrying(std::size_t hand, const std::vector<Pose>& frames) const {
  // Damped least squares, which also serves near a singularity and with fewer than six joints.
  constexpr double damping = 1e-3;
  const double metres_per_radian = 0.3 * reach_;
  using Jacobian = Eigen::Matrix<double, 6, Eigen::Dynamic>;
  Jacobian jacobian = Jacobian::Zero(6, std::ssize(axes_));
  for (std::size_t index = hand; index != 0; index = arm_.frames()[index].parent) {
    const Arm::Frame& frame = arm_.frames()[index];
    const auto axis = std::find_if(axes_.begin(), axes_.end(), [&](const Axis& each) {
      return each.variable == frame.variable;
    });
    if (axis == axes_.end()) continue;
    const Vector z = frames[index].linear().col(2) * frame.multiplier / axis->metres;
    auto column = jacobian.col(axis - axes_.begin());
    if (frame.prismatic) {
      column.head<3>() += z;
    } else {
      column.head<3>() += z.cross(frames[hand].translation() - frames[index].translation());
      column.tail<3>() += z * metres_per_radian;
    }
  }
  Eigen::Matrix<double, 6, 6> square = jacobian.lazyProduct(jacobian.transpose());
  square.diagonal().array() += damping;
  const Eigen::LLT<Eigen::Matrix<double, 6, 6>> factors(square);
  Eigen::MatrixX3d motions(std::ssize(axes_), 3);
  for (Eigen::Index along = 0; along < 3; ++along) {
    const Eigen::Matrix<double, 6, 1> force =
        factors.solve(Eigen::Matrix<double, 6, 1>::Unit(along));
    motions.col(along) = jacobian.transpose().lazyProduct(force);
  }
  return motions;
}

std::vector<Variables> branches(const Arm& arm) {
  std::vector<Variables> found;
  for (Variables taken = 0;; taken |= found.back()) {
    Variables longest = 0;
    for (const Arm::Frame& frame : arm.frames()) {
      const Variables chain = frame.moved_by & ~taken;
      if (std::popcount(chain) > std::popcount(longest)) longest = chain;
    }
    if (longest == 0) return found;
    found.push_back(longest);
  }
}

}  // namespace arm
