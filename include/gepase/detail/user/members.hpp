/// @file
/// One concept for each requirement on an environment.
#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <ranges>
#include <span>
#include <type_traits>

#include <gepase/batch_edge.hpp>
#include <gepase/context.hpp>
#include <gepase/detail/basics/equality.hpp>
#include <gepase/detail/user/names.hpp>
#include <gepase/traits.hpp>

namespace gepase::detail {

template <class T>
concept Number =
    std::is_arithmetic_v<std::remove_cvref_t<T>> && !std::same_as<std::remove_cvref_t<T>, bool>;

template <class R, class Action>
concept RangeOf =
    std::ranges::input_range<R> && std::convertible_to<std::ranges::range_reference_t<R>, Action>;

template <class T>
concept DeclaredAndCopyable = !std::same_as<T, Undeclared> && std::copyable<T>;

template <class Env>
concept ValidCost = std::floating_point<CostOf<Env>> ||
    (std::signed_integral<CostOf<Env>> && sizeof(CostOf<Env>) <= sizeof(std::int64_t));

template <class Env>
concept CallableHash = requires(const HashOf<Env>& hash, const StateOf<Env>& s) {
  { hash(s) } -> std::convertible_to<std::size_t>;
};

template <class Env>
concept ValidHash = CallableHash<Env> && std::default_initializable<HashOf<Env>>;

// std::equal_to accepts any type and fails only when called, hence the separate test of `==`.
template <class Env>
concept CallableEqual = requires(const EqualOf<Env>& equal, const StateOf<Env>& s) {
  requires !std::same_as<EqualOf<Env>, std::equal_to<StateOf<Env>>> || Comparable<StateOf<Env>>;
  { equal(s, s) } -> std::convertible_to<bool>;
};

template <class Env>
concept ValidEqual = CallableEqual<Env> && std::default_initializable<EqualOf<Env>>;

template <class Env>
concept HasIdentical = std::default_initializable<IdenticalOf<Env>> &&
    requires(const IdenticalOf<Env>& identical, const StateOf<Env>& s) {
  { identical(s, s) } -> std::convertible_to<bool>;
};

template <class Env>
concept HasActions = requires(const Env& env, const StateOf<Env>& s) {
  { env.actions(s) } -> RangeOf<ActionOf<Env>>;
};

template <class Env, class... MaybeContext>
concept HasEvaluate = requires(const Env& env, const StateOf<Env>& s, const ActionOf<Env>& a,
                               const MaybeContext&... context) {
  { env.evaluate(s, a, context...) } -> std::convertible_to<std::optional<SuccessorOf<Env>>>;
};

template <class Env>
concept HasSingles = HasEvaluate<Env> || HasEvaluate<Env, Context>;

template <class Env, class... MaybeContext>
concept HasEvaluateBatch = requires(const Env& env, std::span<BatchEdgeOf<Env>> edges,
                                    const MaybeContext&... context) {
  env.evaluate_batch(edges, context...);
};

template <class Env>
concept HasBatches = HasEvaluateBatch<Env> || HasEvaluateBatch<Env, Context>;

template <class Env>
concept HasHeuristic = requires(const Env& env, const StateOf<Env>& s) {
  { env.heuristic(s) } -> Number;
};

template <class Env>
concept HasSingleGuide = requires(const Env& env, const StateOf<Env>& s) {
  { env.guide_heuristic(s) } -> Number;
};

/// No template can deduce a braced list, so this finds only a member that names a const element.
template <class Env>
concept TakesGuidesAsConst = requires(const Env& env, std::span<const StateOf<Env>> states,
                                      const double* first) {
  env.guide_heuristic_batch(states, {first, states.size()});
};

template <class Env>
concept HasGuideBatch =
    !TakesGuidesAsConst<Env> &&
    requires(const Env& env, std::span<const StateOf<Env>> states, std::span<double> guides) {
  env.guide_heuristic_batch(states, guides);
};

template <class Env>
concept HasGuide = HasSingleGuide<Env> || HasGuideBatch<Env>;

template <class Env>
concept HasIsGoal = requires(const Env& env, const StateOf<Env>& s) {
  { env.is_goal(s) } -> std::convertible_to<bool>;
};

template <class Env>
concept HasPartitionByAction = requires(const Env& env, const ActionOf<Env>& a) {
  { env.is_expensive(a) } -> std::convertible_to<bool>;
};

template <class Env>
concept HasPartitionByEdge = requires(const Env& env, const StateOf<Env>& s,
                                      const ActionOf<Env>& a) {
  { env.is_expensive(s, a) } -> std::convertible_to<bool>;
};

template <class Env>
concept HasPartition = HasPartitionByAction<Env> || HasPartitionByEdge<Env>;

template <class Env>
concept HasPairwiseHeuristic = requires(const Env& env, const StateOf<Env>& s) {
  { env.pairwise_heuristic(s, s) } -> Number;
};

template <class Env>
concept HasPredict = requires(const Env& env, const StateOf<Env>& s, const ActionOf<Env>& a) {
  { env.predict(s, a) } -> std::convertible_to<std::optional<SuccessorOf<Env>>>;
};

template <class T>
concept HasConsistency =
    std::same_as<decltype(T::heuristic_is_consistent), const bool> && requires {
  typename std::bool_constant<T::heuristic_is_consistent>;
};

template <class T>
concept HasExactness = std::same_as<decltype(T::predict_is_exact), const bool> && requires {
  typename std::bool_constant<T::predict_is_exact>;
};

/// Names the type of the cost in a `Successor`, optional or not.
template <class State, class Cost>
Cost cost_in(const Successor<State, Cost>&);
template <class State, class Cost>
Cost cost_in(const std::optional<Successor<State, Cost>>&);

template <class Outcome, class Env>
concept HasAnotherCost = requires(Outcome outcome) {
  requires !std::same_as<decltype(detail::cost_in<StateOf<Env>>(outcome)), CostOf<Env>>;
};

template <class Env, class... MaybeContext>
concept EvaluatesAnotherCost = requires(const Env& env, const StateOf<Env>& s,
                                        const ActionOf<Env>& a, const MaybeContext&... context) {
  { env.evaluate(s, a, context...) } -> HasAnotherCost<Env>;
};

template <class Env>
concept PredictsAnotherCost = requires(const Env& env, const StateOf<Env>& s,
                                       const ActionOf<Env>& a) {
  { env.predict(s, a) } -> HasAnotherCost<Env>;
};

// An optional member is either usable or absent. A template may accept only the true arguments, so
// those are tried first.
template <class Env, class State = StateOf<Env>, class Action = ActionOf<Env>>
concept ValidPartition =
    HasPartition<Env> || !(CallsIsExpensive<Env, Action> || CallsIsExpensive<Env, State, Action> ||
                           OffersIsExpensive<Env>);

template <class Env, class State = StateOf<Env>>
concept ValidPairwiseHeuristic = HasPairwiseHeuristic<Env> ||
    !(CallsPairwiseHeuristic<Env, State, State> || OffersPairwiseHeuristic<Env>);

template <class Env>
concept ValidPredict =
    HasPredict<Env> || !(CallsPredict<Env, StateOf<Env>, ActionOf<Env>> || OffersPredict<Env>);

template <class Env>
concept ValidSingleGuide =
    HasSingleGuide<Env> || !(CallsGuide<Env, StateOf<Env>> || OffersGuide<Env>);

template <class Env>
concept ValidGuideBatch = HasGuideBatch<Env> ||
    !(CallsGuideBatch<Env, std::span<StateOf<Env>>, std::span<double>> || OffersGuideBatch<Env>);

/// `mpi::Remote` has `Undeclared` under that name if its environment has none.
template <class T>
concept DeclaresIdentical = NamesIdentical<T> && !requires {
  requires std::same_as<typename T::Identical, Undeclared>;
};

template <class Env>
concept ValidIdentical =
    HasIdentical<Env> || !(DeclaresIdentical<Env> || DeclaresIdentical<EnvTraits<Env>>);

// These also look behind `private`, which may fail to compile, so `Environment` leaves them out.
template <class Env>
concept SoundEvaluate = HasSingles<Env> ||(HasBatches<Env> && !NamesEvaluate<Env>);

template <class Env>
concept SoundEvaluateBatch = HasBatches<Env> ||
    !(CallsEvaluateBatch<Env, std::span<BatchEdgeOf<Env>>> || NamesEvaluateBatch<Env>);

template <class Env>
concept OmitsEvaluation =
    !HasSingles<Env> && !HasBatches<Env> && !NamesEvaluate<Env> && !NamesEvaluateBatch<Env>;

template <class Env>
concept SoundPartition = ValidPartition<Env> &&(HasPartition<Env> || !NamesIsExpensive<Env>);

template <class Env>
concept SoundPairwiseHeuristic = ValidPairwiseHeuristic<Env> &&
    (HasPairwiseHeuristic<Env> || !NamesPairwiseHeuristic<Env>);

template <class Env>
concept SoundPredict = ValidPredict<Env> &&(HasPredict<Env> || !NamesPredict<Env>);

template <class Env>
concept SoundSingleGuide = ValidSingleGuide<Env> &&(HasSingleGuide<Env> || !NamesGuide<Env>);

template <class Env>
concept SoundGuideBatch = ValidGuideBatch<Env> &&(HasGuideBatch<Env> || !NamesGuideBatch<Env>);

template <class Env>
concept ValidConsistency = (HasConsistency<Env> ||
                            !NamesConsistency<Env>)&&(HasConsistency<EnvTraits<Env>> ||
                                                      !NamesConsistency<EnvTraits<Env>>);

template <class Env>
concept ValidExactness = (HasExactness<Env> ||
                          !NamesExactness<Env>)&&(HasExactness<EnvTraits<Env>> ||
                                                  !NamesExactness<EnvTraits<Env>>);

}  // namespace gepase::detail
