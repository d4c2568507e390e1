/// @file
/// The planner.
#pragma once
#include <gepase/detail/basics/begin_header.hpp>

#include <array>
#include <memory>
#include <optional>
#include <stdexcept>
#include <vector>

#include <gepase/detail/user/slips.hpp>
#include <gepase/edge_cache.hpp>
#include <gepase/environment.hpp>
#include <gepase/observer.hpp>
#include <gepase/options.hpp>
#include <gepase/result.hpp>
#include <gepase/search.hpp>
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
/// A query that is out of time leaves the states that it has not yet destroyed to later queries,
/// or to the destructor. A forked child may go on using a planner that was idle at the fork.
template <class Env>
class Planner {
  static_assert(detail::explain_environment<Env, false>());

 public:
  using State = detail::StateOf<Env>;    ///< From `EnvTraits<Env>`.
  using Action = detail::ActionOf<Env>;  ///< From `EnvTraits<Env>`.
  using Cost = detail::CostOf<Env>;      ///< From `EnvTraits<Env>`.

  /// Throws std::invalid_argument for `threads` outside 1 to 4096, a `weight` or `epsilon` that is
  /// not finite, `weight < 1`, `epsilon < weight`, an `expensive_ratio` below 1 or not finite, or a
  /// `batch_size` that is out of range or that the algorithm or the environment cannot serve.
  explicit Planner(Options options = {})
      : options_(detail::validated(options, detail::HasBatches<Env>)),
        pool_(std::make_shared<detail::WorkerPool>(detail::worker_count(options))) {}

  /// A planner whose queries take outcomes from `cache`, and add to it. It uses the cache for as
  /// long as both live.
  Planner(Options options, EdgeCache<Env>& cache) : Planner(options) { cache_ = cache.state_; }

  Planner(Planner&&) noexcept = default;             ///< Its searches and its query go on.
  Planner& operator=(Planner&&) noexcept = default;  ///< Likewise.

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

  /// Finds a first path at the planner's w and ε, then better ones, and evaluates no edge twice.
  /// It calls `on_improvement(const Result<Env>&)` on the caller's thread with `Status::improving`:
  /// for each better path, and when a search has proved a bound. Returns `solved` once the path is
  /// proved optimal. At a limit it returns that status, with the best path and its bound.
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

  /// A search from `start` that has not yet begun. It borrows `env`. Throws as the constructor does
  /// for a wrong `weight` or `epsilon`, and std::logic_error if the cache is in use.
  [[nodiscard]] Search<Env> search(const Env& env, const State& start, SearchOptions options = {}) {
    return search_from(env, std::array{Start<State, Cost>{start, 0}}, options);
  }

  /// `search` from the best of several starts, which are given as to `plan_from` and are copied.
  template <detail::RangeOfStarts<Env> Starts = std::vector<Start<State, Cost>>>
  [[nodiscard]] Search<Env> search_from(const Env& env, Starts&& starts,
                                        SearchOptions options = {}) {
    Options own = options_;
    own.weight = options.weight.value_or(own.weight);
    if (options.epsilon || options.weight) own.epsilon = options.epsilon;
    const detail::QuerySettings settings{detail::validated(own, true), options.anytime};
    Search<Env> made(
        std::make_shared<typename Search<Env>::State>(pool(), cache_.lock(), env, settings));
    made.state_->driver.step([&](auto& query) { query.read_starts(starts); });
    return made;
  }

  /// A search would outlive a temporary environment.
  Search<Env> search(const Env&&, const State&, SearchOptions = {}) = delete;
  /// Likewise.
  template <detail::RangeOfStarts<Env> Starts = std::vector<Start<State, Cost>>>
  Search<Env> search_from(const Env&&, Starts&&, SearchOptions = {}) = delete;

  /// @cond
  // These only give a short message for a common slip.
  template <class Other>
  Planner(Options /*options*/, EdgeCache<Other>& /*cache*/) {
    static_assert(detail::never<Other>,
                  "gepase: a Planner<Env> needs an EdgeCache<Env> of the same Env");
  }
  Result<Env> plan(const Env&, const State&, const detail::LimitsWithoutUnit&, auto&&...) {
    return {};
  }
  Result<Env> plan_anytime(const Env&, const State&, const detail::LimitsWithoutUnit&, auto&&...) {
    return {};
  }
  template <class Starts = std::vector<Start<State, Cost>>>
  Result<Env> plan_from(const Env&, Starts&&, const detail::LimitsWithoutUnit&, auto&&...) {
    return {};
  }
  template <class Starts = std::vector<Start<State, Cost>>>
  Result<Env> plan_anytime_from(const Env&, Starts&&, const detail::LimitsWithoutUnit&, auto&&...) {
    return {};
  }
  template <class Unused = void>
  Result<Env> plan_anytime(const Env& /*env*/, const State& /*start*/,
                           const Limits& /*limits*/ = {}) {
    return detail::demand_callback<Unused>(), Result<Env>{};
  }
  template <class Starts = std::vector<Start<State, Cost>>>
  Result<Env> plan_anytime_from(const Env& /*env*/, Starts&& /*starts*/,
                                const Limits& /*limits*/ = {}) {
    return detail::demand_callback<Starts>(), Result<Env>{};
  }
  /// @endcond

 private:
  [[nodiscard]] const std::shared_ptr<detail::WorkerPool>& pool() const {
    if (!pool_) throw std::logic_error("gepase: this planner has been moved from");
    return pool_;
  }

  /// One run of a query that is then thrown away. With a callback, the search is anytime.
  template <class Starts, class Observer, class... Callback>
  Result<Env> run(const Env& env, Starts&& starts, const Limits& limits, Observer& observer,
                  Callback&... on_improvement) {
    static_assert(detail::explain_evaluation<Env>());
    if constexpr (Environment<Env>) {
      // User code may replace or destroy this planner, so the query holds all that it needs.
      const std::shared_ptr<detail::WorkerPool> workers = pool();
      const detail::Claim claim = workers->claim();
      detail::StopSignal stop(limits, false);
      detail::Driver<Env> driver(workers, cache_.lock(), env,
                                 {options_, sizeof...(Callback) > 0, true});
      detail::Query<Env>& query = *driver.query();
      query.set_aborts(stop.aborter());
      return driver.run(
          stop, limits, detail::Hooks<Env>::of(observer),
          [&]([[maybe_unused]] const Result<Env>& best) {
            (static_cast<void>(on_improvement(best)), ...);
          },
          [&] { query.read_starts(starts); });
    } else {
      return {};  // An assertion has failed. Compiling the search would bury its message.
    }
  }

  Options options_;
  std::shared_ptr<detail::WorkerPool> pool_;  ///< With its searches, which may be destroyed later.
  std::weak_ptr<detail::CacheState<Env>> cache_;
};

}  // namespace gepase

#include <gepase/detail/basics/end_header.hpp>
