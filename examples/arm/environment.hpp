/// @file
/// The paper's lattice and snap, as an environment for gepase::Planner.
#pragma once

#include <cstddef>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <gepase/context.hpp>
#include <gepase/traits.hpp>

#include "arm/collision.hpp"
#include "arm/goal.hpp"
#include "arm/heuristic.hpp"

namespace arm {

/// Every action costs 1. The cheap ones move one joint: any by 4°, and the first four by 7° too.
/// For a prismatic joint a degree is 5 mm. The expensive one, the snap, solves IK for a goal from
/// the state and checks the straight line to the solution.
class Environment {
 public:
  struct State {
    Joints joints;
    /// A character for each joint: a string has a hash, and a short one allocates nothing.
    std::u16string cell;
    bool at_goal = false;

    bool operator==(const State&) const = default;
  };

  /// Poses that round to the same degrees are one state to the search.
  struct Equal {
    bool operator()(const State& a, const State& b) const {
      return a.cell == b.cell && a.at_goal == b.at_goal;
    }
  };

  struct Hash {
    std::size_t operator()(const State& state) const {
      return std::hash<std::u16string>{}(state.cell);
    }
  };

  struct Action {
    static constexpr std::size_t snap = std::numeric_limits<std::size_t>::max();
    std::size_t variable = snap;
    double change = 0;
  };

  using Outcome = std::optional<gepase::Successor<State>>;

  /// One snap can cover any distance, so the heuristic overestimates and no cost bound holds.
  static constexpr bool heuristic_is_consistent = false;

  /// Any one of `goals` will do, and the heuristic is the way that `workspace` leaves for `tip`.
  /// Borrows `model` and `workspace`. `threads` is at least the planner's.
  Environment(const CollisionModel& model, std::vector<Goal> goals,
              const WorkspaceDistance& workspace, Mount tip, std::size_t threads);

  /// A state to start from. The caller sees to it that the pose is free of collision.
  [[nodiscard]] State state_at(Joints joints) const;

  [[nodiscard]] const std::vector<Action>& actions(const State& /*state*/) const {
    return actions_;
  }
  [[nodiscard]] bool is_expensive(const Action& action) const {
    return action.variable == Action::snap;
  }
  [[nodiscard]] bool is_goal(const State& state) const { return state.at_goal; }
  [[nodiscard]] Outcome evaluate(const State& state, const Action& action,
                                 const gepase::Context& context) const;
  [[nodiscard]] Outcome predict(const State& state, const Action& action) const;
  [[nodiscard]] double heuristic(const State& state) const;
  [[nodiscard]] double pairwise_heuristic(const State& from, const State& to) const;

  /// Of all the workers, after a search.
  [[nodiscard]] Blocks blocks() const;

 private:
  /// One worker's solvers, made by that worker when it first needs them.
  struct Tools {
    CollisionChecker checker;
    IkSolver ik;
  };

  [[nodiscard]] Tools& tools(std::size_t worker) const;
  [[nodiscard]] char16_t cell_of(std::size_t variable, double value) const;
  [[nodiscard]] bool keeps_to_limits(const State& state, const Action& action) const;
  [[nodiscard]] State after(State state, const Action& action) const;

  const CollisionModel& model_;
  const Arm& arm_;
  std::vector<Goal> goals_;
  const WorkspaceDistance& workspace_;
  Mount tip_;
  std::vector<double> degree_;  ///< In each joint's own unit.
  std::vector<Action> actions_;
  mutable std::vector<std::unique_ptr<Tools>> tools_;
};

/// The poses of a path, with each continuous joint shifted by whole turns so that it goes the short
/// way from one pose to the next. The first pose stays as it is.
std::vector<Joints> unwrapped(const Arm& arm, std::vector<Joints> path);

}  // namespace arm
