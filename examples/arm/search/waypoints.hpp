/// @file
/// The environment in which an anytime search takes poses out of a path.
#pragma once

#include <cstddef>
#include <numeric>
#include <optional>
#include <vector>

#include <gepase/traits.hpp>

#include "arm/search/checkers.hpp"

namespace arm {

/// The states are the poses of a free path, by index. An action is the straight line to a later
/// one, and costs 1.
struct Waypoints {
  using State = std::size_t;
  using Action = std::size_t;
  using Outcome = std::optional<gepase::Successor<State>>;

  const std::vector<Joints>& path;
  const Checkers& checkers;

  [[nodiscard]] std::vector<Action> actions(State from) const {
    std::vector<Action> later(path.size() - 1 - from);
    std::iota(later.begin(), later.end(), from + 1);
    return later;
  }
  [[nodiscard]] bool is_expensive(State from, Action to) const { return to > from + 1; }
  [[nodiscard]] bool is_goal(State state) const { return state + 1 == path.size(); }
  [[nodiscard]] Outcome predict(State /*from*/, Action to) const { return {{to, 1}}; }
  [[nodiscard]] Outcome evaluate(State from, Action to, const gepase::Context& context) const {
    const bool free = to == from + 1 || checkers.motion_is_free(path[from], path[to], context);
    return free ? predict(from, to) : std::nullopt;
  }
  /// The part of the path that is left, which is less than one action.
  [[nodiscard]] double heuristic(State state) const {
    return 1 - static_cast<double>(state + 1) / static_cast<double>(path.size());
  }
};

}  // namespace arm
