/// @file
/// What the environment promises of `predict` and the heuristic. A query believes each promise
/// until an edge contradicts it.
#pragma once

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
    if (cost >= predicted) return false;
    return std::integral<Cost> ||
           static_cast<double>(predicted - cost) > share_of_edge * static_cast<double>(predicted);
  }

  /// Whether h falls by more than an edge's cost and rounding. `g` leads to the edge.
  static bool is_inconsistent(Cost g, Cost from_h, Cost cost, Cost to_h) {
    if (detail::is_infinite(to_h) || from_h - to_h <= cost) [[likely]]
      return false;
    if (std::integral<Cost> && std::integral<HeuristicOf<Env>>) return true;
    // An integer cost rounds a fractional heuristic down, which may add almost 1.
    const double route = static_cast<double>(g) + static_cast<double>(from_h);
    const double allowed = (std::integral<Cost> ? 1 : 0) +
                           share_of_edge * static_cast<double>(cost) + share_of_route * route;
    return static_cast<double>(from_h - to_h - cost) > allowed;
  }

  std::size_t mispredictions = 0;
  std::size_t inconsistent_edges = 0;

 private:
  /// Costs and heuristics are differences of coordinates, which are often `float`. This is their
  /// rounding for a step of 5 cm, 1 km from the origin. A diagonal that costs 1.4 is well beyond
  /// it.
  static constexpr double share_of_edge = 2e-3;
  static constexpr bool has_float =
      std::same_as<Cost, float> || std::same_as<HeuristicOf<Env>, float>;
  static constexpr double share_of_route =
      has_float ? double{allowed_rounding<float>} : allowed_rounding<double>;
};

}  // namespace gepase::detail
