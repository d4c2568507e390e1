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
  /// Those that also run on one thread. With wA* among them, it is timed and not derived.
  std::vector<Variant> alone{};

  /// One thread first, if any variant runs `alone`.
  [[nodiscard]] std::vector<std::size_t> columns() const {
    std::vector<std::size_t> all(alone.empty() ? 0 : 1, 1);
    all.insert(all.end(), threads.begin(), threads.end());
    return all;
  }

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
