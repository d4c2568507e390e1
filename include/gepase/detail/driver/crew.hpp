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
#include <gepase/detail/driver/deferred_free.hpp>
#include <gepase/detail/driver/workforce.hpp>
#include <gepase/detail/speculative/guesser.hpp>

namespace gepase::detail {

class Crew {
 public:
  explicit Crew(std::size_t size) : size_(size), workforce_(std::make_unique<Workforce>(size)) {}
  Crew(const Crew&) = delete;
  Crew& operator=(const Crew&) = delete;
  ~Crew() { leave_parents_pool(); }

  /// Holds the crew for one query.
  static Claim claim(Crew* crew) {
    if (crew == nullptr) throw std::logic_error("gepase: this planner has been moved from");
    return {crew->busy_, "gepase: this planner is in a query; a second needs its own planner"};
  }

  Workforce& workforce() {
    leave_parents_pool();
    if (!workforce_) workforce_ = std::make_unique<Workforce>(size_);
    return *workforce_;
  }

  DeferredFree& remains() { return remains_; }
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
    [[maybe_unused]] const Workforce* const left = workforce_.release();
  }

  std::size_t size_;
  long process_ = this_process();
  std::unique_ptr<Workforce> workforce_;
  DeferredFree remains_;
  Guesser guesser_;
  std::atomic<bool> busy_ = false;
};

}  // namespace gepase::detail
