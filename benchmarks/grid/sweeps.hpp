/// @file
/// The tables of speed-up on the paper's grid: which searches, on how many threads.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "benchmarks/grid/cases.hpp"

namespace bench {

/// One setting of the problems and edges, with each variant on each number of threads.
struct Sweep {
  GridCase setting;
  std::vector<Variant> variants;
  std::vector<std::size_t> threads = {5, 10, 50};

  [[nodiscard]] GridCase at(const Variant& variant, std::size_t count) const {
    GridCase c = setting;
    c.variant = variant;
    c.threads = count;
    return c;
  }
};

/// The paper's table at w = 50, and the same edges at w = 1.
Sweep greedy_sweep();
Sweep optimal_sweep();

std::vector<Sweep> all_sweeps();

}  // namespace bench
