#include "grid/image.hpp"

#include <Magick++.h>
#include <algorithm>
#include <string>
#include <vector>

namespace grid {
namespace {

/// Left to itself, GraphicsMagick would take many more formats and run other programs for some.
const char* image_format(std::string_view bytes, const std::filesystem::path& file) {
  if (bytes.starts_with("\x89PNG")) return "PNG";
  if (bytes.starts_with("BM")) return "BMP";
  if (bytes.size() > 1 && bytes[0] == 'P' && bytes[1] >= '1' && bytes[1] <= '6') return "PNM";
  throw example::InputError(file, 0, "this is not a PGM, PNG or BMP image");
}

/// A P2 image is text, and may have been saved like any other.
std::string image_bytes(const std::filesystem::path& file) {
  std::string bytes = example::read_bytes(file);
  // A byte-order mark, UTF-16 or blank lines may come before its "P2".
  const std::size_t first =
      bytes.find_first_not_of(std::string_view("\0\xEF\xBB\xBF\xFF\xFE \t\r\n", 10));
  const std::string_view magic = std::string_view(bytes).substr(std::min(first, bytes.size()));
  if (!magic.starts_with("P2") && !magic.starts_with(std::string_view("P\0"
                                                                      "2",
                                                                      3)))
    return bytes;
  const std::string text = example::decode_text(std::move(bytes), file);
  // The reader needs white space after the last pixel.
  return text.substr(std::min(text.find('P'), text.size())) + '\n';
}

/// The cause in "Magick: Cause (detail) reported by ...".
std::string cause_of(const Magick::Exception& error) {
  std::string text = error.what();
  text = text.substr(0, text.find(" reported by"));
  if (text.ends_with(" ()")) text.resize(text.size() - 3);
  return text.substr(text.find(": ") == std::string::npos ? 0 : text.find(": ") + 2);
}

Magick::Image decode_image(const std::filesystem::path& file) {
  const std::string bytes = image_bytes(file);
  const char* const format = image_format(bytes, file);
  const Magick::Blob blob(bytes.data(), bytes.size());
  const auto blank = [format] {
    Magick::Image image;
    image.quiet(true);
    image.magick(format);
    return image;
  };
  Magick::Image header = blank();
  header.ping(blob);
  check_map_size(header.columns(), header.rows(), file, 0);
  Magick::Image image = blank();
  image.read(blob);
  return image;
}

}  // namespace

Map read_image(const std::filesystem::path& file, const std::function<Terrain(double)>& classify) {
  Magick::InitializeMagick(nullptr);
  try {
    Magick::Image image = decode_image(file);
    Map map;
    map.width = static_cast<int>(image.columns());
    map.height = static_cast<int>(image.rows());
    map.cells.reserve(map.index(0, map.height));
    const bool has_alpha = image.matte();
    for (int y = 0; y < map.height; ++y) {
      const Magick::PixelPacket* const row = image.getConstPixels(0, y, image.columns(), 1);
      for (int x = 0; x < map.width; ++x) {
        using Magick::Quantum;
        const Magick::PixelPacket& pixel = row[x];
        const double sum = static_cast<double>(pixel.red) + pixel.green + pixel.blue;
        const bool opaque = !has_alpha || pixel.opacity == 0;
        map.cells.push_back(opaque ? classify(sum * 255 / (3.0 * MaxRGB)) : Terrain::unknown);
      }
    }
    return map;
  } catch (const Magick::Exception& error) {
    throw example::InputError(file, 0, "the image is damaged or truncated: " + cause_of(error));
  }
}

}  // namespace grid
