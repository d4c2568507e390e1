/// @file
/// The order of f = g + w * h, in which differences at the level of rounding are ties.
#pragma once

#include <bit>
#include <cmath>
#include <concepts>
#include <cstdint>
#include <limits>
#include <type_traits>

#include <gepase/detail/basics/cost.hpp>

namespace gepase::detail {

/// Floating-point costs count as equal if they agree in this many leading bits.
template <class Real>
inline constexpr int trusted_bits =
    std::same_as<Real, float> ? 21 : std::numeric_limits<Real>::digits - 13;

/// The relative difference that is put down to rounding. None, for integers.
template <class Number>
constexpr double rounding_of() {
  double rounding = std::floating_point<Number> ? 1 : 0;
  for (int bit = 0; bit < trusted_bits<Number>; ++bit) rounding /= 2;
  return rounding;
}

template <class Number>
inline constexpr double rounding = rounding_of<Number>();

/// Whether `a` is below `b` by more than rounding.
template <class Cost>
bool clearly_less(Cost a, Cost b) {
  if constexpr (std::integral<Cost>) {
    return a < b;
  } else {
    return a < b * (1 - static_cast<Cost>(rounding<Cost>));
  }
}

/// Whether `cost` <= ε * `least`, to within rounding. Integers stay integers at ε = 1.
template <class Cost>
bool is_within(Cost cost, double epsilon, Cost least) {
  if (detail::is_infinite(least) || !detail::clearly_less(least, cost)) return true;
  using Real = std::common_type_t<Cost, double>;
  return epsilon > 1 && static_cast<Real>(cost) / Real{epsilon} <= static_cast<Real>(least);
}

/// Orders as a heuristic does, at any scale. It only breaks ties, so 32 bits will do.
template <class Cost>
std::uint32_t tie_breaker(Cost h) {
  if constexpr (std::integral<Cost> || std::same_as<Cost, float>) {
    return std::bit_cast<std::uint32_t>(static_cast<float>(h));
  } else {
    return static_cast<std::uint32_t>(bits_of(detail::as_double(h)) >> 31U);
  }
}

/// Maps (g, h) to a key that orders as f does. Comparing with a tolerance would not be a strict
/// weak order, so ties are made in the keys instead, in two ways:
///
/// - A successor whose f is its parent's, to within rounding, gets the parent's very key. The error
///   that builds up in g along a plateau then never shows.
/// - Any other f is rounded to its trusted bits, which joins plateaus of different descent.
///
/// `Estimate` is the type that the heuristic returns, which may round more than `Cost`.
template <class Cost, class Estimate>
class Priority {
  using Real = std::common_type_t<Cost, double>;

 public:
  /// An integer, unless `Cost` is long double. No key is its maximum.
  using Key = std::conditional_t<std::same_as<Real, double>, std::uint64_t, Real>;

  /// A key, and the values of f that share it by descent. By default there are none.
  struct Plateau {
    Key key = 0;
    Real low = 1;
    Real high = 0;
  };

  /// A key may include `deferral` times a further cost.
  explicit Priority(double weight, double deferral = 0)
      : exact_(weight == 1 && deferral == 0),
        g_factor_(scaled(1, weight, deferral)),
        h_factor_(scaled(weight, weight, deferral)),
        deferral_factor_(scaled(deferral, weight, deferral)) {}

  Key operator()(Cost g, Cost h, const Plateau& parent = {}, Cost deferred = 0) const {
    if (detail::is_infinite(h)) return last;
    if constexpr (std::integral<Cost>) {
      if (exact_) return static_cast<Key>(g) + static_cast<Key>(h);
      return std::bit_cast<Key>(f(g, h, deferred));
    } else {
      const Real sum = f(g, h, deferred);
      return parent.low <= sum && sum <= parent.high ? parent.key : rounded(sum);
    }
  }

  /// What the successors of a state with this key inherit.
  [[nodiscard]] Plateau plateau(Key key, Cost g, Cost h, Cost deferred = 0) const {
    if (std::integral<Cost> || detail::is_infinite(h)) return {};
    const Real sum = f(g, h, deferred);
    const Real slack = sum * rounding<Cost> + f(0, h, 0) * rounding<Estimate>;
    return {key, sum - slack, sum + slack};
  }

 private:
  static constexpr Key last = std::integral<Key> ? std::numeric_limits<Key>::max() - 1
                                                 : std::numeric_limits<Key>::max() / 2;

  /// A power of two keeps the sum of three terms finite, and leaves its rounding as it was.
  static Real scaled(double factor, double weight, double deferral) {
    return std::ldexp(Real{factor}, -std::ilogb(weight > deferral ? weight : deferral) - 3);
  }

  [[nodiscard]] Real f(Cost g, Cost h, Cost deferred) const {
    // The bits of -0 would order last.
    const Real sum = std::abs(g_factor_ * static_cast<Real>(g) + h_factor_ * static_cast<Real>(h));
    return deferred > 0 ? sum + deferral_factor_ * static_cast<Real>(deferred) : sum;
  }

  /// To the nearest, so that a round number lies in the middle of those that tie with it.
  static Key rounded(Real sum) {
    if constexpr (std::same_as<Key, Real>) {
      int exponent = 0;
      const Real digits = std::ldexp(std::frexp(sum, &exponent), trusted_bits<Cost>);
      return std::ldexp(std::round(digits), exponent - trusted_bits<Cost>);
    } else {
      // Doubles that are not negative order as their bit patterns do.
      constexpr Key unit = Key{1} << unsigned{52 - trusted_bits<Cost>};
      return (std::bit_cast<Key>(sum) + unit / 2) / unit;
    }
  }

  bool exact_;
  Real g_factor_;
  Real h_factor_;
  Real deferral_factor_;
};

}  // namespace gepase::detail
