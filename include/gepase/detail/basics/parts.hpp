/// @file
/// What a composite value is made of, for hashing and comparing it piece by piece.
#pragma once

#include <array>
#include <concepts>
#include <cstddef>
#include <optional>
#include <ranges>
#include <tuple>
#include <type_traits>
#include <utility>
#include <variant>

namespace gepase::detail {

template <class... T>
struct Types {};

template <class T, class... Others>
concept OneOf = (std::same_as<T, Others> || ...);

/// Eigen's vectors, matrices and arrays, recognised without its headers.
template <class T>
concept MatrixLike = requires(const T& matrix) {
  T::SizeAtCompileTime;
  matrix.coeff(matrix.rows(), matrix.cols());
};

/// A container whose equal values may list their elements in different orders.
template <class T>
concept Unordered = requires {
  typename T::hasher;
};

// These are overloads, so that they also take a class derived from the standard one.
template <class First, class Second>
std::tuple<const First&, const Second&> members_of(const std::pair<First, Second>& pair) {
  return {pair.first, pair.second};
}
template <class... Member>
const std::tuple<Member...>& members_of(const std::tuple<Member...>& tuple) {
  return tuple;
}
template <class Value>
const std::optional<Value>& as_optional(const std::optional<Value>& optional) {
  return optional;
}
template <class... Choice>
const std::variant<Choice...>& as_variant(const std::variant<Choice...>& variant) {
  return variant;
}

template <class T>
concept TupleLike = requires(const T& value) {
  detail::members_of(value);
};
template <class T>
concept OptionalLike = requires(const T& value) {
  detail::as_optional(value);
};
template <class T>
concept VariantLike = requires(const T& value) {
  detail::as_variant(value);
};

template <template <class...> class Wrapper, class... Part>
Types<std::remove_cvref_t<Part>...> arguments_of(const Wrapper<Part...>&);

template <class T>
auto list_parts(const T& value) {
  if constexpr (MatrixLike<T>) {
    return Types<std::remove_cvref_t<decltype(value.coeff(0, 0))>>{};
  } else if constexpr (TupleLike<T>) {
    return decltype(detail::arguments_of(detail::members_of(value))){};
  } else if constexpr (OptionalLike<T>) {
    return decltype(detail::arguments_of(detail::as_optional(value))){};
  } else if constexpr (VariantLike<T>) {
    return decltype(detail::arguments_of(detail::as_variant(value))){};
  } else if constexpr (std::ranges::input_range<const T>) {
    return Types<std::ranges::range_value_t<const T>>{};
  }
}

/// `Types` of the members, alternatives or elements, or void if `T` is not composite.
template <class T>
using PartsOf = decltype(detail::list_parts(std::declval<const T&>()));

template <class T>
concept Composite = !std::is_void_v<PartsOf<T>>;

/// Whether `Accepts<T>` holds, or else the same for each part of `T`. `Outer` are the types that
/// `T` was found in: a range of itself, as a path is, has no bottom.
template <template <class> class Accepts, class T, class... Outer>
constexpr bool is_made_of() {
  if constexpr (Accepts<T>::value) {
    return true;
  } else if constexpr (OneOf<T, Outer...> || !Composite<T>) {
    return false;
  } else {
    return []<class... Part>(Types<Part...>) {
      return (is_made_of<Accepts, Part, T, Outer...>() && ...);
    }(PartsOf<T>{});
  }
}

/// Calls `visit` on each member or element in order; on a matrix's, row by row.
template <Composite T, class Visit>
void for_each_part(const T& value, const Visit& visit) {
  if constexpr (MatrixLike<T>) {
    for (decltype(value.rows()) row = 0; row < value.rows(); ++row) {
      for (decltype(value.cols()) col = 0; col < value.cols(); ++col) visit(value.coeff(row, col));
    }
  } else if constexpr (TupleLike<T>) {
    std::apply([&](const auto&... member) { (visit(member), ...); }, detail::members_of(value));
  } else if constexpr (OptionalLike<T>) {
    if (value.has_value()) visit(*value);
  } else if constexpr (VariantLike<T>) {
    std::visit(visit, detail::as_variant(value));
  } else {
    for (const std::ranges::range_value_t<const T>& element : value) visit(element);
  }
}

}  // namespace gepase::detail
