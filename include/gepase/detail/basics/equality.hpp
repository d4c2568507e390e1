/// @file
/// Whether values can be compared, and a comparison that is safe for all that can.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <type_traits>
#include <utility>

#include <gepase/detail/basics/parts.hpp>

namespace gepase::detail {

template <class T>
concept DeclaresEquality = requires(const T& a, const T& b) {
  { a == b } -> std::convertible_to<bool>;
};

/// Reaches a function that takes a `T`, but no template that would have to deduce it.
template <class T>
struct ConvertsTo {
  operator const T&() const;
};

/// The user wrote a `==` for this very type.
template <class T>
concept HasOwnEquality = requires(const T& value) {
  value.operator==(value);
}
|| requires(ConvertsTo<T> value) { operator==(value, value); };

template <class T>
concept Container = std::ranges::input_range<const T> &&(
    requires { typename T::allocator_type; } ||
    requires(T & array, std::ranges::range_value_t<const T> element) { array.fill(element); });

/// The standard library declares `==` for these whatever they hold, and compares their parts.
template <class T>
concept ComparedByParts = !MatrixLike<T> && (TupleLike<T> || OptionalLike<T> || VariantLike<T> ||
                                             Container<T>)&&!HasOwnEquality<T>;

template <class T>
T* address_in(T* pointer) {
  return pointer;
}
/// A smart pointer to an array has no `->`.
template <class T>
requires std::same_as<decltype(std::declval<const T&>().operator->()), typename T::element_type*>
auto address_in(const T& pointer) -> decltype(pointer.get()) { return pointer.get(); }

template <class T>
using PointeeOf = std::remove_const_t<
    std::remove_pointer_t<decltype(detail::address_in(std::declval<const T&>()))>>;

/// A raw or smart pointer whose `==` compares addresses, and whose pointee holds the value. An
/// incomplete or empty type does not, nor does the first character of a string.
template <class T>
concept Pointer = requires {
  requires std::is_object_v<PointeeOf<T>> && !std::is_array_v<PointeeOf<T>> &&
      !std::is_volatile_v<PointeeOf<T>>;
  sizeof(PointeeOf<T>);
  requires !std::is_empty_v<PointeeOf<T>> &&
      !(std::is_pointer_v<T> && OneOf<PointeeOf<T>, char, wchar_t>);
  requires !std::is_array_v<T> && !HasOwnEquality<T>;
};

/// `Outer` are the types that `T` was found in, so that a tree ends the recursion. With
/// `by_element`, an Eigen array counts too, though its `==` gives an array.
template <bool by_element, class T, class... Outer>
constexpr bool is_comparable() {
  if constexpr (OneOf<T, Outer...> || (by_element && MatrixLike<T>)) {
    return true;
  } else if constexpr (ComparedByParts<T>) {
    return (by_element || DeclaresEquality<T>)&&[]<class... Part>(Types<Part...>) {
      return (is_comparable<by_element, Part, T, Outer...>() && ...);
    }(PartsOf<T>{});
  } else if constexpr (requires { typename T::container_type; } && !HasOwnEquality<T>) {
    return DeclaresEquality<T> && is_comparable<false, typename T::container_type, T, Outer...>();
  } else {
    return DeclaresEquality<T>;
  }
}

/// `a == b` compiles, down to the last part. Compare with `same_value` all the same.
template <class T>
concept Comparable = is_comparable<false, T>();

/// Whether `T` holds a matrix whose `==` aborts on two sizes, or does not give a bool.
template <class T, class... Outer>
constexpr bool holds_awkward_matrix() {
  if constexpr (MatrixLike<T>) {
    return T::SizeAtCompileTime < 0 || !DeclaresEquality<T>;
  } else if constexpr (ComparedByParts<T> && !OneOf<T, Outer...>) {
    return []<class... Part>(Types<Part...>) {
      return (holds_awkward_matrix<Part, T, Outer...>() || ...);
    }(PartsOf<T>{});
  } else {
    return false;
  }
}

template <MatrixLike T>
bool same_shape(const T& a, const T& b) {
  return a.rows() == b.rows() && a.cols() == b.cols();
}

/// Whether the two have the same layout, and `same` holds for each pair of their parts.
template <ComparedByParts T, class Same>
bool same_parts(const T& a, const T& b, const Same& same) {
  if constexpr (TupleLike<T>) {
    const auto against_b = [&](const auto&... x) {
      return std::apply([&](const auto&... y) { return (same(x, y) && ...); },
                        detail::members_of(b));
    };
    return std::apply(against_b, detail::members_of(a));
  } else if constexpr (OptionalLike<T>) {
    return a.has_value() == b.has_value() && (!a.has_value() || same(*a, *b));
  } else if constexpr (VariantLike<T>) {
    const auto same_choice = [&]<class X, class Y>(const X& x, const Y& y) {
      if constexpr (std::same_as<X, Y>) return same(x, y);
      return false;
    };
    return a.index() == b.index() &&
           std::visit(same_choice, detail::as_variant(a), detail::as_variant(b));
  } else if constexpr (Unordered<T>) {
    return std::is_permutation(a.begin(), a.end(), b.begin(), b.end(), same);
  } else {
    return std::equal(a.begin(), a.end(), b.begin(), b.end(), same);
  }
}

/// `a == b`, but matrices of two sizes differ, wherever in `T` they are.
template <class T>
bool same_value(const T& a, const T& b) {
  if constexpr (!holds_awkward_matrix<T>()) {
    return a == b;
  } else if constexpr (MatrixLike<T> && DeclaresEquality<T>) {
    return detail::same_shape(a, b) && a == b;
  } else if constexpr (MatrixLike<T>) {
    return detail::same_shape(a, b) && (a == b).all();
  } else {
    return detail::same_parts(a, b, []<class Part>(const Part& x, const Part& y) -> bool {
      return detail::same_value(x, y);
    });
  }
}

template <class T>
struct ElementEqual {
  bool operator()(const T& a, const T& b) const {
    if constexpr (MatrixLike<T> && DeclaresEquality<T>) {
      return detail::same_shape(a, b) && std::equal_to<T>{}(a, b);  // It may be specialised.
    } else {
      return detail::same_value(a, b);
    }
  }
};

template <class T>
using DefaultEqual = std::conditional_t<holds_awkward_matrix<T>() && is_comparable<true, T>(),
                                        ElementEqual<T>, std::equal_to<T>>;

}  // namespace gepase::detail
