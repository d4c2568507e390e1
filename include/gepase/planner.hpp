/// @file
/// The planner.
#pragma once
#include <gepase/detail/basics/begin_header.hpp>

#include <atomic>
#include <memory>
#include <span>
#include <stdexcept>
#include <type_traits>
#include <vector>

#include <gepase/detail/driver/anytime.hpp>
#include <gepase/detail/driver/query.hpp>
#include <gepase/environment.hpp>
#include <gepase/observer.hpp>
#include <gepase/options.hpp>
#include <gepase/result.hpp>
#include <gepase/start.hpp>

namespace gepase {
namespace detail {

/// A planner's threads, which serve one query at a time.
class Crew {
 public:
  /// Holds the crew for one query.
  class Claim {
   public:
    explicit Claim(Crew* crew) : crew_(crew) {
      if (crew == nullptr) throw std::logic_error("gepase: this planner has been moved from");
      if (crew->busy_.exchange(true)) {
        throw std::logic_error(
            "gepase: this planner is in a query; a second needs its own planner");
      }
    }
    Claim(const Claim&) = delete;
    Claim& operator=(const Claim&) = delete;
    ~Claim() { crew_->busy_ = false; }

    [[nodiscard]] ThreadPool& pool() const { return crew_->pool_; }

   private:
    Crew* crew_;
  };

  explicit Crew(std::size_t size) : pool_(size) {}

 private:
  ThreadPool pool_;
  std::atomic<bool> busy_ = false;
};

}  // namespace detail

/// Plans in environments of type `Env`. Its threads start when first needed, last as long as it
/// does and use no CPU while idle. It serves any number of queries, one at a time: a second call
/// during a query throws std::logic_error. Planners are independent of one another.
///
/// Every query borrows its environment and its observer (see observer.hpp). When it returns or
/// throws, no call into either is still running, and the planner is ready again. It throws the
/// first exception from user code unchanged, std::invalid_argument for a negative or NaN cost or
/// heuristic, and std::overflow_error if it finds no path after a route's cost overflowed `Cost`.
template <class Env>
class Planner {
  static_assert(detail::explain_environment<Env>());

 public:
  using State = detail::StateOf<Env>;    ///< From `EnvTraits<Env>`.
  using Action = detail::ActionOf<Env>;  ///< From `EnvTraits<Env>`.
  using Cost = detail::CostOf<Env>;      ///< From `EnvTraits<Env>`.

  /// Throws std::invalid_argument for `threads` outside 1 to 4096, a `weight` or `epsilon` that is
  /// not finite, `weight < 1` or `epsilon < weight`.
  explicit Planner(Options options = {})
      : options_(detail::validated(options)),
        crew_(std::make_unique<detail::Crew>(detail::worker_count(options))) {}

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
    const Start<State, Cost> only{start, 0};
    return run(env, {&only, 1}, limits, observer);
  }

  /// `plan` from the best of several starts: a range of states, a range of `Start`s, or a braced
  /// list of `{state, cost}`. Throws std::invalid_argument if there is none, or if a cost is
  /// negative or not finite.
  template <detail::RangeOfStarts<Env> Starts = std::vector<Start<State, Cost>>,
            class Observer = detail::NoObserver>
  Result<Env> plan_from(const Env& env, Starts&& starts, const Limits& limits = {},
                        Observer&& observer = {}) {
    return run(env, detail::collect_starts<Env>(starts), limits, observer);
  }

  /// Finds a first path at the planner's w and ε, then better ones as both tighten to 1, and
  /// evaluates no edge twice. After each round it calls `on_improvement(const Result<Env>&)` on
  /// the caller's thread with `Status::improving`; neither cost nor bound ever rises. Returns
  /// `solved` only after a round at w = ε = 1. At a limit it returns that status, with the best
  /// path and the last proven bound.
  template <class Callback, class Observer = detail::NoObserver>
  Result<Env> plan_anytime(const Env& env, const State& start, const Limits& limits,
                           Callback&& on_improvement, Observer&& observer = {}) {
    const Start<State, Cost> only{start, 0};
    return run(env, {&only, 1}, limits, observer, on_improvement);
  }

  /// `plan_anytime` from the best of several starts, which are given as to `plan_from`.
  template <detail::RangeOfStarts<Env> Starts = std::vector<Start<State, Cost>>, class Callback,
            class Observer = detail::NoObserver>
  Result<Env> plan_anytime_from(const Env& env, Starts&& starts, const Limits& limits,
                                Callback&& on_improvement, Observer&& observer = {}) {
    return run(env, detail::collect_starts<Env>(starts), limits, observer, on_improvement);
  }

 private:
  /// With a callback, the search is anytime.
  template <class Observer, class... Callback>
  Result<Env> run(const Env& env, std::span<const Start<State, Cost>> starts, const Limits& limits,
                  Observer& observer, Callback&... on_improvement) {
    static_assert(detail::explain_observer<Observer, Env>());
    if constexpr (Environment<Env>) {
      constexpr bool anytime = sizeof...(Callback) > 0;
      using Memory = std::conditional_t<anytime, detail::EdgeMemory<Env>, detail::NoMemory>;
      const detail::Crew::Claim claim(crew_.get());
      detail::Query<Env, Observer, Memory> query(claim.pool(), options_, env, starts, limits,
                                                 observer);
      if constexpr (anytime) {
        return detail::run_anytime(query, options_, on_improvement...);
      } else {
        return query.run_round(options_, std::nullopt, true);
      }
    } else {
      return {};  // The class's assertion has failed. Compiling the search would bury its message.
    }
  }

  Options options_;
  std::unique_ptr<detail::Crew> crew_;
};

}  // namespace gepase

#include <gepase/detail/basics/end_header.hpp>
