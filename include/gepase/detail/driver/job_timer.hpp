/// @file
/// The clocks around user code.
#pragma once

#include <chrono>
#include <ctime>
#include <optional>

#include <gepase/detail/driver/stop_signal.hpp>
#include <gepase/detail/staffing/pace.hpp>

namespace gepase::detail {

/// The CPU time of the calling thread, or 0 where the system does not tell.
inline double thread_seconds() {
#ifdef CLOCK_THREAD_CPUTIME_ID
  timespec now{};
  if (clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now) == 0) {
    return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
  }
#endif
  return 0;
}

inline double seconds_since(Clock::time_point then) {
  return std::chrono::duration<double>(Clock::now() - then).count();
}

/// Adds up the time that one job spends in user code. Waiting for the lock is left out, or
/// contention would make short jobs look long and bring in yet more workers.
class JobTimer {
 public:
  enum class Reads { nothing, wall_clock, both_clocks };

  explicit JobTimer(Reads reads) : reads_(reads) {}

  [[nodiscard]] bool enabled() const { return reads_ != Reads::nothing; }
  [[nodiscard]] const JobTime& time() const { return time_; }

  void start() {
    if (!enabled()) return;
    if (reads_ == Reads::both_clocks) cpu_began_ = thread_seconds();
    began_ = Clock::now();
  }

  /// The seconds since `start`, or 0 if not enabled.
  double stop() {
    if (!enabled()) return 0;
    const double seconds = seconds_since(began_);
    time_.add(seconds, reads_ == Reads::both_clocks ? std::optional(thread_seconds() - cpu_began_)
                                                    : std::nullopt);
    return seconds;
  }

 private:
  Reads reads_;
  Clock::time_point began_;
  double cpu_began_ = 0;
  JobTime time_;
};

}  // namespace gepase::detail
