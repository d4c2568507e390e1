/// @file
/// Calls into an environment in one form, whichever overloads and optional members it has.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include <gepase/detail/basics/cost.hpp>
#include <gepase/environment.hpp>

namespace gepase::detail {

/// One of a state's actions.
template <class Env>
struct Edge {
  Edge(const ActionOf<Env>& what, std::uint32_t place, bool slow)
      : action(what), index(place), expensive(slow) {}

  ActionOf<Env> action;
  std::uint32_t index;  ///< Its place in `actions(state)`.
  bool expensive;
};

/// What the search must know of a state before it stores it.
template <class Env>
struct Appraisal {
  CostOf<Env> h;
  bool is_goal;
};

/// Tells apart the states that a coarse `Equal` puts in one bin, as far as `==` can.
template <class Env>
struct Identical {
  EqualOf<Env> equal{};

  bool operator()(const StateOf<Env>& a, const StateOf<Env>& b) const {
    if constexpr (Comparable<StateOf<Env>>) {
      return equal(a, b) && a == b;
    } else {
      return equal(a, b);
    }
  }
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
bool is_expensive(const Env& env, const StateOf<Env>& state, const ActionOf<Env>& action) {
  if constexpr (HasPartitionByEdge<Env>) {
    return env.is_expensive(state, action);
  } else if constexpr (HasPartitionByAction<Env>) {
    return env.is_expensive(action);
  } else {
    return true;
  }
}

/// Replaces the contents of `edges`, whose capacity is what spares an allocation per expansion.
template <class Env>
void list_edges(const Env& env, const StateOf<Env>& state, std::vector<Edge<Env>>& edges) {
  edges.clear();
  std::uint32_t index = 0;
  for (auto&& element : env.actions(state)) {
    const ActionOf<Env>& action = std::forward<decltype(element)>(element);
    edges.emplace_back(action, index++, detail::is_expensive(env, state, action));
  }
}

template <class Env>
ActionOf<Env> action_at(const Env& env, const StateOf<Env>& state, std::uint32_t index) {
  for (auto&& action : env.actions(state)) {
    if (index-- == 0) return std::forward<decltype(action)>(action);
  }
  throw std::logic_error("gepase: actions(state) gave two different sequences for one state");
}

template <class Env>
std::optional<SuccessorOf<Env>> evaluate(const Env& env, const StateOf<Env>& state,
                                         const ActionOf<Env>& action, const Context& context) {
  if constexpr (HasEvaluate<Env, Context>) {
    return env.evaluate(state, action, context);
  } else {
    return env.evaluate(state, action);
  }
}

/// Whether an outcome of `evaluate` is a usable edge. Throws if its cost is negative or NaN.
template <class State, class Cost>
bool is_feasible(const std::optional<Successor<State, Cost>>& outcome) {
  return outcome && checked_cost<Cost>(outcome->cost, "the cost from evaluate") != infinite<Cost>;
}

template <class Env>
CostOf<Env> heuristic(const Env& env, const StateOf<Env>& state) {
  return checked_cost<CostOf<Env>>(env.heuristic(state), "the heuristic");
}

template <class Env>
CostOf<Env> pairwise_heuristic(const Env& env, const StateOf<Env>& from, const StateOf<Env>& to) {
  return checked_cost<CostOf<Env>>(env.pairwise_heuristic(from, to), "the pairwise heuristic");
}

template <class Env>
Appraisal<Env> appraise(const Env& env, const StateOf<Env>& state) {
  return {detail::heuristic(env, state), static_cast<bool>(env.is_goal(state))};
}

}  // namespace gepase::detail
