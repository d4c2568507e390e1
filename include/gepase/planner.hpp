/// @file
/// The planner.
#pragma once
#include <gepase/detail/basics/begin_header.hpp>

#include <array>
#include <memory>
#include <optional>
#include <vector>

#include <gepase/detail/driver/rounds.hpp>
#include <gepase/edge_cache.hpp>
#include <gepase/environment.hpp>
#include <gepase/observer.hpp>
#include <gepase/options.hpp>
#include <gepase/result.hpp>
#include <gepase/start.hpp>

namespace gepase {

/// Plans in environments of type `Env`. Its threads start when first needed, last as long as it
/// does and use no CPU while idle. It serves any number of queries, one at a time: a second call
/// during a query throws std::logic_error. Planners are independent of one another.
///
/// Every query borrows its environment and its observer (see observer.hpp). When it returns or
/// throws, no call into either is still running, and the planner is ready again. It throws the
/// first exception from user code unchanged, std::invalid_argument for a negative or NaN cost or
/// heuristic or for a path that needs an exact `==` to replay, and std::overflow_error if it finds
/// no path after a route's cost overflowed `Cost`.
///
/// A query that is out of time leaves the states that it has not yet destroyed to the next query,
/// or to the destructor. A forked child may go on using a planner that was idle at the fork.
template <class Env>
class Planner {
  static_assert(detail::explain_environment<Env>());

 public:
  using State = detail::StateOf<Env>;    ///< From `EnvTraits<Env>`.
  using Action = detail::ActionOf<Env>;  ///< From `EnvTraits<Env>`.
  using Cost = detail::CostOf<Env>;      ///< From `EnvTraits<Env>`.

  /// Throws std::invalid_argument for `threads` outside 1 to 4096, a `weight` or `epsilon` that is
  /// not finite, `weight < 1`, `epsilon < weight`, an `expensive_ratio` below 1 or not finite, or a
  /// `batch_size` that is out of range or that the algorithm or the environment cannot serve.
  explicit Planner(Options options = {})
      : options_(detail::validated(options, detail::HasBatches<Env>)),
        crew_(std::make_unique<detail::Crew>(detail::worker_count(options))) {}

  /// A planner whose queries take outcomes from `cache`, and add to it. It borrows the cache for
  /// its whole life.
  Planner(Options options, EdgeCache<Env>& cache) : Planner(options) { cache_ = &cache; }

  /// The options as they were given.
  [[nodiscard]] const Options& options() const noexcept { return options_; }

  /// Searches from `start`. `Status::solved` means that the path costs at most ε times the
  /// cheapest path to any goal, at every thread count.
  Result<Env> plan(const Env& env, const State& start, const Limits& limits = {}) {
    return plan(env, start, limits, detail::NoObserver{});
  }

  /// `plan`, with an observer.
  template <class Observer>
  Result<Env> plan(const Env& env, const State& start, const Limits& limits, Observer&& observer) {
    return run(env, std::array{Start<State, Cost>{start, 0}}, limits, observer);
  }

  /// `plan` from the best of several starts: a range of states, a range of `Start`s, or a braced
  /// list of `{state, cost}`. Throws std::invalid_argument if there is none, or if a cost is
  /// negative or not finite.
  template <detail::RangeOfStarts<Env> Starts = std::vector<Start<State, Cost>>,
            class Observer = detail::NoObserver>
  Result<Env> plan_from(const Env& env, Starts&& starts, const Limits& limits = {},
                        Observer&& observer = {}) {
    return run(env, starts, limits, observer);
  }

  /// Finds a first path at the planner's w and ε, then better ones as both tighten to 1, and
  /// evaluates no edge twice. After each round it calls `on_improvement(const Result<Env>&)` on
  /// the caller's thread with `Status::improving`; neither cost nor bound ever rises. Returns
  /// `solved` only after a round at w = ε = 1. At a limit it returns that status, with the best
  /// path and the last proven bound.
  template <class Callback, class Observer = detail::NoObserver>
  Result<Env> plan_anytime(const Env& env, const State& start, const Limits& limits,
                           Callback&& on_improvement, Observer&& observer = {}) {
    return run(env, std::array{Start<State, Cost>{start, 0}}, limits, observer, on_improvement);
  }

  /// `plan_anytime` from the best of several starts, which are given as to `plan_from`.
  template <detail::RangeOfStarts<Env> Starts = std::vector<Start<State, Cost>>, class Callback,
            class Observer = detail::NoObserver>
  Result<Env> plan_anytime_from(const Env& env, Starts&& starts, const Limits& limits,
                                Callback&& on_improvement, Observer&& observer = {}) {
    return run(env, starts, limits, observer, on_improvement);
  }

 private:
  /// With a callback, the search is anytime.
  template <class Starts, class Observer, class... Callback>
  Result<Env> run(const Env& env, Starts&& starts, const Limits& limits, Observer& observer,
                  Callback&... on_improvement) {
    static_assert(detail::explain_observer<Observer, Env>());
    if constexpr (Environment<Env>) {
      const detail::Claim claim = detail::Crew::claim(crew_.get());
      detail::CacheState<Env>* const cache = cache_ != nullptr ? &cache_->state_ : nullptr;
      std::optional<detail::Claim> cache_claim;
      if (cache != nullptr) cache_claim.emplace(cache->busy, cache->refusal);
      return detail::Rounds<Env, Observer>(*crew_, cache, env, limits, observer)
          .run(options_, starts, on_improvement...);
    } else {
      return {};  // The class's assertion has failed. Compiling the search would bury its message.
    }
  }

  Options options_;
  std::unique_ptr<detail::Crew> crew_;
  EdgeCache<Env>* cache_ = nullptr;
};

}  // namespace gepase

#include <gepase/detail/basics/end_header.hpp>
