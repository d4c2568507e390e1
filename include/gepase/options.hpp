/// @file
/// How to search (`Options`) and when to give up (`Limits`).
#pragma once
#include <gepase/detail/basics/begin_header.hpp>

#include <chrono>
#include <cstddef>
#include <functional>
#include <optional>
#include <ostream>
#include <stdexcept>
#include <string>

#include <gepase/detail/basics/cost.hpp>
#include <gepase/detail/basics/processors.hpp>
#include <gepase/detail/basics/text.hpp>

namespace gepase {

/// How to search. The first four differ in which edges get a thread of their own.
enum class Algorithm {
  gepase,  ///< w-GePA*SE: expensive edges do; one worker runs a state's cheap edges.
  epase,   ///< w-ePA*SE: every edge does.
  pase,    ///< w-PA*SE: none does; one worker runs all of a state's edges.
  wastar,  ///< Weighted A* on the caller's thread.
  /// Not the paper's: a lazy search, whose look-ahead guesses outcomes to keep workers busy. Its
  /// answer is the same at every thread count. At its best with `predict`.
  speculative,
};

/// The order in which `Algorithm::gepase` takes up work. Both keep the cost bound. A finder
/// follows it only once it has met a cheap edge.
enum class Schedule {
  balanced,    ///< Lets cheap edges go first while expensive ones have had more thread time.
  best_first,  ///< Lowest f first, as in the paper.
};

/// The settings of a `Planner`.
struct Options {
  /// GePA*SE, one of its baselines, or speculative search.
  Algorithm algorithm = Algorithm::gepase;
  /// Threads that evaluate edges, the caller's included: 1 to 4096. By default, the processors that
  /// the process may use.
  std::size_t threads = detail::usable_processors();
  /// w, the inflation of the heuristic, which SBPL and ARA* call ε: finite and at least 1.
  double weight = 1;
  /// The cost bound: finite and at least `weight`. Unset, it is `weight`.
  std::optional<double> epsilon = std::nullopt;
  /// For `Algorithm::gepase`. The baselines keep the paper's order.
  Schedule schedule = Schedule::balanced;
  /// For `Algorithm::speculative`: an expensive edge's time over a cheap one's. Finite and at least
  /// 1. It is given, not measured, so that timing never reaches the answer.
  double expensive_ratio = 30;
  /// The most edges in one call of `evaluate_batch`: 1 to 65,536. Above 1 it needs that member and
  /// `Algorithm::speculative`. It does not change the answer.
  std::size_t batch_size = 1;
};

/// What one `Search` does otherwise than its planner.
struct SearchOptions {
  /// Goes on to better paths, as `Planner::plan_anytime` does.
  bool anytime = false;
  /// Unset, it is the planner's.
  std::optional<double> weight = std::nullopt;
  /// Unset, it is `weight` if that is set, or else the planner's.
  std::optional<double> epsilon = std::nullopt;
};

/// When one query gives up. A member that is unset sets no limit.
struct Limits {
  /// Holds to within one call into the environment, or one poll of `Context::stop_requested()`.
  std::optional<std::chrono::duration<double>> timeout = std::nullopt;
  /// Polled often, by several workers concurrently. One `true` ends the query.
  std::function<bool()> cancel = nullptr;
  /// Edges evaluated. Never exceeded. The running ones finish, and count.
  std::optional<std::size_t> max_evaluations = std::nullopt;
  /// States stored at one time. Never exceeded.
  std::optional<std::size_t> max_states = std::nullopt;
  /// States expanded. Never exceeded.
  std::optional<std::size_t> max_expansions = std::nullopt;
  /// Ends the query as soon as `Result::lower_bound` exceeds it, even if a path is known. At ε
  /// above 1, a solved path may still cost more.
  std::optional<double> max_cost = std::nullopt;
};

/// The enumerator's name.
inline std::string to_string(Algorithm algorithm) {
  return detail::name_of(algorithm, {"gepase", "epase", "pase", "wastar", "speculative"});
}

/// The enumerator's name.
inline std::string to_string(Schedule schedule) {
  return detail::name_of(schedule, {"balanced", "best_first"});
}

/// Writes `to_string(algorithm)`.
inline std::ostream& operator<<(std::ostream& out, Algorithm algorithm) {
  return out << to_string(algorithm);
}

/// Writes `to_string(schedule)`.
inline std::ostream& operator<<(std::ostream& out, Schedule schedule) {
  return out << to_string(schedule);
}

namespace detail {

/// Returns `options`, or throws std::invalid_argument naming the member that is wrong.
inline const Options& validated(const Options& options, bool has_batches) {
  if (options.threads < 1 || options.threads > max_threads) {
    throw std::invalid_argument("gepase: threads must be from 1 to 4096, not " +
                                std::to_string(options.threads));
  }
  if (!is_finite(options.weight) || options.weight < 1) {
    throw std::invalid_argument("gepase: weight must be finite and at least 1, not " +
                                number_text(options.weight));
  }
  if (options.epsilon && (!is_finite(*options.epsilon) || *options.epsilon < options.weight)) {
    throw std::invalid_argument("gepase: epsilon must be finite and at least the weight (" +
                                number_text(options.weight) + "), not " +
                                number_text(*options.epsilon));
  }
  if (!is_finite(options.expensive_ratio) || options.expensive_ratio < 1) {
    throw std::invalid_argument("gepase: expensive_ratio must be finite and at least 1, not " +
                                number_text(options.expensive_ratio));
  }
  if (options.batch_size < 1 || options.batch_size > 65'536) {
    throw std::invalid_argument("gepase: batch_size must be from 1 to 65536, not " +
                                std::to_string(options.batch_size));
  }
  if (options.batch_size > 1 && options.algorithm != Algorithm::speculative) {
    throw std::invalid_argument("gepase: a batch_size above 1 needs Algorithm::speculative");
  }
  if (options.batch_size > 1 && !has_batches) {
    throw std::invalid_argument(
        "gepase: a batch_size above 1 needs the environment's `void evaluate_batch("
        "std::span<gepase::BatchEdge<State, Action, Cost>>) const`");
  }
  return options;
}

/// Returns `limits`, or throws std::invalid_argument naming the member that is NaN.
inline const Limits& validated(const Limits& limits) {
  if (limits.timeout && is_nan(limits.timeout->count())) {
    throw std::invalid_argument("gepase: timeout is NaN");
  }
  if (limits.max_cost && is_nan(*limits.max_cost)) {
    throw std::invalid_argument("gepase: max_cost is NaN");
  }
  return limits;
}

inline std::size_t worker_count(const Options& options) {
  return options.algorithm == Algorithm::wastar ? 1 : options.threads;
}

inline bool is_balanced(const Options& options) {
  return options.algorithm == Algorithm::gepase && options.schedule == Schedule::balanced;
}

inline double epsilon_of(const Options& options) {
  return options.epsilon.value_or(options.weight);
}

}  // namespace detail
}  // namespace gepase

#include <gepase/detail/basics/end_header.hpp>
