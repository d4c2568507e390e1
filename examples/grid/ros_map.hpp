/// @file
/// The maps of ROS's `map_server`: a YAML file and the image that it names.
#pragma once

#include <cstddef>
#include <filesystem>
#include <string>

#include "grid/map.hpp"

namespace grid {

struct RosMapInfo {
  std::filesystem::path image;
  std::size_t image_line = 0;
  MapFrame frame;
  bool negate = false;
  bool raw = false;  ///< A pixel's grey is its occupancy in percent.
  double occupied_thresh = 0;
  double free_thresh = 0;

  [[nodiscard]] Terrain classify(double grey) const;
};

RosMapInfo parse_ros_map_info(const std::string& text, const std::filesystem::path& file);

Map read_ros_map(const std::filesystem::path& file);

}  // namespace grid
