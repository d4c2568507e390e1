/// @file
/// What a planner keeps from one query to the next.
#pragma once

#include <atomic>
#include <cstddef>
#include <memory>
#include <stdexcept>

#if defined(__unix__) || defined(__APPLE__)
#include <unistd.h>
#endif

#include <gepase/detail/basics/claim.hpp>
#include <gepase/detail/driver/remains.hpp>
#include <gepase/detail/driver/thread_pool.hpp>
#include <gepase/detail/speculative/guesser.hpp>
#include <gepase/detail/staffing/staffing.hpp>

namespace gepase::detail {

class Crew {
 public:
  explicit Crew(std::size_t size) : size_(size), pool_(std::make_unique<ThreadPool>(size)) {}
  Crew(const Crew&) = delete;
  Crew& operator=(const Crew&) = delete;
  ~Crew() { leave_parents_pool(); }

  /// Holds the crew for one query.
  static Claim claim(Crew* crew) {
    if (crew == nullptr) throw std::logic_error("gepase: this planner has been moved from");
    return {crew->busy_, "gepase: this planner is in a query; a second needs its own planner"};
  }

  ThreadPool& pool() {
    leave_parents_pool();
    if (!pool_) pool_ = std::make_unique<ThreadPool>(size_);
    return *pool_;
  }

  Remains& remains() { return remains_; }
  Staffing& staffing() { return staffing_; }
  Guesser& guesser() { return guesser_; }

 private:
  static long this_process() {
#if defined(__unix__) || defined(__APPLE__)
    return ::getpid();
#else
    return 0;
#endif
  }

  /// A forked child has the pool but none of its threads, and its mutex may be held for good.
  /// Nothing can be done with it safely, not even destroying it.
  void leave_parents_pool() {
    if (size_ == 1 || process_ == this_process()) return;
    process_ = this_process();
    [[maybe_unused]] const ThreadPool* const left = pool_.release();
  }

  std::size_t size_;
  long process_ = this_process();
  std::unique_ptr<ThreadPool> pool_;
  Remains remains_;
  Staffing staffing_;
  Guesser guesser_;
  std::atomic<bool> busy_ = false;
};

}  // namespace gepase::detail
