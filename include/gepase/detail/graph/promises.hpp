/// @file
/// What the environment promises of `predict` and the heuristic. A query believes each promise
/// until an edge contradicts it.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>

#include <gepase/detail/basics/rounding.hpp>
#include <gepase/detail/graph/node.hpp>

namespace gepase::detail {

template <class Env>
struct Promises {
  using Cost = CostOf<Env>;
  static constexpr bool checks_predict = HasPredict<Env> && declares_exact_predict<Env>();
  static constexpr bool checks_heuristic = declares_consistent_heuristic<Env>();

  [[nodiscard]] bool predict_is_exact() const {
    return !HasPredict<Env> || (checks_predict && mispredictions == 0);
  }

  /// Whether an edge has cost less than its prediction, by more than rounding.
  static bool undercuts(Cost cost, Cost predicted) {
    return cost < predicted && detail::exceeds(predicted, cost);
  }

  /// Whether h falls by more than an edge's cost and rounding. A heuristic is often the difference
  /// of larger numbers, so its rounding is measured against the whole route: `g` leads to the edge.
  static bool is_inconsistent(Cost g, Cost from_h, Cost cost, Cost to_h) {
    if (detail::is_infinite(to_h) || from_h - to_h <= cost) [[likely]]
      return false;
    const auto excess = static_cast<double>(from_h - to_h - cost);
    const double route = static_cast<double>(g) + static_cast<double>(from_h);
    // An integer cost rounds a fractional heuristic down, which may add almost 1.
    const double cut_off = std::integral<Cost> && std::floating_point<HeuristicOf<Env>> ? 1 : 0;
    return excess >
           cut_off + std::max(rounding_in<Cost>(), rounding_in<HeuristicOf<Env>>()) * route;
  }

  std::size_t mispredictions = 0;
  std::size_t inconsistent_edges = 0;

 private:
  template <class Number>
  static constexpr double rounding_in() {
    if constexpr (std::floating_point<Number>) return static_cast<double>(allowed_rounding<Number>);
    return 0;
  }
};

}  // namespace gepase::detail
