/// @file
/// Seeded random problems, and Dijkstra's algorithm to judge the answers.
#pragma once

#include <cstdint>
#include <random>
#include <set>

#include "tests/support/catch.hpp"
#include "tests/support/graph.hpp"
#include "tests/support/tally.hpp"

namespace testing {

class Dice {
 public:
  explicit Dice(std::uint32_t seed) : engine_(seed) {}
  int below(int bound) { return static_cast<int>(engine_() % static_cast<unsigned>(bound)); }
  bool one_in(int odds) { return below(odds) == 0; }

  template <class T>
  T pick(std::initializer_list<T> choices) {
    return choices.begin()[below(static_cast<int>(choices.size()))];
  }

 private:
  std::mt19937 engine_;
};

inline std::vector<double> dijkstra(const Graph& graph, int source) {
  std::vector<double> cost(graph.arcs.size(), infinity);
  std::set<std::pair<double, int>> queue = {{0, source}};
  while (!queue.empty()) {
    const auto [g, state] = queue.extract(queue.begin()).value();
    if (g >= Graph::at(cost, state)) continue;
    cost[static_cast<std::size_t>(state)] = g;
    for (const Arc& arc : Graph::at(graph.arcs, state)) {
      if (g + arc.cost < Graph::at(cost, arc.to)) queue.emplace(g + arc.cost, arc.to);
    }
  }
  return cost;
}

inline double optimum(const Graph& graph, int start = 0) {
  const std::vector<double> cost = dijkstra(graph, start);
  double best = infinity;
  for (const int goal : graph.goals) best = std::min(best, Graph::at(cost, goal));
  return best;
}

using GraphStarts = std::vector<gepase::Start<int>>;

inline double optimum(const Graph& graph, const GraphStarts& starts) {
  double best = infinity;
  for (const auto& start : starts) best = std::min(best, start.cost + optimum(graph, start.state));
  return best;
}

/// The cheapest cost between each two states, by Floyd and Warshall. With
/// `failing_cost`, an infeasible arc counts as feasible at that cost.
inline std::vector<std::vector<double>> all_costs(const Graph& graph, double failing_cost) {
  const std::size_t size = graph.arcs.size();
  std::vector<std::vector<double>> costs(size, std::vector<double>(size, infinity));
  for (std::size_t from = 0; from < size; ++from) {
    costs[from][from] = 0;
    for (const Arc& arc : graph.arcs[from]) {
      double& cost = costs[from][static_cast<std::size_t>(arc.to)];
      cost = std::min(cost, arc.cost < infinity ? arc.cost : failing_cost);
    }
  }
  // With plain pointers, as some builds of the tests are not optimised.
  for (std::size_t via = 0; via < size; ++via) {
    const double* const onward = costs[via].data();
    for (std::vector<double>& row : costs) {
      double* const best = row.data();
      const double first = best[via];
      for (std::size_t to = 0; to < size && first < infinity; ++to) {
        if (first + onward[to] < best[to]) best[to] = first + onward[to];
      }
    }
  }
  return costs;
}

/// Fractions of the true costs, or of those in a world where no edge fails.
inline void choose_heuristics(Graph& graph, Dice& dice) {
  const double h_share = dice.pick({0.0, 0.25, 0.75, 1.0});
  const double pairwise_share = dice.pick({0.0, 0.5, 1.0, 1.0});
  const bool marks_dead_ends = dice.one_in(2);
  constexpr double cap = 4096;
  graph.h.clear();
  graph.pairwise = all_costs(graph, dice.pick({6.0, infinity}));
  for (std::vector<double>& costs : graph.pairwise) {
    double to_go = infinity;
    for (const int goal : graph.goals) to_go = std::min(to_go, Graph::at(costs, goal));
    graph.h.push_back(to_go == infinity && marks_dead_ends ? to_go
                                                           : h_share * std::min(to_go, cap));
    for (double& cost : costs) cost = pairwise_share * (cost < cap ? cost : cap);
  }
}

/// A band of states with the goals at its far end. It has goal regions, asymmetric costs, zero-cost
/// cycles, dead ends, states without actions, and sometimes no path. Many edges fail, some because
/// their target is blocked, and `predict` seldom knows. Costs are whole numbers, so sums are exact.
inline Graph random_graph(Dice& dice, int size) {
  const int longest_step = dice.pick({6, 9, 14});
  const int failure_odds = dice.pick({4, 6, 12});
  const int expensive_odds = dice.pick({1, 1, 2, 4, 1000});
  const auto blocking = static_cast<std::uint32_t>(dice.below(1 << 30));
  Graph graph{.predicts = !dice.one_in(4),
              .predicts_failures = dice.one_in(4),
              .predicts_exactly = dice.one_in(2)};
  for (int state = 0; state < size; ++state) {
    std::vector<Arc>& arcs = graph.arcs.emplace_back();
    for (int count = state > 0 && dice.one_in(20) ? 0 : 4 + dice.below(5); count > 0; --count) {
      const int step = dice.one_in(16) ? -dice.below(size) : dice.below(longest_step + 3) - 2;
      const int to = std::clamp(state + step, 0, size - 1);
      const bool fails = scramble(blocking, to) % 12 == 0 || dice.one_in(failure_odds);
      const double cost = fails ? infinity : dice.one_in(12) ? 0 : std::abs(step) + dice.below(12);
      arcs.push_back({to, cost, dice.one_in(expensive_odds)});
    }
  }
  for (int count = 1 + dice.below(3); count > 0; --count) {
    graph.goals.push_back(size - 1 - dice.below(std::min(size, 6)));
  }
  choose_heuristics(graph, dice);
  return graph;
}

/// A long one, or now and then a tiny one.
inline Graph random_graph(Dice& dice) {
  return random_graph(dice, dice.one_in(16) ? 2 + dice.below(8) : 40 + dice.below(40));
}

/// A state in the half of the graph that is far from the goals.
inline int distant_state(const Graph& graph, Dice& dice) {
  return dice.below(static_cast<int>(graph.arcs.size()) / 2);
}

inline gepase::Options random_options(Dice& dice) {
  using gepase::Algorithm;
  const double weight = dice.pick({1.0, 1.0, 1.0, 1.25, 2.0, 50.0});
  return {.algorithm = dice.pick({Algorithm::gepase, Algorithm::gepase, Algorithm::gepase,
                                  Algorithm::epase, Algorithm::pase, Algorithm::wastar,
                                  Algorithm::speculative, Algorithm::speculative}),
          .threads = dice.pick<std::size_t>({1, 2, 3, 4, 8, 16, 64}),
          .weight = weight,
          .epsilon = weight * dice.pick({1.0, 1.0, 1.5, 3.0}),
          .schedule = dice.pick({gepase::Schedule::balanced, gepase::Schedule::best_first}),
          .expensive_ratio = dice.pick({1.0, 2.5, 30.0})};
}

/// Whether the path follows the graph's arcs, with their costs on top of `initial_cost`.
template <class Path>
bool replays(const Graph& graph, const Path& path, double initial_cost = 0) {
  if (path.states.size() != path.actions.size() + 1) return false;
  if (path.costs.size() != path.actions.size()) return false;
  double cost = initial_cost;
  for (std::size_t i = 0; i < path.actions.size(); ++i) {
    const Arc& arc = Graph::at(graph.arcs, path.states[i]).at(path.actions[i]);
    if (arc.to != path.states[i + 1] || arc.cost != path.costs[i]) return false;
    cost += arc.cost;
  }
  return cost == path.cost && cost < infinity;
}

/// The whole promise of a search that no limit ended.
template <class Result>
void require_right_answer(const Graph& graph, const Result& result, double epsilon, int start = 0) {
  const double best = optimum(graph, start);
  if (best == infinity) {
    REQUIRE(result.status == gepase::Status::no_path);
    REQUIRE_FALSE(result.path);
    REQUIRE(result.closest);
    REQUIRE(replays(graph, *result.closest));
    return;
  }
  REQUIRE(result.status == gepase::Status::solved);
  REQUIRE(result.path);
  REQUIRE_FALSE(result.closest);
  REQUIRE(replays(graph, *result.path));
  REQUIRE(result.path->states.front() == start);
  REQUIRE(graph.is_goal(result.path->states.back()));
  REQUIRE(result.bound <= epsilon);
  REQUIRE(result.path->cost <= epsilon * best);
  REQUIRE(result.path->cost <= result.bound * best * (1 + 1e-12));
}

}  // namespace testing
