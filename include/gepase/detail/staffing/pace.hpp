/// @file
/// How long jobs have lately taken: whether they are worth a second thread, or even a clock.
#pragma once

#include <array>
#include <chrono>
#include <cstddef>
#include <ctime>

namespace gepase::detail {

using Clock = std::chrono::steady_clock;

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

/// Adds up the time that one job spends in user code. Waiting for the lock is left out, or
/// contention would make short jobs look long and bring in yet more workers.
class JobTimer {
 public:
  explicit JobTimer(bool enabled) : enabled_(enabled) {}

  [[nodiscard]] bool enabled() const { return enabled_; }
  [[nodiscard]] double total() const { return total_; }
  [[nodiscard]] double calls() const { return calls_; }

  /// Has `cpu_seconds` add up the share of that time in which the thread had a core.
  void measure_cpu() { with_cpu_ = true; }
  [[nodiscard]] double cpu_seconds() const { return cpu_seconds_; }

  void start() {
    if (!enabled_) return;
    if (with_cpu_) cpu_seconds_ -= thread_seconds();
    began_ = Clock::now();
  }

  /// The seconds since `start`, or 0 if not enabled.
  double stop() {
    if (!enabled_) return 0;
    const double seconds = std::chrono::duration<double>(Clock::now() - began_).count();
    if (with_cpu_) cpu_seconds_ += thread_seconds();
    total_ += seconds;
    ++calls_;
    return seconds;
  }

 private:
  bool enabled_;
  bool with_cpu_ = false;
  double cpu_seconds_ = 0;
  Clock::time_point began_;
  double total_ = 0;
  double calls_ = 0;
};

/// A mean that follows its recent samples.
class RecentMean {
 public:
  [[nodiscard]] bool empty() const { return samples_ == 0; }
  [[nodiscard]] double value() const { return value_; }

  /// The value so far then weighs as one sample.
  void restart() { samples_ = empty() ? 0 : 1; }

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
  /// Keeps what it has seen only as a first guess, for the next query.
  void restart() {
    seconds_.restart();
    calls_.restart();
    count_ /= 2;
    jobs_ = 0;
    sampled_ = false;
  }

  /// Whether handing work to another thread would cost more than the job itself.
  [[nodiscard]] bool is_short() const { return short_; }

  [[nodiscard]] bool is_below(double seconds) const {
    return !seconds_.empty() && seconds_.value() < seconds;
  }

  /// The jobs that have begun, of which those of earlier queries count less, and their time.
  [[nodiscard]] double count() const { return static_cast<double>(count_); }
  [[nodiscard]] double total_seconds() const { return count() * seconds_.value(); }

  /// Every job is timed, unless reading the clock would be much of its work.
  bool should_time_next() { return ++count_ % sampling_period == 0 || !sampled_; }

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
  std::size_t count_ = 0;
  bool short_ = false;
  bool sampled_ = false;
};

}  // namespace gepase::detail
