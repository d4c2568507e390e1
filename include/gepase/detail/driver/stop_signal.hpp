/// @file
/// The one place where a run learns that it must end.
#pragma once

#include <atomic>
#include <exception>
#include <functional>
#include <mutex>
#include <optional>

#include <gepase/context.hpp>
#include <gepase/detail/driver/clocks.hpp>
#include <gepase/options.hpp>
#include <gepase/result.hpp>

namespace gepase::detail {

/// Latches the reasons to stop. An evaluation can only see a stop that is latched, and its outcome
/// is only used if none is, so an edge that returned early is never taken as infeasible.
class StopSignal {
 public:
  /// A query that can be `resumed` must lose no work to a timeout, and no step to `cancel`.
  StopSignal(const Limits& limits, bool resumed)
      : limits_(validated(limits)),
        timed_(limits.timeout && !is_infinite(limits.timeout->count())),
        timeout_(timed_ ? limits.timeout->count() : 0),
        alarm_(timeout_),
        on_timeout_(resumed ? late : all),
        on_cancel_(resumed ? late | discarding : all) {}

  [[nodiscard]] double elapsed() const { return wall_seconds() - began_; }
  [[nodiscard]] bool has_timeout() const { return timed_; }

  /// Nothing more should start.
  [[nodiscard]] bool is_late() const { return flags_.load() != 0; }
  /// Evaluations may return early.
  [[nodiscard]] bool discards() const { return (flags_.load() & discarding) != 0; }
  /// Even a step may be left half done.
  [[nodiscard]] bool is_aborted() const { return (flags_.load() & aborted) != 0; }

  /// The limit that raised it, if one did.
  [[nodiscard]] std::optional<Status> limit() const {
    if (said_cancel_) return Status::cancelled;
    return timed_out_ ? std::optional(Status::timeout) : std::nullopt;
  }

  [[nodiscard]] Context context(std::size_t worker) {
    return Context(worker, [this] { return poll(), discards(); });
  }

  /// For `SearchContext::aborts`.
  [[nodiscard]] std::function<bool()> aborter() {
    if (!timed_ && !limits_.cancel) return nullptr;
    return [this] { return poll(), is_aborted(); };
  }

  /// Looks at the deadline and at `cancel`, which is user code.
  void poll() noexcept {
    if (limits_.cancel || (timed_ && alarm_.may_be_due() && throttle_.is_due())) look();
  }

  /// The query needs nothing more from the evaluations that are running.
  void end_search() { flags_ |= all; }

  /// For the clearing up, on one thread: whether the deadline has passed, or `cancel` says so.
  bool is_up() noexcept { return is_past_deadline() || asks_to_cancel(); }

  /// Call in a handler: keeps the exception if it is the first, and stops the query.
  void fail() noexcept {
    const std::lock_guard lock(error_mutex_);
    if (!error_) error_ = std::current_exception();
    flags_ |= all;
  }

  /// Call once no worker is running.
  void rethrow_failure() const {
    if (error_) std::rethrow_exception(error_);
  }

 private:
  static constexpr unsigned late = 1, discarding = 2, aborted = 4, all = 7;

  [[nodiscard]] bool is_past_deadline() const {
    return timed_ && alarm_.may_be_due() && elapsed() >= timeout_;
  }

  [[gnu::noinline]] void look() noexcept {
    if (discards()) return;
    if (!timed_out_ && is_past_deadline()) {
      timed_out_ = true;
      flags_ |= on_timeout_;
    }
    if (!discards() && asks_to_cancel()) flags_ |= on_cancel_;
  }

  bool asks_to_cancel() noexcept {
    if (said_cancel_) return true;
    try {
      if (!limits_.cancel || !limits_.cancel()) return false;
    } catch (...) {
      fail();
    }
    return said_cancel_ = true;
  }

  const Limits& limits_;
  double began_ = wall_seconds();
  bool timed_;
  double timeout_;
  CoarseAlarm alarm_;
  Throttle throttle_;
  unsigned on_timeout_;
  unsigned on_cancel_;
  std::atomic<unsigned> flags_ = 0;
  std::atomic<bool> timed_out_ = false;
  std::atomic<bool> said_cancel_ = false;
  std::mutex error_mutex_;
  std::exception_ptr error_;
};

}  // namespace gepase::detail
