/// @file
/// A thread of the pool at work on a query. query/task.hpp lists what the query asks of it.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <gepase/context.hpp>
#include <gepase/detail/driver/stop_signal.hpp>
#include <gepase/detail/driver/worker_pool.hpp>
#include <gepase/detail/query/query.hpp>
#include <gepase/detail/user/hooks.hpp>

namespace gepase::detail {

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

/// It holds the pool's mutex, except while it is in user code.
template <class Env>
class Worker {
 public:
  Worker(const Run<Env>& run, std::size_t index)
      : task(run.query.task(index)),
        run_(run),
        stop_(run.stop),
        staffing_(run.pool.staffing),
        context_(index, [&stop = run.stop] { return stop.poll(), stop.discards(); }),
        is_shared_(run.pool.size() > 1) {
    watch_lock();
  }

  /// It has found nothing that it may do. While the staffing holds any job back, one idle worker is
  /// the lookout.
  Rest rest(bool held_back) {
    unwatch_lock();
    if (!held_back && staffing_.admits_any()) return Rest::sleep;
    if (!run_.threads.has_lookout()) staffing_.start_wait();
    return Rest::nap;
  }

  bool list(const Node<Env>& node, std::vector<Edge<Env>>& edges) {
    unlocked([&] {
      if (observes_expansions()) run_.hooks.expand({context_.worker(), node.state, node.g});
      timed([&] { detail::list_edges(run_.env, node.state, edges, aborter()); });
    });
    return true;
  }

  template <class Body>
  bool estimate(Body body) {
    unlocked([&] { timed([&] { body(aborter()); }); });
    return true;
  }

  bool evaluate(std::span<BatchEdgeOf<Env>> edges, Call& call) {
    std::optional<double> seconds;
    unlocked([&] {
      const bool is_observed = run_.hooks.observes_edges();
      if (is_observed) run_.hooks.start(context_.worker(), edges, call.kind);
      try {
        seconds = timed([&] { detail::evaluate_edges(run_.env, edges, call.is_batch, context_); });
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
    RecentMean& usual = run_.pool.sampling.edge_seconds[call.kind];
    if (seconds) usual.add(*seconds);
    call.seconds = seconds.value_or(usual.value());
    return true;
  }

  [[nodiscard]] bool observes_expansions() const { return run_.hooks.observes_expansions(); }
  void report(const Node<Env>& node) {
    unlocked([&] { run_.hooks.expand({context_.worker(), node.state, node.g}), poll(); }, false);
  }

  void start_job(EdgeClass kind) {
    staffing_.start_job(kind_ = kind);
    clocks_ = run_.pool.sampling.clocks_for(kind, staffing_.pace(kind));
    time_ = {};
  }

  void end_job() {
    staffing_.end_job(kind_, time_);
    if (locked_at_ && time_.calls > 0 && is_long(kind_)) {
      staffing_.record_lock(std::exchange(run_.pool.lock_seconds, 0));
    }
  }

  [[nodiscard]] bool admits(EdgeClass kind) const { return staffing_.admits(kind); }
  [[nodiscard]] bool admits_any() const { return staffing_.admits_any(); }
  [[nodiscard]] bool is_stalled() const { return staffing_.is_stalled(); }
  [[nodiscard]] bool is_alone() const {
    return staffing_.pace(EdgeClass::expensive).is_short() &&
           (!is_shared_ || staffing_.pace(EdgeClass::cheap).is_short());
  }
  [[nodiscard]] static bool takes_edges() { return true; }

  void poll() { stop_.poll(); }
  [[nodiscard]] bool is_late() const { return stop_.is_late(); }
  [[nodiscard]] bool is_cancelled() const { return stop_.discards(); }
  [[nodiscard]] bool is_aborted() const { return stop_.is_aborted(); }
  [[nodiscard]] bool pauses() const {
    return is_late() && (is_cancelled() || run_.query.has_progressed());
  }

  Task<Env>& task;

 private:
  auto aborter() {
    return [this] { return run_.query.is_single_run() && (poll(), is_aborted()); };
  }

  /// Runs `body` without the lock, and meanwhile perhaps calls one more worker.
  template <class Body>
  void unlocked(Body body, bool may_call = true) {
    if (is_shared_) release(may_call);
    try {
      body();
    } catch (...) {
      stop_.fail();  // Before the lock is taken again, so that the first exception is kept.
      if (is_shared_) acquire();
      throw;
    }
    if (is_shared_) acquire();
  }

  /// A worker is called because there is work that the staffing admits, or as the lookout. That
  /// worker then calls the next.
  void release(bool may_call) {
    ThreadPool& threads = run_.threads;
    const bool calls = may_call && threads.on_their_way() == 0 && threads.has_spare_worker() &&
                       ((!threads.has_lookout() && !admits_any()) || run_.query.has_work(*this));
    unwatch_lock();
    calls ? threads.unlock_and_call() : threads.unlock();
  }

  void acquire() {
    run_.threads.relock();
    watch_lock();
  }

  /// Runs user code, and returns its seconds if this job is timed. Waiting for the lock is left
  /// out, or contention would make short jobs look long and bring in yet more workers.
  template <class Body>
  std::optional<double> timed(Body body) {
    const Clocks clocks = clocks_;
    const double cpu_began = clocks == Clocks::wall_and_cpu ? thread_seconds() : 0;
    const double began = clocks != Clocks::none ? wall_seconds() : 0;
    body();
    std::optional<double> seconds;
    if (clocks != Clocks::none) {
      seconds = wall_seconds() - began;
      time_.add(*seconds, clocks == Clocks::wall ? std::nullopt
                                                 : std::optional(thread_seconds() - cpu_began));
    }
    poll();
    return seconds;
  }

  [[nodiscard]] bool is_long(EdgeClass kind) const {
    return staffing_.pace(kind).is_known() && !staffing_.pace(kind).is_short();
  }

  void watch_lock() {
    locked_at_.reset();
    if (is_shared_ && (is_long(EdgeClass::cheap) || is_long(EdgeClass::expensive))) {
      locked_at_ = wall_seconds();
    }
  }

  void unwatch_lock() {
    if (locked_at_) run_.pool.lock_seconds += wall_seconds() - *locked_at_;
  }

  const Run<Env> run_;
  StopSignal& stop_;
  Staffing& staffing_;
  Context context_;
  bool is_shared_;  ///< A pool of one needs no lock.
  EdgeClass kind_ = EdgeClass::cheap;
  Clocks clocks_ = Clocks::none;
  JobTime time_;
  std::optional<double> locked_at_;
};

}  // namespace gepase::detail
