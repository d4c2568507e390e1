// A whole program on several ranks: mpirun -n 4 gepase_mpi_quickstart
#include <iostream>

#include <gepase/mpi.hpp>

namespace {

/// Walk a step, or make a leap that is slow to check.
struct Hopper {
  using State = int;
  using Action = int;
  int goal;

  std::array<int, 3> actions(int) const { return {-1, 1, 7}; }
  bool is_expensive(int move) const { return move == 7; }
  std::optional<gepase::Successor<int>> evaluate(int at, int move) const {
    return gepase::Successor<int>{at + move, move == 7 ? 2.0 : 1.0};
  }
  double heuristic(int at) const { return std::abs(goal - at) * 2 / 7.0; }
  bool is_goal(int at) const { return at == goal; }
};

}  // namespace

int main() {
  const auto make = [](int goal) { return Hopper{goal}; };  // on every rank, for each query
  return gepase::mpi::run<int>(make, [](auto& cluster) {    // on rank 0 alone
    gepase::Planner<gepase::mpi::Remote<Hopper>> planner({.threads = cluster.threads()});
    for (const int goal : {20, 44}) {
      const auto result = planner.plan(cluster.query(goal), 0);
      std::cout << "to " << goal << " at cost " << result.path->cost << '\n';
    }
  });
}
