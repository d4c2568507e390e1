/// @file
/// YAML as people type it: what to forgive before libyaml sees it, and what to tell them after.
#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>

#include "common/text_file.hpp"

namespace example {

/// A text that libyaml takes, line for line the same as the one given.
class YamlText {
 public:
  explicit YamlText(std::string_view text);

  [[nodiscard]] const std::string& str() const { return text_; }

  /// Whether a colon comes next after this many characters. The count must not go back.
  bool has_colon_after(std::size_t characters);

  /// libyaml's `problem` at `line`, or else the slip that is likely to have caused it.
  [[nodiscard]] InputError syntax_error(const std::filesystem::path& file, std::size_t line,
                                        const std::string& problem) const;

 private:
  void append_line(std::string_view line);

  std::string text_;
  // The last place of `has_colon_after`, in bytes and in characters.
  std::size_t offset_ = 0;
  std::size_t characters_ = 0;
};

}  // namespace example
