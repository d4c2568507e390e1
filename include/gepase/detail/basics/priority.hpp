/// @file
/// The order of f = g + w * h, in which differences at the level of rounding are ties.
#pragma once

#include <algorithm>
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

/// Orders as a heuristic does, at any scale. It only breaks ties, so 32 bits will do, and
/// a negative guide counts as 0.
template <class Cost>
std::uint32_t tie_breaker(Cost h) {
  if (h <= 0) return 0;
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
/// `Heuristic` is the type that the heuristic returns, which may round more than `Cost`. The keys
/// are the same on every machine that rounds as IEEE 754 says.
template <class Cost, class Heuristic>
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

  /// h may be negative only if it `guides`. A key may include `deferral` times a further cost.
  Priority(double weight, bool guides, double deferral = 0)
      : exact_(std::integral<Cost> && weight == 1 && deferral == 0 && !guides),
        g_factor_(scaled(1, weight, deferral)),
        h_factor_(scaled(weight, weight, deferral)),
        deferral_factor_(scaled(deferral, weight, deferral)) {}

  Key operator()(Cost g, Cost h, const Plateau& parent = {}, Cost deferred = 0) const {
    if (detail::is_infinite(h)) return last;
    if constexpr (std::integral<Cost>) {
      if (exact_) return static_cast<Key>(g) + static_cast<Key>(h);
      return key_of(f(g, h, deferred));
    } else {
      const Real sum = f(g, h, deferred);
      return parent.low <= sum && sum <= parent.high ? parent.key : key_of(sum);
    }
  }

  /// The key if h were higher by `times` the `penalty`.
  [[nodiscard]] Key penalised(Cost g, Cost h, Cost deferred, Cost penalty, double times) const {
    if (detail::is_infinite(h)) return last;
    const Real most = std::numeric_limits<Real>::max() / 4;
    const Real each = std::min(product(h_factor_, penalty), most / Real{times});
    return key_of(f(g, h, deferred) + product(each, times));
  }

  /// What the successors of a state with this key inherit.
  [[nodiscard]] Plateau plateau(Key key, Cost g, Cost h, Cost deferred = 0) const {
    if (std::integral<Cost> || detail::is_infinite(h)) return {};
    const Real sum = f(g, h, deferred);
    const Real slack = std::abs(sum) * rounding<Cost> +
                       std::abs(h_factor_ * static_cast<Real>(h)) * rounding<Heuristic>;
    return {key, sum - slack, sum + slack};
  }

  /// The f of a key that is not negative, over ε. It errs downwards by what the key has rounded.
  [[nodiscard]] double over(Key key, double epsilon) const {
    constexpr double below = 1 - 4 * std::max({rounding<Cost>, rounding<Heuristic>, 0x1p-51});
    Real sum = 0;
    if constexpr (std::same_as<Key, Real>) {
      sum = key;
    } else if (exact_) {
      return static_cast<double>(key) / epsilon * (epsilon == 1 && key >> 53U == 0 ? 1 : below);
    } else if (key > zero) {
      sum = std::bit_cast<Real>((key - zero) * unit);
    }
    return detail::as_double(sum / (g_factor_ * Real{epsilon})) * below;
  }

 private:
  static constexpr Key last = std::integral<Key> ? std::numeric_limits<Key>::max() - 1
                                                 : std::numeric_limits<Key>::max() / 2;
  static constexpr std::uint64_t zero = std::uint64_t{1} << 63U;  ///< The key of f = 0.
  static constexpr std::uint64_t unit = std::integral<Cost> || trusted_bits<Cost> > 52
                                            ? 1
                                            : std::uint64_t{1} << unsigned(52 - trusted_bits<Cost>);

  /// A power of two keeps the sum of three terms finite, and leaves its rounding as it was.
  static Real scaled(double factor, double weight, double deferral) {
    return std::ldexp(Real{factor}, -std::ilogb(weight > deferral ? weight : deferral) - 3);
  }

  /// Rounded before anything is added to it. Where a CPU can multiply and add in one step, the
  /// compiler would skip that rounding, and ties would fall otherwise there.
  template <class Number>
  static Real product(Real factor, Number value) {
    const volatile Real rounded = factor * static_cast<Real>(value);
    return rounded;
  }

  [[nodiscard]] Real f(Cost g, Cost h, Cost deferred) const {
    // The first product is exact, because its factor is a power of two.
    const Real sum = g_factor_ * static_cast<Real>(g) + product(h_factor_, h);
    return deferred > 0 ? sum + product(deferral_factor_, deferred) : sum;
  }

  /// Rounds to the nearest, so that a round number lies in the middle of those that tie with it.
  static Key key_of(Real sum) {
    if constexpr (std::same_as<Key, Real>) {
      int exponent = 0;
      const Real digits = std::ldexp(std::frexp(sum, &exponent), trusted_bits<Cost>);
      return std::ldexp(std::round(digits), exponent - trusted_bits<Cost>);
    } else {
      // But for the sign, doubles order as their bit patterns do.
      const auto bits = std::bit_cast<Key>(sum);
      const Key size = (bits % zero + unit / 2) / unit;
      return bits < zero ? zero + size : zero - size;
    }
  }

  bool exact_;
  Real g_factor_;
  Real h_factor_;
  Real deferral_factor_;
};

}  // namespace gepase::detail
