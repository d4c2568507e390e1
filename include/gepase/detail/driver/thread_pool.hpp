/// @file
/// Threads that start on demand, last across queries and sleep when idle, and their one mutex.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstddef>
#include <mutex>
#include <thread>
#include <utility>
#include <vector>

#include <gepase/detail/basics/owned.hpp>
#include <gepase/detail/basics/pool.hpp>
#include <gepase/detail/basics/processors.hpp>

namespace gepase::detail {

/// What a worker does when a task has nothing more for it.
enum class Rest {
  sleep,  ///< Until another worker wakes it.
  nap,    ///< Likewise, but one such worker, the lookout, comes back by itself after a while.
  done,   ///< The task is over.
};

/// There is no dispatcher: workers take their own jobs and wake one another. Worker 0 is the
/// caller of `run`. All members but `run` are for use inside the task.
class ThreadPool {
  struct Worker {
    std::size_t index = 0;
    bool called = false;
    std::atomic<bool> rung = false;  ///< For one that has not yet gone to sleep.
    std::condition_variable bell{};
    std::thread thread{};

    void ring() {
      rung = true;
      bell.notify_one();
    }
  };

 public:
  /// Short beside a stall that a user would notice, and long beside the cost of waking.
  static constexpr std::chrono::duration<double> nap_time{1e-3};

  /// Called and left with the mutex held. It gets the worker's index, and whether that is the
  /// lookout, which has come back by itself.
  using Work = FunctionRef<Rest, std::size_t, bool>;

  explicit ThreadPool(std::size_t size) : size_(size), shared_(size > 1) {
    idle_.reserve(size);
    unstarted_.reserve(size);
    workers_.add();
  }

  ThreadPool(const ThreadPool&) = delete;
  ThreadPool& operator=(const ThreadPool&) = delete;

  ~ThreadPool() {
    {
      const std::lock_guard lock(mutex_);
      closing_ = true;
    }
    for (Id id = 0; id < workers_.size(); ++id) workers_[id].bell.notify_one();
    for (Id id = 0; id < workers_.size(); ++id) {
      if (workers_[id].thread.joinable()) workers_[id].thread.join();
    }
  }

  /// Returns when the task is done and no worker is inside it.
  void run(const Work& task) {
    if (!shared_) {
      task(0, false);
      return;
    }
    std::unique_lock lock(mutex_);
    task_ = &task;
    refused_ = false;
    Worker& caller = workers_[0];
    for (bool napped = false; task_ != nullptr;) {
      const Rest rest = visit(caller, napped);
      if (task_ != nullptr) napped = wait(caller, lock, rest);
    }
    caller.bell.wait(lock, [this] { return inside_ == 0; });
  }

  [[nodiscard]] std::size_t cores() const { return cores_; }
  [[nodiscard]] bool has_spare_worker() const {
    return !idle_.empty() || (!refused_ && (!unstarted_.empty() || workers_.size() < size_));
  }
  [[nodiscard]] bool has_lookout() const { return has_lookout_; }

  /// Workers that have been called and have not yet looked for a job.
  [[nodiscard]] std::size_t on_their_way() const { return on_their_way_; }

  [[nodiscard]] bool is_alone_inside() const { return inside_ <= 1; }

  /// These are not for a pool of one.
  void unlock() { mutex_.unlock(); }

  // Wakes or starts one more worker. The system calls come after the unlock, so the new worker does
  // not run into the mutex. The worker that rested last goes first: its cache is the warmest.
  void unlock_and_call() {
    if (idle_.empty()) return unlock_and_start();
    Worker& worker = *idle_.back();
    idle_.pop_back();
    worker.called = true;
    ++on_their_way_;
    mutex_.unlock();
    worker.ring();
  }

  void relock() {
    lock_mutex();
    end_other_lease();
  }

  /// Cheaper than `unlock`, for a worker that expects nobody else. It takes a *lease*: for as long
  /// as no other worker comes, it needs no mutex, and one atomic operation to `reenter`. Free edges
  /// take up to 1.2 times as long without it.
  void step_out(std::size_t worker, bool has_lease) {
    lease_.store(worker, std::memory_order_release);
    if (!has_lease) mutex_.unlock();
  }

  /// Returns whether the worker still has its lease. Otherwise it has the mutex.
  bool reenter(std::size_t worker) {
    if (lease_.compare_exchange_strong(worker, lessee_inside)) return true;
    return relock(), false;
  }

  /// Swaps the caller's lease for the mutex. No other worker gets in between.
  void end_lease() {
    lock_mutex();
    lease_ = no_lease;
  }

 private:
  // Each is a few times as long as it takes to sleep and wake, which is what it may save.
  // Without them, queries take up to 1.15 and 1.3 times as long.
  static constexpr std::chrono::microseconds linger_time{100};
  static constexpr int lock_attempts = 1500;

  static constexpr std::size_t no_lease = max_threads;
  static constexpr std::size_t lessee_inside = max_threads + 1;

  /// The mutex is held for less time than it takes to sleep and wake, so try a little first.
  void lock_mutex() {
    for (int left = lock_attempts; left > 0; --left) {
      if (mutex_.try_lock()) return;
    }
    mutex_.lock();
  }

  /// Waits until the lessee, if there is one, steps out. It may need the mutex first.
  void end_other_lease() {
    for (int attempt = 1;; ++attempt) {
      std::size_t holder = lease_;
      if (holder == no_lease) return;
      if (holder != lessee_inside && lease_.compare_exchange_strong(holder, no_lease)) return;
      if (attempt % lock_attempts != 0) continue;
      mutex_.unlock();
      std::this_thread::sleep_for(linger_time);
      mutex_.lock();
    }
  }

  Rest visit(Worker& worker, bool napped) {
    const Work& task = *task_;
    ++inside_;
    end_other_lease();
    const Rest rest = task(worker.index, napped);
    --inside_;
    if (rest == Rest::done) task_ = nullptr;
    if (task_ == nullptr && inside_ == 0) workers_[0].ring();
    return rest;
  }

  /// Waits on its core for a moment.
  void linger(Worker& worker, std::unique_lock<std::mutex>& lock) {
    worker.rung = false;
    ++lingering_;
    lock.unlock();
    const auto until = std::chrono::steady_clock::now() + linger_time;
    while (!worker.rung && std::chrono::steady_clock::now() < until) {
    }
    lock_mutex();
    lock = std::unique_lock(mutex_, std::adopt_lock);
    --lingering_;
  }

  /// Returns whether the worker came back from a nap uncalled.
  bool wait(Worker& worker, std::unique_lock<std::mutex>& lock, Rest rest) {
    const auto awake = [&] {
      return worker.called || (worker.index == 0 ? task_ == nullptr : closing_);
    };
    // The lookout is called last, or each call would need a second one to replace it.
    const bool looks_out = rest == Rest::nap && !has_lookout_;
    idle_.insert(looks_out ? idle_.begin() : idle_.end(), &worker);
    if (rest == Rest::sleep && inside_ + lingering_ < cores_) linger(worker, lock);
    bool napped = false;
    if (looks_out) {
      has_lookout_ = true;
      napped = !worker.bell.wait_for(lock, nap_time, awake);
      has_lookout_ = false;
    } else {
      worker.bell.wait(lock, awake);
    }
    if (std::exchange(worker.called, false)) {
      --on_their_way_;
    } else {
      idle_.erase(std::find(idle_.begin(), idle_.end(), &worker));
    }
    return napped;
  }

  void serve(Worker& worker) {
    std::unique_lock lock(mutex_);
    --on_their_way_;
    for (bool napped = false; !closing_;) {
      napped = wait(worker, lock, task_ != nullptr ? visit(worker, napped) : Rest::done);
    }
  }

  void unlock_and_start() {
    if (unstarted_.empty()) unstarted_.push_back(&workers_[workers_.add(workers_.size())]);
    Worker& worker = *unstarted_.back();
    unstarted_.pop_back();
    ++on_their_way_;
    mutex_.unlock();
    try {
      worker.thread = std::thread([this, &worker] { serve(worker); });
    } catch (const std::exception&) {
      // The system has no more threads to give. The search is as correct on those that it has, and
      // the next one asks again.
      const std::lock_guard lock(mutex_);
      --on_their_way_;
      unstarted_.push_back(&worker);
      refused_ = true;
    }
  }

  std::size_t size_;
  bool shared_;  ///< A pool of one needs no lock.
  std::size_t cores_ = shared_ ? usable_processors() : 1;
  std::mutex mutex_;
  std::atomic<std::size_t> lease_ = no_lease;  ///< Or the index of a lessee that has stepped out.
  Pool<Worker> workers_;
  std::vector<Worker*> idle_;
  std::vector<Worker*> unstarted_;  ///< Those whose thread could not be made.
  bool refused_ = false;            ///< That has happened during this task.
  const Work* task_ = nullptr;
  std::size_t inside_ = 0;
  std::size_t lingering_ = 0;
  std::size_t on_their_way_ = 0;
  bool has_lookout_ = false;
  bool closing_ = false;
};

}  // namespace gepase::detail
