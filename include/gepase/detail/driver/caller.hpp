/// @file
/// A thread of the pool as it calls user code: with the observer, the clocks and the stop signal.
#pragma once

#include <cstddef>
#include <span>
#include <stdexcept>

#include <gepase/context.hpp>
#include <gepase/detail/driver/stop_signal.hpp>
#include <gepase/detail/driver/worker_pool.hpp>
#include <gepase/detail/query/query.hpp>
#include <gepase/detail/user/hooks.hpp>

namespace gepase::detail {

[[noreturn]] inline void throw_stuck() {
  throw std::logic_error("gepase: a bug: the search can neither go on nor finish");
}

/// What the workers of one run share.
template <class Env>
struct Run {
  const Env& env;
  Query<Env>& query;
  WorkerPool& pool;
  ThreadPool& threads;
  StopSignal& stop;
  Hooks<Env> hooks;
};

/// What the workers of both searches have in common. query/task.hpp explains the public members.
template <class Env>
class Caller {
 public:
  Caller(const Run<Env>& run, std::size_t index)
      : run_(run),
        stop_(run.stop),
        staffing_(run.pool.staffing),
        context_(run.stop.context(index)),
        is_shared_(run.pool.size() > 1) {}

  Caller(const Caller&) = delete;
  Caller& operator=(const Caller&) = delete;

  [[nodiscard]] bool observes_expansions() const { return run_.hooks.observes_expansions(); }
  void report(const StateOf<Env>& state, CostOf<Env> g) const {
    run_.hooks.expand({context_.worker(), state, g});
  }

  void poll() { stop_.poll(); }
  [[nodiscard]] bool is_late() const { return stop_.is_late(); }
  [[nodiscard]] bool is_cancelled() const { return stop_.discards(); }
  [[nodiscard]] bool is_aborted() const { return stop_.is_aborted(); }
  [[nodiscard]] bool pauses() const {
    return is_late() && (is_cancelled() || run_.query.has_progressed());
  }

 protected:
  /// The query has said that this run is over.
  Rest end_run() {
    if (run_.query.has_ended()) stop_.end_search();
    return Rest::done;
  }

  /// It has found nothing that it may do. While any job is held back, one idle worker is the
  /// lookout.
  Rest rest_of(bool held_back) {
    if (run_.threads.is_alone_inside()) throw_stuck();
    if (!held_back && staffing_.admits_any()) return Rest::sleep;
    if (!run_.threads.has_lookout()) staffing_.start_wait();
    return Rest::nap;
  }

  void start_timer(EdgeClass kind) {
    timer_ = {run_.pool.sampling.clocks_for(kind, staffing_.pace(kind))};
  }

  /// `unlocked(body)` runs the user's code without the mutex.
  template <class Unlocked>
  void make_call(std::span<BatchEdgeOf<Env>> edges, Call& call, Unlocked unlocked) {
    RecentMean& usual = run_.pool.sampling.edge_seconds[call.kind];
    // A cheap job may hold expensive edges too, so the first may come in a job that is not timed.
    if ((usual.empty() || call.is_batch) && !is_timed()) timer_.clocks = Clocks::wall;
    unlocked([&] {
      const bool is_observed = run_.hooks.observes_edges();
      if (is_observed) run_.hooks.start(context_.worker(), edges, call.kind);
      try {
        timed([&] { detail::evaluate_edges(run_.env, edges, call.is_batch, context_); });
      } catch (...) {
        if (!call.holds_error) throw;
        call.error = hold_back();
        poll();
      }
      call.discarded = stop_.discards();
      if (is_observed && !call.error) {
        run_.hooks.end(context_.worker(), edges, call.kind, call.discarded);
      }
    });
    const bool is_measured = is_timed() && !call.error;
    if (is_measured) usual.add(timer_.last);
    call.seconds = is_measured ? timer_.last : usual.value();
  }

  template <class Body>
  void timed(Body user_code) {
    if (is_timed()) timer_.start();
    user_code();
    if (is_timed()) timer_.stop();
    poll();
  }

  /// Ends a job for the staffing, and tells it for how long the search was held since the last.
  void end_timed_job(EdgeClass kind) {
    staffing_.end_job(kind, timer_.time);
    if (is_shared_ && timer_.time.calls > 0 && is_long(kind)) {
      staffing_.record_serial(std::exchange(run_.pool.serial_seconds, 0));
    }
  }

  [[nodiscard]] bool has_long_jobs() const {
    return is_long(EdgeClass::cheap) || is_long(EdgeClass::expensive);
  }

  const Run<Env> run_;
  StopSignal& stop_;
  Staffing& staffing_;
  Context context_;
  bool is_shared_;  ///< A pool of one needs no lock.

 private:
  [[nodiscard]] bool is_timed() const { return timer_.clocks != Clocks::none; }

  [[nodiscard]] bool is_long(EdgeClass kind) const {
    return staffing_.pace(kind).is_known() && !staffing_.pace(kind).is_short();
  }

  JobTimer timer_;
};

}  // namespace gepase::detail
