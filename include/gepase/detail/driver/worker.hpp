/// @file
/// A thread of the pool at work on a query. query/task.hpp lists what the query asks of it.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <stdexcept>
#include <utility>
#include <vector>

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

/// It holds the pool's mutex, or a lease on it, except while it is in user code.
template <class Env>
class Worker {
 public:
  Worker(const Run<Env>& run, std::size_t index)
      : task(run.query.task(index)),
        run_(run),
        stop_(run.stop),
        staffing_(run.pool.staffing),
        context_(run.stop.context(index)),
        is_shared_(run.pool.size() > 1) {
    watch_lock();
  }

  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;
  ~Worker() { end_lease(); }

  /// It has found nothing that it may do. While the staffing holds any job back, one idle worker is
  /// the lookout.
  Rest rest(bool held_back) {
    end_lease();
    if (run_.threads.is_alone_inside()) throw_stuck();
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
    RecentMean& usual = run_.pool.sampling.edge_seconds[call.kind];
    // A cheap job may hold expensive edges too, so the first may come in a job that is not timed.
    if (usual.empty() && !is_timed()) timer_.clocks = Clocks::wall;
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
    return true;
  }

  [[nodiscard]] bool observes_expansions() const { return run_.hooks.observes_expansions(); }
  void report(const Node<Env>& node) {
    unlocked([&] { run_.hooks.expand({context_.worker(), node.state, node.g}), poll(); }, false);
  }

  void start_job(EdgeClass kind) {
    staffing_.start_job(kind_ = kind);
    timer_ = {run_.pool.sampling.clocks_for(kind, staffing_.pace(kind))};
  }

  void end_job() {
    staffing_.end_job(kind_, timer_.time);
    if (locked_at_ && timer_.time.calls > 0 && is_long(kind_)) {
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
    if (has_lease_ && (is_alone() || !(has_long_jobs() || run_.query.has_work(*this)))) {
      return run_.threads.step_out(context_.worker(), true);
    }
    release_mutex(may_call);
  }

  [[gnu::noinline]] void release_mutex(bool may_call) {
    end_lease();
    ThreadPool& threads = run_.threads;
    const bool calls = may_call && threads.on_their_way() == 0 && threads.has_spare_worker() &&
                       ((!threads.has_lookout() && !admits_any()) || run_.query.has_work(*this));
    unwatch_lock();
    // All jobs are short, so only the lookout will come, once in a while.
    has_lease_ = !calls && !has_long_jobs() && threads.has_lookout() && !admits_any();
    if (has_lease_) return threads.step_out(context_.worker(), false);
    calls ? threads.unlock_and_call() : threads.unlock();
  }

  void acquire() {
    if (!has_lease_) {
      run_.threads.relock();
    } else if ((has_lease_ = run_.threads.reenter(context_.worker()))) {
      return;
    }
    watch_lock();
  }

  void end_lease() {
    if (std::exchange(has_lease_, false)) run_.threads.end_lease();
  }

  template <class Body>
  void timed(Body user_code) {
    if (is_timed()) timer_.start();
    user_code();
    if (is_timed()) timer_.stop();
    poll();
  }

  [[nodiscard]] bool is_timed() const { return timer_.clocks != Clocks::none; }

  [[nodiscard]] bool is_long(EdgeClass kind) const {
    return staffing_.pace(kind).is_known() && !staffing_.pace(kind).is_short();
  }

  [[nodiscard]] bool has_long_jobs() const {
    return is_long(EdgeClass::cheap) || is_long(EdgeClass::expensive);
  }

  void watch_lock() {
    locked_at_.reset();
    if (is_shared_ && has_long_jobs()) locked_at_ = wall_seconds();
  }

  void unwatch_lock() {
    if (locked_at_) run_.pool.lock_seconds += wall_seconds() - *locked_at_;
    locked_at_.reset();
  }

  const Run<Env> run_;
  StopSignal& stop_;
  Staffing& staffing_;
  Context context_;
  bool is_shared_;  ///< A pool of one needs no lock.
  bool has_lease_ = false;
  EdgeClass kind_ = EdgeClass::cheap;
  JobTimer timer_;
  std::optional<double> locked_at_;
};

}  // namespace gepase::detail
