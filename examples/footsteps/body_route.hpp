/// @file
/// The guide's table: Dijkstra from the goal for the body alone, on coarse cells.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <queue>
#include <utility>
#include <vector>

#include "footsteps/terrain.hpp"

namespace footsteps {

class BodyRoute {
 public:
  struct Cell {
    double to_go = 1e3;
    double bearing = 0;  ///< Towards the next cell of the route, in radians.
  };

  explicit BodyRoute(const Terrain& terrain) {
    std::vector<Ground> ground;
    for (int y = 0; y < rows; ++y) {
      for (int x = 0; x < columns; ++x) {
        ground.push_back(survey(terrain, {(x + 0.5) * side, (y + 0.5) * side}));
      }
    }
    using Item = std::pair<double, std::size_t>;
    std::priority_queue<Item, std::vector<Item>, std::greater<>> open;
    cells_[index(terrain.goal())].to_go = 0;
    open.emplace(0, index(terrain.goal()));
    while (!open.empty()) {
      const auto [to_go, from] = open.top();
      open.pop();
      if (to_go > cells_[from].to_go) continue;
      for (int move = 0; move < 9; ++move) {
        const int dx = move / 3 - 1;
        const int dy = move % 3 - 1;
        // A move off the map ends in a cell that a move no longer than it reaches too.
        const std::size_t to =
            index(static_cast<int>(from) % columns + dx, static_cast<int>(from) / columns + dy);
        const double cliff = std::abs(ground[to].z - ground[from].z) > 0.25F ? 100 : 1;
        const double next = to_go + side * std::hypot(dx, dy) * ground[to].price * cliff;
        if (next >= cells_[to].to_go) continue;
        cells_[to] = {next, std::atan2(-dy, -dx)};
        open.emplace(next, to);
      }
    }
  }

  [[nodiscard]] const Cell& at(Point body) const { return cells_[index(body)]; }

 private:
  static constexpr double side = 0.1;
  static constexpr int columns = 110;
  static constexpr int rows = 60;

  struct Ground {
    float z;
    double price;  ///< Of a metre.
  };

  static std::size_t index(int x, int y) {
    const int cell = std::clamp(y, 0, rows - 1) * columns + std::clamp(x, 0, columns - 1);
    return static_cast<std::size_t>(cell);
  }
  static std::size_t index(Point at) {
    return index(static_cast<int>(at.x / side), static_cast<int>(at.y / side));
  }

  /// Walls and cliffs are inflated by the body's size, and a gap that a step can cross costs
  /// double.
  static Ground survey(const Terrain& terrain, Point at) {
    float under_body = -9;
    float under_feet = -9;
    for (int i = -6; i <= 6; ++i) {
      for (int j = -6; j <= 6; ++j) {
        const float z = terrain.height(at.x + 0.05 * i, at.y + 0.05 * j);
        if (i * i + j * j < 40) under_body = std::max(under_body, z);
        if (i * i + j * j < 16) under_feet = std::max(under_feet, z);
      }
    }
    if (under_body > Terrain::wall_above || under_feet < Terrain::pit_below ||
        under_body - under_feet > 0.35F) {
      return {under_feet, 30};
    }
    return {under_feet, terrain.height(at.x, at.y) < Terrain::pit_below ? 2.0 : 1.0};
  }

  std::vector<Cell> cells_ = std::vector<Cell>(std::size_t{columns} * rows);
};

}  // namespace footsteps
