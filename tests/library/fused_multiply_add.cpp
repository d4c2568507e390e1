// Prints a fingerprint of each of many speculative searches. It is built with and without fused
// multiply-add, and both must print the same. Its own arithmetic is exact, so any difference is the
// planner's.
#include <cstdint>
#include <iostream>

#include <gepase/gepase.hpp>

namespace {

/// From one corner of a grid with obstacles to the other. The guide seldom proves the bound, so
/// both searches run.
struct Terrain {
  using State = int;
  using Action = int;
  using Cost = int;
  using Outcome = std::optional<gepase::Successor<int, Cost>>;
  static constexpr int side = 24;
  std::uint32_t seed;
  mutable std::uint32_t order = 0;  ///< A digest of the edges, as they were evaluated.

  [[nodiscard]] int noise(int cell) const {
    std::uint32_t bits = (static_cast<std::uint32_t>(cell) + 1) * 2654435761U ^ seed * 40503U;
    bits = (bits ^ bits >> 15U) * 2246822519U;
    return static_cast<int>(bits >> 13U);
  }

  [[nodiscard]] std::array<int, 8> actions(int) const { return {0, 1, 2, 3, 5, 6, 7, 8}; }
  [[nodiscard]] bool is_expensive(int action) const { return seed % 2 == 0 || action % 2 == 0; }
  [[nodiscard]] Outcome predict(int cell, int action) const {
    const int x = cell % side + action % 3 - 1;
    const int y = cell / side + action / 3 - 1;
    if (x < 0 || y < 0 || x >= side || y >= side) return std::nullopt;
    return {{y * side + x, (action % 2 == 1 ? 10 : 14) + noise(y * side + x) % 3}};
  }
  [[nodiscard]] Outcome evaluate(int cell, int action) const {
    order = order * 31 + static_cast<std::uint32_t>(9 * cell + action);
    const Outcome next = predict(cell, action);
    return next && noise(next->state) % 100 < 25 && !is_goal(next->state) ? std::nullopt : next;
  }
  [[nodiscard]] int heuristic(int cell) const {
    const int x = side - 1 - cell % side;
    const int y = side - 1 - cell / side;
    return 3 * std::max(x, y) + std::min(x, y);  // Weak, so that many keys tie.
  }
  [[nodiscard]] bool is_goal(int cell) const { return cell == side * side - 1; }
  [[nodiscard]] double guide_heuristic(int cell) const {
    return 3 * heuristic(cell) + noise(cell) % 7;
  }
};

}  // namespace

int main() {
  for (std::uint32_t seed = 0; seed < 76; ++seed) {
    // No double is exactly a tenth, so the products with these weights are rounded.
    const double weight = (11 + seed % 19) / 10.0;
    gepase::Planner<Terrain> planner({gepase::Algorithm::speculative, 1, weight});
    const Terrain env{seed};
    const auto print = [&](const gepase::Result<Terrain>& result) {
      std::uint32_t path = 0;
      for (const int cell : (result.path ? result.path : result.closest)->states) {
        path = path * 31 + static_cast<std::uint32_t>(cell);
      }
      std::cout << seed << ' ' << path << ' ' << env.order << ' ' << result.stats.expansions
                << std::hexfloat << ' ' << result.bound << ' ' << result.lower_bound << '\n';
    };
    print(seed % 8 == 0 ? planner.plan_anytime(env, 0, {}, print) : planner.plan(env, 0));
  }
}
