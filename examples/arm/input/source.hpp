/// @file
/// What the readers take in, and the limits that they share.
#pragma once

#include <cmath>
#include <cstddef>
#include <filesystem>
#include <string>

#include "arm/input/warnings.hpp"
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

}  // namespace arm
