#pragma once

#include <gepase/gepase.hpp>

/// Counts up to 7 in steps of 1 and 2.
struct Counter {
  using State = int;
  using Action = int;
  std::array<int, 2> actions(int) const { return {1, 2}; }
  std::optional<gepase::Successor<int>> evaluate(int x, int step) const { return {{x + step, 1}}; }
  double heuristic(int) const { return 0; }
  bool is_goal(int x) const { return x == 7; }
};

std::size_t threads_in_second_unit();
