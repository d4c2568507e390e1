// Driving: anytime search under a deadline, and a cache as the map changes.
//
// The robot has 5 ms to plan in each cycle. It sees a wall only when it is near.
#include <chrono>
#include <cmath>
#include <cstdio>
#include <set>
#include <thread>
#include <vector>

#include <gepase/gepase.hpp>

using Cell = std::pair<int, int>;

struct Floor {
  using State = Cell;
  using Action = Cell;
  Cell goal;
  std::set<Cell> walls{};  // those seen so far. Change them only between queries.

  std::array<Action, 4> actions(Cell) const { return {{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}}; }

  std::optional<gepase::Successor<Cell>> predict(Cell from, Action move) const {
    return {{{from.first + move.first, from.second + move.second}, 1}};
  }

  std::optional<gepase::Successor<Cell>> evaluate(Cell from, Action move) const {
    std::this_thread::sleep_for(std::chrono::milliseconds(1));  // stands for a collision check
    const auto next = predict(from, move);
    return walls.contains(next->state) ? std::nullopt : next;
  }

  double heuristic(Cell at) const {
    return std::abs(goal.first - at.first) + std::abs(goal.second - at.second);
  }
  bool is_goal(Cell at) const { return at == goal; }
};

// Adds the walls within five cells to the map, and returns the new ones.
std::set<Cell> sense(Cell at, Floor& map) {
  std::set<Cell> found;
  for (int x = at.first - 5; x <= at.first + 5; ++x) {
    for (int y = at.second - 5; y <= at.second + 5; ++y) {
      const bool is_wall = (x == 10 && y > -9 && y < 4) || (x == 20 && y > -3 && y < 10);
      if (is_wall && map.walls.insert({x, y}).second) found.insert({x, y});
    }
  }
  return found;
}

int main() {
  Floor map{.goal = {30, 0}};
  Cell at{0, 0};
  gepase::EdgeCache<Floor> cache;  // It must outlive the planner.
  gepase::Planner<Floor> planner(
      {.algorithm = gepase::Algorithm::speculative, .threads = 8, .weight = 5}, cache);

  std::puts("cycle        at  forgotten  remembered  evaluated  cost (bound) after each round");
  for (int cycle = 1; !map.is_goal(at); ++cycle) {
    // Forget each edge whose outcome may have changed. If you miss one, the path may cross a wall.
    const std::set<Cell> changed = sense(at, map);
    const std::size_t forgotten = cache.forget_if(
        [&](Cell from, Cell move) { return changed.contains(map.predict(from, move)->state); });

    // The first path comes at weight 5. Better ones follow until the optimum or the deadline.
    std::vector<std::pair<double, double>> rounds;
    const auto on_improvement = [&](const gepase::Result<Floor>& best) {
      rounds.emplace_back(best.path->cost, best.bound);
    };
    const auto result =
        planner.plan_anytime(map, at, {.timeout = std::chrono::milliseconds(5)}, on_improvement);
    if (result.status == gepase::Status::no_path) return 1;

    std::printf("%5d  (%2d, %2d)  %9zu  %10zu  %9zu ", cycle, at.first, at.second, forgotten,
                result.stats.remembered_edges, result.stats.evaluations);
    for (const auto& [cost, bound] : rounds) std::printf(" %.0f (%.1f)", cost, bound);
    std::puts(rounds.empty() ? " no path yet" : "");

    // Drive three cells. With no path yet, stand still. The cache keeps the work.
    if (!result.path) continue;
    at = result.path->states[std::min<std::size_t>(3, result.path->actions.size())];
  }
  std::printf("Arrived at (%d, %d).\n", at.first, at.second);
}
