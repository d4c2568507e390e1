/// @file
/// Seeded random problems, and Dijkstra's algorithm to judge the answers.
#pragma once

#include <chrono>
#include <cstdint>
#include <random>
#include <set>
#include <thread>

#include "tests/support/catch.hpp"
#include "tests/support/graph.hpp"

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
    for (const Arc& arc : Graph::at(graph.arcs, state)) queue.emplace(g + arc.cost, arc.to);
  }
  return cost;
}

inline double optimum(const Graph& graph, int start = 0) {
  const std::vector<double> cost = dijkstra(graph, start);
  double best = infinity;
  for (const int goal : graph.goals) best = std::min(best, Graph::at(cost, goal));
  return best;
}

/// Fractions of the true costs.
inline void choose_heuristics(Graph& graph, Dice& dice) {
  const double h_share = dice.pick({0.0, 0.25, 0.75, 1.0});
  const double pairwise_share = dice.pick({0.0, 0.5, 1.0});
  const bool marks_dead_ends = dice.one_in(2);
  const auto capped = [](double cost) { return std::min(cost, 4096.0); };
  graph.h.clear();
  graph.pairwise.clear();
  for (int state = 0; state < static_cast<int>(graph.arcs.size()); ++state) {
    const double to_go = optimum(graph, state);
    graph.h.push_back(to_go == infinity && marks_dead_ends ? infinity : h_share * capped(to_go));
    for (double& cost : graph.pairwise.emplace_back(dijkstra(graph, state))) {
      cost = pairwise_share * capped(cost);
    }
  }
}

/// Has goal regions, asymmetric costs, zero-cost cycles, infeasible edges, dead ends, states
/// without actions, and sometimes no path. Costs are whole numbers, so that sums are exact.
inline Graph random_graph(Dice& dice) {
  const int size = 2 + dice.below(40);
  const int expensive_odds = dice.pick({1, 2, 4, 1000});
  Graph graph{.predicts = dice.one_in(2)};
  for (int state = 0; state < size; ++state) {
    std::vector<Arc>& arcs = graph.arcs.emplace_back();
    for (int count = dice.one_in(12) ? 0 : 1 + dice.below(6); count > 0; --count) {
      const int to = dice.one_in(5) ? dice.below(size) : (state + size - 2 + dice.below(7)) % size;
      const double cost = dice.one_in(10) ? infinity : dice.one_in(6) ? 0 : 1 + dice.below(20);
      arcs.push_back({to, cost, dice.one_in(expensive_odds)});
    }
  }
  for (int count = 1 + dice.below(3); count > 0; --count) graph.goals.push_back(dice.below(size));
  choose_heuristics(graph, dice);
  return graph;
}

/// For `Graph::during`: makes edges slow enough to be shared out, by uneven amounts, and now and
/// then gives up the core to mix their order further.
inline bool dawdle(int state, std::size_t action, const gepase::Context& /*context*/) {
  const std::size_t amount = (static_cast<std::size_t>(state) * 7 + action) % 16;
  const auto until = std::chrono::steady_clock::now() + std::chrono::microseconds(5 * amount);
  while (std::chrono::steady_clock::now() < until) {
  }
  if (amount % 8 == 0) std::this_thread::yield();
  return true;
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
  REQUIRE(result.bound == epsilon);
  REQUIRE(result.path->cost <= epsilon * best);
}

}  // namespace testing
