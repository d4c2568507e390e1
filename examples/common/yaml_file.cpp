#include "common/yaml_file.hpp"

#include <algorithm>
#include <charconv>

namespace example {
namespace {

/// What was probably meant by a key with no colon after it.
std::string slip_in(std::string_view key) {
  if (key.find("\xC2\xA0") != std::string_view::npos) return "it has a no-break space";
  if (key.find(':') != std::string_view::npos) return "put a space after its colon";
  if (to_number(key)) return "a decimal comma splits a number in two; write a decimal point";
  return "write a colon and a space between a key and its value";
}

}  // namespace

YamlValue YamlValue::load(const std::filesystem::path& file) {
  return parse(read_text(file, max_yaml_bytes), file);
}

YamlValue YamlValue::parse(const std::string& text, const std::filesystem::path& file) {
  const auto tree = std::make_shared<const YamlTree>(parse_yaml_tree(text, file));
  return {tree, tree->root, nullptr, 0};
}

std::size_t YamlValue::size() const {
  return is_mapping() ? node_->size / 2 : is_list() ? node_->size : 0;
}

std::optional<YamlValue> YamlValue::lookup(std::string_view key) const {
  check_mapping();
  std::optional<YamlValue> found;
  for (std::size_t index = 0; index < size(); ++index) {
    const std::string_view name = tree_->text_of(tree_->child(*node_, 2 * index));
    if (name.size() != key.size() || lower_case(name) != key) continue;
    const YamlValue value = value_at(index);
    if (found && !found->is_null() && !value.is_null()) {
      throw value.error(value.name() + " is given twice");
    }
    if (!found || found->is_null()) found = value;
  }
  return found;
}

std::optional<YamlValue> YamlValue::find(std::string_view key) const {
  std::optional<YamlValue> found = lookup(key);
  if (found && found->is_null()) found.reset();
  return found;
}

std::optional<YamlValue> YamlValue::find_filled(std::string_view key) const {
  std::optional<YamlValue> found = lookup(key);
  if (found && found->is_null()) throw found->error(found->name() + " has no value");
  return found;
}

YamlValue YamlValue::at(std::string_view key) const {
  if (const std::optional<YamlValue> value = find_filled(key)) return *value;
  throw error(name() + " has no " + in_quotes(key));
}

std::vector<std::pair<std::string, YamlValue>> YamlValue::entries() const {
  check_mapping();
  std::vector<std::pair<std::string, YamlValue>> entries;
  entries.reserve(size());
  for (std::size_t index = 0; index < size(); ++index) {
    const YamlValue value = value_at(index);
    entries.emplace_back(value.name(), value);
  }
  return entries;
}

YamlValue YamlValue::item(std::size_t index) const {
  check_list();
  if (index >= size()) throw error(name() + " has only " + std::to_string(size()) + " items");
  return {tree_, tree_->child(*node_, index), key_, lists_below_key_ + 1};
}

std::vector<YamlValue> YamlValue::items() const {
  check_list();
  std::vector<YamlValue> items;
  items.reserve(size());
  for (std::size_t index = 0; index < size(); ++index) items.push_back(item(index));
  return items;
}

std::string YamlValue::text() const {
  if (!is_scalar()) throw error(name() + " must be a single value");
  return std::string(tree_->text_of(*node_));
}

double YamlValue::number() const {
  if (const std::optional<double> value = to_number(tree_->text_of(*node_))) return *value;
  return parse_number(text(), name(), file(), line());
}

bool YamlValue::flag() const {
  const std::string word = lower_case(text());
  if (word == "true" || word == "yes" || word == "y" || word == "on") return true;
  if (word == "false" || word == "no" || word == "n" || word == "off") return false;
  if (const auto value = to_number(word); value == 0.0 || value == 1.0) return value == 1.0;
  throw error(name() + " is " + in_quotes(text()) + "; it must be true, false, 1 or 0");
}

std::vector<double> YamlValue::numbers(std::size_t count) const {
  check_list();
  std::vector<double> values;
  values.reserve(size());
  for (std::size_t index = 0; index < size(); ++index) values.push_back(item(index).number());
  if (values.size() != count) {
    throw error(name() + " has " + std::to_string(values.size()) + " numbers and needs " +
                std::to_string(count) +
                (values.size() > count ? " (a decimal comma splits a number in two)" : ""));
  }
  return values;
}

std::string YamlValue::bytes() const {
  check_list();
  std::string bytes(size(), '\0');
  for (std::size_t index = 0; index < bytes.size(); ++index) {
    const std::string_view word = tree_->text_of(tree_->child(*node_, index));
    const char* const end = word.data() + word.size();
    int value = 0;
    const auto [stop, failure] = std::from_chars(word.data(), end, value);
    if (failure != std::errc{} || stop != end || value < -128 || value > 255) {
      const YamlValue odd = item(index);
      value = parse_integer(odd.text(), odd.name(), -128, 255, file(), odd.line());
    }
    bytes[index] = static_cast<char>(value);
  }
  return bytes;
}

std::size_t YamlValue::line() const { return node_->line; }

std::string YamlValue::name() const {
  std::string name;
  for (std::size_t level = 0; level < lists_below_key_; ++level) name += "an item of ";
  return name + (key_ == nullptr ? "the file" : lower_case(tree_->text_of(*key_)));
}

InputError YamlValue::error(const std::string& cause) const { return {file(), line(), cause}; }

YamlValue YamlValue::value_at(std::size_t index) const {
  return {tree_, tree_->child(*node_, 2 * index + 1), &tree_->child(*node_, 2 * index), 0};
}

void YamlValue::check_mapping() const {
  if (!is_mapping()) throw wrong_kind("a mapping of keys to values");
  for (std::size_t at = 0; at < node_->size; at += 2) {
    if (tree_->child(*node_, at + 1).kind != YamlKind::missing) continue;
    const YamlNode& key = tree_->child(*node_, at);
    const std::string_view word = tree_->text_of(key);
    throw InputError(
        file(), key.line,
        in_quotes(word) + " in " + name() + " is a key with no value: " + slip_in(word));
  }
}

void YamlValue::check_list() const {
  if (!is_list()) throw wrong_kind("a list");
}

InputError YamlValue::wrong_kind(const std::string& kind) const {
  if (is_null()) return error(name() + " is empty; it must be " + kind);
  const std::string_view word = tree_->text_of(*node_);
  if (word.find(':') == std::string_view::npos) return error(name() + " must be " + kind);
  return error(name() + " must be " + kind + ", but is " + in_quotes(word) + ": " + slip_in(word));
}

}  // namespace example
