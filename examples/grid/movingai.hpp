/// @file
/// MovingAI's maps and scenarios. The parsers take decoded text, and `file` for messages.
#pragma once

#include <filesystem>
#include <string_view>
#include <vector>

#include "grid/map.hpp"
#include "grid/problem.hpp"

namespace grid {

struct Scenario {
  Given start;
  Given goal;
  double length = 0;  ///< The published optimum.
};

Map parse_movingai_map(std::string_view text, const std::filesystem::path& file);

/// Refuses scenarios for a map of another size. The map's name in them is not used: in real files
/// it points nowhere.
std::vector<Scenario> parse_scenarios(std::string_view text, const std::filesystem::path& file,
                                      const Map& map);

}  // namespace grid
