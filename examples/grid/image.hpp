/// @file
/// Map images, through GraphicsMagick as in Nav2's map server.
#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>

#include "grid/map.hpp"

namespace grid {

/// Reads a PGM, PNG or BMP file. `classify` gets each opaque pixel's grey, the mean of its colours
/// from 0 to 255; a pixel that is not opaque is unknown. Throws InputError.
Map read_image(const std::filesystem::path& file, const std::function<Terrain(double)>& classify);

}  // namespace grid
