/// @file
/// The environment of one turn: steps of several joints at once, towards an aim.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include <gepase/traits.hpp>

#include "arm/search/checkers.hpp"
#include "arm/search/space.hpp"

namespace arm {

/// The cheap actions are steps in directions drawn from a seed and the state: a fixed lattice could
/// miss a passage for good. The snap is the straight line to the nearest of some targets, and
/// reaches the goal. It is expensive if it is longer than a step. An action costs its length in the
/// space. `predict` is exact, so a lazy search checks only the few steps that it takes.
class Steps {
 public:
  struct Settings {
    Joints aim;                   ///< What the heuristic leads to.
    std::vector<Joints> targets;  ///< Free poses, at least one.
    double step = 0;              ///< The longest, in metres. 0: the snap alone.
    std::uint64_t seed = 0;
  };

  struct State {
    Joints joints;
    std::uint64_t cell = 0;             ///< A hash of the cell, half a step wide, that holds it.
    std::optional<std::size_t> target;  ///< Where a snap has taken it.

    bool operator==(const State&) const = default;
  };

  /// A search visits a cell once, which drives it out of a local minimum. The goals are one state.
  struct Equal {
    bool operator()(const State& a, const State& b) const {
      return a.cell == b.cell && a.target.has_value() == b.target.has_value();
    }
  };

  struct Hash {
    std::size_t operator()(const State& state) const { return state.cell; }
  };

  /// The state that it leads to.
  using Action = State;
  using Outcome = std::optional<gepase::Successor<State>>;

  /// It leads to the aim, which need not be a goal.
  static constexpr bool heuristic_is_consistent = false;

  /// Borrows `space` and `checkers`.
  Steps(const Space& space, const Checkers& checkers, Settings settings);

  /// A state to start from. The caller sees to it that the pose is free of collision.
  [[nodiscard]] State state_at(Joints joints) const;

  [[nodiscard]] std::vector<Action> actions(const State& state) const;
  [[nodiscard]] bool is_expensive(const State& state, const Action& action) const {
    return is_goal(action) && space_.distance(state.joints, action.joints) > settings_.step;
  }
  [[nodiscard]] bool is_goal(const State& state) const { return state.target.has_value(); }
  [[nodiscard]] Outcome predict(const State& state, const Action& action) const {
    return {{action, space_.distance(state.joints, action.joints)}};
  }
  [[nodiscard]] Outcome evaluate(const State& state, const Action& action,
                                 const gepase::Context& context) const {
    if (!checkers_.motion_is_free(state.joints, action.joints, context)) return std::nullopt;
    return predict(state, action);
  }
  [[nodiscard]] double heuristic(const State& state) const;
  [[nodiscard]] double pairwise_heuristic(const State& from, const State& to) const {
    return space_.distance(from.joints, to.joints);
  }

 private:
  [[nodiscard]] Action snap(const Joints& from) const;

  const Space& space_;
  const Checkers& checkers_;
  Settings settings_;
  std::vector<Pose> aim_frames_;
};

/// A hash of the cell that holds `pose`, in a grid of `side` metres whose origin follows `seed`.
std::uint64_t cell_of(const Space& space, const Joints& pose, double side, std::uint64_t seed);

}  // namespace arm
