/// @file
/// Which jobs are worth reading the clocks for.
#pragma once

#include <cstddef>

#include <gepase/detail/basics/edge_class.hpp>
#include <gepase/detail/staffing/pace.hpp>

namespace gepase::detail {

enum class Clocks { none, wall, wall_and_cpu };

class Sampling {
 public:
  /// With a core for each thread, it does not matter whether a job computes or waits.
  explicit Sampling(bool is_crowded = false) : is_crowded_(is_crowded) {}

  /// For the next job of a class.
  Clocks clocks_for(EdgeClass kind, const Pace& pace) {
    // The first jobs of a query are all timed, or a small one would have no times to report.
    const std::size_t count = ++jobs_[kind];
    const bool is_sample = count <= first_jobs || count % period == 0;
    const auto is_worth = [&](double least) {
      return is_sample || pace.seconds() >= least * pace.calls();
    };
    if (pace.is_short()) return is_worth(too_quick_for_wall_clock) ? Clocks::wall : Clocks::none;
    return is_crowded_ && is_worth(too_quick_for_cpu_clock) ? Clocks::wall_and_cpu : Clocks::wall;
  }

  /// What an evaluation that was not timed is booked at.
  PerClass<RecentMean> edge_seconds;

 private:
  // Where calls are quicker than these, only a sample of the jobs reads that clock. It would take
  // over a tenth of their time.
  static constexpr double too_quick_for_wall_clock = 0.2e-6;
  static constexpr double too_quick_for_cpu_clock = 20e-6;
  /// A prime, so that the sample does not fall on the same action of every state.
  static constexpr std::size_t period = 61;
  /// As many as `RecentMean` follows. Timing 120 makes a search of 60 states a sixth slower.
  static constexpr std::size_t first_jobs = 16;

  bool is_crowded_;
  PerClass<std::size_t> jobs_;
};

}  // namespace gepase::detail
