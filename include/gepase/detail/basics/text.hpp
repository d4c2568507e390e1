/// @file
/// Names and numbers for messages.
#pragma once

#include <array>
#include <charconv>
#include <cstddef>
#include <initializer_list>
#include <string>

namespace gepase::detail {

/// The name at the enumerator's position.
template <class Enum>
std::string name_of(Enum value, std::initializer_list<const char*> names) {
  const auto index = static_cast<std::size_t>(value);
  return index < names.size() ? names.begin()[index] : "unknown";
}

/// Up to 12 significant digits, with a decimal point in every locale.
inline std::string number_text(double value) {
  std::array<char, 32> text{};
  char* const end =
      std::to_chars(text.data(), text.data() + text.size(), value, std::chars_format::general, 12)
          .ptr;
  return {text.data(), end};
}

}  // namespace gepase::detail
