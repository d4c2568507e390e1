/// @file
/// How many evaluations the cores can carry at once, when there are more threads than cores.
#pragma once

#include <array>
#include <cstddef>

#include <gepase/detail/basics/edge_class.hpp>
#include <gepase/detail/staffing/pace.hpp>

namespace gepase::detail {

/// Far guesses are likely to be wrong, and must not take the cores from the edges that the search
/// is waiting for. An edge that computes fills a core. One that waits for something else still
/// takes a share of one, to sleep and wake.
class Crowding {
 public:
  /// Whether the cores have room for one more edge, given those running: cheap, then expensive.
  [[nodiscard]] bool has_room(PerClass<std::size_t> running, std::size_t cores) const {
    if (running.cheap + running.expensive < cores) return true;
    const double load = static_cast<double>(running.cheap) * share(EdgeClass::cheap) +
                        static_cast<double>(running.expensive) * share(EdgeClass::expensive);
    // Crowding lengthens each edge and so lowers its share. Aiming below a full load undoes that.
    return load < 0.75 * static_cast<double>(cores);
  }

  /// Asking for the CPU time is a system call, so most edges go without.
  bool should_measure(EdgeClass kind) {
    return shares_[kind].empty() || ++unmeasured_[kind] % 5 == 0;
  }

  void record(EdgeClass kind, double cpu_seconds, double seconds) {
    const double busy = cpu_seconds + switching_seconds;
    shares_[kind].add(busy < seconds ? busy / seconds : 1);
  }

 private:
  /// Beyond what the evaluation itself is charged: waking the next worker, and the lock.
  static constexpr double switching_seconds = 10e-6;

  [[nodiscard]] double share(EdgeClass kind) const {
    if (!shares_[kind].empty()) return shares_[kind].value();
    const RecentMean& other = kind == EdgeClass::cheap ? shares_.expensive : shares_.cheap;
    return other.empty() ? 1 : other.value();
  }

  PerClass<RecentMean> shares_{};
  PerClass<std::size_t> unmeasured_{};
};

}  // namespace gepase::detail
