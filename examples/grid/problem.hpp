/// @file
/// A start and a goal on a world, checked before any search.
#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <optional>

#include "grid/environment.hpp"
#include "grid/world.hpp"

namespace grid {

/// A position, with the file and line, or the flag, that gave it.
struct Given {
  Point point;
  std::filesystem::path source;
  std::size_t line = 0;
};

struct Problem {
  std::shared_ptr<const World> world;
  Cell start;
  Cell goal;
  std::optional<double> published_length;

  [[nodiscard]] Environment environment(const Motion& motion) const {
    return {*world, motion, goal};
  }
};

/// Throws InputError if the start or the goal is off the map, if the robot does not fit at the
/// start, or if it fits nowhere within `goal_radius` of the goal.
Problem make_problem(std::shared_ptr<const World> world, const Given& start, const Given& goal,
                     double goal_radius);

/// A position that a file gives in the cells of the unscaled map.
inline Given scaled(Given given, const World& world) {
  given.point = {given.point.x * world.scale(), given.point.y * world.scale()};
  return given;
}

}  // namespace grid
