/// @file
/// How long jobs have lately taken: whether they are worth a second thread, or even a clock.
#pragma once

#include <array>
#include <chrono>
#include <cstddef>

#include <gepase/detail/driver/stop_signal.hpp>

namespace gepase::detail {

/// Adds up the time that one job spends in user code. Waiting for the lock is left out, or
/// contention would make short jobs look long and bring in yet more workers.
class JobTimer {
 public:
  explicit JobTimer(bool enabled) : enabled_(enabled) {}

  [[nodiscard]] bool enabled() const { return enabled_; }
  [[nodiscard]] double total() const { return total_; }
  [[nodiscard]] double calls() const { return calls_; }

  void start() {
    if (enabled_) began_ = Clock::now();
  }

  /// The seconds since `start`, or 0 if not enabled.
  double stop() {
    if (!enabled_) return 0;
    const double seconds = std::chrono::duration<double>(Clock::now() - began_).count();
    total_ += seconds;
    ++calls_;
    return seconds;
  }

 private:
  bool enabled_;
  Clock::time_point began_;
  double total_ = 0;
  double calls_ = 0;
};

/// A mean that follows its recent samples.
class RecentMean {
 public:
  [[nodiscard]] bool empty() const { return samples_ == 0; }
  [[nodiscard]] double value() const { return value_; }

  void add(double sample) {
    if (samples_ < window) ++samples_;
    value_ += (sample - value_) / samples_;
  }

 private:
  static constexpr double window = 16;
  double samples_ = 0;
  double value_ = 0;
};

/// The pace of one kind of job. Until it has been measured, a job counts as long.
class Pace {
 public:
  /// Whether handing work to another thread would cost more than the job itself.
  [[nodiscard]] bool is_short() const { return short_; }

  /// Every job is timed, unless reading the clock would be much of its work.
  bool should_time_next() { return !sampled_ || ++untimed_ % sampling_period == 0; }

  void record(const JobTimer& timer) {
    seconds_.add(timer.total());
    calls_.add(timer.calls());
    const double locking = calls_.value() * contended_lock_seconds;
    short_ = seconds_.value() < wake_up_seconds + locking;
    sampled_ = ++jobs_ >= jobs_before_sampling && seconds_.value() < locking;
  }

 private:
  static constexpr double wake_up_seconds = 3e-6;
  static constexpr double contended_lock_seconds = 0.2e-6;
  static constexpr std::size_t jobs_before_sampling = 64;
  // A prime, so that the sample does not fall on the same action of every state.
  static constexpr std::size_t sampling_period = 31;

  RecentMean seconds_;
  RecentMean calls_;
  std::size_t jobs_ = 0;
  std::size_t untimed_ = 0;
  bool short_ = false;
  bool sampled_ = false;
};

}  // namespace gepase::detail
