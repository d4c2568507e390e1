/// @file
/// The one place where a query learns that it must end.
#pragma once

#include <atomic>
#include <chrono>
#include <cmath>
#include <exception>
#include <mutex>
#include <stdexcept>

#include <gepase/options.hpp>
#include <gepase/result.hpp>

namespace gepase::detail {

using Clock = std::chrono::steady_clock;

/// Latches the first reason to stop. An evaluation can only see a stop that is latched, and an
/// outcome is only used if none is, so an edge that returned early is never taken as infeasible.
class StopSignal {
 public:
  explicit StopSignal(const Limits& limits) : limits_(limits) {
    if (limits.timeout && std::isnan(limits.timeout->count())) {
      throw std::invalid_argument("gepase: timeout is NaN");
    }
  }

  [[nodiscard]] std::chrono::duration<double> elapsed() const { return Clock::now() - began_; }
  [[nodiscard]] bool raised() const { return reason_.load() != running; }
  [[nodiscard]] Status reason() const { return reason_.load(); }

  void raise(Status reason) {
    Status expected = running;
    reason_.compare_exchange_strong(expected, reason);
  }

  /// Looks at the deadline and at `cancel`. Runs user code, so call it without the planner's lock.
  bool poll() noexcept {
    if (raised()) return true;
    if (limits_.timeout && elapsed() >= *limits_.timeout) {
      raise(Status::timeout);
    } else if (limits_.cancel) {
      try {
        if (limits_.cancel()) raise(Status::cancelled);
      } catch (...) {
        fail();
      }
    }
    return raised();
  }

  /// Call in a handler: keeps the exception if it is the first, and stops the query.
  void fail() noexcept {
    {
      const std::lock_guard lock(error_mutex_);
      if (!error_) error_ = std::current_exception();
    }
    raise(Status::cancelled);
  }

  /// Call once no worker is running.
  void rethrow_failure() const {
    if (error_) std::rethrow_exception(error_);
  }

 private:
  static constexpr Status running = Status::improving;

  const Limits& limits_;
  Clock::time_point began_ = Clock::now();
  std::atomic<Status> reason_ = running;
  std::mutex error_mutex_;
  std::exception_ptr error_;
};

}  // namespace gepase::detail
