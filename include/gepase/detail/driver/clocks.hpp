/// @file
/// The system's clocks, in seconds from any origin.
#pragma once

#include <atomic>
#include <chrono>
#include <ctime>
#include <optional>

#include <gepase/detail/staffing/sampling.hpp>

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

/// Adds up the time that one job spends in user code. Waiting for the lock is left out, or
/// contention would make short jobs look long and bring in yet more workers.
struct JobTimer {
  Clocks clocks = Clocks::none;
  JobTime time{};
  double last = 0;  ///< The seconds between the last `start` and `stop`.
  double cpu_began = 0;

  [[gnu::noinline]] void start() {
    if (clocks == Clocks::wall_and_cpu) cpu_began = thread_seconds();
    last = wall_seconds();
  }

  [[gnu::noinline]] void stop() {
    last = wall_seconds() - last;
    time.add(last,
             clocks == Clocks::wall ? std::nullopt : std::optional(thread_seconds() - cpu_began));
  }
};

/// Tells that a moment is still well ahead, in a fifth of the time that the exact clock takes. It
/// reads the clock that Linux advances once a tick, so a slow call can never slip past it. Where
/// there is no `Throttle`, as on ARM, free edges take 1.8 times as long without it.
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

/// Spares the exact clock where it was read a moment ago, as in a short slice of quick edges. The
/// cycle counter of x86 costs less than half as much. Such slices take 1.5 times as long without
/// it. Any thread may use it.
class Throttle {
 public:
  [[nodiscard]] bool is_due() {
#if defined(__x86_64__) && defined(__GNUC__) && !defined(__CUDACC__)
    constexpr unsigned long long cycles = 8192;  // A few microseconds at any frequency.
    const unsigned long long now = __builtin_ia32_rdtsc();
    if (now - last_.load(std::memory_order_relaxed) < cycles) return false;
    last_.store(now, std::memory_order_relaxed);
#endif
    return true;
  }

 private:
  std::atomic<unsigned long long> last_ = 0;
};

}  // namespace gepase::detail
