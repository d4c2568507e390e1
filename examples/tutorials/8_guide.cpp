// A guide beside the heuristic: the speed of an estimate that may be wrong, and still a bound.
//
// A cup opens towards the start. The straight line leads into it, and the guide leads around it.
#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <span>

#include <gepase/gepase.hpp>

// Step 1: a heuristic that is consistent, but knows nothing of the cup.
struct Grid {
  using State = std::pair<int, int>;
  using Action = std::pair<int, int>;
  State goal = {60, 0};

  std::array<Action, 8> actions(State) const {
    return {{{1, 0}, {0, 1}, {-1, 0}, {0, -1}, {1, 1}, {1, -1}, {-1, 1}, {-1, -1}}};
  }
  std::optional<gepase::Successor<State>> predict(State from, Action move) const {
    return {{{from.first + move.first, from.second + move.second},
             std::hypot(move.first, move.second)}};
  }
  std::optional<gepase::Successor<State>> evaluate(State from, Action move) const {
    const int x = from.first + move.first;
    const int side = std::abs(from.second + move.second);
    const bool is_wall = (x == 40 && side <= 15) || (side == 15 && x >= 15 && x <= 40);
    return is_wall ? std::nullopt : predict(from, move);
  }
  double heuristic(State at) const { return distance(at, goal); }
  bool is_goal(State at) const { return at == goal; }

  // The planner does not use the rest.
  static double distance(State a, State b) {
    return std::hypot(a.first - b.first, a.second - b.second);
  }
  // The length of a route that passes above the cup. It is too high in many places.
  double by_waypoints(State at) const {
    const State first = {13, 17};
    const State second = {41, 17};
    if (at.first >= second.first) return distance(at, goal);
    const double rest = distance(second, goal);
    if (at.second > 15) return distance(at, second) + rest;
    return distance(at, first) + distance(first, second) + rest;
  }
};

// Step 2: add a guide. It may be wrong in any way, because the bound rests on `heuristic` alone.
struct GuidedGrid : Grid {
  double guide_heuristic(State at) const { return by_waypoints(at); }
};

// Step 3: a slow guide, such as a network, takes many states in one call. It sees each state once.
struct BatchGuidedGrid : Grid {
  void guide_heuristic_batch(std::span<const State> states, std::span<double> guides) const {
    std::ranges::transform(states, guides.begin(), [&](State at) { return by_waypoints(at); });
  }
};

template <class Env>
void solve(const char* name, double weight) {
  gepase::Planner<Env> planner(
      {.algorithm = gepase::Algorithm::speculative, .threads = 1, .weight = weight});
  const gepase::Result<Env> result =
      planner.plan(Env{}, {0, 0}, {.timeout = std::chrono::seconds(30)});
  if (!result.path) {
    std::printf("%-24s %s\n", name, to_string(result.status).c_str());
    return;
  }
  const gepase::Stats& stats = result.stats;
  std::printf("%-24s %4.1f %6zu %7zu %8zu %6.1f %12.1f\n", name, weight, stats.evaluations,
              stats.guided_evaluations, stats.guide_batches, result.path->cost, result.lower_bound);
  if (stats.mispredictions + stats.inconsistent_edges > 0) std::puts("Contradicted!");
}

int main() {
  std::printf("%-24s %4s %6s %7s %8s %6s %12s\n", "", "w", "edges", "finding", "batches", "cost",
              "lower bound");
  solve<Grid>("1. the heuristic alone", 2);
  solve<GuidedGrid>("2. with a guide", 2);
  solve<BatchGuidedGrid>("3. in batches", 2);
  // Step 4: the proof is free only while w times the start's heuristic reaches the path's cost.
  solve<GuidedGrid>("4. a tighter bound", 1.1);
  std::puts("\nNo path costs less than the lower bound. Edges find a path, or prove that bound.");
}
