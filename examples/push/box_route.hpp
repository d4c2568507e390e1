/// @file
/// The guide's table: Dijkstra from the target for the box's centre alone.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <queue>
#include <utility>
#include <vector>

#include "push/table.hpp"

namespace push {

class BoxRoute {
 public:
  BoxRoute(const Table& table, Point target) {
    using Item = std::pair<double, int>;
    std::priority_queue<Item, std::vector<Item>, std::greater<>> open;
    for (int cell = 0; cell < columns * rows; ++cell) {
      if (distance(centre_of(cell), target) <= target_radius) open.emplace(to_go(cell) = 0, cell);
    }
    while (!open.empty()) {
      const auto [so_far, from] = open.top();
      open.pop();
      if (so_far > to_go(from)) continue;
      const double price = price_of(table.clearance(centre_of(from)));
      for (int move = 0; move < 9; ++move) {
        const int to = cell_at(from % columns + move / 3 - 1, from / columns + move % 3 - 1);
        const double next = so_far + price * distance(centre_of(from), centre_of(to));
        if (next < to_go(to)) open.emplace(to_go(to) = next, to);
      }
    }
  }

  /// In metres, where one near a wall counts for more.
  [[nodiscard]] double at(Point centre) const {
    const int cell = cell_at(static_cast<int>(std::lround(centre.x / side)),
                             static_cast<int>(std::lround(centre.y / side)));
    return to_go_[static_cast<std::size_t>(cell)];
  }

 private:
  static constexpr double side = 0.02;
  static constexpr int columns = 61;
  static constexpr int rows = 41;

  /// The box cannot come nearer than its half side. To turn it, the pusher must pass between.
  static double price_of(double clearance) {
    if (clearance < box_half_side) return 100;
    return clearance < box_half_side + 4 * pusher_radius ? 2 : 1;
  }

  static int cell_at(int column, int row) {
    return std::clamp(row, 0, rows - 1) * columns + std::clamp(column, 0, columns - 1);
  }
  static Point centre_of(int cell) {
    const int row = cell / columns;
    return {side * (cell % columns), side * row};
  }
  double& to_go(int cell) { return to_go_[static_cast<std::size_t>(cell)]; }

  std::vector<double> to_go_ = std::vector<double>(std::size_t{columns} * rows, 1e9);
};

}  // namespace push
