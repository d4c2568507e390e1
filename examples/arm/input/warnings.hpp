/// @file
/// What the readers pass over, or find suspect, without refusing it.
#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <vector>

namespace arm {

/// " 'a' 'b'", cut short after some 200 characters.
std::string listed(const std::vector<std::string>& names);

/// Printable, and without its middle if it is longer than a few hundred characters.
std::string brief(const std::string& message);

class Warnings {
 public:
  /// `subject`, such as a link's name in quotes, takes the place of "{}" in `cause`. Warnings of
  /// one file and one cause are repeats, whatever their subjects.
  void add(const std::filesystem::path& file, std::size_t line, const std::string& cause,
           const std::string& subject = "");

  /// One for each warning and its repeats: "file:line: cause (and 3 more: ...)".
  [[nodiscard]] std::vector<std::string> lines() const;

 private:
  struct Entry {
    std::filesystem::path file;
    std::size_t line;
    std::string cause;
    std::vector<std::string> subjects;  ///< The first few that differ.
    std::size_t repeats = 0;
    bool has_more_subjects = false;
  };

  std::vector<Entry> entries_;
};

}  // namespace arm
