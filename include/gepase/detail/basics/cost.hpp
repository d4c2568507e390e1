/// @file
/// Arithmetic on costs that neither overflows nor rounds integers.
#pragma once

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

[[noreturn]] inline void throw_bad_cost(const char* what, double value) {
  throw std::invalid_argument(
      std::string("gepase: ") + what +
      (std::isnan(value) ? " is NaN" : " is negative (" + number_text(value) + ")"));
}

/// Converts a number from user code to `Cost`, infinity to infinity, and throws if it is negative
/// or NaN. Rounding a heuristic down to an integer keeps it consistent over integer costs.
template <class Cost, class Value>
Cost checked_cost(Value value, const char* what) {
  if constexpr (std::is_signed_v<Value>) {
    if (!(value >= 0)) throw_bad_cost(what, static_cast<double>(value));
  }
  if constexpr (!std::same_as<Cost, Value>) {
    if (value == infinite<Value>) return infinite<Cost>;
    if constexpr (std::integral<Cost> && std::integral<Value>) {
      if (std::cmp_greater(+value, +infinite<Cost>)) return infinite<Cost>;
    } else if constexpr (std::integral<Cost>) {
      if (value >= static_cast<Value>(infinite<Cost>)) return infinite<Cost>;
    }
  }
  return static_cast<Cost>(value);
}

/// The sum of two costs that are not negative, unless it overflows.
template <class Cost>
std::optional<Cost> checked_sum(Cost a, Cost b) {
  if constexpr (std::integral<Cost>) {
    if (a > infinite<Cost> - b) return std::nullopt;
  } else {
    if (a + b == infinite<Cost>) return std::nullopt;
  }
  return static_cast<Cost>(a + b);
}

/// Maps (g, h) to a key that orders as f = g + w * h does.
template <class Cost>
class Priority {
  using Real = std::common_type_t<Cost, double>;

 public:
  /// An integer, below its maximum, unless `Cost` is long double.
  using Key = std::conditional_t<std::same_as<Real, double>, std::uint64_t, Real>;

  // Scaling by a power of two below 1 / (2 w) keeps the sum finite and leaves its rounding, and so
  // its ties, as they were.
  explicit Priority(double weight)
      : exact_(weight == 1),
        g_factor_(std::ldexp(Real{1}, -std::ilogb(weight) - 2)),
        h_factor_(g_factor_ * static_cast<Real>(weight)) {}

  Key operator()(Cost g, Cost h) const {
    if constexpr (std::integral<Cost>) {
      if (h == infinite<Cost>) return infinite<Key> - 1;
      if (exact_) return static_cast<Key>(g) + static_cast<Key>(h);
    }
    // Doubles that are not negative order as their bit patterns do, but for -0.
    const Real f = std::abs(g_factor_ * static_cast<Real>(g) + h_factor_ * static_cast<Real>(h));
    if constexpr (std::same_as<Key, Real>) {
      return f;
    } else {
      return std::bit_cast<Key>(f);
    }
  }

 private:
  bool exact_;
  Real g_factor_;
  Real h_factor_;
};

}  // namespace gepase::detail
