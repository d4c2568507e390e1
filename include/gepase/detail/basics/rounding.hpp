/// @file
/// Comparisons of the user's numbers that allow for rounding, and those numbers as text.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <limits>
#include <optional>
#include <string>

#include <gepase/detail/basics/cost.hpp>
#include <gepase/detail/basics/text.hpp>

namespace gepase::detail {

/// Relative. It also covers a `double` that was computed in floats.
template <std::floating_point Real>
inline constexpr Real allowed_rounding = std::max<Real>(1e-6F,
                                                        256 * std::numeric_limits<Real>::epsilon());

/// Whether `claim` is above `a + b` by more than rounding. None of them is negative.
template <class Cost>
bool exceeds(Cost claim, Cost a, Cost b = 0) {
  // Under -ffast-math, arithmetic on an infinity may give anything.
  if (detail::is_infinite(a) || detail::is_infinite(b)) return false;
  const std::optional<Cost> sum = checked_sum(a, b);
  if (sum && detail::is_infinite(claim)) return true;
  if (!sum || claim <= *sum) return false;
  if constexpr (std::floating_point<Cost>) {
    return claim - *sum > allowed_rounding<Cost> * std::max(a, b);
  } else {
    return true;
  }
}

/// Either may be negative or infinite.
template <class Value>
bool differ_beyond_rounding(Value a, Value b) {
  if constexpr (std::floating_point<Value>) {
    const double x = detail::as_double(a);
    const double y = detail::as_double(b);
    if (!is_finite(x) || !is_finite(y)) return bits_of(x) != bits_of(y);
    return std::abs(a - b) > allowed_rounding<Value> * std::min(std::abs(a), std::abs(b));
  } else {
    return a != b;
  }
}

/// With every digit, for two numbers that should have been one.
template <class Value>
std::string in_full(Value value) {
  if constexpr (std::floating_point<Value>) {
    return number_text(static_cast<double>(value), std::numeric_limits<Value>::max_digits10);
  } else {
    return std::to_string(value);
  }
}

/// An integer in full, and any other number without the noise in its last digits.
template <class Cost>
std::string cost_text(Cost cost) {
  return std::integral<Cost> ? detail::in_full(cost) : number_text(static_cast<double>(cost));
}

}  // namespace gepase::detail
