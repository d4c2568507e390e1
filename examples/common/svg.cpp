#include "common/svg.hpp"

#include <array>
#include <cstddef>

#include "common/text_file.hpp"

namespace example {
namespace {

/// The length of the UTF-8 character that begins `text`, or 0 if XML does not allow it.
std::size_t xml_character_length(std::string_view text) {
  const auto [code, length, valid] = first_character(text);
  const bool control = code < ' ' && code != '\t' && code != '\n';
  return valid && !control && code != 0xFFFE && code != 0xFFFF ? length : 0;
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
