/// @file
/// Telling apart the states that a coarse `Equal` puts in one bin.
#pragma once

#include <concepts>
#include <functional>
#include <type_traits>

#include <gepase/detail/basics/bytes.hpp>
#include <gepase/detail/basics/equality.hpp>
#include <gepase/detail/user/members.hpp>
#include <gepase/traits.hpp>

namespace gepase::detail {

/// Whether two `Equal` states are the very same. An outcome is reused unless they are `different`,
/// and `is_goal` is asked again unless they are the `same`.
enum class Identity {
  same,
  different,
  unsure,  ///< Nothing can compare them, or `==` sees no difference where their bytes have one.
};

/// `same_value` compiles for it.
template <class T>
concept HasEquality = Comparable<T> || std::same_as<DefaultEqual<T>, ElementEqual<T>>;

/// Whether `T` is a `Pointer`, or a standard wrapper or container with one somewhere inside.
/// `Outer` are the types that `T` was found in, so that a tree ends the recursion.
template <class T, class... Outer>
constexpr bool holds_pointer() {
  if constexpr (ComparedByParts<T> && !OneOf<T, Outer...>) {
    return []<class... Part>(Types<Part...>) {
      return (holds_pointer<Part, T, Outer...>() || ...);
    }(PartsOf<T>{});
  } else {
    return Pointer<T>;
  }
}

/// Whether `identity_of_values` meets something in `T` that it cannot compare. A pointer always has
/// its address.
template <bool follows_pointers, class T, class... Outer>
constexpr bool is_opaque() {
  if constexpr (OneOf<T, Outer...> || (follows_pointers && Pointer<T>)) {
    return false;
  } else if constexpr (!follows_pointers || !holds_pointer<T>()) {
    return !HasEquality<T> && !PlainData<T>;
  } else {
    return []<class... Part>(Types<Part...>) {
      return (is_opaque<true, Part, T, Outer...>() || ...);
    }(PartsOf<T>{});
  }
}

/// By what they point to, or else by `==`, or else by their bytes.
template <bool follows_pointers, class T>
Identity identity_of_values([[maybe_unused]] const T& a, [[maybe_unused]] const T& b) {
  if constexpr (follows_pointers && Pointer<T>) {
    const auto* const x = detail::address_in(a);
    const auto* const y = detail::address_in(b);
    if (x == y) return Identity::same;
    if (x == nullptr || y == nullptr || is_opaque<true, PointeeOf<T>>()) return Identity::different;
    return detail::identity_of_values<true>(*x, *y);
  } else if constexpr (follows_pointers && holds_pointer<T>()) {
    Identity found = Identity::same;
    const auto may_be_same = [&found]<class Part>(const Part& x, const Part& y) -> bool {
      const Identity part = detail::identity_of_values<true>(x, y);
      if (part == Identity::unsure) found = part;
      return part != Identity::different;
    };
    return detail::same_parts(a, b, may_be_same) ? found : Identity::different;
  } else if constexpr (PlainData<T>) {
    if (detail::same_bytes(a, b)) return Identity::same;
    if constexpr (HasEquality<T>) {
      if (detail::same_value(a, b)) return Identity::unsure;
    }
    return Identity::different;
  } else if constexpr (HasEquality<T>) {
    return detail::same_value(a, b) ? Identity::same : Identity::different;
  } else {
    return Identity::unsure;
  }
}

/// Under the default `Equal`, a pointer's address is the state. Only `Identical` knows what it
/// means if there is one.
template <class Env>
concept FollowsPointers =
    !HasIdentical<Env> && !OneOf<EqualOf<Env>, DefaultEqual<StateOf<Env>>, std::equal_to<>>;

/// Nothing but `Equal` can compare its states. An outcome that is taken over from an equal state
/// may then be another pose's, so a path that rests on one must be replayed.
template <class Env>
concept Opaque = !HasIdentical<Env> && is_opaque<FollowsPointers<Env>, StateOf<Env>>();

/// `fingerprint` can read its states.
template <class Env>
concept Fingerprinted = is_made_of<IsPlainData, StateOf<Env>>() ||
    (FollowsPointers<Env>&& is_made_of<IsOrPointsToPlainData, StateOf<Env>>());

/// For two states that are `Equal`.
template <class Env>
Identity identity_of(const StateOf<Env>& a, const StateOf<Env>& b) {
  if constexpr (HasIdentical<Env>) {
    const IdenticalOf<Env> identical{};
    return identical(a, b) ? Identity::same : Identity::different;
  } else {
    return detail::identity_of_values<FollowsPointers<Env>>(a, b);
  }
}

template <class Env>
bool is_identical(const StateOf<Env>& a, const StateOf<Env>& b) {
  return EqualOf<Env>{}(a, b) && detail::identity_of<Env>(a, b) != Identity::different;
}

}  // namespace gepase::detail
