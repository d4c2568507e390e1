// The primitive files of Nav2's lattice planner.
#include <algorithm>
#include <set>

#include <nlohmann/json.hpp>

#include "common/text_file.hpp"
#include "lattice/primitives.hpp"

namespace lattice {
namespace {

using example::InputError;
using nlohmann::json;

/// A value that knows its way from the root, so that every complaint can name it.
struct JsonValue {
  const json& value;
  const std::filesystem::path& file;
  std::string path;

  [[nodiscard]] std::string place() const { return file.string() + ": " + path; }

  [[nodiscard]] InputError error(const std::string& cause) const {
    return {file, 0, (path.empty() ? "it" : path) + ' ' + cause};
  }

  [[nodiscard]] JsonValue at(const std::string& key) const {
    if (!value.contains(key)) throw error("has no \"" + key + '"');
    return {value[key], file, path.empty() ? key : path + '.' + key};
  }

  [[nodiscard]] std::vector<JsonValue> items(int least, int most) const {
    if (!value.is_array()) throw error("must be a list");
    if (std::cmp_less(value.size(), least) || std::cmp_greater(value.size(), most)) {
      throw error("has " + std::to_string(value.size()) + " items and needs " +
                  std::to_string(least) + (most > least ? " to " + std::to_string(most) : ""));
    }
    std::vector<JsonValue> all;
    for (const json& item : value) {
      all.push_back({item, file, path + '[' + std::to_string(all.size()) + ']'});
    }
    return all;
  }

  [[nodiscard]] double number(double least = -1e6, double most = 1e6) const {
    if (!value.is_number()) throw error("must be a number");
    if (value >= least && value <= most) return value.get<double>();
    throw error("is " + value.dump() + "; it must be from " + json(least).dump() + " to " +
                json(most).dump());
  }

  [[nodiscard]] int integer(int most) const {
    if (!value.is_number()) throw error("must be a number");
    return example::parse_integer(value.dump(), path, 0, most, file, 0);
  }
};

json parse_json(const std::string& text, const std::filesystem::path& file) {
  std::vector<std::set<std::string>> keys;
  int objects = 0;
  const auto watch = [&](int depth, json::parse_event_t event, const json& value) {
    if (depth > 16) throw InputError(file, 0, "it is nested too deeply: the limit is 16 levels");
    if (event == json::parse_event_t::object_start) {
      keys.emplace_back();
      if (++objects > max_primitives + 100) {
        throw InputError(file, 0,
                         "it is past the limit of " + std::to_string(max_primitives) +
                             " primitives or other objects");
      }
    }
    if (event == json::parse_event_t::object_end) keys.pop_back();
    if (event == json::parse_event_t::key && !keys.back().insert(value.get<std::string>()).second) {
      throw InputError(file, 0,
                       "object " + std::to_string(objects) + " has the key " +
                           example::in_quotes(value.get<std::string>()) + " twice");
    }
    return true;
  };
  try {
    return json::parse(text, watch);
  } catch (const json::parse_error& error) {
    const std::string_view before = std::string_view(text).substr(0, error.byte - 1);
    const auto line = static_cast<std::size_t>(1 + std::ranges::count(before, '\n'));
    if (error.byte > text.size()) throw InputError(file, line, "the file is cut short");
    const std::string what = error.what();
    throw InputError(file, line, "this is not JSON: " + what.substr(what.find(": ") + 2, 200));
  } catch (const json::out_of_range&) {
    throw InputError(file, 0, "a number in it is too large");
  }
}

Primitive read_trajectory(const JsonValue& item, const PrimitiveSet& set) {
  const int last_heading = static_cast<int>(set.headings.size()) - 1;
  const double reach = max_reach * set.resolution;
  Primitive primitive;
  primitive.place = item.place();
  primitive.start_heading = item.at("start_angle_index").integer(last_heading);
  primitive.end.heading = item.at("end_angle_index").integer(last_heading);
  primitive.poses.push_back({0, 0, set.angle(primitive.start_heading)});
  for (const JsonValue& pose : item.at("poses").items(1, max_poses)) {
    const auto parts = pose.items(3, 3);
    primitive.poses.push_back(
        {parts[0].number(-reach, reach), parts[1].number(-reach, reach), parts[2].number()});
  }
  const Pose& last = primitive.poses.back();
  primitive.end.cell = {static_cast<int>(std::lround(last.x / set.resolution)),
                        static_cast<int>(std::lround(last.y / set.resolution))};
  check_ends(set, primitive, "this primitive");
  return primitive;
}

/// The primitives are of use without these two values, so a bad one is no error.
void read_steering(const JsonValue& metadata, PrimitiveSet& set) {
  const json model = metadata.value.value("motion_model", json());
  if (model.is_string() &&
      example::lower_case(example::trimmed(model.get<std::string>())) == "omni") {
    set.steering.kind = Steering::Kind::omni;
    return;
  }
  if (!metadata.value.contains("turning_radius")) return;
  const JsonValue radius = metadata.at("turning_radius");
  const double metres = radius.value.is_number() ? radius.value.get<double>() : 0;
  // Far outside this range, the curves are lost in rounding errors.
  if (metres >= 0.01 * set.resolution && metres <= 1e4 * set.resolution) {
    set.steering = {Steering::Kind::car, metres};
  } else {
    set.warning = radius.place() + " is not a number of metres that spans 0.01 to 10000 cells, " +
                  "so there is no snap to the goal";
  }
}

}  // namespace

PrimitiveSet parse_nav2_primitives(const std::string& text, const std::filesystem::path& file) {
  const json document = parse_json(text, file);
  const JsonValue root{document, file, ""};
  const JsonValue metadata = root.at("lattice_metadata");
  PrimitiveSet set;
  set.resolution = metadata.at("grid_resolution").number(1e-6);
  set.resolution_place = metadata.at("grid_resolution").place();
  for (const JsonValue& angle : metadata.at("heading_angles").items(1, max_headings)) {
    set.headings.push_back(angle.number(-7, 7));
  }
  for (const JsonValue& item : root.at("primitives").items(1, max_primitives)) {
    set.primitives.push_back(read_trajectory(item, set));
  }
  read_steering(metadata, set);
  return set;
}

}  // namespace lattice
