// A rough model: it saves most simulations, and the bound still rests on the true dynamics.
//
// A rover crosses a slope with patches of mud. In mud it slips downhill. Its model does not.
#include <array>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <optional>
#include <utility>

#include <gepase/gepase.hpp>

// Step 1: the true dynamics alone. Every edge that the search wants to know costs a simulation.
struct Rover {
  using State = std::pair<int, int>;
  using Action = std::pair<int, int>;
  using Outcome = std::optional<gepase::Successor<State>>;
  State goal = {60, 0};

  std::array<Action, 8> actions(State) const {
    return {{{2, 0}, {0, 2}, {-2, 0}, {0, -2}, {2, 1}, {2, -1}, {1, 2}, {1, -2}}};
  }

  // Your simulator goes here. Each move takes a second.
  Outcome evaluate(State from, Action move) const {
    const int slip = is_mud(from) ? 1 : 0;
    const State to = {from.first + move.first, from.second + move.second - slip};
    if (is_rock(to)) return std::nullopt;
    return {{to, 1}};
  }

  // It must hold for the true dynamics. With a slip, a move covers at most 3.2 cells.
  double heuristic(State at) const {
    return std::hypot(goal.first - at.first, goal.second - at.second) / 3.2;
  }
  bool is_goal(State at) const { return at == goal; }

  static bool is_mud(State at) { return at.first % 12 >= 8; }
  static bool is_rock(State at) { return std::abs(at.first - 30) < 3 && std::abs(at.second) < 9; }
};

// Step 2: a quick model that knows the rock, but not the mud. The planner takes it to be exact.
// At the first slip it sees that it is not, counts that, and goes on as in step 3.
struct TrustingRover : Rover {
  Outcome predict(State from, Action move) const {
    const State to = {from.first + move.first, from.second + move.second};
    return {{to, is_rock(to) ? INFINITY : 1}};
  }
};

// Step 3: say that the model is rough. Do not leave that to chance: a wrong prediction that the
// search never tries can hide the best path.
struct RoughRover : TrustingRover {
  static constexpr bool predict_is_exact = false;
};

template <class Env>
void solve(const char* name, double weight) {
  gepase::Planner<Env> planner(
      {.algorithm = gepase::Algorithm::speculative, .threads = 1, .weight = weight});
  const gepase::Result<Env> result =
      planner.plan(Env{}, {0, 0}, {.timeout = std::chrono::seconds(30)});
  if (!result.path) {
    std::printf("%-26s %s\n", name, to_string(result.status).c_str());
    return;
  }
  const gepase::Stats& stats = result.stats;
  std::printf("%-26s %4.1f %12zu %6.0f %6.2f %15zu\n", name, weight, stats.evaluations,
              result.path->cost, result.bound, stats.mispredictions + stats.inconsistent_edges);
}

int main() {
  std::printf("%-26s %4s %12s %6s %6s %15s\n", "", "w", "simulations", "cost", "bound",
              "contradictions");
  solve<Rover>("1. no model", 2);
  solve<TrustingRover>("2. a model taken as exact", 2);
  solve<RoughRover>("3. a rough model", 2);
  // Step 4: the model finds a path, but it cannot prove one. A tight bound needs simulations.
  solve<RoughRover>("4. the optimum", 1);
  std::puts("\nEach path costs at most its bound times the optimum, under the true dynamics.");
}
