/// @file
/// How to search (`Options`) and when to give up (`Limits`).
#pragma once
#include <gepase/detail/basics/begin_header.hpp>

#include <chrono>
#include <cmath>
#include <cstddef>
#include <functional>
#include <optional>
#include <ostream>
#include <stdexcept>
#include <string>

#include <gepase/detail/basics/processors.hpp>
#include <gepase/detail/basics/text.hpp>

namespace gepase {

/// Which edges get a thread of their own.
enum class Algorithm {
  gepase,  ///< w-GePA*SE: expensive edges do; a state's cheap edges run as one batch.
  epase,   ///< w-ePA*SE: every edge does.
  pase,    ///< w-PA*SE: none does; all of a state's edges run as one batch.
  wastar,  ///< Weighted A* on the caller's thread.
};

/// The order in which `Algorithm::gepase` takes up work. Both keep the cost bound.
enum class Schedule {
  balanced,    ///< Lets cheap edges go first while expensive ones have had more thread time.
  best_first,  ///< Lowest f first, as in the paper.
};

/// The settings of a `Planner`.
struct Options {
  /// GePA*SE or one of its baselines.
  Algorithm algorithm = Algorithm::gepase;
  /// Threads that evaluate edges, the caller's included: 1 to 4096.
  std::size_t threads = detail::usable_processors();
  /// w, the inflation of the heuristic: finite and at least 1.
  double weight = 1;
  /// The cost bound: finite and at least `weight`. Unset, it is `weight`.
  std::optional<double> epsilon = std::nullopt;
  /// Ignored by the baselines, which keep the paper's order.
  Schedule schedule = Schedule::balanced;
};

/// When one query gives up. A member that is unset sets no limit.
struct Limits {
  /// Holds to within one evaluation, or one poll of `Context::stop_requested()`.
  std::optional<std::chrono::duration<double>> timeout = std::nullopt;
  /// Polled often and from any worker, also at once. One `true` ends the query.
  std::function<bool()> cancel = nullptr;
  /// Calls of `evaluate`. Never exceeded.
  std::optional<std::size_t> max_evaluations = std::nullopt;
  /// States stored at one time. Never exceeded.
  std::optional<std::size_t> max_states = std::nullopt;
};

/// The enumerator's name.
inline std::string to_string(Algorithm algorithm) {
  return detail::name_of(algorithm, {"gepase", "epase", "pase", "wastar"});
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
inline const Options& validated(const Options& options) {
  if (options.threads < 1 || options.threads > max_threads) {
    throw std::invalid_argument("gepase: threads must be from 1 to 4096, not " +
                                std::to_string(options.threads));
  }
  if (!std::isfinite(options.weight) || options.weight < 1) {
    throw std::invalid_argument("gepase: weight must be finite and at least 1, not " +
                                number_text(options.weight));
  }
  if (options.epsilon && (!std::isfinite(*options.epsilon) || *options.epsilon < options.weight)) {
    throw std::invalid_argument("gepase: epsilon must be finite and at least the weight (" +
                                number_text(options.weight) + "), not " +
                                number_text(*options.epsilon));
  }
  return options;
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
