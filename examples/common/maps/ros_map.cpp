#include "common/maps/ros_map.hpp"

#include <cmath>

#include "common/maps/image.hpp"
#include "common/yaml_file.hpp"

namespace example {
namespace {

double number_within(const YamlValue& value, double least, double most, const std::string& range) {
  const double number = value.number();
  if (number >= least && number <= most) return number;
  throw value.error(value.name() + " is " + value.text() + "; it must be from " + range);
}

RosMode mode_of(const YamlValue& value) {
  const std::string name = lower_case(value.text());
  if (name == "trinary") return RosMode::trinary;
  if (name == "scale") return RosMode::scale;
  if (name == "raw") return RosMode::raw;
  throw value.error("mode is " + in_quotes(name) + ", not trinary, scale or raw");
}

std::uint8_t ros_cell(const RosMapInfo& info, Shade shade, Grades grades) {
  if (!shade.opaque) return ros_unknown;
  double occupancy = (info.negate ? shade.luma : shade.white - shade.luma) / shade.white;
  if (info.mode == RosMode::raw) {
    const double percent = std::round(255 * shade.luma / shade.white);
    if (percent > ros_occupied) return ros_unknown;
    if (grades == Grades::keep) return static_cast<std::uint8_t>(percent);
    occupancy = percent / ros_occupied;
  }
  if (occupancy >= info.occupied_thresh) return ros_occupied;
  if (occupancy <= info.free_thresh) return ros_free;
  if (info.mode != RosMode::scale || grades == Grades::threshold) return ros_unknown;
  const double grade = (occupancy - info.free_thresh) / (info.occupied_thresh - info.free_thresh);
  return static_cast<std::uint8_t>(std::lround(ros_occupied * grade));
}

}  // namespace

bool is_ros_map(const std::filesystem::path& file) {
  const std::string extension = lower_case(file.extension().string());
  return extension == ".yaml" || extension == ".yml";
}

std::string read_text_map(const std::filesystem::path& file) {
  std::string bytes = read_bytes(file);
  if (!is_image(bytes)) return decode_text(std::move(bytes), file);
  throw InputError(file, 0,
                   "this is an image; give --map the YAML file that names it and has its "
                   "resolution, such as " +
                       file.stem().string() + ".yaml");
}

RosMapInfo parse_ros_map_info(const std::string& text, const std::filesystem::path& file) {
  const auto yaml = YamlValue::parse(text, file);
  RosMapInfo info;
  const auto image = yaml.at("image");
  info.image = file.parent_path() / image.text();
  info.image_line = image.line();
  const std::vector<double> origin = yaml.at("origin").numbers(3);
  info.frame = {origin[0], origin[1], origin[2],
                number_within(yaml.at("resolution"), 1e-6, 1e6, "0.000001 to 1000000 metres")};
  if (const auto negate = yaml.find_filled("negate")) info.negate = negate->flag();
  info.occupied_thresh = number_within(yaml.at("occupied_thresh"), 0, 1, "0 to 1");
  info.free_thresh =
      number_within(yaml.at("free_thresh"), 0, info.occupied_thresh, "0 to occupied_thresh");
  if (const auto mode = yaml.find_filled("mode")) info.mode = mode_of(*mode);
  return info;
}

RosMap read_ros_map(const std::filesystem::path& file, Grades grades) {
  const RosMapInfo info = parse_ros_map_info(read_text(file, max_yaml_bytes), file);
  try {
    return {info,
            read_image(info.image, [&](Shade shade) { return ros_cell(info, shade, grades); })};
  } catch (const InputError& error) {
    throw InputError(file, info.image_line, std::string("the image ") + error.what());
  }
}

}  // namespace example
