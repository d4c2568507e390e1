/// @file
/// What an environment's `evaluate_batch` is given.
#pragma once

#include <gepase/detail/basics/begin_header.hpp>

#include <optional>

#include <gepase/traits.hpp>

namespace gepase {

/// One edge of a call of `evaluate_batch(std::span<BatchEdge<State, Action, Cost>>[, context])`.
/// It is valid only during that call. docs/batches.md is the guide.
template <class State, class Action, class Cost = double>
struct BatchEdge {
  const State& state;    ///< The source. It may be a predicted state that cannot be reached.
  const Action& action;  ///< One of that state's actions.
  /// What `evaluate` would return. It is unset on entry. Left unset, the edge is infeasible.
  std::optional<Successor<State, Cost>> outcome = std::nullopt;
};

namespace detail {

template <class Env>
using BatchEdgeOf = BatchEdge<StateOf<Env>, ActionOf<Env>, CostOf<Env>>;

}  // namespace detail
}  // namespace gepase

#include <gepase/detail/basics/end_header.hpp>
