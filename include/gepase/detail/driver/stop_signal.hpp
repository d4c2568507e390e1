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
  [[nodiscard]] bool raised() const { return cause_.load() != Cause::none; }

  /// The limit that raised it, if one did.
  [[nodiscard]] std::optional<Status> limit() const {
    const Cause cause = cause_.load();
    if (cause == Cause::timeout) return Status::timeout;
    if (cause == Cause::cancel) return Status::cancelled;
    return std::nullopt;
  }

  /// Whether `poll` has anything to look at.
  [[nodiscard]] bool is_watchful() const { return watchful_; }

  /// The search needs nothing more from the evaluations that are running.
  void end_search() { change(Cause::none, Cause::search_over); }

  /// Takes back `end_search`. Call once no worker is running.
  void resume() { change(Cause::search_over, Cause::none); }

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
    change(Cause::none, Cause::failure);
  }

  /// Call once no worker is running.
  void rethrow_failure() const {
    if (error_) std::rethrow_exception(error_);
  }

 private:
  enum class Cause { none, search_over, timeout, cancel, failure };

  void change(Cause from, Cause to) { cause_.compare_exchange_strong(from, to); }

  [[gnu::noinline]] void look() noexcept {
    if (has_used(1)) {
      change(Cause::none, Cause::timeout);
    } else if (asks_to_cancel()) {
      change(Cause::none, Cause::cancel);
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
  std::atomic<Cause> cause_ = Cause::none;
  std::atomic<bool> said_cancel_ = false;
  std::optional<Seconds> overdue_at_;
  std::mutex error_mutex_;
  std::exception_ptr error_;
};

}  // namespace gepase::detail
