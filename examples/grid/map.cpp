#include "grid/map.hpp"

#include "common/maps/ros_map.hpp"
#include "grid/movingai.hpp"

namespace grid {

Map read_map(const std::filesystem::path& file) {
  if (!example::is_ros_map(file)) return parse_movingai_map(example::read_text_map(file), file);
  const auto [info, raster] = example::read_ros_map(file, example::Grades::threshold);
  Map map{file.filename().string(), raster.width, raster.height, {}, info.frame};
  map.cells.reserve(raster.cells.size());
  for (const std::uint8_t cell : raster.cells) {
    map.cells.push_back(cell == example::ros_free      ? Terrain::land
                        : cell == example::ros_unknown ? Terrain::unknown
                                                       : Terrain::wall);
  }
  return map;
}

}  // namespace grid
