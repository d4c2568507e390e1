/// @file
/// Common slips in a call of the planner. Each has an overload that only gives a short message.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <type_traits>

namespace gepase::detail {

template <class T>
inline constexpr bool never = false;

/// Only a bare number converts to this, so no right call finds the overloads that take it.
struct BareNumber {
  template <class Number>
  requires std::is_arithmetic_v<Number> BareNumber(Number /*seconds*/) {
    static_assert(never<Number>,
                  "gepase: `timeout` needs a unit, such as std::chrono::milliseconds(100)");
  }
};

/// `Limits`, as in `{.timeout = 0.1}`.
struct LimitsWithoutUnit {
  BareNumber timeout;
  std::function<bool()> cancel = nullptr;
  std::optional<std::size_t> max_evaluations = std::nullopt;
  std::optional<std::size_t> max_states = std::nullopt;
  std::optional<std::size_t> max_expansions = std::nullopt;
  std::optional<double> max_cost = std::nullopt;
};

template <class T>
constexpr void demand_callback() {
  static_assert(never<T>,
                "gepase: an anytime plan needs limits and a callback, such as "
                "[](const auto& best) {}");
}

}  // namespace gepase::detail
