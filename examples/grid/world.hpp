/// @file
/// A map at some scale, and where a square robot fits on it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "grid/map.hpp"

namespace grid {

/// A cell of the scaled map, or a move between two.
struct Cell {
  int x = 0;
  int y = 0;
  friend bool operator==(const Cell&, const Cell&) = default;
};

/// An obstacle that is not on the map: the scaled cells from `low` to `high`, both included.
struct Box {
  Cell low;
  Cell high;

  /// Whether it overlaps the square that covers `reach` cells on each side of `centre`.
  [[nodiscard]] bool is_within(int reach, Cell centre) const {
    return centre.x + reach >= low.x && centre.x - reach <= high.x && centre.y + reach >= low.y &&
           centre.y - reach <= high.y;
  }
};

/// A position as users give and read it: in scaled cells, or on a ROS map in metres.
struct Point {
  double x = 0;
  double y = 0;
};

struct WorldSettings {
  int scale = 1;         ///< Each cell of the map becomes `scale` by `scale` cells.
  double footprint = 0;  ///< The side of the robot, in the units of `Point`.
  bool free_trees = false;
  bool free_unknown = false;
};

class World {
 public:
  World(Map map, const WorldSettings& settings);

  /// With trees and unknown cells turned to land where the settings free them.
  [[nodiscard]] const Map& map() const { return map_; }
  [[nodiscard]] int scale() const { return scale_; }
  [[nodiscard]] int width() const { return map_.width * scale_; }
  [[nodiscard]] int height() const { return map_.height * scale_; }

  /// The robot covers this many cells on each side of its own.
  [[nodiscard]] int reach() const { return reach_; }

  /// They may change between queries. `Environment::may_touch` tells which edges that affects.
  [[nodiscard]] std::vector<Box>& boxes() { return boxes_; }
  [[nodiscard]] const std::vector<Box>& boxes() const { return boxes_; }

  /// The side of a scaled cell, in the units of `Point`.
  [[nodiscard]] double cell_size() const {
    return map_.frame ? map_.frame->resolution / scale_ : 1;
  }

  /// On a ROS map, the cell's centre.
  [[nodiscard]] Point to_point(Cell cell) const;

  /// Nothing if the point is off the map.
  [[nodiscard]] std::optional<Cell> to_cell(Point point) const;

  /// Whether the robot's centre, which must be on the map, is on water.
  [[nodiscard]] bool is_afloat(Cell cell) const {
    return has_water_ && terrain(cell) == Terrain::water;
  }

  /// Whether the footprint is on the map, clear of the boxes, and covers only land or, if the robot
  /// comes from water, land and water.
  [[nodiscard]] bool fits(Cell cell, bool afloat) const {
    if (cell.x < reach_ || cell.y < reach_ || cell.x >= width() - reach_ ||
        cell.y >= height() - reach_) {
      return false;
    }
    for (const Box& box : boxes_) {
      if (box.is_within(reach_, cell)) return false;
    }
    if (reach_ == 0) return is_passable(terrain(cell), afloat);
    return count_obstacles(afloat ? obstacles_afloat_ : obstacles_ashore_, cell) == 0;
  }

 private:
  /// A summed-area table: the obstacles above and left of each corner of the map's cells.
  using Sums = std::vector<std::uint32_t>;

  static bool is_passable(Terrain terrain, bool afloat) {
    return terrain == Terrain::land || (afloat && terrain == Terrain::water);
  }

  [[nodiscard]] Terrain terrain(Cell cell) const {
    return scale_ == 1 ? map_.at(cell.x, cell.y) : map_.at(cell.x / scale_, cell.y / scale_);
  }

  [[nodiscard]] std::size_t corner(int x, int y) const {
    return map_.index(x, y) + static_cast<std::size_t>(y);
  }

  [[nodiscard]] Sums sum_obstacles(bool afloat) const;
  [[nodiscard]] std::uint32_t count_obstacles(const Sums& sums, Cell cell) const;

  Map map_;
  int scale_;
  int reach_ = 0;
  bool has_water_ = false;
  std::vector<Box> boxes_;
  Sums obstacles_ashore_;
  Sums obstacles_afloat_;
};

}  // namespace grid
