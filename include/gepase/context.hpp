/// @file
/// What a running evaluation can ask of the planner.
#pragma once
#include <gepase/detail/basics/begin_header.hpp>

#include <cstddef>
#include <functional>
#include <utility>

namespace gepase {

/// The optional third argument of `evaluate`. Valid only during that call.
class Context {
 public:
  /// Worker 0, never asked to stop.
  Context() = default;

  /// A context for calling `evaluate` yourself. `stop` answers `stop_requested()`.
  explicit Context(std::size_t worker, std::function<bool()> stop = {})
      : worker_(worker), stop_(std::move(stop)) {}

  /// An index below `Options::threads`: the key to per-thread collision checkers and simulators.
  /// 0 is the caller of `plan`; each other index is one thread for the planner's life.
  [[nodiscard]] std::size_t worker() const noexcept { return worker_; }

  /// True once the search is over, the deadline has passed or `Limits::cancel` says so.
  /// The evaluation may then return early, and what it returns is discarded.
  [[nodiscard]] bool stop_requested() const { return stop_ && stop_(); }

 private:
  std::size_t worker_ = 0;
  std::function<bool()> stop_;
};

}  // namespace gepase

#include <gepase/detail/basics/end_header.hpp>
