/// @file
/// Names and numbers for messages.
#pragma once

#include <cstddef>
#include <initializer_list>
#include <locale>
#include <sstream>
#include <string>

namespace gepase::detail {

/// The name at the enumerator's position.
template <class Enum>
std::string name_of(Enum value, std::initializer_list<const char*> names) {
  const auto index = static_cast<std::size_t>(value);
  return index < names.size() ? names.begin()[index] : "unknown";
}

/// With a decimal point in every locale. Not by std::to_chars, which macOS lacks before 13.3.
inline std::string number_text(double value, int significant_digits = 12) {
  std::ostringstream text;
  text.exceptions(std::ios::badbit);  // Or it would swallow std::bad_alloc.
  text.imbue(std::locale::classic());
  text.precision(significant_digits);
  text << value;
  return text.str();
}

}  // namespace gepase::detail
