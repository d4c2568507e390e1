/// @file
/// A whole drive: the search, with the test for a dead end and the fallback to a nearby goal.
#pragma once

#include <algorithm>
#include <chrono>
#include <limits>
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
  std::vector<Pose> poses;  ///< In cells. Empty without a path.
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
  if (drive.result.path) drive.poses = env.poses(start, drive.result.path->actions);
  return drive;
}

/// Drives to the current destination. Only if that has no path, it takes a later one, which is
/// then current. The bounds are for that one, and the statistics cover both searches.
template <class Env, class Search>
Drive<Env> drive_near(Destinations& destinations, const Robot& robot, const State& start,
                      CostToGoal::Deadline deadline, const Search& search) {
  Drive<Env> drive = drive_to<Env>(destinations.current(), robot, start, deadline, search);
  if (drive.result.status != gepase::Status::no_path) return drive;
  const auto began = std::chrono::steady_clock::now();
  const gepase::Stats first = drive.result.stats;
  gepase::Stats& stats = drive.result.stats;
  drive.result.status = advance_to_reachable(destinations, robot, start, deadline);
  // The first search has proved nothing about the destinations that are left.
  if (drive.result.status == gepase::Status::timeout) drive.result.lower_bound = 0;
  if (drive.result.status == gepase::Status::solved) {
    drive = drive_to<Env>(destinations.current(), robot, start, deadline, search);
    stats.expansions += first.expansions;
    stats.evaluations += first.evaluations;
    stats.cheap_evaluations += first.cheap_evaluations;
    stats.expensive_evaluations += first.expensive_evaluations;
  }
  stats.elapsed = first.elapsed + (std::chrono::steady_clock::now() - began);
  return drive;
}

}  // namespace lattice
