// A grid with slow edges: cheap and expensive actions, then predict, then speculative search.
//
// Each step adds a few lines to the environment, and the table shows what they save.
#include <chrono>
#include <cmath>
#include <cstdio>
#include <thread>

#include <gepase/gepase.hpp>

// Step 1: the members that every environment needs, and a pairwise heuristic.
struct Grid {
  using State = std::pair<int, int>;   // a cell. A pair needs no Hash of its own.
  using Action = std::pair<int, int>;  // a move
  State goal = {39, 20};

  std::array<Action, 8> actions(State) const {
    return {{{1, 0}, {0, 1}, {-1, 0}, {0, -1}, {1, 1}, {1, -1}, {-1, 1}, {-1, -1}}};
  }

  // The slow call. Several threads call it concurrently. A sleep stands for your collision check.
  std::optional<gepase::Successor<State>> evaluate(State from, Action move) const {
    std::this_thread::sleep_for(std::chrono::microseconds(is_diagonal(move) ? 3000 : 100));
    const gepase::Successor<State> next = after(from, move);
    if (is_blocked(next.state)) return std::nullopt;
    return next;
  }

  // A lower bound on the cost between two states. It shows which states may expand concurrently.
  double pairwise_heuristic(State from, State to) const {
    return std::hypot(to.first - from.first, to.second - from.second);
  }
  double heuristic(State at) const { return pairwise_heuristic(at, goal); }
  bool is_goal(State at) const { return at == goal; }

  // The planner does not use the rest.
  static bool is_diagonal(Action move) { return move.first != 0 && move.second != 0; }
  static gepase::Successor<State> after(State from, Action move) {
    return {{from.first + move.first, from.second + move.second},
            std::hypot(move.first, move.second)};
  }
  static bool is_blocked(State cell) {
    const auto [x, y] = cell;
    return x < 0 || x >= 40 || y < 0 || y >= 30 || (x == 12 && y < 16) || (x == 26 && y > 12);
  }
};

// Step 2: say which actions are the slow ones. The manual calls this split the partition.
struct PartitionedGrid : Grid {
  bool is_expensive(Action move) const { return is_diagonal(move); }
};

// Step 3: say where a move leads if nothing is in its way. This must be quick.
// The planner then skips the edges that lead back to known states.
struct PredictedGrid : PartitionedGrid {
  std::optional<gepase::Successor<State>> predict(State from, Action move) const {
    return after(from, move);
  }
};

template <class Env>
void solve(const char* name, gepase::Algorithm algorithm) {
  // These edges wait and do not compute, so more threads than cores still help.
  gepase::Planner<Env> planner({.algorithm = algorithm, .threads = 8, .weight = 3});
  // Give every query a limit. `status` says whether the limit ended it.
  const gepase::Result<Env> result =
      planner.plan(Env{}, {0, 5}, {.timeout = std::chrono::seconds(30)});
  if (!result.path) {
    std::printf("%-36s %s\n", name, to_string(result.status).c_str());
    return;
  }
  std::printf("%-36s %6.1f %6zu %9zu %6.1f\n", name, 1e3 * result.stats.elapsed.count(),
              result.stats.evaluations, result.stats.expensive_evaluations, result.path->cost);
  // The planner checks each edge against `predict` and the heuristic.
  if (result.stats.mispredictions + result.stats.inconsistent_edges > 0) std::puts("Contradicted!");
}

int main() {
  std::printf("%-36s %6s %6s %9s %6s\n", "", "ms", "edges", "expensive", "cost");
  solve<Grid>("0. weighted A*, one thread", gepase::Algorithm::wastar);
  solve<Grid>("1. GePA*SE, eight threads", gepase::Algorithm::gepase);
  solve<PartitionedGrid>("2. with is_expensive", gepase::Algorithm::gepase);
  solve<PredictedGrid>("3. with predict", gepase::Algorithm::gepase);
  // Step 4: the search guesses that each edge is as predicted, and goes on while workers check.
  solve<PredictedGrid>("4. with speculative search", gepase::Algorithm::speculative);
  std::puts("\nWithout is_expensive, every edge counts as expensive.");
  std::puts("Steps 1 to 4 try the edges in another order, so their paths may cost more.");
  std::puts("No cost is above 3 times the optimum. For the optimum, set .weight = 1 in this file.");
  std::puts("The times vary from run to run, so compare the edges too.");
}
