#include "common/svg.hpp"

#include <array>
#include <cstddef>

namespace example {
namespace {

/// The length of the UTF-8 character that begins `text`, or 0 if XML does not allow it.
std::size_t xml_character_length(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return lead >= ' ' || lead == '\t' || lead == '\n' ? 1 : 0;
  const std::size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
  if (lead < 0xC0 || lead > 0xF4 || text.size() < length) return 0;
  unsigned code = lead & (0x7FU >> length);
  for (const char c : text.substr(1, length - 1)) {
    if ((c & 0xC0) != 0x80) return 0;
    code = code << 6U | (static_cast<unsigned>(c) & 0x3FU);
  }
  constexpr std::array<unsigned, 5> least = {0, 0, 0x80, 0x800, 0x10000};
  const bool forbidden = (code >= 0xD800 && code <= 0xDFFF) || code == 0xFFFE || code == 0xFFFF;
  return code >= least[length] && code <= 0x10FFFF && !forbidden ? length : 0;
}

}  // namespace

std::string xml_escaped(std::string_view text) {
  constexpr std::string_view special = "&<>\"'";
  constexpr std::array<std::string_view, 5> entities = {"&amp;", "&lt;", "&gt;", "&quot;",
                                                        "&apos;"};
  std::string escaped;
  while (!text.empty()) {
    const std::size_t length = xml_character_length(text);
    if (const std::size_t which = special.find(text[0]); which != std::string_view::npos) {
      escaped += entities[which];
    } else {
      escaped += length > 0 ? text.substr(0, length) : "\xEF\xBF\xBD";
    }
    text.remove_prefix(length > 0 ? length : 1);
  }
  return escaped;
}

Svg::Svg(double width, double height) {
  out_ << "<svg xmlns='http://www.w3.org/2000/svg' width='" << width << "' height='" << height
       << "' viewBox='0 0 " << width << ' ' << height
       << "' font-family='sans-serif' font-size='14'>\n"
       << "<rect width='100%' height='100%' fill='white'/>\n";
}

void Svg::text(double x, double y, std::string_view content, std::string_view attributes) {
  out_ << "<text x='" << x << "' y='" << y << "' " << attributes << '>' << xml_escaped(content)
       << "</text>\n";
}

}  // namespace example
