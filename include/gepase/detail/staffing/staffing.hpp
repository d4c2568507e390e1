/// @file
/// How many workers the jobs at hand are worth. This decides only speed, never the result's bound.
#pragma once

#include <algorithm>
#include <cstddef>

#include <gepase/detail/basics/edge_class.hpp>
#include <gepase/detail/staffing/pace.hpp>

namespace gepase::detail {

/// One policy for both searches. It knows no clock and no thread: times come in as numbers.
///
/// 1. Work that is shorter than handing it over stays with one worker. It never keeps a long job
///    from another.
/// 2. No more jobs run than the cores and the search can carry.
///
/// Both rest on past jobs, and any job may turn out far slower. So while a job is held back, one
/// idle worker is the lookout. It reports its waits here, and a stall lets more jobs start.
///
/// The thread matrix and the paper's problems take up to 1.5 times as long without the first rule,
/// 2.5 times without the cores' limit, and 1.5 times without the search's.
class Staffing {
 public:
  explicit Staffing(std::size_t cores) : cores_(cores) {}

  /// A planner's queries tend to be alike, and a short one would be over before it had found out
  /// how many threads it needs. So what was learnt of the jobs carries over, which saves a tenth.
  void start_query() {
    for (const EdgeClass kind : edge_classes) paces_[kind].restart();
    serial_seconds_.restart();
    running_ = {};
    note_progress();
  }

  [[nodiscard]] const Pace& pace(EdgeClass kind) const { return paces_[kind]; }
  [[nodiscard]] std::size_t running() const { return running_.cheap + running_.expensive; }

  /// Whether a job of this class may start beside those that are running.
  [[nodiscard]] bool admits(EdgeClass kind) const {
    return paces_[kind].is_short() ? admits_any() : running() < allowance_ || has_room();
  }

  /// Likewise for a job of either class.
  [[nodiscard]] bool admits_any() const {
    return running() < allowance_ || (!is_short_job_running() && has_room());
  }

  /// Whether the lookout has found the running jobs overdue, and none has ended since.
  [[nodiscard]] bool is_stalled() const { return allowance_ > 1; }

  void start_job(EdgeClass kind) { ++running_[kind]; }

  /// A job that ran no user code, such as an edge that `predict` skipped, or that was not timed,
  /// says nothing of its class.
  void end_job(EdgeClass kind, const JobTime& time) {
    --running_[kind];
    if (time.calls > 0) paces_[kind].record(time);
    note_progress();
  }

  /// For how long the search was held between the ends of two long jobs.
  void record_serial(double seconds) { serial_seconds_.add(seconds); }

  /// The lookout begins to wait.
  void start_wait() { watched_ = true; }

  /// The lookout has waited this long, and was not called. Each stall doubles the jobs that may
  /// run.
  void end_wait(double seconds) {
    if (!watched_) return;
    quiet_seconds_ += seconds;
    for (const EdgeClass kind : edge_classes) {
      if (running_[kind] > 0 && quiet_seconds_ < overdue * paces_[kind].seconds()) return;
    }
    for (const EdgeClass kind : edge_classes) {
      if (running_[kind] > 0 && paces_[kind].is_short()) paces_[kind] = {};
    }
    allowance_ = std::max(allowance_, 2 * running());
  }

 private:
  /// Jobs of one class commonly differ by less than this factor.
  static constexpr double overdue = 4;
  /// Crowding lengthens each job, and so lowers its measured share of a core. Aiming below a full
  /// load undoes that.
  static constexpr double full_load = 0.75;

  void note_progress() {
    allowance_ = 1;
    watched_ = false;
    quiet_seconds_ = 0;
  }

  [[nodiscard]] bool is_short_job_running() const {
    return (running_.cheap > 0 && paces_.cheap.is_short()) ||
           (running_.expensive > 0 && paces_.expensive.is_short());
  }

  /// The search is serial, so it is a core of its own. That is what stops guesses whose steps are
  /// slower than edges.
  [[nodiscard]] bool has_room() const {
    double on_cores = 0;
    double on_search = 0;
    for (const EdgeClass kind : edge_classes) {
      const Pace& pace = paces_[kind];
      const auto jobs = static_cast<double>(running_[kind]);
      // A class that has not been seen yet most likely waits if the other does.
      on_cores += jobs * (pace.is_known() ? pace : paces_[other_than(kind)]).core_share();
      if (pace.is_known() && !pace.is_short()) {
        on_search += jobs * serial_seconds_.value() / pace.seconds();
      }
    }
    return on_search < 1 &&
           (running() < cores_ || on_cores < full_load * static_cast<double>(cores_));
  }

  std::size_t cores_;
  PerClass<Pace> paces_;
  RecentMean serial_seconds_;
  PerClass<std::size_t> running_;
  std::size_t allowance_ = 1;  ///< This many jobs may run, whatever the times say.
  bool watched_ = false;       ///< No job has ended since the lookout began to wait.
  double quiet_seconds_ = 0;
};

}  // namespace gepase::detail
