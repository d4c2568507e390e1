/// @file
/// A start and a goal on a world, checked before any search.
#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>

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
  std::string blocked{};  ///< If not empty, why there can be no path: nothing is searched then.

  [[nodiscard]] Environment environment(const Motion& motion) const {
    return {*world, motion, goal};
  }
};

/// A list of problems is no larger than this.
inline constexpr std::size_t max_list_bytes = std::size_t{64} << 20U;

/// One problem of a list. It is `blocked` if the robot does not fit at the start, or fits nowhere
/// within `goal_radius` of the goal. Throws InputError if either is off the map.
Problem make_listed_problem(std::shared_ptr<const World> world, const Given& start,
                            const Given& goal, double goal_radius);

/// As `make_listed_problem`, but a blocked start or goal throws too.
Problem make_problem(std::shared_ptr<const World> world, const Given& start, const Given& goal,
                     double goal_radius);

/// A position that a file gives in the cells of the unscaled map.
inline Given scaled(Given given, const World& world) {
  given.point = {given.point.x * world.scale(), given.point.y * world.scale()};
  return given;
}

}  // namespace grid
