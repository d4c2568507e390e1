#include "arm/environment.hpp"

#include <algorithm>
#include <numbers>
#include <utility>

namespace arm {
namespace {

constexpr std::size_t long_step_joints = 4;

// What one action is taken to achieve, to put the heuristic in units of cost.
constexpr double metres_per_action = 0.02;
constexpr double radians_per_action = 0.1;

}  // namespace

Environment::Environment(const CollisionModel& model, std::vector<Goal> goals, Guide guide,
                         const Lattice& lattice, std::size_t threads)
    : model_(model),
      arm_(model.arm()),
      goals_(std::move(goals)),
      guide_(std::move(guide)),
      lattice_(lattice),
      tools_(threads) {
  for (std::size_t variable = 0; variable < arm_.size(); ++variable) {
    const bool slides = arm_.joint(variable).type == Joint::Type::prismatic;
    degree_.push_back(slides ? 0.005 : std::numbers::pi / 180);
    for (const double step :
         {variable < long_step_joints ? lattice.long_step : 0, lattice.short_step}) {
      if (step == 0) continue;
      actions_.push_back({variable, step * degree_.back()});
      actions_.push_back({variable, -step * degree_.back()});
    }
  }
  actions_.emplace_back();
}

Environment::State Environment::state_at(Joints joints) const {
  State state{std::move(joints), {}, false};
  for (std::size_t variable = 0; variable < arm_.size(); ++variable) {
    state.cell += cell_of(variable, state.joints[variable]);
  }
  return state;
}

Environment::Outcome Environment::evaluate(const State& state, const Action& action,
                                           const gepase::Context& context) const {
  Tools& mine = tools(context.worker());
  if (!is_expensive(action)) {
    if (!keeps_to_limits(state, action)) return std::nullopt;
    State next = after(state, action);
    if (!mine.checker.motion_is_free(state.joints, next.joints, context)) return std::nullopt;
    return {{std::move(next), 1}};
  }
  for (const Goal& goal : goals_) {
    std::optional<Joints> solution = mine.ik.solve(goal, state.joints);
    if (solution && mine.checker.motion_is_free(state.joints, *solution, context)) {
      return {{{std::move(*solution), {}, true}, 1}};
    }
    if (context.stop_requested()) break;
  }
  return std::nullopt;
}

Environment::Outcome Environment::predict(const State& state, const Action& action) const {
  if (is_expensive(action)) return std::nullopt;
  const double cost = keeps_to_limits(state, action) ? 1 : std::numeric_limits<double>::infinity();
  return {{after(state, action), cost}};
}

double Environment::heuristic(const State& state) const {
  if (state.at_goal) return 0;
  // The snap is always still to come.
  double actions = 1;
  if (guide_.workspace != nullptr) {
    const Vector tip = arm_.pose(guide_.tip, state.joints).translation();
    actions += (*guide_.workspace)(tip) / metres_per_action;
  }
  if (guide_.targets.empty()) return actions;
  double nearest = std::numeric_limits<double>::infinity();
  for (const Joints& target : guide_.targets) {
    nearest = std::min(nearest, arm_.distance(state.joints, target));
  }
  return actions + nearest / radians_per_action;
}

double Environment::pairwise_heuristic(const State& from, const State& to) const {
  if (from == to) return 0;
  if (to.at_goal) return 1;
  double degrees = 0;
  for (std::size_t variable = 0; variable < arm_.size(); ++variable) {
    const double change = arm_.change(variable, from.joints[variable], to.joints[variable]);
    degrees += std::max(std::abs(change) / degree_[variable] - lattice_.cell, 0.0);
  }
  return std::max(1.0, degrees / std::max({lattice_.long_step, lattice_.short_step, 1.0}));
}

Environment::Tools& Environment::tools(std::size_t worker) const {
  std::unique_ptr<Tools>& slot = tools_.at(worker);
  if (!slot) slot = std::make_unique<Tools>(Tools{CollisionChecker(model_), IkSolver(arm_)});
  return *slot;
}

char16_t Environment::cell_of(std::size_t variable, double value) const {
  long cell = std::lround(arm_.change(variable, 0, value) / (degree_[variable] * lattice_.cell));
  // Half a turn one way is half a turn the other.
  if (arm_.wraps(variable) && cell == -std::lround(180 / lattice_.cell)) cell = -cell;
  return static_cast<char16_t>(cell);
}

/// A joint that starts beyond a soft limit may only move back.
bool Environment::keeps_to_limits(const State& state, const Action& action) const {
  const Range& limits = arm_.joint(action.variable).soft_limits;
  const double value = state.joints[action.variable] + action.change;
  return action.change > 0 ? value <= limits.upper : value >= limits.lower;
}

Environment::State Environment::after(State state, const Action& action) const {
  state.joints[action.variable] += action.change;
  state.cell[action.variable] = cell_of(action.variable, state.joints[action.variable]);
  return state;
}

std::vector<Joints> unwrapped(const Arm& arm, std::vector<Joints> path) {
  for (std::size_t index = 1; index < path.size(); ++index) {
    for (std::size_t variable = 0; variable < arm.size(); ++variable) {
      const double before = path[index - 1][variable];
      double& value = path[index][variable];
      const double change = arm.change(variable, before, value);
      if (change != value - before) value = before + change;
    }
  }
  return path;
}

}  // namespace arm
