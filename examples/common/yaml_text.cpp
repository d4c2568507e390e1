#include "common/yaml_text.hpp"

#include <algorithm>

namespace example {
namespace {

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
  text_ += line;
  // YAML allows a tab before a comment and after an item's dash, and libyaml does not.
  const std::size_t from = comment ? 0 : std::string_view(text_).substr(begin, margin).find('-');
  for (std::size_t at = from; at < margin; ++at) {
    if (text_[begin + at] == '\t') text_[begin + at] = ' ';
  }
  text_ += '\n';
}

bool YamlText::has_colon_after(std::size_t characters) {
  for (; offset_ < text_.size() && characters_ < characters; ++characters_) {
    // libyaml has found this much to be UTF-8.
    ++offset_;
    while ((text_[offset_] & 0xC0) == 0x80) ++offset_;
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
