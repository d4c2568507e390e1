/// @file
/// An endless field with walls, on which each call can be given a time of its own.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <optional>
#include <span>

#include <gepase/traits.hpp>

#include "common/edge_delay.hpp"
#include "grid/world.hpp"

namespace bench {

struct Field {
  using State = grid::Cell;
  using Action = std::size_t;
  using Outcome = std::optional<gepase::Successor<State>>;
  struct Hash {
    std::size_t operator()(State s) const {
      return static_cast<std::size_t>(s.y) * 67'108'879U + static_cast<std::size_t>(s.x);
    }
  };
  enum class Slow { nothing, heuristic, actions };

  example::EdgeDelay delay;  ///< Of each edge, and of the member that is `slow`.
  Slow slow;
  bool all_expensive;  ///< Otherwise every second action is.
  bool wide;           ///< Open ground and 16 actions, or a corridor of two lanes and 4 actions.
  int distance = 0;    ///< From the start, at (0, 0), to the goal.

  static constexpr std::array<State, 16> moves = {{{1, 0},
                                                   {0, 1},
                                                   {0, -1},
                                                   {-1, 0},
                                                   {1, 1},
                                                   {1, -1},
                                                   {-1, 1},
                                                   {-1, -1},
                                                   {2, 1},
                                                   {2, -1},
                                                   {1, 2},
                                                   {1, -2},
                                                   {-1, 2},
                                                   {-1, -2},
                                                   {-2, 1},
                                                   {-2, -1}}};

  [[nodiscard]] auto actions(State /*from*/) const {
    if (slow == Slow::actions) delay.spend(false);
    static constexpr std::array<Action, 16> all = {0, 1, 2,  3,  4,  5,  6,  7,
                                                   8, 9, 10, 11, 12, 13, 14, 15};
    return std::span(all).first(wide ? 16 : 4);
  }
  [[nodiscard]] bool is_expensive(Action action) const { return all_expensive || action % 2 == 1; }

  [[nodiscard]] Outcome predict(State from, Action action) const {
    const State to{from.x + moves[action].x, from.y + moves[action].y};
    return {{to, pairwise_heuristic(from, to)}};
  }
  [[nodiscard]] Outcome evaluate(State from, Action action) const {
    delay.spend(false);
    const Outcome outcome = predict(from, action);
    return is_free(outcome->state) ? outcome : std::nullopt;
  }

  [[nodiscard]] double pairwise_heuristic(State from, State to) const {
    const double dx = to.x - from.x;
    const double dy = to.y - from.y;
    return std::sqrt(dx * dx + dy * dy);
  }
  [[nodiscard]] double heuristic(State from) const {
    if (slow == Slow::heuristic) delay.spend(false);
    return pairwise_heuristic(from, goal());
  }
  [[nodiscard]] bool is_goal(State at) const { return at == goal(); }

 private:
  [[nodiscard]] State goal() const { return {distance, wide ? distance / 2 : 0}; }

  [[nodiscard]] bool is_free(State at) const {
    if (at.x < 0 || at.y < 0) return false;
    if (is_goal(at)) return true;
    if (!wide) return at.y < 2 && at.x % 14 != 3 + 7 * at.y;
    return at.x % 12 < 10 || (at.y + at.x / 12 * 7) % 17 >= 11;
  }
};

}  // namespace bench
