/// @file
/// States and actions as text.
#pragma once

#include <ostream>
#include <utility>

#include <gepase/detail/basics/parts.hpp>

namespace gepase::detail {

template <class T>
concept Streamable = requires(std::ostream& out, const T& value) {
  out << value;
};

template <class T>
struct PrintedWhole : std::bool_constant<Streamable<T> || std::is_enum_v<T>> {};

template <class T>
concept Printable = is_made_of<PrintedWhole, T>();

/// Writes a composite by its parts, since nobody may add an `operator<<` to namespace std.
template <class T>
void print_value(std::ostream& out, const T& value) {
  if constexpr (OneOf<T, signed char, unsigned char>) {
    out << int{value};
  } else if constexpr (Streamable<T> && !MatrixLike<T>) {
    out << value;
  } else if constexpr (std::is_enum_v<T>) {
    out << +static_cast<std::underlying_type_t<T>>(value);
  } else {
    out << '(';
    const char* separator = "";
    detail::for_each_part(value, [&](const auto& part) {
      out << std::exchange(separator, ", ");
      detail::print_value(out, part);
    });
    out << ')';
  }
}

}  // namespace gepase::detail
