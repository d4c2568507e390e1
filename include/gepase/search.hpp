/// @file
/// A search that can be paused, or driven by the caller.
#pragma once
#include <gepase/detail/basics/begin_header.hpp>

#include <chrono>
#include <cstddef>
#include <memory>
#include <optional>
#include <stdexcept>
#include <utility>

#include <gepase/detail/driver/search_state.hpp>
#include <gepase/detail/user/slips.hpp>
#include <gepase/environment.hpp>

namespace gepase {

/// An edge for the caller to evaluate. The references hold until it is told or withdrawn, or until
/// the search is destroyed.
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
  Search(Search&&) noexcept = default;             ///< A call that is under way goes on.
  Search& operator=(Search&&) noexcept = default;  ///< Likewise.

  /// Goes on from where the last call stopped, and returns the best result so far with the status
  /// that ended this call. `timeout`, `max_evaluations` and `max_expansions` count from this call,
  /// and the statistics from the first. A timeout lets running evaluations finish. A call that is
  /// not cancelled, and has a budget above 0, makes progress. A finished search returns its result
  /// again. Throws as `Planner::plan` does, and std::logic_error while edges are out.
  template <class Observer = detail::NoObserver>
  Result<Env> run(const Limits& limits = {}, Observer&& observer = {}) {
    static_assert(detail::explain_evaluation<Env>());
    if constexpr (Environment<Env>) return claim()->run(limits, detail::Hooks<Env>::of(observer));
    return {};
  }

  /// @cond
  // This only gives a short message for a common slip.
  Result<Env> run(const detail::LimitsWithoutUnit&, auto&&...) { return {}; }
  /// @endcond

  /// Whether it has its answer, or has thrown.
  [[nodiscard]] bool finished() const { return !state_ || state_->finished(); }

  /// The best so far, as `Status::unfinished` until it is `finished()`. Throws std::logic_error
  /// after an exception.
  [[nodiscard]] Result<Env> result() const { return claim()->result(); }

  /// The next edge to evaluate. Nothing, if the search is finished or must wait for an edge that is
  /// out. Any number may be out. It starts no thread. Throws std::invalid_argument unless the
  /// algorithm is `speculative`.
  [[nodiscard]] std::optional<EdgeRequest<Env>> ask() { return ask_within(std::nullopt); }

  /// As `ask()`, but it also gives nothing when its time is up, to within one expansion. Each call
  /// makes progress. `waiting()` tells the two cases apart.
  [[nodiscard]] std::optional<EdgeRequest<Env>> ask(std::chrono::duration<double> timeout) {
    return ask_within(timeout);
  }

  /// Whether the last `ask` gave nothing because the search needs an edge that is out, and none has
  /// been told or withdrawn since. To ask again is then of no use.
  [[nodiscard]] bool waiting() const { return !finished() && state_->requests.is_waiting(); }

  /// Gives an edge's outcome, as `evaluate` would return it. Edges may be told in any order. The
  /// search does not wait for those that it no longer needs, and telling one after the end does
  /// nothing. Throws std::invalid_argument, and harms nothing, for an id that is not out in this
  /// search. No id is used twice. It does only a bounded amount of work.
  void tell(std::size_t id, std::optional<detail::SuccessorOf<Env>> outcome) {
    claim()->take_back(id, &outcome);
  }

  /// Takes back an edge whose evaluation was lost. The edge is unknown again, and a later `ask`
  /// gives it under a new id if it is still wanted. Ids are treated as in `tell`.
  void withdraw(std::size_t id) { claim()->take_back(id, nullptr); }

 private:
  friend Planner<Env>;
  using State = detail::SearchState<Env>;

  /// Keeps the state for one call, during which user code may replace or destroy the search.
  struct Claimed {
    std::shared_ptr<State> state;
    detail::Claim claim{state->busy, "gepase: this search is in use; it serves one call at a time"};

    State* operator->() const { return state.get(); }
  };

  explicit Search(std::shared_ptr<State> state) : state_(std::move(state)) {}

  [[nodiscard]] Claimed claim() const {
    if (!state_) throw std::logic_error("gepase: this search has been moved from");
    return {state_};
  }

  std::optional<EdgeRequest<Env>> ask_within(std::optional<std::chrono::duration<double>> timeout) {
    const Claimed state = claim();
    const std::optional<std::size_t> id = state->ask(timeout);
    // If user code has just replaced the search, the edge's references would dangle.
    if (!id || state.state.use_count() == 1) return std::nullopt;
    const auto& request = state->requests[*id];
    return EdgeRequest<Env>{*id, request.state, request.action, request.expensive};
  }

  std::shared_ptr<State> state_;
};

}  // namespace gepase

#include <gepase/detail/basics/end_header.hpp>
