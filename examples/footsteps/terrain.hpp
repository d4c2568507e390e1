/// @file
/// A height map with a dead end, stepping stones and stairs. Lengths are in metres.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <random>
#include <vector>

namespace footsteps {

struct Point {
  double x;
  double y;
};

inline double distance(Point a, Point b) {
  return std::sqrt((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y));
}

/// A level rectangle. It covers those that came before it.
struct Box {
  Point low;
  Point high;
  double z;
};

class Terrain {
 public:
  static constexpr double width = 11;
  static constexpr double depth = 6;
  static constexpr double pit_below = -0.5;
  static constexpr double wall_above = 1.2;

  /// A seed gives the same terrain on every platform, so this uses no standard distribution.
  explicit Terrain(unsigned seed) {
    std::mt19937 random(seed);
    const auto between = [&](double low, double high) {
      return low + (high - low) * (static_cast<double>(random()) / 0x1p32);
    };
    // The dead end opens towards the start.
    const double middle = between(2.5, 3.5);
    const double half = between(0.8, 1.1);
    const double mouth = between(1.8, 2.3);
    add({{3.3, middle - half}, {3.5, middle + half}, 2});
    add({{mouth, middle - half - 0.2}, {3.5, middle - half}, 2});
    add({{mouth, middle + half}, {3.5, middle + half + 0.2}, 2});
    // A pit with stones, a quarter of them missing.
    add({{4.6, 0}, {7, depth}, -1});
    for (int column = 0; column < 4; ++column) {
      for (int row = 0; row < 11; ++row) {
        const double x = 4.9 + 0.6 * column + between(-0.04, 0.04);
        const double y = 0.5 + 0.5 * row + between(-0.04, 0.04);
        const double radius = between(0.18, 0.22);
        const double z = between(-0.05, 0.05);
        if (between(0, 1) > 0.25) add({{x - radius, y - radius}, {x + radius, y + radius}, z});
      }
    }
    // A platform, and its one flight of stairs.
    add({{9.2, 0}, {width + 1, depth}, 0.75});
    const double stairs = between(1.2, 4.8);
    for (int step = 0; step < 4; ++step) {
      add({{8 + 0.3 * step, stairs - 0.7}, {9.22, stairs + 0.7}, 0.15 * (step + 1)});
    }
    start_ = {0.8, middle + between(-0.3, 0.3)};
    goal_ = {10.3, between(2, 4)};
  }

  /// A wall surrounds the map.
  [[nodiscard]] float height(double x, double y) const {
    if (x < 0 || y < 0 || x >= width - 1e-9 || y >= depth - 1e-9) return 3;
    return heights_[cell_of(y) * columns + cell_of(x)];
  }

  [[nodiscard]] Point start() const { return start_; }
  [[nodiscard]] Point goal() const { return goal_; }
  [[nodiscard]] const std::vector<Box>& boxes() const { return boxes_; }

 private:
  static constexpr double cell = 0.02;
  static constexpr std::size_t columns = 550;
  static constexpr std::size_t rows = 300;

  static std::size_t cell_of(double at) {
    return static_cast<std::size_t>(static_cast<int>(at / cell));
  }

  void add(const Box& box) {
    boxes_.push_back(box);
    for (std::size_t y = cell_of(box.low.y); y < std::min(rows, cell_of(box.high.y)); ++y) {
      for (std::size_t x = cell_of(box.low.x); x < std::min(columns, cell_of(box.high.x)); ++x) {
        heights_[y * columns + x] = static_cast<float>(box.z);
      }
    }
  }

  std::vector<float> heights_ = std::vector<float>(columns * rows);
  std::vector<Box> boxes_;
  Point start_{};
  Point goal_{};
};

}  // namespace footsteps
