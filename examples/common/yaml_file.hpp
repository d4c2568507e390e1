/// @file
/// YAML values that know their file and line, so that every complaint can name both.
#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <yaml-cpp/yaml.h>

#include "common/text_file.hpp"

namespace example {

/// Every accessor throws InputError if the value is of another kind.
class YamlValue {
 public:
  /// The document in a file.
  static YamlValue load(const std::filesystem::path& file);

  /// The document in decoded text. `file` is for messages.
  static YamlValue parse(const std::string& text, const std::filesystem::path& file);

  /// A mapping's value, by a lower-case key that the file may have in any case. Nothing if the key
  /// is absent or has no value; an error if it is there twice.
  [[nodiscard]] std::optional<YamlValue> find(std::string_view key) const;

  /// As `find`, for a key that must be there.
  [[nodiscard]] YamlValue at(std::string_view key) const;

  /// A mapping's keys, in lower case, with their values.
  [[nodiscard]] std::vector<std::pair<std::string, YamlValue>> entries() const;

  [[nodiscard]] std::vector<YamlValue> items() const;
  [[nodiscard]] std::string text() const;
  [[nodiscard]] double number() const;

  /// `true`, `false`, 1 or 0, in any spelling that YAML has for them.
  [[nodiscard]] bool flag() const;

  /// A list of exactly `count` numbers.
  [[nodiscard]] std::vector<double> numbers(std::size_t count) const;

  [[nodiscard]] const YAML::Node& node() const { return node_; }
  [[nodiscard]] const std::filesystem::path& file() const { return file_; }
  [[nodiscard]] std::size_t line() const;

  /// The key that led here, for messages.
  [[nodiscard]] const std::string& name() const { return name_; }

  /// An error at this value's line.
  [[nodiscard]] InputError error(const std::string& cause) const;

  YamlValue(const YamlValue&) = default;
  ~YamlValue() = default;

  /// Deleted because assigning a YAML::Node changes the document that it came from.
  YamlValue& operator=(const YamlValue&) = delete;

 private:
  YamlValue(const YAML::Node& node, std::filesystem::path file, std::string name)
      : node_(node), file_(std::move(file)), name_(std::move(name)) {}

  YAML::Node node_;
  std::filesystem::path file_;
  std::string name_;
};

}  // namespace example
