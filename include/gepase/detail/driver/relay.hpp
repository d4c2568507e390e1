/// @file
/// The threads of speculative search. One at a time holds the search, without the mutex. The mutex
/// guards only two short lists: the calls that are ready, and those that have returned.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include <gepase/detail/driver/caller.hpp>

namespace gepase::detail {

/// What the workers of one run pass to one another.
template <class Env>
struct Relay {
  // Under the mutex. The staffing counts a ready call as running.
  std::vector<Task<Env>*> ready;
  std::vector<Task<Env>*> returned;
  Step last = Step::taken;  ///< How the search was left. It is stale once a call has returned.
  bool is_held = false;
  bool has_called = false;

  // The holder's.
  std::vector<Task<Env>*> in_hand;  ///< Returned, and not yet taken in.
  std::vector<Task<Env>*> spare;
  std::size_t tasks = 0;
};

/// A worker leaves its outcome and takes a ready call. If nobody holds the search, it first takes
/// in all that have returned, and makes a call ready for each worker that could run one. So with
/// cores to spare, the search stays with one worker.
template <class Env>
class RelayWorker : public Caller<Env> {
  using Base = Caller<Env>;
  using Base::run_;
  using Base::staffing_;

 public:
  RelayWorker(const Run<Env>& run, Relay<Env>& relay, std::size_t index)
      : Base(run, index), relay_(relay) {}

  /// Called and left with the mutex held.
  Rest work() {
    if (!this->is_shared_)
      return search(true, false) == Step::over ? this->end_run() : this->rest_of(false);
    while (!this->is_aborted()) {
      const bool searches = needs_holder();
      if (searches) hold();
      // A run must make progress, however late it is.
      if (relay_.last == Step::over && (relay_.has_called || this->is_cancelled())) break;
      if (!relay_.ready.empty()) {
        call_next();
      } else if (relay_.last == Step::over) {
        break;
      } else if (!searches) {
        return this->rest_of(relay_.last == Step::held_back);
      }
    }
    return Rest::done;
  }

  /// Once no worker is running: takes in what has returned, and takes back what is ready.
  void clear_up() {
    for (Task<Env>* const task : std::exchange(relay_.ready, {})) {
      staffing_.end_job(task->call.kind, {});
      task->call.is_made = false;
      task->call.discarded = true;
      relay_.returned.push_back(task);
    }
    relay_.in_hand.swap(relay_.returned);
    take_in();
    relay_.last = Step::taken;
  }

 private:
  /// This worker, as the query sees it.
  struct Holder {
    static constexpr bool serves_paper = false;
    static constexpr bool serves_lazy = true;

    RelayWorker& worker;
    Task<Env>& task;
    bool has_room;
    bool stalls;

    [[nodiscard]] bool observes_expansions() const { return worker.observes_expansions(); }
    void report(const StateOf<Env>& state, CostOf<Env> g) const { worker.report(state, g); }
    void poll() { worker.poll(); }
    [[nodiscard]] bool is_late() const { return worker.is_late(); }
    [[nodiscard]] bool is_cancelled() const { return worker.is_cancelled(); }
    [[nodiscard]] bool is_aborted() const { return worker.is_aborted(); }
    [[nodiscard]] bool pauses() const { return worker.pauses(); }
    [[nodiscard]] bool takes_edges() const { return has_room; }
    [[nodiscard]] static bool takes_batches() { return true; }
    [[nodiscard]] bool is_stalled() const { return stalls; }
    static void start_job(EdgeClass /*kind*/) {}
    static void end_job() {}

    /// A pool of one makes the call at once.
    bool evaluate(std::span<BatchEdgeOf<Env>> /*edges*/, Call& call) {
      if (worker.is_shared_) return false;
      worker.staffing_.start_job(call.kind);
      worker.make(task, [](auto body) { body(); });
      return true;
    }
  };

  [[nodiscard]] bool has_room() const {
    return staffing_.running() < run_.pool.size() && staffing_.admits_any();
  }

  [[nodiscard]] bool needs_holder() const {
    if (relay_.is_held || relay_.last == Step::over) return false;
    if (!relay_.returned.empty()) return true;
    const bool is_dry =
        relay_.last == Step::idle || (relay_.last == Step::held_back && !staffing_.is_stalled());
    return !is_dry && relay_.ready.empty() && has_room();
  }

  void hold() {
    relay_.is_held = true;
    const bool is_timed = this->has_long_jobs();
    Step step = Step::taken;
    do {
      relay_.in_hand.swap(relay_.returned);
      const bool room = has_room();
      const bool stalls = staffing_.is_stalled();
      double seconds = 0;
      unlocked(!relay_.ready.empty(), [&] {
        const double began = is_timed ? wall_seconds() : 0;
        take_in();
        step = search(room, stalls);
        if (step == Step::over) this->end_run();
        if (is_timed) seconds = wall_seconds() - began;
      });
      run_.pool.serial_seconds += seconds;
      relay_.last = step == Step::idle && !room ? Step::taken : step;
      if (step != Step::waiting) break;
      relay_.ready.push_back(relay_.spare.back());
      relay_.spare.pop_back();
      staffing_.start_job(relay_.ready.back()->call.kind);
    } while (has_room());
    relay_.is_held = false;
  }

  void take_in() {
    for (Task<Env>* const task : relay_.in_hand) {
      Holder holder{*this, *task, false, false};
      run_.query.work(holder);
      relay_.spare.push_back(task);
    }
    relay_.in_hand.clear();
  }

  /// If it returns `waiting`, the call is in the last of the spare tasks.
  Step search(bool room, bool stalls) {
    if (relay_.spare.empty()) relay_.spare.push_back(&run_.query.task(relay_.tasks++));
    Holder holder{*this, *relay_.spare.back(), room, stalls};
    Step step = Step::taken;
    while (step == Step::taken) step = run_.query.work(holder);
    return step;
  }

  void call_next() {
    Task<Env>& task = *relay_.ready.front();
    relay_.ready.erase(relay_.ready.begin());
    relay_.has_called = true;
    const bool lacks_lookout =
        !run_.threads.has_lookout() && (relay_.last == Step::held_back || !staffing_.admits_any());
    const bool calls = !relay_.ready.empty() || needs_holder() || lacks_lookout;
    make(task, [&](auto body) { unlocked(calls, body); });
    relay_.returned.push_back(&task);
  }

  template <class Unlocked>
  void make(Task<Env>& task, Unlocked without_mutex) {
    this->start_timer(task.call.kind);
    this->make_call(task.edges, task.call, without_mutex);
    this->end_timed_job(task.call.kind);
  }

  /// Runs `body` without the mutex. If there is `work` for more workers, it calls one.
  template <class Body>
  void unlocked(bool has_work, Body body) {
    ThreadPool& threads = run_.threads;
    // Each that comes calls the next. With more on their way, waiting edges take 5% longer.
    constexpr std::size_t most_on_their_way = 2;
    const bool calls =
        has_work && threads.has_spare_worker() &&
        threads.on_their_way() < std::clamp<std::size_t>(relay_.ready.size(), 1, most_on_their_way);
    calls ? threads.unlock_and_call() : threads.unlock();
    try {
      body();
    } catch (...) {
      this->stop_.fail();  // Before the lock is taken again, so that the first exception is kept.
      threads.relock();
      throw;
    }
    threads.relock();
  }

  Relay<Env>& relay_;
};

}  // namespace gepase::detail
