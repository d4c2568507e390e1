/// @file
/// Finds out that a goal cannot be entered, long before the search has flooded the map.
#pragma once

#include <atomic>
#include <cstdint>
#include <mutex>

#include "lattice/flood.hpp"
#include "lattice/query.hpp"

namespace lattice {

/// Collects the states that lead to the goal, by following the primitives backwards. If it runs out
/// of them without meeting the start, there is no path. As the search's `Limits::cancel`, it adds a
/// small share to any query, and its time follows the size of the goal's dead end.
class WayIn {
 public:
  /// Borrows `query`, which must be for these ends.
  WayIn(const Query& query, const Robot& robot, const State& start, const Destination& destination,
        CostToGoal::Deadline deadline = CostToGoal::Deadline::max());

  /// Does a little more of the work, and returns `is_shut()`. Safe from any thread.
  bool poll() {
    if (verdict_.load(std::memory_order_relaxed) == Verdict::unknown &&
        (polls_.fetch_add(1, std::memory_order_relaxed) + 1) % polls_per_turn == 0) {
      take_turn();
    }
    return is_shut();
  }

  /// Whether it is proved by now that no path exists.
  [[nodiscard]] bool is_shut() const { return verdict_ == Verdict::shut; }

 private:
  enum class Verdict : std::uint8_t { unknown, open, shut };

  /// A search of about a thousand states pays nothing.
  static constexpr unsigned polls_per_turn = 8192;

  void take_turn();
  void try_next_entrance();

  const Query& query_;
  State start_;
  int headings_;
  Box area_;  ///< Holds each state from which the goal needs no primitive.
  CostToGoal::Deadline deadline_;
  std::mutex mutex_;
  State next_;  ///< The first state of the area that is not yet tried.
  Flood flood_;
  std::atomic<Verdict> verdict_ = Verdict::unknown;
  std::atomic<unsigned> polls_ = 0;
};

}  // namespace lattice
