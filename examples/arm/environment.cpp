#include "arm/environment.hpp"

#include <algorithm>
#include <numbers>
#include <utility>

namespace arm {
namespace {

// In degrees.
constexpr double short_step = 4;
constexpr double long_step = 7;
constexpr std::size_t long_step_joints = 4;

// What one action is taken to achieve, to put the heuristic in units of cost.
constexpr double metres_per_action = 0.02;

}  // namespace

Environment::Environment(const CollisionModel& model, std::vector<Goal> goals,
                         const WorkspaceDistance& workspace, Mount tip, std::size_t threads)
    : model_(model),
      arm_(model.arm()),
      goals_(std::move(goals)),
      workspace_(workspace),
      tip_(std::move(tip)),
      tools_(threads) {
  for (std::size_t variable = 0; variable < arm_.size(); ++variable) {
    const bool slides = arm_.joint(variable).type == Joint::Type::prismatic;
    degree_.push_back(slides ? 0.005 : std::numbers::pi / 180);
    for (const double step : {variable < long_step_joints ? long_step : 0, short_step}) {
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
  return 1 + workspace_(arm_.pose(tip_, state.joints).translation()) / metres_per_action;
}

double Environment::pairwise_heuristic(const State& from, const State& to) const {
  if (Equal{}(from, to)) return 0;
  if (to.at_goal) return 1;
  double degrees = 0;
  for (std::size_t variable = 0; variable < arm_.size(); ++variable) {
    const double change = arm_.change(variable, from.joints[variable], to.joints[variable]);
    degrees += std::max(std::abs(change) / degree_[variable] - 1, 0.0);
  }
  return std::max(1.0, degrees / long_step);
}

Blocks Environment::blocks() const {
  Blocks total;
  for (const auto& tools : tools_) {
    if (tools) tools->checker.add_blocks_to(total);
  }
  return total;
}

Environment::Tools& Environment::tools(std::size_t worker) const {
  std::unique_ptr<Tools>& slot = tools_.at(worker);
  if (!slot) slot = std::make_unique<Tools>(Tools{CollisionChecker(model_), IkSolver(arm_)});
  return *slot;
}

char16_t Environment::cell_of(std::size_t variable, double value) const {
  long cell = std::lround(arm_.change(variable, 0, value) / degree_[variable]);
  // Half a turn one way is half a turn the other.
  if (arm_.wraps(variable) && cell == -180) cell = 180;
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
