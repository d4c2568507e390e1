/// @file
/// MovingAI's scenario files.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "grid/problem.hpp"

namespace grid {

struct Scenarios {
  std::vector<Problem> problems;
  std::string warning;  ///< Empty unless some line names another map.
};

/// A problem for each line of decoded text, all on `map`. Where a line gives another size, the map
/// is stretched to that size, as the format asks. `file` is for messages.
Scenarios parse_scenarios(std::string_view text, const std::filesystem::path& file, const Map& map,
                          const WorldSettings& settings, double goal_radius);

}  // namespace grid
