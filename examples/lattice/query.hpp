/// @file
/// What the program plans in: `Environment`, with the snap.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <vector>

#include "lattice/ends.hpp"
#include "lattice/snap.hpp"

namespace lattice {

class Query {
 public:
  using State = lattice::State;
  using Cost = lattice::Cost;
  using Hash = Environment::Hash;
  using Successor = Environment::Successor;

  /// A primitive or a snap. A snap names its target, so a cache cannot take it for another goal's.
  struct Action {
    static constexpr Environment::Action snap = 0xFFFF;

    Environment::Action motion = snap;
    std::uint16_t heading = 0;
    Cell cell;

    bool operator==(const Action&) const = default;
    [[nodiscard]] bool is_snap() const { return motion == snap; }
    [[nodiscard]] State target() const { return {cell, heading}; }
  };

  /// Borrows `robot`. See `Environment` for the deadline.
  Query(const Robot& robot, const State& start, const Destination& destination,
        CostToGoal::Deadline deadline = CostToGoal::Deadline::max());

  const std::vector<Action>& actions(const State& from) const {
    const auto heading = static_cast<std::size_t>(from.heading);
    return is_in_range(from.cell) ? with_snaps_[heading] : without_snaps_[heading];
  }

  bool is_expensive(const Action& action) const { return action.is_snap(); }

  std::optional<Successor> evaluate(const State& from, const Action& action) const {
    if (!action.is_snap()) return primitives_.evaluate(from, action.motion);
    const Cost cost = snap_.cost(from, action.target());
    if (cost == impossible) return std::nullopt;
    return Successor{action.target(), cost};
  }

  std::optional<Successor> predict(const State& from, const Action& action) const {
    if (!action.is_snap()) return primitives_.predict(from, action.motion);
    return Successor{action.target(), snap_.least_cost(from, action.target())};
  }

  Cost heuristic(const State& state) const { return primitives_.heuristic(state); }

  Cost pairwise_heuristic(const State& from, const State& to) const {
    return primitives_.pairwise_heuristic(from, to);
  }

  bool is_goal(const State& state) const { return primitives_.is_goal(state); }

  /// Whether `evaluate` may read a cell of `changed`: the test for `EdgeCache::forget_if`.
  bool depends_on(const Box& changed, const State& from, const Action& action) const {
    if (action.is_snap()) return changed.meets(snap_.surroundings(action.cell));
    return primitives_.depends_on(changed, from, action.motion);
  }

  /// Whether it is a primitive that changes the heading.
  bool turns(const State& from, const Action& action) const {
    return !action.is_snap() && primitives_.motion_of(action.motion).end.heading != from.heading;
  }

  const Environment& primitives() const { return primitives_; }

  /// In whole cells. 0 if the robot has no snap.
  int snap_range() const { return targets_.empty() ? 0 : static_cast<int>(snap_.range()); }

  /// Whether a feasible snap leaves `from`.
  bool can_snap(const State& from) const {
    const auto snaps = [&](const State& to) { return snap_.cost(from, to) != impossible; };
    return is_in_range(from.cell) && std::ranges::any_of(targets_, snaps);
  }

  /// Every pose of a path, in cells from the centre of cell (0, 0).
  std::vector<Pose> poses(const State& start, const std::vector<Action>& path) const;

 private:
  bool is_in_range(Cell cell) const {
    return !targets_.empty() && (cell - targets_.front().cell).length() <= snap_.range();
  }

  const Robot& robot_;
  Snap snap_;
  std::vector<State> targets_;  ///< Of the snaps. None if the robot has no snap.
  Environment primitives_;
  std::vector<std::vector<Action>> without_snaps_;  ///< By heading.
  std::vector<std::vector<Action>> with_snaps_;
};

}  // namespace lattice
