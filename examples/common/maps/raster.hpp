/// @file
/// A rectangle of cells, and how large a map may be.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "common/text_file.hpp"

namespace example {

inline constexpr int max_side = 50'000;
inline constexpr std::size_t max_cells = 250'000'000;

/// Row by row from the upper left.
struct Raster {
  int width = 0;
  int height = 0;
  std::vector<std::uint8_t> cells;
};

/// Where a ROS map lies: the pose of its lower-left corner, and the metres in a cell.
struct MapFrame {
  double x = 0;
  double y = 0;
  double yaw = 0;
  double resolution = 1;
};

/// Refuses a map that is past the limits. Call it before allocating anything.
inline void check_map_size(std::size_t width, std::size_t height, const std::filesystem::path& file,
                           std::size_t line) {
  if (width <= max_side && height <= max_side && width * height <= max_cells) return;
  throw InputError(file, line,
                   "a map of " + std::to_string(width) + " by " + std::to_string(height) +
                       " cells is past the limits of " + std::to_string(max_side) + " a side and " +
                       std::to_string(max_cells) + " in all");
}

}  // namespace example
