/// @file
/// Telling apart the states that a coarse `Equal` puts in one bin.
#pragma once

#include <concepts>

#include <gepase/detail/basics/bytes.hpp>
#include <gepase/detail/basics/equality.hpp>
#include <gepase/traits.hpp>

namespace gepase::detail {

/// `same_value` compiles for it.
template <class T>
concept HasEquality = Comparable<T> || std::same_as<DefaultEqual<T>, ElementEqual<T>>;

/// Nothing but `Equal` can compare it. An outcome that is taken over from an equal state may then
/// be another pose's, so a path that rests on one must be replayed.
template <class State>
concept Opaque = !HasEquality<State> && !PlainData<State>;

/// Whether two `Equal` states are the very same: by `==`, or else by their bytes.
template <class State>
bool is_same_state([[maybe_unused]] const State& a, [[maybe_unused]] const State& b) {
  if constexpr (HasEquality<State>) {
    return detail::same_value(a, b);
  } else if constexpr (PlainData<State>) {
    return detail::same_bytes(a, b);
  } else {
    return true;
  }
}

/// Whether two `Equal` states may yet differ. Unlike `is_same_state` it errs towards yes.
template <class State>
bool may_differ([[maybe_unused]] const State& a, [[maybe_unused]] const State& b) {
  if constexpr (PlainData<State>) {
    return !detail::same_bytes(a, b);
  } else {
    return Opaque<State> || !detail::is_same_state(a, b);
  }
}

template <class Env>
bool is_identical(const StateOf<Env>& a, const StateOf<Env>& b) {
  return EqualOf<Env>{}(a, b) && detail::is_same_state(a, b);
}

}  // namespace gepase::detail
