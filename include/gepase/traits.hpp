/// @file
/// The types of an environment.
#pragma once
#include <gepase/detail/basics/begin_header.hpp>

#include <gepase/detail/basics/equality.hpp>
#include <gepase/detail/basics/hash.hpp>

namespace gepase {

/// The outcome of a feasible edge. An infinite cost (for integers, the type's maximum) marks the
/// edge infeasible after all.
template <class State, class Cost = double>
struct Successor {
  State state;  ///< Where the action leads.
  Cost cost;    ///< Neither negative nor NaN.
};

namespace detail {

/// Stands in for an undeclared `State` or `Action`, so that the one error is the one that names it.
/// Also for an undeclared `Identical`, which is no error.
struct Undeclared {};

template <template <class> class Name, class T, class Default>
struct NestedOr {
  using Type = Default;
};
template <template <class> class Name, class T, class Default>
requires requires { typename Name<T>; }
struct NestedOr<Name, T, Default> {
  using Type = Name<T>;
};

template <class T>
using NestedState = typename T::State;
template <class T>
using NestedAction = typename T::Action;
template <class T>
using NestedCost = typename T::Cost;
template <class T>
using NestedHash = typename T::Hash;
template <class T>
using NestedEqual = typename T::Equal;
template <class T>
using NestedIdentical = typename T::Identical;

/// The five types as `T` declares them, with the defaults filled in.
template <class T>
struct NestedTypes {
  using State = typename NestedOr<NestedState, T, Undeclared>::Type;
  using Action = typename NestedOr<NestedAction, T, Undeclared>::Type;
  using Cost = typename NestedOr<NestedCost, T, double>::Type;
  using Hash = typename NestedOr<NestedHash, T, DefaultHash<State>>::Type;
  using Equal = typename NestedOr<NestedEqual, T, DefaultEqual<State>>::Type;
};

}  // namespace detail

/// Gathers `State`, `Action`, `Cost`, `Hash` and `Equal`, by default from the names nested in
/// `Env`. Specialise it for a type that you cannot edit. A specialisation needs `State` and
/// `Action`; the others default to `double`, `std::hash` and `std::equal_to`. A pair, tuple, range
/// or Eigen vector that has no `std::hash` is hashed element by element, and Eigen vectors of two
/// sizes are unequal. It may also have `Identical`, which then replaces the one in `Env`.
template <class Env>
struct EnvTraits : detail::NestedTypes<Env> {};

namespace detail {

template <class Env>
using StateOf = typename NestedTypes<EnvTraits<Env>>::State;
template <class Env>
using ActionOf = typename NestedTypes<EnvTraits<Env>>::Action;
template <class Env>
using CostOf = typename NestedTypes<EnvTraits<Env>>::Cost;
template <class Env>
using HashOf = typename NestedTypes<EnvTraits<Env>>::Hash;
template <class Env>
using EqualOf = typename NestedTypes<EnvTraits<Env>>::Equal;
template <class Env>
using IdenticalOf =
    typename NestedOr<NestedIdentical, EnvTraits<Env>,
                      typename NestedOr<NestedIdentical, Env, Undeclared>::Type>::Type;
template <class Env>
using SuccessorOf = Successor<StateOf<Env>, CostOf<Env>>;

}  // namespace detail
}  // namespace gepase

#include <gepase/detail/basics/end_header.hpp>
