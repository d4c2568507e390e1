#include <array>
#include <cstdlib>
#include <iostream>
#include <optional>

#include <gepase/gepase.hpp>

// A robot walks along a corridor, and must jump over the pit at 10.
struct Corridor {
  using State = int;   // a position
  using Action = int;  // a step
  int goal;

  std::array<int, 3> actions(int) const { return {-1, 1, 5}; }
  bool is_expensive(int step) const { return step == 5; }  // gets a thread of its own

  // Your slow call goes here: a collision check, IK, a simulation.
  // Several threads call it concurrently.
  std::optional<gepase::Successor<int>> evaluate(int x, int step) const {
    if (x + step == 10) return std::nullopt;
    return gepase::Successor<int>{x + step, 1.0};  // where it leads, and its cost
  }

  double heuristic(int x) const { return std::abs(goal - x) / 5.0; }  // never overestimates
  bool is_goal(int x) const { return x == goal; }
};

int main() {
  gepase::Planner<Corridor> planner({.threads = 8, .weight = 2});  // at most twice the optimum
  const int start = 0;
  const auto result =
      planner.plan(Corridor{.goal = 42}, start, {.timeout = std::chrono::seconds(1)});
  std::cout << result.status << '\n';
  if (!result.path) return 1;
  for (const int x : result.path->states) std::cout << x << ' ';
  std::cout << "(cost " << result.path->cost << ")\n";
}
