/// @file
/// A thread of the pool at work on the paper's search. query/task.hpp lists what the query asks of
/// it.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <gepase/detail/driver/caller.hpp>

namespace gepase::detail {

/// It holds the pool's mutex, or a lease on it, except while it is in user code.
template <class Env>
class PaperWorker : public Caller<Env> {
  using Base = Caller<Env>;
  using Base::context_;
  using Base::has_long_jobs;
  using Base::is_shared_;
  using Base::run_;
  using Base::staffing_;

 public:
  static constexpr bool serves_paper = true;
  static constexpr bool serves_lazy = false;

  PaperWorker(const Run<Env>& run, std::size_t index)
      : Base(run, index), task(run.query.task(index)) {
    watch_lock();
  }
  ~PaperWorker() { end_lease(); }

  /// Takes steps until there is nothing for it. Called and left with the mutex held.
  Rest work() {
    Step step = Step::taken;
    while (step == Step::taken) step = run_.query.work(*this);
    if (step == Step::over) return this->end_run();
    end_lease();
    unwatch_lock();
    return this->rest_of(false);
  }

  bool list(const Node<Env>& node, std::vector<Edge<Env>>& edges) {
    unlocked([&] {
      if (this->observes_expansions()) this->report(node.state, node.g);
      this->timed([&] { detail::list_edges(run_.env, node.state, edges, aborter()); });
    });
    return true;
  }

  template <class Body>
  bool estimate(Body body) {
    unlocked([&] { this->timed([&] { body(aborter()); }); });
    return true;
  }

  bool evaluate(std::span<BatchEdgeOf<Env>> edges, Call& call) {
    this->make_call(edges, call, [this](auto body) { this->unlocked(body); });
    return true;
  }

  void start_job(EdgeClass kind) {
    staffing_.start_job(kind_ = kind);
    this->start_timer(kind);
  }
  void end_job() { this->end_timed_job(kind_); }

  [[nodiscard]] bool admits(EdgeClass kind) const { return staffing_.admits(kind); }
  [[nodiscard]] bool admits_any() const { return staffing_.admits_any(); }
  [[nodiscard]] bool is_alone() const {
    return staffing_.pace(EdgeClass::expensive).is_short() &&
           (!is_shared_ || staffing_.pace(EdgeClass::cheap).is_short());
  }
  [[nodiscard]] static bool takes_edges() { return true; }
  [[nodiscard]] static bool takes_batches() { return false; }

  Task<Env>& task;

 private:
  auto aborter() {
    return [this] { return run_.query.is_single_run() && (this->poll(), this->is_aborted()); };
  }

  /// Runs `body` without the lock, and meanwhile perhaps calls one more worker.
  template <class Body>
  void unlocked(Body body) {
    if (is_shared_) release();
    try {
      body();
    } catch (...) {
      this->stop_.fail();  // Before the lock is taken again, so that the first exception is kept.
      if (is_shared_) acquire();
      throw;
    }
    if (is_shared_) acquire();
  }

  /// A worker is called because there is work that the staffing admits, or as the lookout. That
  /// worker then calls the next.
  void release() {
    if (has_lease_ && (is_alone() || !(has_long_jobs() || run_.query.has_work(*this)))) {
      return run_.threads.step_out(context_.worker(), true);
    }
    release_mutex();
  }

  [[gnu::noinline]] void release_mutex() {
    end_lease();
    ThreadPool& threads = run_.threads;
    const bool calls = threads.on_their_way() == 0 && threads.has_spare_worker() &&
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

  void watch_lock() {
    locked_at_.reset();
    if (is_shared_ && has_long_jobs()) locked_at_ = wall_seconds();
  }

  void unwatch_lock() {
    if (locked_at_) run_.pool.serial_seconds += wall_seconds() - *locked_at_;
    locked_at_.reset();
  }

  bool has_lease_ = false;
  EdgeClass kind_ = EdgeClass::cheap;
  std::optional<double> locked_at_;
};

}  // namespace gepase::detail
