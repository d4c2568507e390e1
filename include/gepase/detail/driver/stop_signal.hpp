/// @file
/// The one place where a query learns that it must end.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <exception>
#include <mutex>
#include <optional>
#include <stdexcept>

#include <gepase/detail/basics/cost.hpp>
#include <gepase/options.hpp>
#include <gepase/result.hpp>

namespace gepase::detail {

using Clock = std::chrono::steady_clock;

/// Latches the first reason to stop. An evaluation can only see a stop that is latched, and an
/// outcome is only used if none is, so an edge that returned early is never taken as infeasible.
class StopSignal {
  using Seconds = std::chrono::duration<double>;

 public:
  explicit StopSignal(const Limits& limits)
      : limits_(limits),
        timed_(limits.timeout && !is_infinite(limits.timeout->count())),
        watchful_(timed_ || limits.cancel) {
    if (limits.timeout && is_nan(limits.timeout->count())) {
      throw std::invalid_argument("gepase: timeout is NaN");
    }
  }

  [[nodiscard]] Seconds elapsed() const { return Clock::now() - began_; }
  [[nodiscard]] bool raised() const { return reason_.load() != running; }
  [[nodiscard]] Status reason() const { return reason_.load(); }

  /// Whether `poll` has anything to look at.
  [[nodiscard]] bool is_watchful() const { return watchful_; }

  void raise(Status reason) {
    Status expected = running;
    reason_.compare_exchange_strong(expected, reason);
  }

  /// Looks at the deadline and at `cancel`, which is user code. Returns `raised()`.
  bool poll() noexcept {
    if (watchful_ && !raised()) look();
    return raised();
  }

  /// Whether this share of the timeout has passed.
  [[nodiscard]] bool has_used(double share) const {
    return timed_ && elapsed() >= share * *limits_.timeout;
  }

  /// For the clearing up after a search, on one thread: whether it has had its grace since it first
  /// saw the deadline passed, or `cancel`. The grace stays under 2% of the query's time, with a
  /// margin for the pauses of the allocator in a large query.
  bool is_overdue() noexcept {
    if (!overdue_at_ && (has_used(1) || said_cancel_ || asks_to_cancel())) {
      const Seconds now = elapsed();
      const Seconds length = has_used(1) ? *limits_.timeout : now;
      overdue_at_ = now + std::max(std::min(0.01 * length, Seconds(0.005)), 0.0025 * length);
    }
    return overdue_at_ && elapsed() >= *overdue_at_;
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

  [[gnu::noinline]] void look() noexcept {
    if (has_used(1)) {
      raise(Status::timeout);
    } else if (asks_to_cancel()) {
      raise(Status::cancelled);
    }
  }

  bool asks_to_cancel() noexcept {
    try {
      if (!limits_.cancel || !limits_.cancel()) return false;
    } catch (...) {
      fail();
    }
    said_cancel_ = true;
    return true;
  }

  const Limits& limits_;
  bool timed_;
  bool watchful_;
  Clock::time_point began_ = Clock::now();
  std::atomic<Status> reason_ = running;
  std::atomic<bool> said_cancel_ = false;
  std::optional<Seconds> overdue_at_;
  std::mutex error_mutex_;
  std::exception_ptr error_;
};

}  // namespace gepase::detail
