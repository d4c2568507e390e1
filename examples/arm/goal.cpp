#include "arm/goal.hpp"

#include <algorithm>
#include <limits>
#include <new>
#include <nlopt.h>
#include <numbers>

namespace arm {
namespace {

/// Metres per radian, when errors of position and of orientation are added.
constexpr double turn_weight = 0.3;

/// A goal with no tolerance is met at this distance, in metres or radians.
constexpr double precision = 1e-5;

/// The part of a tolerance that the descent may use. It aims at the middle of a tight one, and
/// stays clear of the edge of a wide one.
Vector usable(const Vector& tolerance, double tight) {
  return (0.95 * tolerance - Vector::Constant(tight)).cwiseMax(0);
}

/// From the nearest of the region's shapes to `point`, in the world's frame.
Vector position_error(const PositionConstraint& constraint, const std::vector<Pose>& frames,
                      const Vector& in_world, bool aiming) {
  const Vector point = frames[constraint.frame].inverse() * in_world;
  Vector least = Vector::Constant(std::numeric_limits<double>::infinity());
  for (Shape shape : constraint.region) {
    if (aiming) shape.half = usable(shape.half, 0.005);
    const Vector excess = shape.pose.linear() * shape.excess(shape.to_local(point));
    if (excess.squaredNorm() < least.squaredNorm()) least = excess;
  }
  return frames[constraint.frame].linear() * least;
}

/// Three angles that measure a turn.
struct Angles {
  Vector values;
  Rotation rates;  ///< Their change per angular velocity.
};

Angles euler_angles(const Rotation& turn) {
  const double x = std::atan2(-turn(1, 2), turn(2, 2));
  const double y = std::asin(std::clamp(turn(0, 2), -1.0, 1.0));
  const double z = std::atan2(-turn(0, 1), turn(0, 0));
  const Vector z_rate = Vector(0, -std::sin(x), std::cos(x)) / std::max(std::cos(y), 1e-6);
  Angles angles{{x, y, z}, {}};
  angles.rates.row(0) = Vector::UnitX() - std::sin(y) * z_rate;
  angles.rates.row(1) = Vector(0, std::cos(x), std::sin(x));
  angles.rates.row(2) = z_rate;
  return angles;
}

Angles rotation_vector(const Rotation& turn, const Rotation& axes) {
  const Eigen::AngleAxisd about(turn);
  const Vector& axis = about.axis();
  const double half = about.angle() / 2;
  Rotation cross;
  cross << 0, -axis.z(), axis.y(), axis.z(), 0, -axis.x(), -axis.y(), axis.x(), 0;
  const double bend = half < 1e-6 ? 0 : 1 - half / std::tan(half);
  return {axes * axis * about.angle(),
          axes * (Rotation::Identity() - half * cross + bend * cross * cross)};
}

Rotation turn_from_target(const OrientationConstraint& constraint,
                          const std::vector<Pose>& frames) {
  const Rotation actual =
      frames[constraint.mount.frame].linear() * constraint.mount.offset.linear();
  return (frames[constraint.frame].linear() * constraint.target).transpose() * actual;
}

/// The values that meet a constraint within the soft limits. Failing those, the one value that does
/// so within the hard limits: the position itself if it can be.
std::optional<Range> allowed_values(const Joint& joint, const JointConstraint& wanted) {
  const auto within = [&wanted](const Range& limits, double slack) {
    return Range{std::max(wanted.position - wanted.below, limits.lower - slack),
                 std::min(wanted.position + wanted.above, limits.upper + slack)};
  };
  if (const Range soft = within(joint.soft_limits, 0); soft.lower <= soft.upper) return soft;
  const Range hard = within(joint.limits, limit_slack);
  if (hard.lower > hard.upper) return std::nullopt;
  const double value = wanted.position > hard.upper   ? hard.lower
                       : wanted.position < hard.lower ? hard.upper
                                                      : wanted.position;
  return Range{value, value};
}

}  // namespace

Goal Goal::at_joints(const Joints& joints) {
  Goal goal;
  for (const double position : joints) goal.joints.push_back({goal.joints.size(), position});
  return goal;
}

Goal Goal::at_pose(const Mount& mount, const Pose& pose) {
  return {
      {}, {{mount, {Shape::sphere(0.001, pose)}}}, {{mount, pose.linear(), {0.01, 0.01, 0.01}}}};
}

Goal Goal::aimed_aside(const Arm& arm, double share, std::mt19937& random) const {
  Goal goal = *this;
  for (JointConstraint& wanted : goal.joints) {
    const std::optional<Range> range = allowed_values(arm.joint(wanted.variable), wanted);
    if (!range) continue;
    const double middle = std::clamp(wanted.position, range->lower, range->upper);
    const double farthest =
        arm.wraps(wanted.variable) ? std::numbers::pi : range->upper - range->lower;
    // A little beyond the ends, so that these are tried too.
    const double aim = middle + 1.1 * share *
                                    uniform(random, std::max(range->lower - middle, -farthest),
                                            std::min(range->upper - middle, farthest));
    const double position = std::clamp(aim, range->lower, range->upper);
    wanted = {wanted.variable, position, position - range->lower, range->upper - position};
  }
  return goal;
}

IkSolver::IkSolver(const Arm& arm)
    : arm_(arm),
      optimiser_(nlopt_create(NLOPT_LD_SLSQP, static_cast<unsigned>(arm.size())), nlopt_destroy),
      joints_(arm.size()) {
  if (!optimiser_) throw std::bad_alloc();
  nlopt_set_stopval(optimiser_.get(), 1e-12);
  nlopt_set_ftol_rel(optimiser_.get(), 1e-4);
  nlopt_set_maxeval(optimiser_.get(), 200);
}

std::optional<Joints> IkSolver::solve(const Goal& goal, Joints seed) {
  Joints lower;
  Joints upper;
  for (std::size_t variable = 0; variable < arm_.size(); ++variable) {
    lower.push_back(arm_.joint(variable).soft_limits.lower);
    upper.push_back(arm_.joint(variable).soft_limits.upper);
  }
  for (const JointConstraint& wanted : goal.joints) {
    const std::optional<Range> range = allowed_values(arm_.joint(wanted.variable), wanted);
    if (!range) return std::nullopt;
    lower[wanted.variable] = range->lower;
    upper[wanted.variable] = range->upper;
    seed[wanted.variable] = std::clamp(wanted.position, range->lower, range->upper);
  }
  if (!goal.needs_ik()) return seed;

  for (std::size_t variable = 0; variable < arm_.size(); ++variable) {
    seed[variable] = std::clamp(seed[variable], lower[variable], upper[variable]);
  }
  goal_ = &goal;
  const auto objective = [](unsigned /*size*/, const double* values, double* gradient, void* self) {
    return static_cast<IkSolver*>(self)->error(values, gradient);
  };
  nlopt_set_min_objective(optimiser_.get(), objective, this);
  nlopt_set_lower_bounds(optimiser_.get(), lower.data());
  nlopt_set_upper_bounds(optimiser_.get(), upper.data());
  // However the descent ends, what counts is whether it got there.
  double least = 0;
  nlopt_optimize(optimiser_.get(), seed.data(), &least);
  return meets_pose(seed) ? std::optional(seed) : std::nullopt;
}

double IkSolver::error(const double* values, double* gradient) {
  std::copy_n(values, joints_.size(), joints_.begin());
  arm_.forward(joints_, frames_);
  if (gradient != nullptr) std::fill_n(gradient, joints_.size(), 0.0);
  // The Jacobian's transpose, times a force at a point and a torque.
  const auto pull = [&](std::size_t index, const Vector& point, const Vector& force,
                        const Vector& torque) {
    for (; gradient != nullptr && index != 0; index = arm_.frames()[index].parent) {
      const Arm::Frame& frame = arm_.frames()[index];
      const Vector moment = (point - frames_[index].translation()).cross(force) + torque;
      gradient[frame.variable] +=
          frame.multiplier * frames_[index].linear().col(2).dot(frame.prismatic ? force : moment);
    }
  };

  double sum = 0;
  for (const PositionConstraint& constraint : goal_->positions) {
    const Vector point = frames_[constraint.point.frame] * constraint.point.offset.translation();
    const Vector excess = position_error(constraint, frames_, point, true);
    sum += excess.squaredNorm();
    pull(constraint.point.frame, point, 2 * excess, Vector::Zero());
    pull(constraint.frame, point, -2 * excess, Vector::Zero());
  }
  for (const OrientationConstraint& constraint : goal_->orientations) {
    const Vector slack = usable(constraint.tolerance, 0.02);
    const Rotation turn = turn_from_target(constraint, frames_);
    // Without slack both measures have the same minimum, and the vector has no gimbal lock.
    const Angles angles = constraint.euler && !slack.isZero()
                              ? euler_angles(turn)
                              : rotation_vector(turn, constraint.axes);
    const Vector excess =
        turn_weight * (angles.values - angles.values.cwiseMax(-slack).cwiseMin(slack));
    sum += excess.squaredNorm();
    const Vector torque = frames_[constraint.frame].linear() * constraint.target *
                          (angles.rates.transpose() * (2 * turn_weight * excess));
    pull(constraint.mount.frame, Vector::Zero(), Vector::Zero(), torque);
    pull(constraint.frame, Vector::Zero(), Vector::Zero(), -torque);
  }
  return sum;
}

bool IkSolver::meets_pose(const Joints& joints) {
  arm_.forward(joints, frames_);
  const auto is_placed = [this](const PositionConstraint& constraint) {
    const Vector point = frames_[constraint.point.frame] * constraint.point.offset.translation();
    return position_error(constraint, frames_, point, false).norm() <= precision;
  };
  const auto is_turned = [this](const OrientationConstraint& constraint) {
    const Rotation turn = turn_from_target(constraint, frames_);
    const Vector angles =
        (constraint.euler ? euler_angles(turn) : rotation_vector(turn, constraint.axes)).values;
    return (angles.array().abs() <= constraint.tolerance.array().max(precision)).all();
  };
  return std::all_of(goal_->positions.begin(), goal_->positions.end(), is_placed) &&
         std::all_of(goal_->orientations.begin(), goal_->orientations.end(), is_turned);
}

}  // namespace arm
