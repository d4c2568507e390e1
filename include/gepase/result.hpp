/// @file
/// What a query returns.
#pragma once
#include <gepase/detail/basics/begin_header.hpp>

#include <chrono>
#include <cstddef>
#include <limits>
#include <optional>
#include <ostream>
#include <string>
#include <vector>

#include <gepase/detail/basics/text.hpp>
#include <gepase/traits.hpp>

namespace gepase {

/// Why a search stopped.
enum class Status {
  solved,            ///< There is a path, and it costs at most ε times the optimum.
  no_path,           ///< No goal can be reached.
  timeout,           ///< `Limits::timeout` passed.
  cancelled,         ///< `Limits::cancel` returned true.
  evaluation_limit,  ///< The search needed more than `Limits::max_evaluations`.
  state_limit,       ///< The search needed more than `Limits::max_states`.
  improving,         ///< An anytime search has improved. Only its callback sees this.
  expansion_limit,   ///< The search needed more than `Limits::max_expansions`.
  cost_limit,        ///< Every path costs more than `Limits::max_cost`.
  unfinished,        ///< A `Search` has not yet come to its end. Only its `result()` says this.
};

/// Another name for `Status`, for programs that include Xlib, which makes that word a macro.
using SearchStatus = Status;

/// The enumerator's name.
inline std::string to_string(Status status) {
  return detail::name_of(
      status, {"solved", "no_path", "timeout", "cancelled", "evaluation_limit", "state_limit",
               "improving", "expansion_limit", "cost_limit", "unfinished"});
}

/// Writes `to_string(status)`.
inline std::ostream& operator<<(std::ostream& out, Status status) {
  return out << to_string(status);
}

/// The work of one query. Edges are classed by `is_expensive` under every algorithm. Times are
/// summed over the workers; where evaluations take under about 0.2 µs, they come from a sample.
struct Stats {
  std::size_t expansions = 0;                       ///< States expanded.
  std::size_t evaluations = 0;                      ///< Edges evaluated, alone or in a batch.
  std::size_t cheap_evaluations = 0;                ///< Those on cheap edges.
  std::size_t expensive_evaluations = 0;            ///< Those on expensive edges.
  std::size_t skipped_edges = 0;                    ///< Evaluations that `predict` saved.
  std::size_t states = 0;                           ///< The most states stored at one time.
  std::chrono::duration<double> cheap_time{0};      ///< In `evaluate`, on cheap edges.
  std::chrono::duration<double> expensive_time{0};  ///< In `evaluate`, on expensive edges.
  std::chrono::duration<double> elapsed{0};         ///< Wall-clock time of the query.
  std::size_t remembered_edges = 0;                 ///< Of earlier queries, taken from the cache.
  std::size_t batches = 0;                          ///< Calls of `evaluate_batch`.
  std::size_t guided_evaluations = 0;               ///< Those for the finders, not the proof.
  std::size_t guide_batches = 0;                    ///< Calls of `guide_heuristic_batch`.
  std::chrono::duration<double> guide_time{0};      ///< In either form of the guide.
  /// Edges that contradict a `predict` that is meant to be exact. From the first, the query takes
  /// it as rough.
  std::size_t mispredictions = 0;
  /// Edges that contradict a heuristic that is meant to be consistent. From the first, there is no
  /// bound.
  std::size_t inconsistent_edges = 0;
};

/// A route from a start. `states[i + 1]` and `costs[i]` are exactly what
/// `evaluate(states[i], actions[i])` returned.
template <class Env>
struct Path {
  std::vector<detail::StateOf<Env>> states{};    ///< Both ends included.
  std::vector<detail::ActionOf<Env>> actions{};  ///< One fewer than `states`.
  std::vector<detail::CostOf<Env>> costs{};      ///< Of each action.
  detail::CostOf<Env> cost{};                    ///< Their sum, plus the start's initial cost.
};

/// The answer to a query. It does not convert to `bool`: test `path` or `status`.
template <class Env>
struct Result {
  /// Why the search stopped.
  Status status = Status::no_path;
  /// Reaches a goal. May be set though a limit ended the search.
  std::optional<Path<Env>> path = std::nullopt;
  /// Set whenever `path` is not: to the state with the lowest guide, then the lowest heuristic,
  /// then the lowest cost.
  std::optional<Path<Env>> closest = std::nullopt;
  /// `path->cost <= bound * optimum`: the tightest that is proved, or else infinity.
  double bound = std::numeric_limits<double>::infinity();
  /// The work done.
  Stats stats{};
  /// No path costs less. It is infinity with `no_path`. Within a search it falls only if an edge
  /// contradicts `predict` or the heuristic.
  double lower_bound = 0;
};

}  // namespace gepase

#include <gepase/detail/basics/end_header.hpp>
