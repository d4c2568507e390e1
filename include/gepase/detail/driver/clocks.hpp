/// @file
/// The system's clocks, in seconds from any origin.
#pragma once

#include <chrono>
#include <ctime>

namespace gepase::detail {

inline double wall_seconds() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

inline double seconds_in(const std::timespec& time) {
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

/// The CPU time of the calling thread, or 0 where the system does not tell.
inline double thread_seconds() {
  std::timespec now{};
#ifdef CLOCK_THREAD_CPUTIME_ID
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
#endif
  return seconds_in(now);
}

/// Tells that a moment is still well ahead, in a fifth of the time that the exact clock takes. It
/// reads the clock that Linux advances once a tick, so a slow call can never slip past it.
class CoarseAlarm {
 public:
  explicit CoarseAlarm([[maybe_unused]] double seconds) {
#ifdef CLOCK_MONOTONIC_COARSE
    // That clock is up to a tick behind, and in a virtual machine a tick may come late.
    constexpr double ticks_early = 3;
    std::timespec tick{};
    if (clock_getres(CLOCK_MONOTONIC_COARSE, &tick) != 0) return;
    seconds -= ticks_early * seconds_in(tick);
    if (seconds > 0)
      at_ = nanoseconds() + static_cast<long long>(1e9 * (seconds < 1e9 ? seconds : 1e9));
#endif
  }

  [[nodiscard]] bool may_be_due() const { return at_ == 0 || nanoseconds() >= at_; }

 private:
  static long long nanoseconds() {
    std::timespec now;
#ifdef CLOCK_MONOTONIC_COARSE
    clock_gettime(CLOCK_MONOTONIC_COARSE, &now);
#else
    now = {};
#endif
    return now.tv_sec * 1'000'000'000LL + now.tv_nsec;
  }

  long long at_ = 0;
};

}  // namespace gepase::detail
