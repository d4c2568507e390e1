/// @file
/// Finds out that a goal cannot be entered, long before the search has flooded the map.
#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <mutex>
#include <queue>
#include <unordered_set>
#include <vector>

#include "lattice/environment.hpp"

namespace lattice {

/// Collects the states that lead to the goal, by following the primitives backwards. If it runs out
/// of them without meeting the start, there is no path. It advances in step with the search, so it
/// adds a small share to any query, and its time follows the size of the goal's dead end.
class WayIn {
 public:
  /// The states from which the goal needs no primitive.
  struct Entrances {
    std::vector<State> known;
    Box area;  ///< Holds all of them, and is on the map.
    std::function<bool(const State&)> includes;
  };

  /// Borrows `env` and `lattice`.
  WayIn(const Environment& env, const Lattice& lattice, const State& start, Entrances entrances,
        CostToGoal::Deadline deadline);

  /// Whether it is proved by now that no path exists. Call it for each state of the search, from
  /// any thread.
  bool is_shut() {
    const Verdict verdict = verdict_.load(std::memory_order_relaxed);
    if (verdict != Verdict::unknown) return verdict == Verdict::shut;
    if ((calls_.fetch_add(1, std::memory_order_relaxed) + 1) % calls_per_turn == 0) take_turn();
    return false;
  }

 private:
  enum class Verdict : std::uint8_t { unknown, open, shut };
  struct Arrival {
    int start_heading;
    Environment::Action action;
  };

  /// The nearest to the start goes first. Where a path exists, that soon ends the work.
  struct Pending {
    double distance;
    State state;
    bool operator<(const Pending& other) const { return distance > other.distance; }
  };

  /// A search of fewer states pays nothing, and a turn takes a few milliseconds at most.
  static constexpr unsigned calls_per_turn = 1024;

  void take_turn();
  void add(const State& state);
  void step_back();
  void try_next_entrance();

  const Environment& env_;
  State start_;
  Entrances entrances_;
  CostToGoal::Deadline deadline_;
  std::vector<std::vector<Arrival>> arrivals_;  ///< By the heading that they end in.
  std::mutex mutex_;
  State next_;  ///< The first state of the area that is not yet tried.
  std::unordered_set<State, Environment::Hash> found_;
  std::priority_queue<Pending> pending_;
  std::atomic<Verdict> verdict_ = Verdict::unknown;
  std::atomic<unsigned> calls_ = 0;
};

}  // namespace lattice
