/// @file
/// What the program plans in: `Environment`, with the snap and the test for a dead end.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "lattice/ends.hpp"
#include "lattice/snap.hpp"
#include "lattice/way_in.hpp"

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

  /// Once it is proved that the start has no path, every state of the search is a dead end.
  Cost heuristic(const State& state) const {
    return way_in_.is_shut() ? impossible : primitives_.heuristic(state);
  }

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

  /// Every pose of a path, in cells from the centre of cell (0, 0).
  std::vector<Pose> poses(const State& start, const std::vector<Action>& path) const;

 private:
  bool is_in_range(Cell cell) const {
    return !targets_.empty() && (cell - targets_.front().cell).length() <= snap_.range();
  }
  WayIn::Entrances entrances(const Destination& destination) const;

  const Robot& robot_;
  Snap snap_;
  std::vector<State> targets_;  ///< Of the snaps. None if the robot has no snap.
  Environment primitives_;
  std::vector<std::vector<Action>> without_snaps_;  ///< By heading.
  std::vector<std::vector<Action>> with_snaps_;
  mutable WayIn way_in_;
};

}  // namespace lattice
