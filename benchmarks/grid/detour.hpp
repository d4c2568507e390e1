/// @file
/// A problem of any size, for measuring the planner's own time and memory.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <random>

#include "grid/problem.hpp"

namespace bench {

/// A square map with a tenth of its cells blocked at random, whose goal lies at the end of a
/// corridor that opens only in the far corner. A* must visit nearly all of its `states`.
inline grid::Problem detour_problem(double states) {
  const int side = static_cast<int>(std::sqrt(states / 0.9)) + 2;
  grid::Map map{"detour", side, side, {}, std::nullopt};
  std::mt19937 random(1);
  for (int y = 0; y < side; ++y) {
    for (int x = 0; x < side; ++x) {
      // The corridor runs along the top and down the right side.
      const int from_border = std::min(y, side - 1 - x);
      const bool clear = from_border == 0 || y >= side - 2 || (x < 4 && y > 1 && y < 6);
      const bool wall = !clear && (from_border == 1 || random() % 10 == 0);
      map.cells.push_back(wall ? grid::Terrain::wall : grid::Terrain::land);
    }
  }
  return {std::make_shared<grid::World>(std::move(map), grid::WorldSettings{}), {0, 2}, {0, 0}, {}};
}

}  // namespace bench
