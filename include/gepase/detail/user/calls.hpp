/// @file
/// Calls into an environment in one form, whichever overloads and optional members it has.
#pragma once

#include <algorithm>
#include <cstdint>
#include <exception>
#include <memory>
#include <new>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <gepase/detail/basics/cost.hpp>
#include <gepase/detail/basics/edge_class.hpp>
#include <gepase/detail/user/identity.hpp>
#include <gepase/environment.hpp>

namespace gepase::detail {

/// One of a state's actions.
template <class Env>
struct Edge {
  Edge(const ActionOf<Env>& what, std::uint32_t at, EdgeClass its_class)
      : action(what), index(at), kind(its_class) {}

  [[nodiscard]] bool is_expensive() const { return kind == EdgeClass::expensive; }

  ActionOf<Env> action;
  std::uint32_t index;  ///< In `actions(state)`.
  EdgeClass kind;
};

/// What the search must know of a state before it stores it.
template <class Env>
struct Estimate {
  CostOf<Env> h;
  bool is_goal;
  CostOf<Env> guide = 0;
};

template <class Env>
constexpr bool declares_consistent_heuristic() {
  if constexpr (HasConsistency<EnvTraits<Env>>) {
    return EnvTraits<Env>::heuristic_is_consistent;
  } else if constexpr (HasConsistency<Env>) {
    return Env::heuristic_is_consistent;
  } else {
    return true;
  }
}

template <class Env>
constexpr bool declares_exact_predict() {
  if constexpr (HasExactness<EnvTraits<Env>>) {
    return EnvTraits<Env>::predict_is_exact;
  } else if constexpr (HasExactness<Env>) {
    return Env::predict_is_exact;
  } else {
    return true;
  }
}

template <class Env>
bool is_expensive(const Env& env, const StateOf<Env>& state, const ActionOf<Env>& action) {
  if constexpr (HasPartitionByEdge<Env>) {
    return env.is_expensive(state, action);
  } else if constexpr (HasPartitionByAction<Env>) {
    return env.is_expensive(action);
  } else {
    return true;
  }
}

template <class Env>
EdgeClass class_of(const Env& env, const StateOf<Env>& state, const ActionOf<Env>& action) {
  return detail::is_expensive(env, state, action) ? EdgeClass::expensive : EdgeClass::cheap;
}

struct NeverStops {
  bool operator()() const { return false; }
};

/// Replaces the contents of `edges`, whose capacity is what spares an allocation per expansion.
/// Gives up if `stops()`, which is asked between calls into the environment.
template <class Env, class Stops = NeverStops>
void list_edges(const Env& env, const StateOf<Env>& state, std::vector<Edge<Env>>& edges,
                Stops stops = {}) {
  edges.clear();
  std::uint32_t index = 0;
  for (auto&& element : env.actions(state)) {
    if (stops()) return;
    const ActionOf<Env>& action = std::forward<decltype(element)>(element);
    edges.emplace_back(action, index++, detail::class_of(env, state, action));
  }
}

template <class Env>
void evaluate_batch(const Env& env, std::span<BatchEdgeOf<Env>> edges, const Context& context) {
  if constexpr (HasEvaluateBatch<Env, Context>) {
    env.evaluate_batch(edges, context);
  } else {
    env.evaluate_batch(edges);
  }
}

/// A batch of one edge.
template <class Env>
std::optional<SuccessorOf<Env>> evaluate_alone(const Env& env, const StateOf<Env>& state,
                                               const ActionOf<Env>& action,
                                               const Context& context) {
  BatchEdgeOf<Env> edge{state, action};
  detail::evaluate_batch(env, {std::addressof(edge), 1}, context);
  return std::move(edge.outcome);
}

template <class Env>
std::optional<SuccessorOf<Env>> evaluate(const Env& env, const StateOf<Env>& state,
                                         const ActionOf<Env>& action, const Context& context) {
  if constexpr (HasEvaluate<Env, Context>) {
    return env.evaluate(state, action, context);
  } else if constexpr (HasEvaluate<Env>) {
    return env.evaluate(state, action);
  } else {
    return detail::evaluate_alone(env, state, action, context);
  }
}

/// One call into the environment, which sets the outcomes. Unless it `is_batch`, there is one edge.
template <class Env>
inline void evaluate_edges(const Env& env, std::span<BatchEdgeOf<Env>> edges,
                           [[maybe_unused]] bool is_batch, const Context& context) {
  if constexpr (HasBatches<Env>) {
    if (is_batch) return detail::evaluate_batch(env, edges, context);
  }
  BatchEdgeOf<Env>& edge = edges.front();
  // Member by member: copying the whole would stall on the writes that have just made it.
  if (auto given = detail::evaluate(env, edge.state, edge.action, context)) {
    edge.outcome.emplace(SuccessorOf<Env>{std::move(given->state), given->cost});
  }
}

/// Whether an outcome of `evaluate` is a usable edge. Throws if its cost is negative or NaN.
template <class State, class Cost>
inline bool is_feasible(const std::optional<Successor<State, Cost>>& outcome) {
  return outcome &&
         !detail::is_infinite(checked_cost<Cost>(outcome->cost, "the cost from evaluate"));
}

/// Unset if there is no prediction. An infinite cost says that the edge is infeasible.
template <class Env>
std::optional<SuccessorOf<Env>> predict([[maybe_unused]] const Env& env,
                                        [[maybe_unused]] const StateOf<Env>& state,
                                        [[maybe_unused]] const ActionOf<Env>& action) {
  if constexpr (HasPredict<Env>) {
    std::optional<SuccessorOf<Env>> guess = env.predict(state, action);
    if (guess) checked_cost<CostOf<Env>>(guess->cost, "the cost from predict");
    return guess;
  } else {
    return std::nullopt;
  }
}

template <class Env>
CostOf<Env> heuristic(const Env& env, const StateOf<Env>& state) {
  if constexpr (declares_consistent_heuristic<Env>()) {
    return checked_cost<CostOf<Env>>(env.heuristic(state), "the heuristic");
  } else {
    return checked_guide<CostOf<Env>>(env.heuristic(state), "the heuristic");
  }
}

template <class Env>
CostOf<Env> pairwise_heuristic(const Env& env, const StateOf<Env>& from, const StateOf<Env>& to) {
  return checked_cost<CostOf<Env>>(env.pairwise_heuristic(from, to), "the pairwise heuristic");
}

/// A lower bound on the cost between two states whose heuristics are known.
template <class Env>
CostOf<Env> least_cost(const Env& env, const StateOf<Env>& from, CostOf<Env> from_h,
                       const StateOf<Env>& to, CostOf<Env> to_h) {
  if constexpr (HasPairwiseHeuristic<Env>) {
    return detail::pairwise_heuristic(env, from, to);
  } else {
    if (detail::is_infinite(to_h)) return 0;
    if (detail::is_infinite(from_h)) return from_h;
    const CostOf<Env> rest = std::max(to_h, CostOf<Env>{0});
    return from_h > rest ? static_cast<CostOf<Env>>(from_h - rest) : CostOf<Env>{0};
  }
}

/// Meaningless if it `stops()` between its two calls.
template <class Env, class Stops = NeverStops>
Estimate<Env> estimate_of(const Env& env, const StateOf<Env>& state, Stops stops = {}) {
  const CostOf<Env> h = detail::heuristic(env, state);
  return {h, !stops() && static_cast<bool>(env.is_goal(state))};
}

/// Call in a handler. Returns the exception, which may turn out to be nobody's fault. A lack of
/// memory is never such, so that goes on its way.
inline std::exception_ptr hold_back() {
  try {
    throw;
  } catch (const std::bad_alloc&) {
    throw;
  } catch (...) {
    return std::current_exception();
  }
}

/// Runs `call()`, which asks user code about a state that only `predict` gave and changes nothing
/// if it throws. Returns its error if it fails, as a table does in a wall. It is tried twice,
/// because an error that comes only once must not change the answer.
template <class Call>
std::exception_ptr error_on_prediction(Call call) {
  for (bool is_last = false;; is_last = true) {
    try {
      call();
      return nullptr;
    } catch (...) {
      if (std::exception_ptr error = hold_back(); is_last) return error;
    }
  }
}

}  // namespace gepase::detail
