/// @file
/// A cost map with its place and scale, and how fast the robot drives on it.
#pragma once

#include <algorithm>
#include <filesystem>
#include <optional>
#include <string>

#include "lattice/environment.hpp"
#include "lattice/pose.hpp"

namespace lattice {

/// A start or goal in metres and radians, and the flag or "file:line" that gave it.
struct End {
  Pose pose;
  std::string place;
  bool any_heading = false;
};

struct World {
  std::string name;
  CostMap map;
  double resolution = 1;
  Pose origin;             ///< Of the lower-left corner.
  double speed = 1;        ///< Metres a second.
  double turn_time = 0.5;  ///< Seconds for 45°.
  bool sbpl = false;       ///< Cells are found, and a point is checked, as SBPL does.
  std::optional<int> headings;
  std::optional<End> start;
  std::optional<End> goal;

  /// The cell of a coordinate in metres from the lower-left corner.
  [[nodiscard]] double cell_of(double metres) const {
    if (sbpl) return std::trunc(metres / resolution) - (metres < 0 ? 1 : 0);
    return std::floor(metres / resolution + 1e-9);
  }

  /// Whether a ROS map does not know the cell.
  [[nodiscard]] bool is_unknown(Cell cell) const { return !sbpl && map.at(cell) > map.obstacle; }

  /// The time to drive `metres` while the heading changes by `turn`. SBPL's costs round it up, so
  /// the order of the operations matters.
  [[nodiscard]] double milliseconds(double metres, double turn) const {
    const double turning = turn_time > 0 ? std::abs(turn) / (full_turn / 8 / turn_time) : 0;
    return 1000 * std::max(metres / speed, turning);
  }
};

/// SBPL's `.cfg`. Like the next, it throws InputError.
World parse_cfg(const std::string& text, const std::filesystem::path& file);

/// A ROS map's YAML file or a `.cfg`. `free_unknown` gives a ROS map's unknown cells the cost 0.
World read_world(const std::filesystem::path& file, bool free_unknown = false);

}  // namespace lattice
