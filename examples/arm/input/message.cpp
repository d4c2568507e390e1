#include "arm/input/message.hpp"

#include <algorithm>

namespace arm::message {
namespace {

/// x, y, z and perhaps w.
std::vector<double> components(const YamlValue& value, std::size_t count) {
  std::vector<double> numbers;
  if (value.node().IsMap()) {
    count == 4 ? expect_fields(value, {"x", "y", "z", "w"}) : expect_fields(value, {"x", "y", "z"});
    // In {x: 0,5} the decimal comma leaves a key with no value.
    for (const auto& [key, item] : value.entries()) {
      if (example::to_number(key)) throw value.error(value.name() + " has a decimal comma");
    }
    for (const char axis : std::string_view("xyzw", count)) {
      const auto component = value.find({&axis, 1});
      numbers.push_back(component ? component->number() : 0);
    }
  } else {
    numbers = value.numbers(count);
  }
  for (const double number : numbers) moderate(number, value.name(), value.file(), value.line());
  return numbers;
}

Shape primitive(const YamlValue& value, const Pose& place, const std::string& owner) {
  expect_fields(value, {"type", "dimensions", "polygon"});
  const std::size_t type =
      constant(value.at("type"), {"", "box", "sphere", "cylinder", "cone", "prism"});
  if (type > 3) {
    throw value.error(owner + " has a " + (type == 4 ? "cone" : "prism") +
                      ", which is not supported");
  }
  const YamlValue dimensions = value.at("dimensions");
  const std::size_t count = type == 1 ? 3 : type - 1;
  const std::vector<double> size = dimensions.numbers(count);
  for (const double length : size) {
    if (moderate(length, "a dimension", value.file(), dimensions.line()) < 0) {
      throw dimensions.error(owner + " has a negative dimension");
    }
  }
  if (type == 1) return Shape::box({size[0], size[1], size[2]}, place);
  return type == 2 ? Shape::sphere(size[0], place) : Shape::cylinder(size[0], size[1], place);
}

}  // namespace

YamlValue parse(const Source& source) {
  // `ros2 topic echo` ends each message with a line of dashes, and yaml-cpp reads only the first.
  example::LineReader lines(source.text);
  bool begun = false;
  bool ended = false;
  while (const auto line = lines.next()) {
    if (line->text.starts_with('#') || line->text.starts_with('%')) continue;
    if (line->text == "---" || line->text == "..." || line->text.starts_with("--- ")) {
      ended = begun;
    } else if (ended) {
      throw example::InputError(source.file, line->number, "a second message; a file holds one");
    } else {
      begun = true;
    }
  }
  if (!begun) throw example::InputError(source.file, 1, "the file is empty");
  return YamlValue::parse(source.text, source.file);
}

bool is_empty(const YamlValue& value) {
  return value.node().IsScalar() ? value.node().Scalar().empty() : value.node().size() == 0;
}

void expect_fields(const YamlValue& value, std::initializer_list<std::string_view> known) {
  for (const auto& [name, field] : value.entries()) {
    if (is_empty(field) || std::find(known.begin(), known.end(), name) != known.end()) continue;
    throw field.error(value.name() + " has the field " + example::in_quotes(name) +
                      ", which is unknown or not supported");
  }
}

std::vector<YamlValue> list(const YamlValue& value, std::string_view field) {
  const auto found = value.find(field);
  return found ? found->items() : std::vector<YamlValue>{};
}

std::string text(const YamlValue& value, std::string_view field) {
  const auto found = value.find(field);
  return found ? found->text() : "";
}

bool flag(const YamlValue& value, std::string_view field) {
  const auto found = value.find(field);
  return found && found->flag();
}

void refuse_list(const YamlValue& value, std::string_view field, const std::string& what) {
  if (list(value, field).empty()) return;
  throw value.at(field).error(what + " (" + std::string(field) + "), which is not supported");
}

std::vector<std::pair<YamlValue, YamlValue>> zipped(const YamlValue& value, std::string_view first,
                                                    std::string_view second) {
  const std::vector<YamlValue> firsts = list(value, first);
  const std::vector<YamlValue> seconds = list(value, second);
  if (firsts.size() != seconds.size()) {
    const bool split = seconds.size() > firsts.size() && seconds.front().node().IsScalar();
    throw value.at(seconds.empty() ? first : second)
        .error(std::string(first) + " has " + std::to_string(firsts.size()) + " items but " +
               std::string(second) + " has " + std::to_string(seconds.size()) +
               (split ? " (a decimal comma splits a number in two)" : ""));
  }
  std::vector<std::pair<YamlValue, YamlValue>> pairs;
  for (std::size_t index = 0; index < firsts.size(); ++index) {
    pairs.emplace_back(firsts[index], seconds[index]);
  }
  return pairs;
}

double quantity(const YamlValue& value) {
  return moderate(value.number(), value.name(), value.file(), value.line());
}

double tolerance(const YamlValue& value, std::string_view field, double fallback) {
  const auto found = value.find(field);
  if (!found) return fallback;
  if (found->number() < 0) throw found->error(found->name() + " is negative");
  // MoveIt's interfaces write the largest double for "any".
  return std::min(found->number(), max_magnitude);
}

std::size_t constant(const YamlValue& value, std::initializer_list<std::string_view> names) {
  const std::string word = example::lower_case(value.text());
  std::string choices;
  std::size_t index = 0;
  for (const std::string_view name : names) {
    // ROS 2 prints a field of type byte as a character.
    const bool matches = word == name || word == std::string(1, static_cast<char>(index)) ||
                         example::to_number(word) == static_cast<double>(index);
    if (!name.empty()) {
      if (matches) return index;
      choices.append(choices.empty() ? "" : ", ").append(name);
    }
    ++index;
  }
  throw value.error(value.name() + " is " + example::in_quotes(value.text()) +
                    ", which is not supported; MoveIt has " + choices);
}

Vector point(const YamlValue& value) { return Vector(components(value, 3).data()); }

Rotation quaternion(const YamlValue& value) {
  const Eigen::Quaterniond turn(components(value, 4).data());
  // All zeros is what ROS 1 leaves in a quaternion that nobody set.
  return turn.norm() < 1e-9 ? Rotation::Identity() : turn.normalized().toRotationMatrix();
}

Pose pose(const YamlValue& value) {
  const bool transform = value.find("translation") || value.find("rotation");
  const std::string_view shift = transform ? "translation" : "position";
  const std::string_view turn = transform ? "rotation" : "orientation";
  expect_fields(value, {shift, turn});
  Pose result = Pose::Identity();
  if (const auto found = value.find(shift)) result.translation() = point(*found);
  if (const auto found = value.find(turn)) result.linear() = quaternion(*found);
  return result;
}

std::vector<Shape> shapes(const YamlValue& value, const std::string& owner) {
  refuse_list(value, "meshes", owner + " has a mesh");
  refuse_list(value, "planes", owner + " has a plane");
  std::vector<Shape> all;
  // As in MoveIt, an object with a pose of its own needs none for its shapes.
  if (value.find("pose") && list(value, "primitive_poses").empty()) {
    for (const YamlValue& item : list(value, "primitives")) {
      all.push_back(primitive(item, Pose::Identity(), owner));
    }
    return all;
  }
  for (const auto& [item, place] : zipped(value, "primitives", "primitive_poses")) {
    all.push_back(primitive(item, pose(place), owner));
  }
  return all;
}

}  // namespace arm::message
