/// @file
/// The little that the pictures share.
#pragma once

#include <cstddef>
#include <sstream>
#include <string>
#include <string_view>

namespace example {

/// Any bytes as XML text or as an attribute's value. What XML cannot hold becomes U+FFFD.
std::string xml_escaped(std::string_view text);

/// An SVG document on a white ground. Markup goes in through `<<`, users' text through `text`.
class Svg {
 public:
  Svg(double width, double height);

  template <class T>
  Svg& operator<<(const T& markup) {
    out_ << markup;
    return *this;
  }

  /// `attributes` is markup, such as `font-size='12'`.
  void text(double x, double y, std::string_view content, std::string_view attributes = "");

  /// The finished document.
  [[nodiscard]] std::string str() const { return out_.str() + "</svg>\n"; }

 private:
  std::ostringstream out_;
};

/// Breaks a long path element into several: XML parsers limit an attribute's length.
class PathWriter {
 public:
  PathWriter(Svg& svg, const std::string& attributes) : svg_(svg) {
    svg << "<g " << attributes << "><path d='";
  }
  PathWriter(const PathWriter&) = delete;
  PathWriter& operator=(const PathWriter&) = delete;
  ~PathWriter() { svg_ << "'/></g>\n"; }

  Svg& move_to(int x, int y) {
    if (++moves_ % 5000 == 0) svg_ << "'/>\n<path d='";
    return svg_ << 'M' << x << ' ' << y;
  }

 private:
  Svg& svg_;
  std::size_t moves_ = 0;
};

}  // namespace example
