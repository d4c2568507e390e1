/// @file
/// Map images, through GraphicsMagick as in Nav2's map server.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>

#include "common/maps/raster.hpp"

namespace example {

/// A pixel's luma is `luma / white`. Both are whole numbers, so that a grey which lies on a
/// threshold is not rounded to one side of it.
struct Shade {
  double luma;
  double white;
  bool opaque;
};

/// Whether a file begins like an image that `read_image` takes.
bool is_image(std::string_view bytes);

/// Reads a PGM (or PBM or PPM), PNG, BMP, JPEG, GIF or TIFF file. Throws InputError.
Raster read_image(const std::filesystem::path& file,
                  const std::function<std::uint8_t(Shade)>& to_cell);

}  // namespace example
