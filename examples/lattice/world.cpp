#include "lattice/world.hpp"

#include "common/maps/ros_map.hpp"

namespace lattice {

World read_world(const std::filesystem::path& file, bool free_unknown) {
  if (!example::is_ros_map(file)) return parse_cfg(example::read_text_map(file), file);
  const auto [info, image] = example::read_ros_map(file, example::Grades::keep);
  World world;
  world.name = file.filename().string();
  world.resolution = info.frame.resolution;
  world.origin = {info.frame.x, info.frame.y, info.frame.yaw};
  // A raw map is a cost map that Nav2 has published, with 99 for inscribed.
  const int inscribed = example::ros_occupied - (info.mode == example::RosMode::raw ? 1 : 0);
  world.map = {image.width, image.height, {}, example::ros_occupied, inscribed};
  world.map.costs.reserve(image.cells.size());
  for (int y = image.height - 1; y >= 0; --y) {
    for (int x = 0; x < image.width; ++x) {
      const std::uint8_t percent = image.cells[world.map.index({x, y})];
      world.map.costs.push_back(percent == example::ros_unknown && free_unknown ? 0 : percent);
    }
  }
  return world;
}

}  // namespace lattice
