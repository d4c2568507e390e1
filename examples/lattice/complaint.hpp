/// @file
/// Errors that have numbers in their text.
#pragma once

#include <sstream>
#include <string>

#include "common/text_file.hpp"

namespace lattice {

template <class... Parts>
example::InputError complaint(const std::string& place, const Parts&... parts) {
  std::ostringstream cause;
  (cause << ... << parts);
  return {place, 0, cause.str()};
}

}  // namespace lattice
