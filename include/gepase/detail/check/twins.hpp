/// @file
/// Finds out whether two states that the planner takes for the very same do behave alike.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include <gepase/detail/user/calls.hpp>

namespace gepase::detail {

/// Whether `==` fails to tell two `Equal` states apart, though they are not known to be alike.
template <class Env, class State = StateOf<Env>>
bool are_twins(const State& a, const State& b) {
  if constexpr (Fingerprinted<State>) {
    if (detail::fingerprint(a) == detail::fingerprint(b)) return false;
  }
  return !(HasIdentical<Env> || HasEquality<State>) || detail::is_identical<Env>(a, b);
}

/// How their edges differ, or null. `may_evaluate()` is asked before each pair of evaluations, and
/// `differ(cost, cost)` allows for rounding.
template <class Env, class MayEvaluate, class Differ>
const char* difference_in_edges(const Env& env, const StateOf<Env>& a, const StateOf<Env>& b,
                                MayEvaluate may_evaluate, Differ differ) {
  std::vector<Edge<Env>> from_a;
  std::vector<Edge<Env>> from_b;
  detail::list_edges(env, a, from_a);
  detail::list_edges(env, b, from_b);
  if (from_a.size() != from_b.size()) return "they have different numbers of actions";
  for (std::size_t at = 0; at < from_a.size() && may_evaluate(); ++at) {
    const auto one = detail::evaluate(env, a, from_a[at].action, Context{});
    const auto other = detail::evaluate(env, b, from_b[at].action, Context{});
    if (detail::is_feasible(one) != detail::is_feasible(other)) {
      return "an action is feasible from only one";
    }
    if (!detail::is_feasible(one)) continue;
    if (!EqualOf<Env>{}(one->state, other->state)) return "an action takes them to different bins";
    if (differ(one->cost, other->cost)) return "an action costs more from one";
  }
  return nullptr;
}

template <class State>
std::string advice_on_twins(const std::string& difference) {
  return (HasEquality<State> ? "== says that these states are the same, but "
                             : "these states are Equal and have no ==, but ") +
         difference + ". Put the bins in Equal and Hash, and give State an exact operator==";
}

}  // namespace gepase::detail
