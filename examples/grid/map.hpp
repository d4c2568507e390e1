/// @file
/// A map as its file gives it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "common/maps/raster.hpp"

namespace grid {

inline constexpr int max_scale = 1000;

enum class Terrain : std::uint8_t {
  land,
  water,    ///< Cannot be entered from land.
  tree,     ///< Blocked, except in the paper's problems.
  unknown,  ///< Blocked by default.
  wall,
};

/// Cell (0, 0) is the upper left.
struct Map {
  std::string name;
  int width = 0;
  int height = 0;
  std::vector<Terrain> cells;
  std::optional<example::MapFrame> frame;

  [[nodiscard]] std::size_t index(int x, int y) const {
    return static_cast<std::size_t>(y) * static_cast<std::size_t>(width) +
           static_cast<std::size_t>(x);
  }
  [[nodiscard]] Terrain at(int x, int y) const { return cells[index(x, y)]; }
};

/// A ROS map if the name ends in .yaml or .yml, and otherwise a MovingAI one.
Map read_map(const std::filesystem::path& file);

}  // namespace grid
