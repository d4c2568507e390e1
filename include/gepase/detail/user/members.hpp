/// @file
/// One concept for each requirement on an environment. `Self` is `const Env`, except where a
/// near miss is looked for.
#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <ranges>
#include <type_traits>

#include <gepase/context.hpp>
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

template <class State>
concept Comparable = requires(const State& a, const State& b) {
  { a == b } -> std::convertible_to<bool>;
};

template <class Env>
concept ValidHash = std::default_initializable<HashOf<Env>> &&
    requires(const HashOf<Env>& hash, const StateOf<Env>& s) {
  { hash(s) } -> std::convertible_to<std::size_t>;
};

// std::equal_to accepts any type and fails only when called, hence the separate test of `==`.
template <class Env>
concept ValidEqual = requires(const EqualOf<Env>& equal, const StateOf<Env>& s) {
  requires std::default_initializable<EqualOf<Env>>;
  requires Comparable<StateOf<Env>> || !std::same_as<EqualOf<Env>, std::equal_to<StateOf<Env>>>;
  { equal(s, s) } -> std::convertible_to<bool>;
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
concept HasHeuristic = requires(const Env& env, const StateOf<Env>& s) {
  { env.heuristic(s) } -> Number;
};

template <class Env>
concept HasIsGoal = requires(const Env& env, const StateOf<Env>& s) {
  { env.is_goal(s) } -> std::convertible_to<bool>;
};

template <class Env, class Self = const Env>
concept HasPartitionByAction = requires(Self& env, const ActionOf<Env>& a) {
  { env.is_expensive(a) } -> std::convertible_to<bool>;
};

template <class Env, class Self = const Env>
concept HasPartitionByEdge = requires(Self& env, const StateOf<Env>& s, const ActionOf<Env>& a) {
  { env.is_expensive(s, a) } -> std::convertible_to<bool>;
};

template <class Env, class Self = const Env>
concept HasPartition = HasPartitionByAction<Env, Self> || HasPartitionByEdge<Env, Self>;

template <class Env, class Self = const Env>
concept HasPairwiseHeuristic = requires(Self& env, const StateOf<Env>& s) {
  { env.pairwise_heuristic(s, s) } -> Number;
};

template <class Env, class Self = const Env>
concept HasPredict = requires(Self& env, const StateOf<Env>& s, const ActionOf<Env>& a) {
  { env.predict(s, a) } -> std::convertible_to<std::optional<SuccessorOf<Env>>>;
};

template <class T>
concept HasConsistency =
    std::same_as<decltype(T::heuristic_is_consistent), const bool> && requires {
  typename std::bool_constant<T::heuristic_is_consistent>;
};

// An optional member is either usable or absent.
template <class Env>
concept ValidPartition = HasPartition<Env> || !(NamesIsExpensive<Env> || HasPartition<Env, Env>);

template <class Env>
concept ValidPairwiseHeuristic =
    HasPairwiseHeuristic<Env> || !(NamesPairwiseHeuristic<Env> || HasPairwiseHeuristic<Env, Env>);

template <class Env>
concept ValidPredict = HasPredict<Env> || !(NamesPredict<Env> || HasPredict<Env, Env>);

template <class Env>
concept ValidConsistency = HasConsistency<Env> || !NamesConsistency<Env>;

}  // namespace gepase::detail
