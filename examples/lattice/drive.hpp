/// @file
/// A whole drive: the search, with the test for a dead end and the fallback to a nearby goal.
#pragma once

#include <algorithm>
#include <chrono>
#include <limits>
#include <numeric>
#include <optional>
#include <vector>

#include <gepase/gepase.hpp>

#include "lattice/way_in.hpp"

namespace lattice {

/// Advances `destinations` to the next one that the primitives reach from `start`. Returns `solved`
/// if there is one, or else `no_path` or `timeout`.
gepase::Status advance_to_reachable(Destinations& destinations, const Robot& robot,
                                    const State& start, CostToGoal::Deadline deadline);

template <class Env>
struct Drive {
  gepase::Result<Env> result;
  std::vector<Pose> poses;           ///< In cells. Empty without a path.
  std::optional<double> short_by{};  ///< Set if the tolerance was used: the metres to the goal.
};

/// `Env` is a `Query`. `search(Env&, const gepase::Limits&)` runs a planner from `start`.
template <class Env, class Search>
Drive<Env> drive_to(const Destination& destination, const Robot& robot, const State& start,
                    CostToGoal::Deadline deadline, const Search& search) {
  Env env(robot, start, destination, deadline);
  WayIn way_in(env, robot, start, destination, deadline);
  gepase::Limits limits{.cancel = [&way_in] { return way_in.poll(); }};
  if (deadline != CostToGoal::Deadline::max()) {
    const auto now = std::chrono::steady_clock::now();
    limits.timeout = std::max(deadline, now) - now;
  }
  Drive<Env> drive{search(env, limits), {}};
  if (way_in.is_shut()) {
    drive.result.status = gepase::Status::no_path;
    drive.result.lower_bound = std::numeric_limits<double>::infinity();
  }
  if (drive.result.path) {
    drive.poses = env.poses(start, drive.result.path->actions);
    drive.short_by = destination.short_by;
  }
  return drive;
}

/// As Nav2 does at a timeout: takes `way` up to its state nearest to the goal, if that is within
/// the tolerance and is not the start. Nothing is proved of such a path.
template <class Env>
void settle_for(gepase::Path<Env> way, Drive<Env>& drive, const Destinations& destinations,
                const Robot& robot) {
  const auto gap = [&](const State& state) { return destinations.least_gap(state); };
  const auto edges =
      static_cast<std::size_t>(std::ranges::min_element(way.states, {}, gap) - way.states.begin());
  if (edges == 0) return;
  drive.short_by = destinations.short_by(way.states[edges]);
  if (!drive.short_by) return;
  way.states.resize(edges + 1);
  way.actions.resize(edges);
  way.costs.resize(edges);
  way.cost = std::accumulate(way.costs.begin(), way.costs.end(), Cost{0});
  // A snap would have reached the goal, so these are all primitives.
  drive.poses = {robot.pose_of(way.states.front())};
  for (const auto& action : way.actions) append_route(drive.poses, robot.route(action.motion));
  drive.result.path = std::move(way);
  drive.result.closest.reset();
  drive.result.lower_bound = 0;
}

/// Drives to the current destination. Only if that has no path, it takes a later one, which is
/// then current. The bounds are for that one, and the statistics cover both searches. If time runs
/// out first, the status is `timeout`, and there may be a path that ends within the tolerance.
template <class Env, class Search>
Drive<Env> drive_near(Destinations& destinations, const Robot& robot, const State& start,
                      CostToGoal::Deadline deadline, const Search& search) {
  Drive<Env> drive = drive_to<Env>(destinations.current(), robot, start, deadline, search);
  const gepase::Result<Env> first = drive.result;
  if (first.status == gepase::Status::no_path) {
    const auto began = std::chrono::steady_clock::now();
    gepase::Stats& stats = drive.result.stats;
    drive.result.status = advance_to_reachable(destinations, robot, start, deadline);
    // The first search has proved nothing about the destinations that are left.
    if (drive.result.status == gepase::Status::timeout) drive.result.lower_bound = 0;
    if (drive.result.status == gepase::Status::solved) {
      drive = drive_to<Env>(destinations.current(), robot, start, deadline, search);
      stats.expansions += first.stats.expansions;
      stats.evaluations += first.stats.evaluations;
      stats.cheap_evaluations += first.stats.cheap_evaluations;
      stats.expensive_evaluations += first.stats.expensive_evaluations;
    }
    stats.elapsed = first.stats.elapsed + (std::chrono::steady_clock::now() - began);
  }
  if (drive.result.status != gepase::Status::timeout) return drive;
  for (const auto& way : {drive.result.closest, first.closest}) {
    if (way && !drive.result.path) settle_for(*way, drive, destinations, robot);
  }
  return drive;
}

}  // namespace lattice
