#include "grid/ros_map.hpp"

#include <cmath>

#include "common/yaml_file.hpp"
#include "grid/image.hpp"

namespace grid {
namespace {

double number_within(const example::YamlValue& value, double least, double most,
                     const std::string& range) {
  const double number = value.number();
  if (number >= least && number <= most) return number;
  throw value.error(value.name() + " is " + value.text() + "; it must be from " + range);
}

}  // namespace

Terrain RosMapInfo::classify(double grey) const {
  if (raw && grey > 100) return Terrain::unknown;
  const double occupancy = raw ? grey / 100 : (negate ? grey : 255 - grey) / 255;
  if (occupancy > occupied_thresh) return Terrain::wall;
  return occupancy < free_thresh ? Terrain::land : Terrain::unknown;
}

RosMapInfo parse_ros_map_info(const std::string& text, const std::filesystem::path& file) {
  const auto yaml = example::YamlValue::parse(text, file);
  RosMapInfo info;
  const auto image = yaml.at("image");
  info.image = file.parent_path() / image.text();
  info.image_line = image.line();
  const std::vector<double> origin = yaml.at("origin").numbers(3);
  info.frame = {origin[0], origin[1], origin[2],
                number_within(yaml.at("resolution"), 1e-6, 1e6, "0.000001 to 1000000 metres")};
  if (const auto negate = yaml.find("negate")) info.negate = negate->flag();
  info.occupied_thresh = number_within(yaml.at("occupied_thresh"), 0, 1, "0 to 1");
  info.free_thresh =
      number_within(yaml.at("free_thresh"), 0, info.occupied_thresh, "0 to occupied_thresh");
  if (const auto mode = yaml.find("mode")) {
    // `scale` grades what lies between the thresholds. Here a cell is free or not, as in `trinary`.
    const std::string name = example::lower_case(mode->text());
    info.raw = name == "raw";
    if (!info.raw && name != "trinary" && name != "scale") {
      throw mode->error("mode is " + example::in_quotes(name) + ", not trinary, scale or raw");
    }
  }
  return info;
}

Map read_ros_map(const std::filesystem::path& file) {
  const RosMapInfo info = parse_ros_map_info(example::read_text(file), file);
  try {
    Map map = read_image(info.image, [&info](double grey) { return info.classify(grey); });
    map.name = file.filename().string();
    map.frame = info.frame;
    return map;
  } catch (const example::InputError& error) {
    throw example::InputError(file, info.image_line, std::string("the image ") + error.what());
  }
}

}  // namespace grid
