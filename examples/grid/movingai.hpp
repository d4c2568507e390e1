/// @file
/// MovingAI's maps.
#pragma once

#include <filesystem>
#include <string_view>

#include "grid/map.hpp"

namespace grid {

/// From decoded text. `file` is for the map's name and for messages.
Map parse_movingai_map(std::string_view text, const std::filesystem::path& file);

}  // namespace grid
