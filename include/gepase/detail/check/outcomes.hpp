/// @file
/// Holds an edge's outcome against its repeat and its prediction.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <gepase/detail/basics/rounding.hpp>
#include <gepase/detail/check/findings.hpp>
#include <gepase/detail/user/calls.hpp>

namespace gepase::detail {

template <class Env>
bool equals_itself(const StateOf<Env>& state) {
  return EqualOf<Env>{}(state, state);
}

/// Two states that equal nothing count as in one bin: that is a fault of its own.
template <class Env>
bool in_one_bin(const StateOf<Env>& a, const StateOf<Env>& b) {
  return EqualOf<Env>{}(a, b) || !(detail::equals_itself<Env>(a) || detail::equals_itself<Env>(b));
}

/// `Equal`, but not identical.
template <class Env>
bool is_beside(const StateOf<Env>& a, const StateOf<Env>& b) {
  return EqualOf<Env>{}(a, b) && detail::identity_of<Env>(a, b) == Identity::different;
}

/// Ends a message on two states for which `is_beside` holds.
template <class Env>
std::string equal_but_not_identical() {
  const std::string verdict = "Equal, but not identical: ";
  if (HasIdentical<Env>) return verdict + "Identical is false";
  const char* cause = "their bytes differ";
  if (FollowsPointers<Env> && holds_pointer<StateOf<Env>>()) {
    cause = "what they hold or point to differs";
  } else if (FollowsPointers<Env> && HasEquality<StateOf<Env>>) {
    cause = "== is false, or their bytes differ";
  }
  return verdict + cause +
         ". If they differ only in something that no member reads, such as an address, define "
         "Identical";
}

/// How two outcomes of one edge differ, or nothing.
template <class Env>
std::string difference_of(const std::optional<SuccessorOf<Env>>& first,
                          const std::optional<SuccessorOf<Env>>& second) {
  const bool is_feasible = detail::is_feasible(first);
  if (is_feasible != detail::is_feasible(second)) return "once feasible and once not";
  if (!is_feasible) return "";
  if (!detail::in_one_bin<Env>(first->state, second->state)) {
    return !FollowsPointers<Env> && holds_pointer<StateOf<Env>>()
               ? "two successors. Without an Equal and a Hash, pointers are compared by address"
               : "two successors";
  }
  if (!detail::differ_beyond_rounding(first->cost, second->cost)) return "";
  return "the costs " + detail::in_full(first->cost) + " and " + detail::in_full(second->cost);
}

/// Returns whether the two are alike.
template <class Env>
bool check_repeat(const StateOf<Env>& source, const ActionOf<Env>& action,
                  const std::optional<SuccessorOf<Env>>& first,
                  const std::optional<SuccessorOf<Env>>& second, EnvironmentReport<Env>& report) {
  if (const std::string how = detail::difference_of<Env>(first, second); !how.empty()) {
    std::vector<StateOf<Env>> states = {source};
    for (const auto* outcome : {&first, &second}) {
      if (detail::is_feasible(*outcome)) states.push_back((*outcome)->state);
    }
    detail::add_finding(report, Fault::unrepeatable_evaluate, std::move(states),
                        std::addressof(action), "evaluate gave two answers for one edge: " + how);
    return false;
  }
  if (!detail::is_feasible(first) || !detail::is_beside<Env>(first->state, second->state))
    return true;
  detail::add_finding(report, Fault::inexact_repeat, {source, first->state, second->state},
                      std::addressof(action),
                      "evaluate gave two states for one edge, so the planner cannot reuse their "
                      "edges. They are " +
                          detail::equal_but_not_identical<Env>());
  return false;
}

/// No prediction can match an edge exactly unless it `repeats`.
template <HasPredict Env>
void check_prediction(const Env& env, const StateOf<Env>& source, const ActionOf<Env>& action,
                      const SuccessorOf<Env>& actual, bool repeats,
                      EnvironmentReport<Env>& report) {
  const std::optional<SuccessorOf<Env>> guess = detail::predict(env, source, action);
  if (!guess) return;
  ++report.predictions;
  const auto note = [&](Fault fault, std::string message) {
    if (fault == Fault::wrong_prediction) ++report.mispredictions;
    if (!declares_exact_predict<Env>()) return;
    if (fault == Fault::wrong_prediction) {
      message += ". If it is only a rough model, declare predict_is_exact = false";
    }
    detail::add_finding(report, fault, {source, guess->state, actual.state}, std::addressof(action),
                        std::move(message));
  };
  if (!detail::in_one_bin<Env>(guess->state, actual.state)) {
    note(Fault::wrong_prediction, "predict gives another state than evaluate does");
  } else if (detail::exceeds(guess->cost, actual.cost)) {
    note(Fault::wrong_prediction, "predict says that an edge costs at least " +
                                      detail::cost_text(guess->cost) + ", but it costs " +
                                      detail::cost_text(actual.cost));
  } else if (repeats && detail::is_beside<Env>(guess->state, actual.state)) {
    note(Fault::inexact_prediction,
         "predict misses the state from evaluate, so speculative search guesses in vain. Compute "
         "both with one function. They are " +
             detail::equal_but_not_identical<Env>());
  }
}

}  // namespace gepase::detail
