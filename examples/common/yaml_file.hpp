/// @file
/// YAML values that know their file and line, so that every complaint can name both.
#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "common/text_file.hpp"
#include "common/yaml_tree.hpp"

namespace example {

/// Every accessor throws InputError if the value is of another kind, and so does any
/// look into a mapping that has a key with no colon, as `{z:-3}` and `{z: 0,5}` have.
class YamlValue {
 public:
  /// The document in a file.
  static YamlValue load(const std::filesystem::path& file);

  /// The document in decoded text. `file` is for messages.
  static YamlValue parse(const std::string& text, const std::filesystem::path& file);

  [[nodiscard]] bool is_mapping() const { return node_->kind == YamlKind::mapping; }
  [[nodiscard]] bool is_list() const { return node_->kind == YamlKind::list; }
  [[nodiscard]] bool is_scalar() const { return node_->kind == YamlKind::scalar; }

  /// Left blank, `~` or `null`.
  [[nodiscard]] bool is_null() const { return node_->kind == YamlKind::null; }

  /// Null, or an empty string, list or mapping.
  [[nodiscard]] bool is_empty() const { return is_null() || node_->size == 0; }

  /// A list's items or a mapping's keys, and otherwise 0.
  [[nodiscard]] std::size_t size() const;

  /// A mapping's value, by a lower-case key that the file may have in any case. Nothing if the key
  /// is absent or has no value; an error if it is there twice.
  [[nodiscard]] std::optional<YamlValue> find(std::string_view key) const;

  /// As `find`, but a key with no value is an error: a blank number must not become a default.
  [[nodiscard]] std::optional<YamlValue> find_filled(std::string_view key) const;

  /// As `find`, for a key that must be there.
  [[nodiscard]] YamlValue at(std::string_view key) const;

  /// A mapping's keys, in lower case, with their values.
  [[nodiscard]] std::vector<std::pair<std::string, YamlValue>> entries() const;

  [[nodiscard]] YamlValue item(std::size_t index) const;
  [[nodiscard]] std::vector<YamlValue> items() const;
  [[nodiscard]] std::string text() const;
  [[nodiscard]] double number() const;

  /// `true`, `false`, 1 or 0, in any spelling that YAML has for them.
  [[nodiscard]] bool flag() const;

  /// A list of exactly `count` numbers.
  [[nodiscard]] std::vector<double> numbers(std::size_t count) const;

  /// A list of whole numbers from -128 to 255, as ROS writes an array of bytes.
  [[nodiscard]] std::string bytes() const;

  [[nodiscard]] const std::filesystem::path& file() const { return tree_->file; }
  [[nodiscard]] std::size_t line() const;

  /// That of the key that led here, which may stand above the value.
  [[nodiscard]] std::size_t key_line() const { return key_ != nullptr ? key_->line : line(); }

  /// The key that led here, for messages.
  [[nodiscard]] std::string name() const;

  /// An error at this value's line.
  [[nodiscard]] InputError error(const std::string& cause) const;

 private:
  YamlValue(std::shared_ptr<const YamlTree> tree, const YamlNode& node, const YamlNode* key,
            std::size_t lists_below_key)
      : tree_(std::move(tree)), node_(&node), key_(key), lists_below_key_(lists_below_key) {}

  /// A null value only if the key has no other.
  [[nodiscard]] std::optional<YamlValue> lookup(std::string_view key) const;
  [[nodiscard]] YamlValue value_at(std::size_t index) const;
  void check_mapping() const;
  void check_list() const;
  [[nodiscard]] InputError wrong_kind(const std::string& kind) const;

  std::shared_ptr<const YamlTree> tree_;
  const YamlNode* node_;
  const YamlNode* key_;  // The nearest above; null at the top.
  std::size_t lists_below_key_;
};

}  // namespace example
