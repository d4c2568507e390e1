#include "common/maps/image.hpp"

#include <Magick++.h>
#include <algorithm>
#include <array>
#include <cstring>
#include <limits>
#include <string>
#include <utility>

namespace example {
namespace {

using namespace std::string_view_literals;
using Magick::Quantum;

constexpr std::string_view header_space = " \t\r\n\v\f";

/// A file's bytes, ready for GraphicsMagick.
struct Encoded {
  std::string bytes;
  std::string_view format;
  double white = MaxRGB;  ///< The sample that the decoder will give for white.
};

/// Empty for any other file. Left to itself, GraphicsMagick would take many more formats and run
/// other programs for some.
std::string_view image_format(std::string_view bytes) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 8> signatures = {
      {{"\x89PNG", "PNG"},
       {"BM", "BMP"},
       {"\xFF\xD8\xFF", "JPEG"},
       {"GIF8", "GIF"},
       {"II*\0"sv, "TIFF"},
       {"MM\0*"sv, "TIFF"},
       {"II+\0"sv, "TIFF"},
       {"MM\0+"sv, "TIFF"}}};
  for (const auto& [signature, format] : signatures) {
    if (bytes.starts_with(signature)) return format;
  }
  return bytes.size() > 1 && bytes[0] == 'P' && bytes[1] >= '1' && bytes[1] <= '6' ? "PNM" : "";
}

/// P1, P2 and P3 images are text: a byte-order mark, UTF-16 or blank lines may come first.
bool is_text_image(std::string_view bytes) {
  bytes.remove_prefix(
      std::min(bytes.find_first_not_of("\0\xEF\xBB\xBF\xFF\xFE \t\r\n"sv), bytes.size()));
  if (!bytes.starts_with('P')) return false;
  bytes.remove_prefix(bytes.starts_with("P\0"sv) ? 2 : 1);
  return !bytes.empty() && bytes[0] >= '1' && bytes[0] <= '3';
}

InputError damaged_image(const std::filesystem::path& file, const std::string& cause) {
  return {file, 0, "the image is damaged or truncated: " + cause};
}

/// Takes the next number of a PNM header off `rest`.
std::size_t take_header_number(std::string_view& rest, const std::string& what, int most,
                               const std::filesystem::path& file) {
  while (true) {
    rest.remove_prefix(std::min(rest.find_first_not_of(header_space), rest.size()));
    if (!rest.starts_with('#')) break;
    rest.remove_prefix(std::min(rest.find_first_of("\r\n"), rest.size()));
  }
  if (rest.empty()) throw damaged_image(file, "it ends before " + what);
  const std::string_view word =
      rest.substr(0, std::min(rest.find_first_of(header_space), rest.find('#')));
  rest.remove_prefix(word.size());
  return static_cast<std::size_t>(parse_integer(word, what, 1, most, file, 0));
}

/// GraphicsMagick misreads binary samples whose maxval is not a full 8 or 16 bits, and rounds the
/// others. With the full maxval in the header it hands them over as they are.
void widen_maxval(Encoded& image, const std::filesystem::path& file) {
  const char kind = image.bytes[1];
  if (kind == '1' || kind == '4') return;  // One bit a pixel, and no maxval.
  std::string_view rest = std::string_view(image.bytes).substr(2);
  constexpr int any = std::numeric_limits<int>::max();
  const std::size_t width = take_header_number(rest, "the width", any, file);
  const std::size_t height = take_header_number(rest, "the height", any, file);
  check_map_size(width, height, file, 0);
  const std::size_t maxval = take_header_number(rest, "the maxval", 65535, file);
  if (rest.starts_with('#')) rest.remove_prefix(std::min(rest.find('\n'), rest.size()));

  const bool binary = kind >= '5';
  const bool one_byte = binary && maxval <= 255;
  const std::size_t samples = width * height * (kind == '3' || kind == '6' ? 3 : 1);
  // A sample in text takes a digit and a space at least.
  const std::size_t least = samples * (one_byte ? 1 : 2);
  if (rest.size() <= least) throw damaged_image(file, "it ends before its last pixel");
  // One byte ends the header, but a header that was written with CRLF has two.
  rest.remove_prefix(rest.starts_with("\r\n") && rest.size() == least + 2 ? 2 : 1);

  const std::size_t full = one_byte ? 255 : 65535;
  image.bytes.replace(2, image.bytes.size() - rest.size() - 2,
                      '\n' + std::to_string(width) + ' ' + std::to_string(height) + '\n' +
                          std::to_string(full) + '\n');
  image.white = static_cast<double>(maxval) * MaxRGB / static_cast<double>(full);
}

Encoded read_encoded(const std::filesystem::path& file) {
  Encoded image{read_bytes(file), {}};
  if (is_text_image(image.bytes)) {
    image.bytes = decode_text(std::move(image.bytes), file);
    image.bytes.erase(0, image.bytes.find('P'));
    image.bytes += '\n';  // The decoder needs white space after the last pixel.
  }
  image.format = image_format(image.bytes);
  if (image.format.empty()) {
    throw InputError(file, 0, "this is not a PGM, PNG, BMP, JPEG, GIF or TIFF image");
  }
  if (image.format == "PNM") widen_maxval(image, file);
  return image;
}

/// The cause in "Magick: Cause (detail) reported by ...".
std::string cause_of(const Magick::Exception& error) {
  std::string text = error.what();
  text = text.substr(0, text.find(" reported by"));
  if (text.ends_with(" ()")) text.resize(text.size() - 3);
  return text.substr(text.find(": ") == std::string::npos ? 0 : text.find(": ") + 2);
}

/// The first picture in the file.
Magick::Image decode_image(Encoded encoded, const std::filesystem::path& file) {
  const Magick::Blob blob(encoded.bytes.data(), encoded.bytes.size());
  std::string().swap(encoded.bytes);
  const auto blank = [&encoded] {
    Magick::Image image;
    // Where a JPEG's data ends early, its decoder only warns, and makes up the rest.
    image.quiet(encoded.format != "JPEG");
    image.magick(std::string(encoded.format));
    image.subRange(1);
    return image;
  };
  Magick::Image header = blank();
  header.ping(blob);
  check_map_size(header.columns(), header.rows(), file, 0);
  Magick::Image image = blank();
  image.read(blob);
  if (image.colorSpace() == Magick::CMYKColorspace) image.colorSpace(Magick::RGBColorspace);
  return image;
}

/// Without the library's signal handlers, which would turn Ctrl-C into an exit status of 2.
void start_graphics_magick() {
  MagickLib::ExceptionInfo problem;
  MagickLib::GetExceptionInfo(&problem);
  const bool started =
      MagickLib::InitializeMagickEx(nullptr, MAGICK_OPT_NO_SIGNAL_HANDER, &problem) != 0;
  MagickLib::DestroyExceptionInfo(&problem);
  if (!started) throw std::runtime_error("GraphicsMagick, which reads the image, did not start");
}

}  // namespace

bool is_image(std::string_view bytes) {
  return is_text_image(bytes) || !image_format(bytes).empty();
}

Raster read_image(const std::filesystem::path& file,
                  const std::function<std::uint8_t(Shade)>& to_cell) {
  start_graphics_magick();
  try {
    Encoded encoded = read_encoded(file);
    const double white = encoded.white;
    const Magick::Image image = decode_image(std::move(encoded), file);
    const bool has_alpha = image.matte();
    const auto cell_of = [&](const Magick::PixelPacket& pixel) {
      if (std::max({pixel.red, pixel.green, pixel.blue}) > white) {
        throw damaged_image(file, "a pixel is above the maxval");
      }
      // Rec. 601's weights.
      const double luma = 299.0 * pixel.red + 587.0 * pixel.green + 114.0 * pixel.blue;
      return to_cell({luma, 1000 * white, !has_alpha || pixel.opacity == 0});
    };
    Raster raster{static_cast<int>(image.columns()), static_cast<int>(image.rows()), {}};
    raster.cells.reserve(std::size_t{image.columns()} * image.rows());
    for (int y = 0; y < raster.height; ++y) {
      const Magick::PixelPacket* const row = image.getConstPixels(0, y, image.columns(), 1);
      if (row == nullptr) throw std::bad_alloc();
      for (int x = 0; x < raster.width; ++x) {
        const bool repeats = x > 0 && std::memcmp(&row[x], &row[x - 1], sizeof(*row)) == 0;
        raster.cells.push_back(repeats ? raster.cells.back() : cell_of(row[x]));
      }
    }
    return raster;
  } catch (const Magick::Exception& error) {
    throw damaged_image(file, cause_of(error));
  }
}

}  // namespace example
