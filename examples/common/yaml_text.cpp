#include "common/yaml_text.hpp"

#include <algorithm>

namespace example {
namespace {

// libyaml refuses a file for one byte of Latin-1 in a comment. Such a byte passes through it as a
// character for private use, from U+F700 to U+F7FF.
constexpr char32_t first_stand_in = 0xF700;

bool is_stand_in(char32_t code) { return code >= first_stand_in && code <= first_stand_in + 0xFF; }

bool needs_stand_in(char32_t code) {
  return (is_control(code) && code != '\t') || code == 0xFFFE || code == 0xFFFF ||
         is_stand_in(code);
}

/// "z:" if the line has a key such as that of `z:-3`, and otherwise nothing.
std::string_view key_without_space(std::string_view line) {
  constexpr std::string_view letters = "abcdefghijklmnopqrstuvwxyz_ABCDEFGHIJKLMNOPQRSTUVWXYZ";
  line = line.substr(0, line.find_first_of("#\"'"));
  for (std::size_t colon = 1; colon + 1 < line.size(); ++colon) {
    if (line[colon] != ':') continue;
    const std::string_view after = line.substr(colon + 1);
    if (after[0] == ' ' || after[0] == '\t' || after.starts_with("//")) continue;
    const std::size_t first = line.find_last_not_of(letters, colon - 1) + 1;
    const std::size_t before = line.substr(0, first).find_last_not_of(" \t");
    const bool begins_entry =
        before == line.npos || line[before] == '-' || line[before] == '{' || line[before] == ',';
    if (first < colon && begins_entry) return line.substr(first, colon + 1 - first);
  }
  return {};
}

}  // namespace

YamlText::YamlText(std::string_view text) {
  text_.reserve(text.size() + 1);
  bool begun = false;
  while (!text.empty()) {
    std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    line = line.substr(0, line.find_last_not_of(" \t") + 1);
    // OpenCV's first line is no directive of YAML.
    if (!begun && line.starts_with("%YAML:")) line = {};
    begun = begun || !line.empty();
    append_line(line);
  }
}

void YamlText::append_line(std::string_view line) {
  const std::size_t begin = text_.size();
  const std::size_t margin = std::min(line.find_first_not_of(" \t-"), line.size());
  const bool comment = line.substr(margin).starts_with('#');
  while (!line.empty()) {
    const auto plain = static_cast<std::size_t>(
        std::find_if(line.begin(), line.end(), [](char c) { return c < ' ' || c > '~'; }) -
        line.begin());
    text_ += line.substr(0, plain);
    line.remove_prefix(plain);
    if (line.empty()) break;
    const Character next = first_character(line);
    if (next.valid && !needs_stand_in(next.code)) {
      text_ += line.substr(0, next.length);
    } else {
      for (const char c : line.substr(0, next.length)) {
        text_ += {'\xEF', static_cast<char>(0x9C + ((c & 0xC0) >> 6)),
                  static_cast<char>(0x80 + (c & 0x3F))};
      }
      has_stand_ins_ = true;
    }
    line.remove_prefix(next.length);
  }
  // YAML allows a tab before a comment and after an item's dash, and libyaml does not.
  const std::size_t from = comment ? 0 : std::string_view(text_).substr(begin, margin).find('-');
  for (std::size_t at = from; at < margin; ++at) {
    if (text_[begin + at] == '\t') text_[begin + at] = ' ';
  }
  text_ += '\n';
}

void YamlText::append_original(std::string_view value, std::string& out) const {
  if (!has_stand_ins_) {
    out += value;
    return;
  }
  while (!value.empty()) {
    const Character next = first_character(value);
    if (next.valid && is_stand_in(next.code)) {
      out += static_cast<char>(next.code - first_stand_in);
    } else {
      out += value.substr(0, next.length);
    }
    value.remove_prefix(next.length);
  }
}

bool YamlText::has_colon_after(std::size_t line, std::size_t column) {
  while (offset_ < text_.size() && (line_ < line || column_ < column)) {
    const bool ends_line = text_[offset_] == '\n';
    line_ += ends_line ? 1 : 0;
    column_ = ends_line ? 0 : column_ + 1;
    offset_ += first_character(std::string_view(text_).substr(offset_)).length;
  }
  const std::size_t next = text_.find_first_not_of(" \t\n", offset_);
  return next != std::string::npos && text_[next] == ':';
}

InputError YamlText::syntax_error(const std::filesystem::path& file, std::size_t line,
                                  const std::string& problem) const {
  const std::string slip = "not valid YAML, and this line ";
  std::optional<InputError> no_space;
  LineReader lines(text_);
  for (auto next = lines.next(); next && next->number <= line; next = lines.next()) {
    const std::string_view text = next->text.substr(0, next->text.find('#'));
    if (text.starts_with("```")) return {file, next->number, slip + "is a Markdown fence"};
    // Text pasted from a web page has these, and they look like any other space.
    if (text.find("\xC2\xA0") != text.npos) {
      return {file, next->number, slip + "has a no-break space"};
    }
    const auto offset = static_cast<std::size_t>(text.data() - text_.data());
    if (next->number == line && offset > 0 &&
        text_.find('\t', text_.rfind('\n', offset) + 1) < offset) {
      return {file, line, slip + "is indented with a tab; use spaces"};
    }
    // The parser stumbles on that line or soon after it.
    if (next->number + 3 < line || no_space) continue;
    if (const std::string_view key = key_without_space(text); !key.empty()) {
      no_space.emplace(file, next->number, slip + "has no space after " + in_quotes(key));
    }
  }
  return no_space.value_or(InputError(file, line, "not valid YAML: " + problem));
}

}  // namespace example
