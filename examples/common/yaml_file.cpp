#include "common/yaml_file.hpp"

#include <algorithm>

namespace example {
namespace {

std::size_t line_of(const YAML::Mark& mark) {
  return static_cast<std::size_t>(std::max(mark.line, 0)) + 1;
}

}  // namespace

YamlValue YamlValue::load(const std::filesystem::path& file) {
  return parse(read_text(file), file);
}

YamlValue YamlValue::parse(const std::string& text, const std::filesystem::path& file) {
  // yaml-cpp stumbles over a tab on a line that is otherwise blank, and keeps one that ends a
  // value.
  std::string tidy;
  for (const char c : text + '\n') {
    if (c == '\n') tidy.erase(tidy.find_last_not_of(" \t") + 1);
    tidy += c;
  }
  try {
    return {YAML::Load(tidy), file, "the file"};
  } catch (const YAML::Exception& error) {
    // Text pasted from a web page has these, and they look like any other space.
    LineReader lines(text);
    while (const std::optional<Line> line = lines.next()) {
      if (line->text.find("\xC2\xA0") == std::string_view::npos) continue;
      throw InputError(file, line->number, "not valid YAML, and this line has a no-break space");
    }
    if (const std::size_t at = tidy.find("\n\t"); at != std::string::npos) {
      const auto above = std::count(tidy.data(), tidy.data() + at, '\n');
      throw InputError(file, static_cast<std::size_t>(above) + 2,
                       "not valid YAML, and this line is indented with a tab; use spaces");
    }
    throw InputError(file, line_of(error.mark), "not valid YAML: " + error.msg);
  }
}

std::optional<YamlValue> YamlValue::find(std::string_view key) const {
  std::optional<YamlValue> found;
  for (const auto& [name, value] : entries()) {
    if (name != key || value.node_.IsNull()) continue;
    if (found) throw value.error(name + " is given twice");
    found.emplace(value);
  }
  return found;
}

YamlValue YamlValue::at(std::string_view key) const {
  if (const std::optional<YamlValue> value = find(key)) return *value;
  throw error(name_ + " has no " + in_quotes(key));
}

std::vector<std::pair<std::string, YamlValue>> YamlValue::entries() const {
  if (!node_.IsMap()) throw error(name_ + " must be a mapping of keys to values");
  std::vector<std::pair<std::string, YamlValue>> entries;
  for (const auto& entry : node_) {
    const std::string key = lower_case(entry.first.Scalar());
    entries.emplace_back(key, YamlValue(entry.second, file_, key));
  }
  return entries;
}

std::vector<YamlValue> YamlValue::items() const {
  if (!node_.IsSequence()) throw error(name_ + " must be a list");
  std::vector<YamlValue> items;
  for (const auto& item : node_) items.push_back({item, file_, "an item of " + name_});
  return items;
}

std::string YamlValue::text() const {
  if (!node_.IsScalar()) throw error(name_ + " must be a single value");
  return node_.Scalar();
}

double YamlValue::number() const { return parse_number(text(), name_, file_, line()); }

bool YamlValue::flag() const {
  const std::string word = lower_case(text());
  if (const auto value = to_number(word); value == 0.0 || value == 1.0) return value == 1.0;
  bool value = false;
  if (YAML::convert<bool>::decode(YAML::Node(word), value)) return value;
  throw error(name_ + " is " + in_quotes(text()) + "; it must be true, false, 1 or 0");
}

std::vector<double> YamlValue::numbers(std::size_t count) const {
  std::vector<double> values;
  for (const YamlValue& item : items()) values.push_back(item.number());
  if (values.size() != count) {
    throw error(name_ + " has " + std::to_string(values.size()) + " numbers and needs " +
                std::to_string(count) +
                (values.size() > count ? " (a decimal comma splits a number in two)" : ""));
  }
  return values;
}

std::size_t YamlValue::line() const { return line_of(node_.Mark()); }

InputError YamlValue::error(const std::string& cause) const { return {file_, line(), cause}; }

}  // namespace example
