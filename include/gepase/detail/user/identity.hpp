/// @file
/// Telling apart the states that a coarse `Equal` puts in one bin.
#pragma once

#include <array>
#include <concepts>
#include <cstddef>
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
  unsure,  ///< Nothing can compare them.
};

/// `same_value` compiles for it.
template <class T>
concept HasEquality = Comparable<T> || std::same_as<DefaultEqual<T>, ElementEqual<T>>;

/// Whether `Is<T>` holds, or `T` is a standard wrapper or container with such a type somewhere
/// inside. `Outer` are the types that `T` was found in, so that a tree ends the recursion.
template <template <class> class Is, class T, class... Outer>
constexpr bool holds() {
  if constexpr (ComparedByParts<T> && !OneOf<T, Outer...>) {
    return []<class... Part>(Types<Part...>) {
      return (holds<Is, Part, T, Outer...>() || ...);
    }(PartsOf<T>{});
  } else {
    return Is<T>::value;
  }
}

template <class T>
struct IsPointer : std::bool_constant<Pointer<T>> {};

/// Its `==`, if it has one, is the user's own, and may compare bins.
template <class T>
struct IsPlainStruct : std::bool_constant<std::is_class_v<T> && PlainData<T>> {};

template <class T>
constexpr bool holds_pointer() {
  return holds<IsPointer, T>();
}

/// Whether `T` is a wrapper or container whose own `==` may miss a difference between its parts.
template <bool follows_pointers, class T>
constexpr bool is_taken_apart() {
  if constexpr (ComparedByParts<T>) {
    // A plain array may be the base of a struct with more members. A union's bytes may be unset.
    const bool is_whole = PlainData<T> && !OptionalLike<T> && !VariantLike<T>;
    return (holds<IsPlainStruct, T>() && !is_whole) || (follows_pointers && holds_pointer<T>());
  }
  return false;
}

/// Whether `identity_of_values` meets something in `T` that it cannot compare. A pointer always has
/// its address.
template <bool follows_pointers, class T, class... Outer>
constexpr bool is_opaque() {
  if constexpr (OneOf<T, Outer...> || (follows_pointers && Pointer<T>)) {
    return false;
  } else if constexpr (!is_taken_apart<follows_pointers, T>()) {
    return !HasEquality<T> && !PlainData<T>;
  } else {
    return []<class... Part>(Types<Part...>) {
      return (is_opaque<follows_pointers, Part, T, Outer...>() || ...);
    }(PartsOf<T>{});
  }
}

/// A number, or an array of numbers. Its `==` is exact, and ignores only the sign of a zero.
template <class T>
inline constexpr bool is_numeric = std::is_arithmetic_v<T>;
template <class T, std::size_t size>
inline constexpr bool is_numeric<std::array<T, size>> = is_numeric<T>;

/// By what they point to, or else by their bytes, or else by `==`.
template <bool follows_pointers, class T>
Identity identity_of_values([[maybe_unused]] const T& a, [[maybe_unused]] const T& b) {
  if constexpr (follows_pointers && Pointer<T>) {
    const auto* const x = detail::address_in(a);
    const auto* const y = detail::address_in(b);
    if (x == y) return Identity::same;
    if (x == nullptr || y == nullptr || is_opaque<true, PointeeOf<T>>()) return Identity::different;
    return detail::identity_of_values<true>(*x, *y);
  } else if constexpr (is_taken_apart<follows_pointers, T>()) {
    Identity found = Identity::same;
    const auto may_be_same = [&found]<class Part>(const Part& x, const Part& y) -> bool {
      const Identity part = detail::identity_of_values<follows_pointers>(x, y);
      if (part == Identity::unsure) found = part;
      return part != Identity::different;
    };
    return detail::same_parts(a, b, may_be_same) ? found : Identity::different;
  } else if constexpr (PlainData<T>) {
    if constexpr (is_numeric<T>) {
      if (a == b) return Identity::same;
    }
    return detail::same_bytes(a, b) ? Identity::same : Identity::different;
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

/// Whether an action may be the one that an earlier query had in its place. Where only bytes can
/// tell, a pointer counts by its address, and noise in them costs an evaluation.
template <class Action>
bool is_same_action(const Action& a, const Action& b) {
  const Identity found = detail::identity_of_values<false>(a, b);
  if constexpr (std::is_trivially_copyable_v<Action> && !std::is_empty_v<Action>) {
    if (found == Identity::unsure) return detail::image_of(a) == detail::image_of(b);
  }
  return found != Identity::different;
}

}  // namespace gepase::detail
