/// @file
/// What one class of job has lately taken.
#pragma once

#include <algorithm>
#include <optional>

namespace gepase::detail {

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
  /// Long enough to span the edges of a state, and short beside a query.
  static constexpr double window = 16;

  double samples_ = 0;
  double value_ = 0;
};

/// One job's time in user code, outside the lock.
struct JobTime {
  double seconds = 0;
  double calls = 0;  ///< The stretches of user code. The lock is taken again after each.
  std::optional<double> cpu_seconds = std::nullopt;  ///< Unset if it was not measured.

  /// Adds one stretch, and its CPU time if that was measured.
  void add(double took, std::optional<double> on_core) {
    // What a sleep costs the cores beyond the sleeper's own CPU time: waking it, its cold cache
    // and its turn at the lock. Leaving it out makes waiting edges up to 1.6 times slower.
    constexpr double switching_seconds = 10e-6;
    seconds += took;
    ++calls;
    if (!on_core) return;
    cpu_seconds = cpu_seconds.value_or(0) + std::min(*on_core + switching_seconds, took);
  }
};

class Pace {
 public:
  /// Keeps what it has seen only as a first guess, for the next query.
  void restart() {
    for (RecentMean* mean : {&seconds_, &calls_, &cpu_seconds_, &seconds_with_cpu_})
      mean->restart();
  }

  void record(const JobTime& job) {
    seconds_.add(job.seconds);
    calls_.add(job.calls);
    short_ = seconds() < waking_seconds + sharing_seconds * calls();
    if (!job.cpu_seconds) return;
    cpu_seconds_.add(job.cpu_seconds.value_or(0));
    seconds_with_cpu_.add(job.seconds);
  }

  [[nodiscard]] bool is_known() const { return !seconds_.empty(); }
  [[nodiscard]] double seconds() const { return seconds_.value(); }
  [[nodiscard]] double calls() const { return calls_.value(); }

  /// Whether handing the job over would cost more than doing it. An unknown job counts as long.
  [[nodiscard]] bool is_short() const { return short_; }

  /// The share of a core that a running job takes. An unknown job takes a whole one. So does a
  /// short one, or some mixes take 1.3 times as long.
  [[nodiscard]] double core_share() const {
    const double busy = cpu_seconds_.value();
    return !short_ && busy < seconds_with_cpu_.value() ? busy / seconds_with_cpu_.value() : 1;
  }

 private:
  /// What it costs a worker to wake another.
  static constexpr double waking_seconds = 4e-6;
  /// What it costs to take the lock, and the search's memory, from another core.
  static constexpr double sharing_seconds = 1e-6;

  RecentMean seconds_;
  RecentMean calls_;
  RecentMean cpu_seconds_;
  RecentMean seconds_with_cpu_;  ///< Of the jobs whose CPU time was measured.
  bool short_ = false;
};

}  // namespace gepase::detail
