/// @file
/// Finds out whether two states that the planner takes for the very same do behave alike.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include <gepase/detail/check/outcomes.hpp>

namespace gepase::detail {

/// Whether `==` or `Identical` fails to tell two `Equal` states apart, though they are not known to
/// be alike.
template <class Env, class State = StateOf<Env>>
bool are_twins(const State& a, const State& b) {
  if constexpr (Fingerprinted<Env>) {
    if (detail::fingerprint(a) == detail::fingerprint(b)) return false;
  }
  return !(HasIdentical<Env> || HasEquality<State>) || detail::is_identical<Env>(a, b);
}

/// How their edges differ, or null. `may_evaluate()` is asked before each pair of evaluations.
template <class Env, class MayEvaluate>
const char* difference_in_edges(const Env& env, const StateOf<Env>& a, const StateOf<Env>& b,
                                MayEvaluate may_evaluate) {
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
    if (!detail::in_one_bin<Env>(one->state, other->state))
      return "an action takes them to different bins";
    if (detail::differ_beyond_rounding(one->cost, other->cost))
      return "an action costs more from one";
  }
  return nullptr;
}

template <class Env>
std::string advice_on_twins(const std::string& difference) {
  if (HasIdentical<Env>) {
    return "Identical says that these states are the same, but " + difference +
           ". Make it compare all that the members read";
  }
  return (HasEquality<StateOf<Env>> && !Opaque<Env>
              ? "== says that these states are the same, but "
              : "these states are Equal and have no ==, but ") +
         difference +
         ". Put the bins in Equal and Hash, and give State an exact operator==, or define "
         "Identical";
}

}  // namespace gepase::detail
