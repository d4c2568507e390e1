/// @file
/// The maps of ROS's `map_server`: a YAML file and the image that it names. They are read as Nav2
/// has read them since Jazzy.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <string>

#include "common/maps/raster.hpp"

namespace example {

// A cell of a ROS map is its occupancy in percent, or unknown.
inline constexpr std::uint8_t ros_free = 0;
inline constexpr std::uint8_t ros_occupied = 100;
inline constexpr std::uint8_t ros_unknown = 255;

enum class RosMode : std::uint8_t {
  trinary,  ///< Between the thresholds a cell is unknown.
  scale,    ///< Between the thresholds it goes from 0 to 100.
  raw,      ///< A pixel's grey, from 0 to 255, is the cell; above 100 it is unknown.
};

/// What the YAML file says.
struct RosMapInfo {
  std::filesystem::path image;
  std::size_t image_line = 0;
  MapFrame frame;
  RosMode mode = RosMode::trinary;
  bool negate = false;
  double occupied_thresh = 0;
  double free_thresh = 0;
};

struct RosMap {
  RosMapInfo info;
  Raster raster;
};

/// What becomes of the occupancies that the modes `scale` and `raw` give.
enum class Grades : std::uint8_t {
  keep,
  threshold,  ///< Each cell is free, occupied or unknown, by the thresholds.
};

/// Whether the file's name ends in .yaml or .yml.
bool is_ros_map(const std::filesystem::path& file);

/// The text of a `--map` that is not a ROS map. Given an image, it asks for the YAML file.
std::string read_text_map(const std::filesystem::path& file);

RosMapInfo parse_ros_map_info(const std::string& text, const std::filesystem::path& file);

RosMap read_ros_map(const std::filesystem::path& file, Grades grades);

}  // namespace example
