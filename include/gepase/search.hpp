/// @file
/// A search that can be paused, or driven by the caller.
#pragma once
#include <gepase/detail/basics/begin_header.hpp>

#include <atomic>
#include <chrono>
#include <cstddef>
#include <memory>
#include <optional>
#include <stdexcept>
#include <utility>

#include <gepase/detail/driver/driver.hpp>
#include <gepase/detail/driver/requests.hpp>
#include <gepase/detail/user/slips.hpp>
#include <gepase/environment.hpp>

namespace gepase {

/// An edge for the caller to evaluate. The references hold until it is told, or until the search is
/// destroyed.
template <class Env>
struct EdgeRequest {
  std::size_t id;                       ///< For `Search::tell`.
  const detail::StateOf<Env>& state;    ///< The source. It may be predicted, and unreachable.
  const detail::ActionOf<Env>& action;  ///< One of that state's actions.
  bool expensive;                       ///< What `is_expensive` says.
};

/// A query that goes on from one call to the next. It comes from `Planner::search`, and borrows the
/// planner and the environment. The world must not change until it is finished or destroyed.
/// docs/pausing.md is the guide.
///
/// Between calls nothing runs, and the planner may serve other queries. Its cache may not. After an
/// exception the search is finished, and has no result. Destroying a large one is quick: the
/// planner frees it later. It serves one call at a time, and throws std::logic_error for a second.
template <class Env>
class Search {
 public:
  /// Goes on from where the last call stopped, and returns the best result so far with the status
  /// that ended this call. `timeout`, `max_evaluations` and `max_expansions` count from this call,
  /// and the statistics from the first. A timeout lets running evaluations finish. A call that is
  /// not cancelled, and has a budget above 0, makes progress. A finished search returns its result
  /// again. Throws as `Planner::plan` does, and std::logic_error while edges are out.
  template <class Observer = detail::NoObserver>
  Result<Env> run(const Limits& limits = {}, Observer&& observer = {}) {
    static_assert(detail::explain_evaluation<Env>());
    if constexpr (Environment<Env>) return run_with(limits, detail::Hooks<Env>::of(observer));
    return {};
  }

  /// @cond
  // This only gives a short message for a common slip.
  Result<Env> run(const detail::LimitsWithoutUnit&, auto&&...) { return {}; }
  /// @endcond

  /// Whether it has its answer, or has thrown.
  [[nodiscard]] bool finished() const { return !state_ || state_->driver.query() == nullptr; }

  /// The best so far, as `Status::unfinished` until it is `finished()`. Throws std::logic_error
  /// after an exception.
  [[nodiscard]] Result<Env> result() const {
    const detail::Claim claim = claim_state();
    if (finished()) return answer();
    Result<Env> so_far = state_->driver.query()->result(Status::unfinished, false);
    so_far.stats.elapsed = state_->elapsed;
    return so_far;
  }

  /// The next edge to evaluate. Nothing, if the search is finished or must wait for an edge that is
  /// out. Any number may be out. It starts no thread. Throws std::invalid_argument unless the
  /// algorithm is `speculative`.
  [[nodiscard]] std::optional<EdgeRequest<Env>> ask() {
    const detail::Claim claim = claim_state();
    if (!state_->is_speculative) {
      throw std::invalid_argument("gepase: ask and tell need Algorithm::speculative");
    }
    std::optional<std::size_t> id;
    if (!finished()) step([&](auto& query) { id = state_->requests.ask(query); });
    if (!id) return std::nullopt;
    const auto& request = state_->requests[*id];
    return EdgeRequest<Env>{*id, request.state, request.action, request.expensive};
  }

  /// Gives an edge's outcome, as `evaluate` would return it. Edges may be told in any order. The
  /// search does not wait for those that it no longer needs, and telling one after the end does
  /// nothing. Throws std::invalid_argument for an id that is not out.
  void tell(std::size_t id, std::optional<detail::SuccessorOf<Env>> outcome) {
    const detail::Claim claim = claim_state();
    state_->requests.require_out(id);
    if (finished()) return state_->requests.tell(nullptr, id, std::move(outcome));
    step([&](auto& query) { state_->requests.tell(&query, id, std::move(outcome)); });
  }

 private:
  friend Planner<Env>;

  struct State {
    detail::Driver<Env> driver;
    bool is_speculative;
    detail::Requests<Env> requests{};
    std::optional<Result<Env>> answer = std::nullopt;
    std::chrono::duration<double> elapsed{0};  ///< In calls, and while edges were out.
    double left_at = 0;                        ///< When the last `ask` or `tell` returned.
    bool has_run_limits = true;
    std::atomic<bool> busy = false;
  };

  explicit Search(std::unique_ptr<State> state) : state_(std::move(state)) {}

  [[nodiscard]] detail::Claim claim_state() const {
    if (!state_) throw std::logic_error("gepase: this search has been moved from");
    return {state_->busy, "gepase: this search is in use; it serves one call at a time"};
  }

  [[nodiscard]] const Result<Env>& answer() const {
    if (!state_->answer) throw std::logic_error("gepase: this search has ended in an exception");
    return *state_->answer;
  }

  Result<Env> run_with(const Limits& limits, const detail::Hooks<Env>& hooks) {
    const detail::Claim claim = claim_state();
    if (finished()) return answer();
    if (!state_->requests.empty()) {
      throw std::logic_error("gepase: run cannot go on while edges are out; tell them first");
    }
    const detail::Claim pool_claim = state_->driver.pool().claim();
    detail::StopSignal stop(limits, true);
    state_->has_run_limits = true;
    Result<Env> result = state_->driver.run(
        stop, limits, hooks, [](const Result<Env>&) {}, [] {});
    result.stats.elapsed = state_->elapsed += result.stats.elapsed;
    if (finished()) state_->answer = result;
    return result;
  }

  template <class Step>
  void step(Step take) {
    State& state = *state_;
    const double began = state.requests.empty() ? detail::wall_seconds() : state.left_at;
    try {
      detail::Query<Env>& query = state.driver.step();
      if (std::exchange(state.has_run_limits, false)) query.start_run({});
      take(query);
      state.left_at = detail::wall_seconds();
      state.elapsed += std::chrono::duration<double>(state.left_at - began);
      if (!query.has_ended()) return;
      state.answer = query.result(query.status().value(), true);
      state.answer->stats.elapsed = state.elapsed;
    } catch (...) {
      state.driver.retire(state.driver.after_a_few_blocks());
      throw;
    }
    state.driver.retire(state.driver.after_a_few_blocks());
  }

  std::unique_ptr<State> state_;
};

}  // namespace gepase

#include <gepase/detail/basics/end_header.hpp>
