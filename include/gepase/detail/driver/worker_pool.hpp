/// @file
/// What a planner keeps from one query to the next.
#pragma once

#include <atomic>
#include <cstddef>
#include <memory>
#include <mutex>

#if defined(__unix__) || defined(__APPLE__)
#include <unistd.h>
#endif

#include <gepase/detail/basics/claim.hpp>
#include <gepase/detail/basics/leftovers.hpp>
#include <gepase/detail/driver/thread_pool.hpp>
#include <gepase/detail/speculative/guesser.hpp>
#include <gepase/detail/staffing/sampling.hpp>
#include <gepase/detail/staffing/staffing.hpp>

namespace gepase::detail {

class WorkerPool {
  std::size_t size_;
  long process_ = this_process();
  std::unique_ptr<ThreadPool> threads_ = std::make_unique<ThreadPool>(size_);

 public:
  explicit WorkerPool(std::size_t size) : size_(size) {}
  WorkerPool(const WorkerPool&) = delete;
  WorkerPool& operator=(const WorkerPool&) = delete;
  ~WorkerPool() { leave_parents_threads(); }

  [[nodiscard]] std::size_t size() const { return size_; }

  /// Holds it for one run.
  Claim claim() {
    return {busy_, "gepase: this planner is in a query; a second needs its own planner"};
  }

  ThreadPool& start_run() {
    leave_parents_threads();
    if (!threads_) threads_ = std::make_unique<ThreadPool>(size_);
    staffing.start_query();
    sampling = Sampling(size_ > threads_->cores());
    serial_seconds = 0;
    return *threads_;
  }

  /// What earlier queries have learnt. A search that its caller drives may ask at any time.
  Guesser guesser() {
    const std::lock_guard lock(guesser_mutex_);
    return guesser_;
  }

  void learn_from(const Guesser& guesser) {
    const std::lock_guard lock(guesser_mutex_);
    guesser_ = guesser.for_next_query();
  }

  const std::shared_ptr<Leftovers> leftovers = std::make_shared<Leftovers>();

  /// Planners share one count, so a late answer fits no later search even if the planner has been
  /// replaced too. Each keeps the one that it began with, since a shared library may have its own.
  std::atomic<std::size_t>& request_ids = shared_count();

  // During a run, these are under the threads' mutex.
  Staffing staffing{threads_->cores()};
  Sampling sampling;
  double serial_seconds = 0;  ///< For which the search was held since the last long job ended.

 private:
  static std::atomic<std::size_t>& shared_count() {
    static std::atomic<std::size_t> count = 0;
    return count;
  }

  static long this_process() {
#if defined(__unix__) || defined(__APPLE__)
    return ::getpid();
#else
    return 0;
#endif
  }

  /// A forked child has the pool but none of its threads, and its mutex may be held for good.
  /// Nothing can be done with it safely, not even destroying it.
  void leave_parents_threads() {
    if (size_ == 1 || process_ == this_process()) return;
    process_ = this_process();
    [[maybe_unused]] const ThreadPool* const left = threads_.release();
  }

  std::mutex guesser_mutex_;
  Guesser guesser_;
  std::atomic<bool> busy_ = false;
};

}  // namespace gepase::detail
