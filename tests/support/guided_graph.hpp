/// @file
/// Graphs with a guide, in each of its two forms.
#pragma once

#include <array>
#include <functional>
#include <span>

#include "tests/support/batched_graph.hpp"
#include "tests/support/random_graph.hpp"

namespace testing {

using Guide = std::function<double(int)>;

struct SingleGuideGraph : BatchedGraph {
  Guide guide{};

  double guide_heuristic(int state) const { return called("guide"), guide(state); }
};

struct BatchGuideGraph : BatchedGraph {
  Guide guide{};
  /// Runs at the start of `guide_heuristic_batch`.
  std::function<void(std::span<const int>)> before_guides{};

  void guide_heuristic_batch(std::span<const int> states, std::span<double> guides) const {
    called("guide");
    if (before_guides) before_guides(states);
    if (guides.size() != states.size()) throw std::logic_error("the two spans differ in size");
    std::transform(states.begin(), states.end(), guides.begin(), guide);
  }
};

enum class GuideKind { good, random, reversed, negative, infinite, wild };
inline constexpr std::array guide_kinds = {GuideKind::good,     GuideKind::random,
                                           GuideKind::reversed, GuideKind::negative,
                                           GuideKind::infinite, GuideKind::wild};

inline Guide make_guide(const Graph& graph, GuideKind kind, std::uint32_t seed) {
  std::vector<double> guides;
  for (const std::vector<double>& costs : all_costs(graph, infinity)) {
    double truth = 1000;
    for (const int goal : graph.goals) truth = std::min(truth, Graph::at(costs, goal));
    const std::uint32_t noise = scramble(seed, static_cast<int>(guides.size()));
    constexpr double most = std::numeric_limits<double>::max();
    const std::array wild = {-infinity, -most, 0.0, truth, 1e-300, most, infinity};
    const std::array by_kind = {truth,    1.0 * (noise % 200),         1000 - truth, truth - 2000,
                                infinity, wild.at(noise % wild.size())};
    guides.push_back(by_kind.at(static_cast<std::size_t>(kind)));
  }
  return [guides](int state) { return Graph::at(guides, state); };
}

}  // namespace testing
