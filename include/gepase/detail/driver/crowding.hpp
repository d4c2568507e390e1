/// @file
/// How many evaluations the cores can carry at once, when there are more threads than cores.
#pragma once

#include <array>
#include <cstddef>

#include <gepase/detail/driver/pace.hpp>

namespace gepase::detail {

/// Far guesses are likely to be wrong, and must not take the cores from the edges that the search
/// is waiting for. An edge that computes fills a core. One that waits for something else still
/// takes a share of one, to sleep and wake.
class Crowding {
 public:
  /// Whether the cores have room for one more edge, given those running: cheap, then expensive.
  [[nodiscard]] bool has_room(std::array<std::size_t, 2> running, std::size_t cores) const {
    if (running[0] + running[1] < cores) return true;
    const double load =
        static_cast<double>(running[0]) * share(0) + static_cast<double>(running[1]) * share(1);
    // Crowding lengthens each edge and so lowers its share. Aiming below a full load undoes that.
    return load < 0.75 * static_cast<double>(cores);
  }

  /// Asking for the CPU time is a system call, so most edges go without.
  bool should_measure(bool expensive) {
    return shares_[expensive ? 1 : 0].empty() || ++unmeasured_[expensive ? 1 : 0] % 5 == 0;
  }

  void record(bool expensive, double cpu_seconds, double seconds) {
    const double busy = cpu_seconds + switching_seconds;
    shares_[expensive ? 1 : 0].add(busy < seconds ? busy / seconds : 1);
  }

 private:
  /// Beyond what the evaluation itself is charged: waking the next worker, and the lock.
  static constexpr double switching_seconds = 10e-6;

  [[nodiscard]] double share(std::size_t kind) const {
    if (!shares_[kind].empty()) return shares_[kind].value();
    return shares_[1 - kind].empty() ? 1 : shares_[1 - kind].value();
  }

  std::array<RecentMean, 2> shares_{};
  std::array<std::size_t, 2> unmeasured_{};
};

}  // namespace gepase::detail
