/// @file
/// What the readers take in, the limits that they share, and the warnings that they give.
#pragma once

#include <cmath>
#include <cstddef>
#include <filesystem>
#include <string>
#include <vector>

#include "common/text_file.hpp"
#include "common/yaml_file.hpp"

namespace arm {

/// Decoded text, and the file that it came from for messages.
struct Source {
  std::filesystem::path file;
  std::string text;

  static Source load(const std::filesystem::path& file) {
    return {file, example::read_text(file, example::max_yaml_bytes)};
  }
};

inline constexpr std::size_t max_links = 1000;

// For the robot, and again for the scene.
inline constexpr std::size_t max_shapes = 10'000;
inline constexpr std::size_t max_triangles = 1'000'000;

inline void check_triangle_count(std::size_t count, const std::filesystem::path& mesh) {
  if (count <= max_triangles) return;
  throw example::InputError(mesh, 0, "it has more than the limit of 1000000 triangles");
}

/// The largest length in metres, or joint value, that a file may give.
inline constexpr double max_magnitude = 10'000;

/// `value`, or an InputError if it is beyond `max_magnitude`.
inline double moderate(double value, const std::string& what, const std::filesystem::path& file,
                       std::size_t line) {
  if (std::abs(value) <= max_magnitude) return value;
  throw example::InputError(file, line, what + " is beyond the limit of 10000 (metres or radians)");
}

/// The `count` numbers in `text`, each `moderate` unless `any_size`.
inline std::vector<double> numbers_in(std::string_view text, std::size_t count, bool any_size,
                                      const std::string& what, const std::filesystem::path& file,
                                      std::size_t line) {
  std::vector<double> values;
  for (const std::string_view word : example::split_words(text)) {
    values.push_back(example::parse_number(word, what, file, line));
    if (!any_size) moderate(values.back(), what, file, line);
  }
  if (values.size() == count) return values;
  throw example::InputError(file, line,
                            what + " has " + std::to_string(values.size()) + " numbers and needs " +
                                std::to_string(count));
}

/// " 'a' 'b'", cut short after some 200 characters.
std::string listed(const std::vector<std::string>& names);

/// Printable, and without its middle if it is longer than a few hundred characters.
std::string brief(const std::string& message);

/// What the readers pass over, or find suspect, without refusing it.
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
