/// @file
/// What a `Search` keeps from one call to the next.
#pragma once

#include <atomic>
#include <chrono>
#include <cstddef>
#include <memory>
#include <optional>
#include <stdexcept>
#include <utility>

#include <gepase/detail/driver/driver.hpp>
#include <gepase/detail/driver/requests.hpp>

namespace gepase::detail {

/// search.hpp has the contract of its members.
template <class Env>
class SearchState {
 public:
  SearchState(std::shared_ptr<WorkerPool> pool, std::shared_ptr<CacheState<Env>> cache,
              const Env& env, const QuerySettings& settings)
      : driver(std::move(pool), std::move(cache), env, settings),
        is_speculative_(driver.query()->is_speculative()) {}

  [[nodiscard]] bool finished() const { return driver.query() == nullptr; }

  Result<Env> result() const {
    if (finished() && !answer_) {
      throw std::logic_error("gepase: this search has ended in an exception");
    }
    if (finished()) return *answer_;
    Result<Env> so_far = driver.query()->result(Status::unfinished, false);
    so_far.stats.elapsed = elapsed_;
    return so_far;
  }

  Result<Env> run(const Limits& limits, const Hooks<Env>& hooks) {
    if (finished()) return result();
    if (!requests.empty()) {
      throw std::logic_error(
          "gepase: run cannot go on while edges are out; tell or withdraw them first");
    }
    const Claim claim = driver.pool().claim();
    StopSignal stop(limits, true);
    has_run_limits_ = true;
    Result<Env> so_far = driver.run(
        stop, limits, hooks, [](const Result<Env>&) {}, [] {});
    so_far.stats.elapsed = elapsed_ += so_far.stats.elapsed;
    if (finished()) answer_ = so_far;
    return so_far;
  }

  /// Returns an id among the `requests`.
  std::optional<std::size_t> ask(std::optional<std::chrono::duration<double>> timeout) {
    if (!is_speculative_) {
      throw std::invalid_argument("gepase: ask and tell need Algorithm::speculative");
    }
    std::optional<double> deadline;
    if (timeout && is_nan(timeout->count())) throw std::invalid_argument("gepase: timeout is NaN");
    if (timeout && !is_infinite(timeout->count())) deadline = wall_seconds() + timeout->count();
    std::optional<std::size_t> id;
    if (!finished()) step([&](Query<Env>& query) { id = requests.ask(query, deadline); });
    return id;
  }

  /// `outcome` is null if the edge is withdrawn.
  void take_back(std::size_t id, std::optional<SuccessorOf<Env>>* outcome) {
    requests.require_out(id, outcome != nullptr ? "tell" : "withdraw");
    if (finished()) return requests.take_back(nullptr, id, outcome);
    step([&](Query<Env>& query) { requests.take_back(&query, id, outcome); });
  }

  Driver<Env> driver;
  Requests<Env> requests{driver.pool().request_ids};
  std::atomic<bool> busy = false;

 private:
  template <class Take>
  void step(Take take) {
    const double began = requests.empty() ? wall_seconds() : left_at_;
    driver.step([&](Query<Env>& query) {
      if (std::exchange(has_run_limits_, false)) query.start_run({});
      take(query);
      left_at_ = wall_seconds();
      elapsed_ += std::chrono::duration<double>(left_at_ - began);
      if (!query.has_ended()) return;
      answer_ = query.result(query.status().value(), true);
      answer_->stats.elapsed = elapsed_;
    });
    if (answer_) driver.retire();
  }

  bool is_speculative_;
  std::optional<Result<Env>> answer_;
  std::chrono::duration<double> elapsed_{0};  ///< In calls, and while edges were out.
  double left_at_ = 0;                        ///< When the last `ask` or `tell` returned.
  bool has_run_limits_ = true;
};

}  // namespace gepase::detail
