/// @file
/// Checks and sums of costs that neither overflow nor round integers.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <concepts>
#include <cstdint>
#include <limits>
#include <optional>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>

#include <gepase/detail/basics/text.hpp>

namespace gepase::detail {

template <class Cost>
inline constexpr Cost infinite = std::numeric_limits<Cost>::has_infinity
                                     ? std::numeric_limits<Cost>::infinity()
                                     : std::numeric_limits<Cost>::max();

/// Under -ffast-math the compiler assumes that no number is infinite or NaN, and removes the usual
/// tests for them. So the tests here read bits, and from a place that it cannot see through.
inline std::uint64_t bits_of(double value) {
#if defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__
  const volatile double hidden = value;
  value = hidden;
#endif
  return std::bit_cast<std::uint64_t>(value);
}

inline constexpr std::uint64_t infinity_bits = std::uint64_t{0x7FF} << 52U;

/// A double that is infinite, NaN or negative if `value` is.
template <std::floating_point Real>
double as_double(Real value) {
  if constexpr (sizeof(Real) > sizeof(double)) {
    // A long double may be finite beyond the range of a double. Infinity stays so when scaled.
    constexpr Real scale = Real{std::numeric_limits<double>::max()} / 2;
    if ((bits_of(static_cast<double>(value)) & infinity_bits) == infinity_bits) {
      return static_cast<double>(value * (scale / std::numeric_limits<Real>::max()));
    }
  }
  return static_cast<double>(value);
}

template <class Value>
bool is_nan(Value value) {
  if constexpr (std::floating_point<Value>) {
    return bits_of(detail::as_double(value)) << 1U > infinity_bits << 1U;
  } else {
    return false;
  }
}

/// Positive infinity or, for an integer, the type's maximum.
template <class Cost>
bool is_infinite(Cost cost) {
  if constexpr (std::floating_point<Cost>) {
    return bits_of(detail::as_double(cost)) == infinity_bits;
  } else {
    return cost == infinite<Cost>;
  }
}

inline bool is_finite(double value) { return (bits_of(value) & infinity_bits) != infinity_bits; }

[[noreturn, gnu::noinline]] inline void throw_bad_cost(const char* what, double value) {
  throw std::invalid_argument(
      std::string("gepase: ") + what +
      (is_nan(value) ? " is NaN" : " is negative (" + number_text(value) + ")"));
}

/// Converts a number from user code to `Cost`, infinity to infinity, and throws if it is negative
/// or NaN. Rounding a heuristic down to an integer keeps it consistent over integer costs.
template <class Cost, class Value>
inline Cost checked_cost(Value value, const char* what) {
  if constexpr (std::floating_point<Value>) {
    const double real = detail::as_double(value);
    // One comparison lets every ordinary number through.
    if (const std::uint64_t bits = bits_of(real); bits >= infinity_bits) [[unlikely]] {
      if (bits == infinity_bits) return infinite<Cost>;
      if (bits << 1U != 0) throw_bad_cost(what, real);
      return 0;  // It was -0.
    }
    if constexpr (std::integral<Cost>) {
      if (value >= static_cast<Value>(infinite<Cost>)) return infinite<Cost>;
    }
  } else {
    if constexpr (std::is_signed_v<Value>) {
      if (value < 0) throw_bad_cost(what, static_cast<double>(value));
    }
    // A table of 8- or 16-bit distances reaches its maximum in earnest.
    if (sizeof(Value) > 2 && value == infinite<Value>) return infinite<Cost>;
    if constexpr (std::integral<Cost>) {
      if (std::cmp_greater(+value, +infinite<Cost>)) return infinite<Cost>;
    }
  }
  return static_cast<Cost>(value);
}

/// As `checked_cost`, for a guide, which may be negative. The lowest leaves room for sums.
template <class Cost, class Value>
Cost checked_guide(Value value, const char* what) {
  if (detail::is_nan(value) || !(value < 0)) return checked_cost<Cost>(value, what);
  auto size = -static_cast<std::common_type_t<Value, double>>(value);
  if constexpr (std::integral<Cost>) size = std::ceil(size);
  const Cost cost = checked_cost<Cost>(size, what);
  constexpr Cost most = std::numeric_limits<Cost>::max() / 4;
  return static_cast<Cost>(-(detail::is_infinite(cost) ? most : std::min(cost, most)));
}

/// Whether `checked_cost` would throw.
template <class Cost>
bool is_bad_cost(Cost cost) {
  return detail::is_nan(cost) || cost < 0;
}

/// The sum of two costs that are not negative, unless it overflows.
template <class Cost>
std::optional<Cost> checked_sum(Cost a, Cost b) {
  if constexpr (std::integral<Cost>) {
    if (a > infinite<Cost> - b) return std::nullopt;
  } else {
    if (detail::is_infinite(a + b)) return std::nullopt;
  }
  return static_cast<Cost>(a + b);
}

}  // namespace gepase::detail
