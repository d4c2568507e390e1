/// @file
/// A map as its file gives it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "common/text_file.hpp"

namespace grid {

inline constexpr int max_side = 50'000;
inline constexpr std::size_t max_cells = 250'000'000;
inline constexpr int max_scale = 1000;

enum class Terrain : std::uint8_t {
  land,
  water,    ///< Cannot be entered from land.
  tree,     ///< Blocked, except in the paper's problems.
  unknown,  ///< Blocked by default.
  wall,
};

/// Where a ROS map lies: the pose of its lower-left corner, and the metres in a cell.
struct MapFrame {
  double x = 0;
  double y = 0;
  double yaw = 0;
  double resolution = 1;
};

/// Cell (0, 0) is the upper left.
struct Map {
  std::string name;
  int width = 0;
  int height = 0;
  std::vector<Terrain> cells;
  std::optional<MapFrame> frame;

  [[nodiscard]] std::size_t index(int x, int y) const {
    return static_cast<std::size_t>(y) * static_cast<std::size_t>(width) +
           static_cast<std::size_t>(x);
  }
  [[nodiscard]] Terrain at(int x, int y) const { return cells[index(x, y)]; }
};

/// Refuses a map that is past the limits. Call it before allocating anything.
inline void check_map_size(std::size_t width, std::size_t height, const std::filesystem::path& file,
                           std::size_t line) {
  if (width <= max_side && height <= max_side && width * height <= max_cells) return;
  throw example::InputError(file, line,
                            "a map of " + std::to_string(width) + " by " + std::to_string(height) +
                                " cells is past the limits of " + std::to_string(max_side) +
                                " a side and " + std::to_string(max_cells) + " in all");
}

}  // namespace grid
