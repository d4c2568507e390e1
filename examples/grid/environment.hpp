/// @file
/// A square robot that moves in eight directions: the environment for `gepase::Planner`.
#pragma once

#include <algorithm>
#include <array>
#include <bitset>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numbers>
#include <optional>

#include <gepase/traits.hpp>

#include "common/edge_delay.hpp"
#include "grid/world.hpp"

namespace grid {

using example::compute_for;
using example::EdgeDelay;

/// In the order of the paper's experiments. An action is an index into it.
inline constexpr std::array<Cell, 8> directions = {
    {{0, 1}, {1, 1}, {1, 0}, {1, -1}, {0, -1}, {-1, -1}, {-1, 0}, {-1, 1}}};

struct Motion {
  int step = 1;              ///< Cells along each axis that one action moves.
  double goal_radius = 0;    ///< In the units of `Point`.
  bool cut_corners = false;  ///< Let a diagonal pass between poses that it only touches.
  bool predict = false;
  std::bitset<8> expensive = 0b10101010;  ///< By action. The default is the diagonals.
  EdgeDelay delay{};
};

/// Costs are lengths, in the units of `Point`.
class Environment {
 public:
  using State = Cell;
  using Action = std::uint8_t;

  struct Hash {
    std::size_t operator()(Cell cell) const {
      // An odd multiplier above every x keeps cells apart.
      return static_cast<std::size_t>(cell.y) * 67'108'879U + static_cast<std::size_t>(cell.x);
    }
  };

  Environment(const World& world, const Motion& motion, Cell goal)
      : world_(world), motion_(motion), goal_(goal), unit_(world.cell_size()) {}

  [[nodiscard]] std::array<Action, 8> actions(Cell /*from*/) const {
    return {0, 1, 2, 3, 4, 5, 6, 7};
  }

  [[nodiscard]] bool is_expensive(Action action) const { return motion_.expensive[action]; }

  [[nodiscard]] std::optional<gepase::Successor<Cell>> evaluate(Cell from, Action action) const {
    if (motion_.delay.cheap.count() > 0) motion_.delay.spend(is_expensive(action));
    const auto fits = [this](Cell pose, Cell last) {
      return world_.fits(pose, world_.is_afloat(last));
    };
    if (!all_poses(from, action, fits)) return std::nullopt;
    return unobstructed(from, action);
  }

  [[nodiscard]] std::optional<gepase::Successor<Cell>> predict(Cell from, Action action) const {
    if (!motion_.predict) return std::nullopt;
    return unobstructed(from, action);
  }

  [[nodiscard]] double heuristic(Cell cell) const {
    return std::max(0.0, pairwise_heuristic(cell, goal_) - motion_.goal_radius);
  }

  /// The octile distance is the tighter bound, but a disc of goals needs the Euclidean one.
  [[nodiscard]] double pairwise_heuristic(Cell from, Cell to) const {
    const double dx = std::abs(from.x - to.x);
    const double dy = std::abs(from.y - to.y);
    if (motion_.goal_radius > 0) return unit_ * std::sqrt(dx * dx + dy * dy);
    return unit_ * (std::max(dx, dy) + (std::numbers::sqrt2 - 1) * std::min(dx, dy));
  }

  [[nodiscard]] bool is_goal(Cell cell) const { return heuristic(cell) <= 1e-9 * unit_; }

  [[nodiscard]] const World& world() const { return world_; }
  [[nodiscard]] const Motion& motion() const { return motion_; }
  [[nodiscard]] Cell goal() const { return goal_; }

  /// Where an action leads and what it costs, if nothing is in its way.
  [[nodiscard]] gepase::Successor<Cell> unobstructed(Cell from, Action action) const {
    const Cell direction = directions[action];
    const double length = direction.x != 0 && direction.y != 0 ? std::numbers::sqrt2 : 1;
    return {{from.x + direction.x * motion_.step, from.y + direction.y * motion_.step},
            length * motion_.step * unit_};
  }

  /// Whether the edge's outcome may change when `box` comes or goes: what an `EdgeCache` must then
  /// forget.
  [[nodiscard]] bool may_touch(Cell from, Action action, const Box& box) const {
    if (!box.is_within(world_.reach() + motion_.step, from)) return false;
    const auto misses = [&](Cell pose, Cell /*last*/) {
      return !box.is_within(world_.reach(), pose);
    };
    return !all_poses(from, action, misses);
  }

 private:
  /// Whether `holds(pose, the pose before it)` wherever the robot must fit along an edge.
  template <class Predicate>
  [[nodiscard]] bool all_poses(Cell from, Action action, Predicate holds) const {
    const Cell direction = directions[action];
    const bool has_corners = direction.x != 0 && direction.y != 0 && !motion_.cut_corners;
    Cell at = from;
    for (int moved = 0; moved < motion_.step; ++moved) {
      const Cell next{at.x + direction.x, at.y + direction.y};
      if (!holds(next, at)) return false;
      if (has_corners && !(holds({next.x, at.y}, at) && holds({at.x, next.y}, at))) return false;
      at = next;
    }
    return true;
  }

  const World& world_;
  Motion motion_;
  Cell goal_;
  double unit_;
};

}  // namespace grid
