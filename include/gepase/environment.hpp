/// @file
/// What the planner needs of an environment.
#pragma once
#include <gepase/detail/basics/begin_header.hpp>

#include <gepase/context.hpp>
#include <gepase/detail/user/members.hpp>
#include <gepase/traits.hpp>

namespace gepase {
namespace detail {

/// An `Environment`, except that the caller may evaluate its edges.
template <class Env>
concept Searchable = requires {
  requires DeclaredAndCopyable<StateOf<Env>>;
  requires DeclaredAndCopyable<ActionOf<Env>>;
  requires ValidCost<Env>;
  requires ValidHash<Env>;
  requires ValidEqual<Env>;
  requires HasActions<Env>;
  requires HasHeuristic<Env>;
  requires HasIsGoal<Env>;
  requires ValidPartition<Env>;
  requires ValidPairwiseHeuristic<Env>;
  requires ValidPredict<Env>;
  requires ValidSingleGuide<Env>;
  requires ValidGuideBatch<Env>;
  requires ValidIdentical<Env>;
  requires ValidConsistency<Env>;
  requires ValidExactness<Env>;
};

}  // namespace detail

/// One problem: a world and its goal. Every member is `const` and may be called from several
/// workers at once. docs/environment.md gives the contract of each.
///
/// Required: `State`, `Action`, `actions(s)`, `heuristic(s)`, `is_goal(s)`, and one or both of
/// `evaluate(s, a[, context])` and `evaluate_batch(edges[, context])`. Optional: `Cost`, `Hash`,
/// `Equal`, `Identical`, `is_expensive([s,] a)`, `pairwise_heuristic(from, to)`, `predict(s, a)`,
/// `guide_heuristic(s)`, `guide_heuristic_batch(states, guides)`, `heuristic_is_consistent` and
/// `predict_is_exact`.
template <class Env>
concept Environment = requires {
  requires detail::Searchable<Env>;
  requires detail::HasSingles<Env> ||(detail::HasBatches<Env> && !detail::OffersEvaluate<Env>);
  requires detail::HasBatches<Env> || !detail::OffersEvaluateBatch<Env>;
};

namespace detail {

/// The part of `explain_environment` on `Hash`, `Equal` and `Identical`.
template <class Env>
constexpr bool explain_identity() {
  constexpr bool hash = CallableHash<Env>;
  if constexpr (std::same_as<HashOf<Env>, std::hash<StateOf<Env>>>) {
    static_assert(hash, "gepase: states need std::hash, or a function object type `Hash`");
  } else {
    static_assert(hash, "gepase: `Hash` needs a const operator()(state) that returns std::size_t");
  }
  constexpr bool makes_hash = !hash || ValidHash<Env>;
  static_assert(makes_hash, "gepase: `Hash` must be default-constructible");

  constexpr bool equal = CallableEqual<Env>;
  if constexpr (std::same_as<EqualOf<Env>, std::equal_to<StateOf<Env>>>) {
    static_assert(equal,
                  "gepase: states need operator==, as do their elements, or a function object "
                  "type `Equal`");
  } else {
    static_assert(equal, "gepase: `Equal` needs a const operator()(a, b) that returns bool");
  }
  constexpr bool makes_equal = !equal || ValidEqual<Env>;
  static_assert(makes_equal, "gepase: `Equal` must be default-constructible");

  constexpr bool identical = ValidIdentical<Env>;
  static_assert(identical,
                "gepase: `Identical` must be a public, default-constructible type with a const "
                "operator()(a, b) that returns bool");
  return true;
}

template <class Env, bool has_evaluate>
constexpr bool demand_evaluate() {
  static_assert(has_evaluate,
                "gepase: `evaluate(state, action[, context])` must be const and return "
                "std::optional<gepase::Successor<State, Cost>>. Without it, the environment "
                "needs a const `evaluate_batch(std::span<BatchEdge<State, Action, Cost>>)`");
  return true;
}

/// Repeats `Environment` as assertions that name the member. Each condition is a plain `bool`, so
/// that the compiler prints the message and not the concept's whole expansion. Unless the
/// planner `evaluates` the edges, the environment may leave out both members that do so.
template <class Env, bool evaluates = true>
constexpr bool explain_environment() {
  constexpr bool state = DeclaredAndCopyable<StateOf<Env>>;
  constexpr bool action = DeclaredAndCopyable<ActionOf<Env>>;
  constexpr bool cost = ValidCost<Env>;
  static_assert(state, "gepase: the environment needs a copyable type `State`");
  static_assert(action, "gepase: the environment needs a copyable type `Action`");
  static_assert(cost, "gepase: `Cost` must be a signed integer or floating-point type");
  if constexpr (state && action && cost) {
    static_assert(explain_identity<Env>());
    constexpr bool actions = HasActions<Env>;
    static_assert(actions, "gepase: `actions(state)` must be const and return a range of Action");
    constexpr bool evaluate = SoundEvaluate<Env> || (!evaluates && OmitsEvaluation<Env>);
    constexpr bool other_cost =
        !evaluate && (EvaluatesAnotherCost<Env> || EvaluatesAnotherCost<Env, Context>);
    static_assert(!other_cost,
                  "gepase: `Cost` is not the type of the cost in the returned Successor. Declare "
                  "`using Cost = ...` and return Successor<State, Cost>; both default to double");
    constexpr bool is_explained = evaluate || other_cost;
    static_assert(demand_evaluate<Env, is_explained>());
    constexpr bool batch = !HasSingles<Env> || SoundEvaluateBatch<Env>;
    static_assert(batch,
                  "gepase: `evaluate_batch(edges[, context])` must be const and take a "
                  "std::span<gepase::BatchEdge<State, Action, Cost>>");
    constexpr bool heuristic = HasHeuristic<Env>;
    static_assert(heuristic, "gepase: `heuristic(state)` must be const and return a number");
    constexpr bool is_goal = HasIsGoal<Env>;
    static_assert(is_goal, "gepase: `is_goal(state)` must be const and return bool");
    constexpr bool partition = SoundPartition<Env>;
    static_assert(partition,
                  "gepase: `is_expensive([state,] action)` must be const and return bool");
    constexpr bool pairwise = SoundPairwiseHeuristic<Env>;
    static_assert(pairwise,
                  "gepase: `pairwise_heuristic(from, to)` must be const and return a number");
    constexpr bool predict = SoundPredict<Env> || (other_cost && PredictsAnotherCost<Env>);
    static_assert(predict,
                  "gepase: `predict(state, action)` must be const and return "
                  "std::optional<gepase::Successor<State, Cost>>");
    constexpr bool guide = SoundSingleGuide<Env>;
    static_assert(guide, "gepase: `guide_heuristic(state)` must be const and return a number");
    constexpr bool guide_batch = SoundGuideBatch<Env>;
    static_assert(guide_batch,
                  "gepase: `guide_heuristic_batch(states, guides)` must be const and take a "
                  "std::span<const State> and a std::span<double>");
    constexpr bool consistency = ValidConsistency<Env>;
    static_assert(consistency, "gepase: `heuristic_is_consistent` must be a static constexpr bool");
    constexpr bool exactness = ValidExactness<Env>;
    static_assert(exactness, "gepase: `predict_is_exact` must be a static constexpr bool");
  }
  return true;
}

/// What `explain_environment<Env, false>` let pass. So one mistake gives one error.
template <class Env>
constexpr bool explain_evaluation() {
  if constexpr (Searchable<Env>) static_assert(demand_evaluate<Env, !OmitsEvaluation<Env>>());
  return true;
}

}  // namespace detail
}  // namespace gepase

#include <gepase/detail/basics/end_header.hpp>
