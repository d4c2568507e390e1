/// @file
/// Applies the staffing to the thread pool, and takes the times that it needs.
#pragma once

#include <cstddef>
#include <optional>
#include <utility>

#include <gepase/detail/driver/job_timer.hpp>
#include <gepase/detail/driver/thread_pool.hpp>
#include <gepase/detail/staffing/staffing.hpp>

namespace gepase::detail {

/// During a round, all of this is under the pool's mutex.
class Workforce {
 public:
  explicit Workforce(std::size_t size) : pool(size), staffing(pool.cores()), size_(size) {}

  void start_query() {
    staffing.start_query();
    jobs_ = {};
    edge_seconds_ = {};
    lock_seconds_ = 0;
  }

  /// A worker has taken the lock to look for a job.
  void arrive(bool napped) {
    if (napped) staffing.end_wait(ThreadPool::nap_time.count());
    watch_lock();
  }

  /// A worker has found nothing that it may do. While the staffing holds any job back, one idle
  /// worker is the lookout.
  Rest leave(bool held_back) {
    unwatch_lock();
    if (!held_back && staffing.admits_any()) return Rest::sleep;
    if (!pool.has_lookout()) staffing.start_wait();
    return Rest::nap;
  }

  /// Whether to call one more worker: because it `has_work()` that the staffing admits, or as the
  /// lookout. That worker then calls the next.
  template <class HasWork>
  bool wants_help(HasWork has_work) {
    if (size_ == 1 || pool.on_their_way() > 0 || !pool.has_spare_worker()) return false;
    return (!pool.has_lookout() && !staffing.admits_any()) || has_work();
  }

  /// Runs `body` without the lock, and meanwhile perhaps calls one more worker.
  template <class Body>
  void unlocked(bool call_worker, Body body) {
    if (size_ == 1) return body();
    unwatch_lock();
    {
      const ThreadPool::Unlocked unlock(pool, call_worker);
      body();
    }
    watch_lock();
  }

  JobTimer start_job(EdgeClass kind) {
    staffing.start_job(kind);
    return JobTimer(clocks_for(kind));
  }

  void end_job(EdgeClass kind, const JobTimer& timer) {
    staffing.end_job(kind, timer.time());
    if (locked_at_ && timer.time().calls > 0 && is_long(kind)) {
      staffing.record_lock(std::exchange(lock_seconds_, 0));
    }
  }

  /// The time to book for an evaluation: as measured, or its class's recent mean if it was not.
  double evaluation_seconds(EdgeClass kind, const JobTimer& timer, double measured) {
    RecentMean& usual = edge_seconds_[kind];
    if (!timer.enabled()) return usual.value();
    usual.add(measured);
    return measured;
  }

  ThreadPool pool;
  Staffing staffing;

 private:
  // Where calls are quicker than these, only a sample of the jobs reads that clock. It would take
  // over a tenth of their time.
  static constexpr double too_quick_for_wall_clock = 0.2e-6;
  static constexpr double too_quick_for_cpu_clock = 20e-6;
  /// A prime, so that the sample does not fall on the same action of every state.
  static constexpr std::size_t sampling_period = 31;

  [[nodiscard]] bool is_long(EdgeClass kind) const {
    return staffing.pace(kind).is_known() && !staffing.pace(kind).is_short();
  }

  JobTimer::Reads clocks_for(EdgeClass kind) {
    const Pace& pace = staffing.pace(kind);
    // The first jobs of a query are all timed, or a small one would have no times to report.
    const std::size_t count = ++jobs_[kind];
    const bool is_sample = count <= 2 * sampling_period || count % sampling_period == 0;
    const auto is_worth = [&](double least) {
      return is_sample || pace.seconds() >= least * pace.calls();
    };
    if (pace.is_short()) {
      return is_worth(too_quick_for_wall_clock) ? JobTimer::Reads::wall_clock
                                                : JobTimer::Reads::nothing;
    }
    // With a core for each thread, it does not matter whether a job computes or waits.
    return size_ > pool.cores() && is_worth(too_quick_for_cpu_clock) ? JobTimer::Reads::both_clocks
                                                                     : JobTimer::Reads::wall_clock;
  }

  void watch_lock() {
    locked_at_.reset();
    if (size_ > 1 && (is_long(EdgeClass::cheap) || is_long(EdgeClass::expensive))) {
      locked_at_ = Clock::now();
    }
  }

  void unwatch_lock() {
    if (locked_at_) lock_seconds_ += seconds_since(*locked_at_);
  }

  std::size_t size_;
  PerClass<std::size_t> jobs_;
  PerClass<RecentMean> edge_seconds_;
  std::optional<Clock::time_point> locked_at_;
  double lock_seconds_ = 0;  ///< Since the last long job ended.
};

}  // namespace gepase::detail
