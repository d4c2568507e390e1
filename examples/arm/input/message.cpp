#include "arm/input/message.hpp"

#include <algorithm>
#include <array>

namespace arm::message {
namespace {

/// Room to add, move and remove each of `max_shapes` objects.
constexpr std::size_t max_items = 30'000;

/// x, y, z and perhaps w.
std::vector<double> components(const YamlValue& value, std::size_t count) {
  std::vector<double> numbers;
  if (value.is_mapping()) {
    count == 4 ? expect_fields(value, {"x", "y", "z", "w"}) : expect_fields(value, {"x", "y", "z"});
    for (const char axis : std::string_view("xyzw", count)) {
      const auto component = value.find_filled({&axis, 1});
      numbers.push_back(component ? component->number() : 0);
    }
  } else {
    numbers = value.numbers(count);
  }
  for (const double number : numbers) moderate(number, value.name(), value.file(), value.line());
  return numbers;
}

Shape primitive(const YamlValue& value, ShapeMaker& maker) {
  expect_fields(value, {"type", "dimensions", "polygon"});
  const std::size_t type = constant(value.at("type"), {"", "box", "sphere", "cylinder", "cone"});
  using enum Shape::Kind;
  constexpr std::array<std::pair<Shape::Kind, std::size_t>, 4> sizes{
      {{box, 3}, {sphere, 1}, {cylinder, 2}, {cone, 2}}};
  const auto [kind, count] = sizes[type - 1];
  return maker.primitive(kind, value.at("dimensions").numbers(count));
}

Shape mesh(const YamlValue& value, ShapeMaker& maker) {
  expect_fields(value, {"triangles", "vertices"});
  const auto faces = value.find("triangles");
  maker.count_triangles(faces ? faces->size() : 0);
  const YamlValue points = value.at("vertices");
  std::vector<Vector> vertices;
  while (vertices.size() < points.size()) vertices.push_back(point(points.item(vertices.size())));
  std::vector<Triangle> triangles;
  while (triangles.size() < faces->size()) {
    const YamlValue face = faces->item(triangles.size());
    const YamlValue indices = face.is_mapping() ? face.at("vertex_indices") : face;
    triangles.push_back(maker.triangle(vertices, indices.numbers(3), face.line()));
  }
  return Shape::mesh(std::move(triangles), Pose::Identity());
}

Shape plane(const YamlValue& value, ShapeMaker& maker) {
  expect_fields(value, {"coef"});
  return maker.plane(value.at("coef").numbers(4));
}

/// In the order in which MoveIt numbers an object's shapes.
struct ShapeList {
  std::string_view shapes;
  std::string_view poses;
  Shape (*read)(const YamlValue&, ShapeMaker&);
};
constexpr std::array<ShapeList, 3> shape_lists{{{"primitives", "primitive_poses", primitive},
                                                {"meshes", "mesh_poses", mesh},
                                                {"planes", "plane_poses", plane}}};

}  // namespace

YamlValue parse(const Source& source) {
  // `ros2 topic echo` ends each message with a line of dashes, which is no second message.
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

void expect_fields(const YamlValue& value, std::initializer_list<std::string_view> known) {
  for (const auto& [name, field] : value.entries()) {
    if (field.is_empty() || std::find(known.begin(), known.end(), name) != known.end()) continue;
    throw field.error(value.name() + " has the field " + example::in_quotes(name) +
                      ", which is unknown or not supported");
  }
}

std::vector<YamlValue> list(const YamlValue& value, std::string_view field) {
  const auto found = value.find(field);
  if (!found) return {};
  if (found->size() > max_items) {
    throw found->error(found->name() + " has more than the limit of 30000 items");
  }
  return found->items();
}

std::string text(const YamlValue& value, std::string_view field) {
  const auto found = value.find(field);
  return found ? found->text() : "";
}

bool flag(const YamlValue& value, std::string_view field) {
  const auto found = value.find_filled(field);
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
    const bool split = seconds.size() > firsts.size() && seconds.front().is_scalar();
    throw value.at(seconds.empty() ? first : second)
        .error(std::string(first) + " has " + std::to_string(firsts.size()) + " items but " +
               std::string(second) + " has " + std::to_string(seconds.size()) +
               (split ? " (a decimal comma splits a number in two)" : ""));
  }
  std::vector<std::pair<YamlValue, YamlValue>> pairs;
  pairs.reserve(firsts.size());
  for (std::size_t index = 0; index < firsts.size(); ++index) {
    pairs.emplace_back(firsts[index], seconds[index]);
  }
  return pairs;
}

double quantity(const YamlValue& value) {
  return moderate(value.number(), value.name(), value.file(), value.line());
}

double tolerance(const YamlValue& value, std::string_view field, double fallback) {
  const auto found = value.find_filled(field);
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
                    ", which is not supported; use one of " + choices);
}

Vector point(const YamlValue& value) { return Vector(components(value, 3).data()); }

Rotation quaternion(const YamlValue& value) { return rotation_from(components(value, 4)); }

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

std::vector<PlacedShape> shapes(const YamlValue& value, const std::string& owner,
                                ShapeMaker& maker) {
  std::vector<PlacedShape> all;
  for (const ShapeList& kind : shape_lists) {
    const auto add = [&](const YamlValue& item, const Pose& place) {
      maker.begin(item.file(), item.line(), owner);
      all.push_back({kind.read(item, maker), place});
    };
    // As in MoveIt, an object with a pose of its own needs none for its shapes, nor does a plane.
    if ((value.find("pose") || kind.read == plane) && list(value, kind.poses).empty()) {
      for (const YamlValue& item : list(value, kind.shapes)) add(item, Pose::Identity());
    } else {
      for (const auto& [item, place] : zipped(value, kind.shapes, kind.poses))
        add(item, pose(place));
    }
  }
  return all;
}

std::vector<Pose> shape_poses(const YamlValue& value) {
  std::vector<Pose> poses;
  for (const ShapeList& kind : shape_lists) {
    for (const YamlValue& item : list(value, kind.poses)) poses.push_back(pose(item));
  }
  return poses;
}

void read_matrix(const YamlValue& matrix, AllowedPairs& allowed) {
  expect_fields(matrix,
                {"entry_names", "entry_values", "default_entry_names", "default_entry_values"});
  const auto rows = zipped(matrix, "entry_names", "entry_values");
  std::vector<std::string> names;
  names.reserve(rows.size());
  for (const auto& row : rows) names.push_back(row.first.text());
  std::vector<bool> cells;
  for (std::size_t row = 0; row < rows.size(); ++row) {
    const YamlValue& values = rows[row].second;
    const YamlValue flags = values.is_mapping() ? values.at("enabled") : values;
    if (flags.size() != rows.size()) {
      throw values.error("the row of " + example::in_quotes(names[row]) + " has " +
                         std::to_string(flags.size()) + " values and needs " +
                         std::to_string(rows.size()));
    }
    for (std::size_t column = 0; column < rows.size(); ++column) {
      cells.push_back(flags.item(column).flag());
      if (column < row && cells.back() != cells[column * rows.size() + row]) {
        throw values.error("the matrix is not symmetric at " + example::in_quotes(names[row]) +
                           " and " + example::in_quotes(names[column]));
      }
    }
  }
  allowed.set_matrix(names, std::move(cells));
  for (const auto& [name, value] : zipped(matrix, "default_entry_names", "default_entry_values")) {
    allowed.set_default(name.text(), value.flag());
  }
}

}  // namespace arm::message
