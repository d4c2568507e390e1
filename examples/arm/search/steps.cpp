#include "arm/search/steps.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

namespace arm {
namespace {

// How many steps of each kind a state has.
constexpr int hand_steps = 4;
constexpr int one_joint_steps = 6;
constexpr int all_joint_steps = 6;

/// Obstacles stand in the workspace, so the hand's way there counts for more than the joints'.
constexpr double hand_weight = 3;

/// SplitMix64, which unlike std::mt19937 costs nothing to seed.
class Draws {
 public:
  explicit Draws(std::uint64_t seed) : state_(seed) {}

  std::uint64_t bits() {
    std::uint64_t mixed = state_ += 0x9e3779b97f4a7c15;
    mixed = (mixed ^ mixed >> 30U) * 0xbf58476d1ce4e5b9;
    mixed = (mixed ^ mixed >> 27U) * 0x94d049bb133111eb;
    return mixed ^ mixed >> 31U;
  }
  double fraction() { return static_cast<double>(bits() >> 11U) * 0x1p-53; }
  double either_way() { return 2 * fraction() - 1; }

 private:
  std::uint64_t state_;
};

/// Valid until this thread's next call.
const std::vector<Pose>& frames_at(const Arm& arm, const Joints& joints) {
  thread_local std::vector<Pose> frames;
  arm.forward(joints, frames);
  return frames;
}

}  // namespace

std::uint64_t cell_of(const Space& space, const Joints& pose, double side, std::uint64_t seed) {
  Draws origin(seed);
  std::uint64_t hash = seed;
  for (const auto& [variable, metres, wraps] : space.axes()) {
    const double value = wraps ? space.arm().change(variable, 0, pose[variable]) : pose[variable];
    const double cell = std::floor(value * metres / side + origin.fraction());
    hash = Draws(hash ^ std::bit_cast<std::uint64_t>(cell)).bits();
  }
  return hash;
}

Steps::Steps(const Space& space, const Checkers& checkers, Settings settings)
    : space_(space), checkers_(checkers), settings_(std::move(settings)) {
  space.arm().forward(settings_.aim, aim_frames_);
}

Steps::State Steps::state_at(Joints joints) const {
  const double side = settings_.step > 0 ? settings_.step / 2 : 1e-6;
  const std::uint64_t cell = cell_of(space_, joints, side, settings_.seed);
  return {std::move(joints), cell, std::nullopt};
}

std::vector<Steps::Action> Steps::actions(const State& state) const {
  std::vector<Action> actions;
  actions.reserve(4 + hand_steps + one_joint_steps + all_joint_steps);
  actions.push_back(snap(state.joints));
  if (settings_.step == 0) return actions;

  Draws draws(state.cell);
  Eigen::VectorXd way = space_.way(state.joints, settings_.aim);
  const auto add_step = [&] {
    way.normalize();
    way *= settings_.step * std::exp2(-2 * draws.fraction());
    actions.push_back(state_at(space_.moved(state.joints, way)));
  };
  add_step();  // Straight for the aim.

  // The hand moves without turning, as it must to leave a shelf: along its own axis, and any way.
  const std::vector<Pose>& frames = frames_at(space_.arm(), state.joints);
  const std::size_t hand = space_.hands()[draws.bits() % space_.hands().size()];
  const Eigen::MatrixX3d carrying = space_.carrying(hand, frames);
  const auto carry = [&](const Vector& direction) {
    way = carrying.lazyProduct(direction);
    add_step();
  };
  carry(frames[hand].linear().col(2));
  carry(-frames[hand].linear().col(2));
  for (int count = 0; count < hand_steps; ++count) {
    carry({draws.either_way(), draws.either_way(), draws.either_way()});
  }
  // One joint moves alone, which leaves the links before it where they are.
  for (int count = 0; count < one_joint_steps; ++count) {
    const auto axis = static_cast<Eigen::Index>(draws.bits() % space_.axes().size());
    way.setZero();
    way[axis] = draws.either_way();
    add_step();
  }
  // All move at once, so that no direction is out of reach.
  for (int count = 0; count < all_joint_steps; ++count) {
    for (double& metres : way) metres = draws.either_way();
    add_step();
  }
  return actions;
}

double Steps::heuristic(const State& state) const {
  if (is_goal(state)) return 0;
  double metres = space_.distance(state.joints, settings_.aim);
  if (settings_.step == 0) return metres;  // So the shortest of several lines is tried first.
  const std::vector<Pose>& frames = frames_at(space_.arm(), state.joints);
  for (const std::size_t hand : space_.hands())
    metres += hand_weight * (frames[hand].translation() - aim_frames_[hand].translation()).norm();
  return metres;
}

Steps::Action Steps::snap(const Joints& from) const {
  std::size_t nearest = 0;
  double least = space_.distance(from, settings_.targets.front());
  for (std::size_t target = 1; target < settings_.targets.size(); ++target) {
    const double distance = space_.distance(from, settings_.targets[target]);
    if (distance >= least) continue;
    least = distance;
    nearest = target;
  }
  return {settings_.targets[nearest], 0, nearest};
}

}  // namespace arm
