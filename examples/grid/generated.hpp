/// @file
/// Maps and problems from a seed, for when there is no file. They are the same on every system.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "grid/problem.hpp"

namespace grid {

/// Rooms joined by doors, sized for the paper's scale, footprint and step.
Map generate_rooms(std::uint32_t seed);

/// The centres of the first and the last room, in cells of the map.
Point first_room();
Point last_room();

/// A box near the middle of each room, but for those that would cover the start or the goal.
std::vector<Box> generate_boxes(std::uint32_t seed, const Problem& problem);

/// Problems between distant rooms, with the paper's settings.
std::vector<Problem> generate_problems(std::size_t count);

}  // namespace grid
