// Driving: an anytime search that goes on in each cycle, and a cache as the map changes.
//
// The robot has 5 ms to plan in each cycle. It sees a wall only when it is near.
#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <optional>
#include <set>
#include <thread>
#include <vector>

#include <gepase/gepase.hpp>

using Cell = std::pair<int, int>;

struct Floor {
  using State = Cell;
  using Action = Cell;
  Cell goal;
  std::set<Cell> walls{};  // those seen so far. They must not change during a search.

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

// The walls within five cells that are not yet on the map.
std::set<Cell> sense(Cell at, const Floor& map) {
  std::set<Cell> found;
  for (int x = at.first - 5; x <= at.first + 5; ++x) {
    for (int y = at.second - 5; y <= at.second + 5; ++y) {
      const bool is_wall = (x == 10 && y > -9 && y < 4) || (x == 20 && y > -3 && y < 10);
      if (is_wall && !map.walls.contains({x, y})) found.insert({x, y});
    }
  }
  return found;
}

int main() {
  Floor map{.goal = {30, 0}};
  Cell at{0, 0};
  gepase::EdgeCache<Floor> cache;
  gepase::Planner<Floor> planner(
      {.algorithm = gepase::Algorithm::speculative, .threads = 8, .weight = 5}, cache);

  std::optional<gepase::Search<Floor>> search;
  std::vector<Cell> route;

  std::puts("cycle        at  forgotten  remembered  evaluated  search  cost (bound)");
  for (int cycle = 1; !map.is_goal(at); ++cycle) {
    const std::set<Cell> changed = sense(at, map);
    std::size_t forgotten = 0;
    if (!changed.empty()) {
      search.reset();  // It holds the cache, and it has searched the old map.
      map.walls.insert(changed.begin(), changed.end());
      // Forget each edge whose outcome may have changed.
      forgotten = cache.forget_if(
          [&](Cell from, Cell move) { return changed.contains(map.predict(from, move)->state); });
      route.clear();
    }

    // The search goes on where the last cycle left it, so it may take any number of cycles.
    // The first path comes at weight 5. Better ones follow until the optimum.
    const bool is_new = !search;
    if (is_new) search = planner.search(map, at, {.anytime = true});
    const auto result = search->run({.timeout = std::chrono::milliseconds(5)});
    if (result.status == gepase::Status::no_path) return 1;
    if (result.stats.mispredictions + result.stats.inconsistent_edges > 0) return 1;

    std::printf("%5d  (%2d, %2d)  %9zu  %10zu  %9zu  %6s  ", cycle, at.first, at.second, forgotten,
                result.stats.remembered_edges, result.stats.evaluations, is_new ? "new" : "kept");
    if (!result.path) {
      std::puts("no path yet");  // Stand still. `result.closest` might lead into a dead end.
      continue;
    }
    std::printf("%.0f (%.1f)\n", result.path->cost, result.bound);

    // Each path begins where the search began. Take a better one only if the robot is still on it.
    const std::vector<Cell>& best = result.path->states;
    if (const auto here = std::find(best.begin(), best.end(), at); here != best.end()) {
      route.assign(here + 1, best.end());
    }
    // Drive three cells.
    for (int step = 0; step < 3 && !route.empty(); ++step) {
      at = route.front();
      route.erase(route.begin());
    }
  }
  std::printf("Arrived at (%d, %d).\n", at.first, at.second);
}
