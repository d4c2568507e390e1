#include "grid/world.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace grid {
namespace {

/// In cells. Keeps 0.15 m at 0.05 m a cell from becoming 2.9999... cells.
constexpr double rounding_slack = 1e-9;

}  // namespace

World::World(Map map, const WorldSettings& settings)
    : map_(std::move(map)), scale_(settings.scale) {
  for (Terrain& terrain : map_.cells) {
    if ((terrain == Terrain::tree && settings.free_trees) ||
        (terrain == Terrain::unknown && settings.free_unknown)) {
      terrain = Terrain::land;
    }
    has_water_ = has_water_ || terrain == Terrain::water;
  }
  // The cells that the square overlaps when it is centred on one.
  const double reach = std::ceil(settings.footprint / cell_size() / 2 - 0.5 - rounding_slack);
  reach_ = static_cast<int>(std::clamp<double>(reach, 0, width()));
  if (reach_ == 0) return;
  obstacles_ashore_ = sum_obstacles(false);
  if (has_water_) obstacles_afloat_ = sum_obstacles(true);
}

Point World::to_point(Cell cell) const {
  if (!map_.frame) return {static_cast<double>(cell.x), static_cast<double>(cell.y)};
  const example::MapFrame& frame = *map_.frame;
  const double right = (cell.x + 0.5) * cell_size();
  const double up = (height() - cell.y - 0.5) * cell_size();
  return {frame.x + right * std::cos(frame.yaw) - up * std::sin(frame.yaw),
          frame.y + right * std::sin(frame.yaw) + up * std::cos(frame.yaw)};
}

std::optional<Cell> World::to_cell(Point point) const {
  double column = std::floor(point.x);
  double row = std::floor(point.y);
  if (map_.frame) {
    const example::MapFrame& frame = *map_.frame;
    const double dx = (point.x - frame.x) / cell_size();
    const double dy = (point.y - frame.y) / cell_size();
    column = std::floor(dx * std::cos(frame.yaw) + dy * std::sin(frame.yaw) + rounding_slack);
    row = height() - 1 -
          std::floor(dy * std::cos(frame.yaw) - dx * std::sin(frame.yaw) + rounding_slack);
  }
  if (!(column >= 0 && column < width() && row >= 0 && row < height())) return std::nullopt;
  return Cell{static_cast<int>(column), static_cast<int>(row)};
}

World::Sums World::sum_obstacles(bool afloat) const {
  Sums sums(corner(map_.width, map_.height) + 1);
  for (int y = 0; y < map_.height; ++y) {
    std::uint32_t in_row = 0;
    for (int x = 0; x < map_.width; ++x) {
      in_row += is_passable(map_.at(x, y), afloat) ? 0U : 1U;
      sums[corner(x + 1, y + 1)] = sums[corner(x + 1, y)] + in_row;
    }
  }
  return sums;
}

std::uint32_t World::count_obstacles(const Sums& sums, Cell cell) const {
  const int left = (cell.x - reach_) / scale_;
  const int top = (cell.y - reach_) / scale_;
  const int right = (cell.x + reach_) / scale_ + 1;
  const int bottom = (cell.y + reach_) / scale_ + 1;
  return sums[corner(right, bottom)] - sums[corner(left, bottom)] - sums[corner(right, top)] +
         sums[corner(left, top)];
}

}  // namespace grid
