/// @file
/// The small ROS messages that MoveIt's are made of, as YAML. All of it throws example::InputError.
#pragma once

#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

#include "arm/input/objects.hpp"
#include "arm/scene.hpp"
#include "common/yaml_file.hpp"

namespace arm::message {

using example::YamlValue;

/// The one message in a file.
YamlValue parse(const Source& source);

/// Refuses a field that has a value and is not among `known`.
void expect_fields(const YamlValue& value, std::initializer_list<std::string_view> known);

// In ROS a field that is left out is empty, zero or false.
std::vector<YamlValue> list(const YamlValue& value, std::string_view field);
std::string text(const YamlValue& value, std::string_view field);
bool flag(const YamlValue& value, std::string_view field);

/// Refuses `field`, as `what`, unless it is an empty list.
void refuse_list(const YamlValue& value, std::string_view field, const std::string& what);

/// Two lists that must be equally long.
std::vector<std::pair<YamlValue, YamlValue>> zipped(const YamlValue& value, std::string_view first,
                                                    std::string_view second);

/// A number within `max_magnitude`.
double quantity(const YamlValue& value);

/// A number that is not negative, or `fallback`.
double tolerance(const YamlValue& value, std::string_view field, double fallback);

/// The index in `names` of a constant that is given by its name or by that index.
std::size_t constant(const YamlValue& value, std::initializer_list<std::string_view> names);

// Each of these may be a mapping by x, y, z (and w), or a list in that order.
Vector point(const YamlValue& value);
Rotation quaternion(const YamlValue& value);

/// A Pose or a Transform.
Pose pose(const YamlValue& value);

/// The primitives, meshes and planes of a CollisionObject or a BoundingVolume. `owner` is for
/// messages.
std::vector<PlacedShape> shapes(const YamlValue& value, const std::string& owner,
                                ShapeMaker& maker);

/// Just their poses, in the same order.
std::vector<Pose> shape_poses(const YamlValue& value);

/// Lays an AllowedCollisionMatrix over `allowed`.
void read_matrix(const YamlValue& matrix, AllowedPairs& allowed);

/// The occupied cubes of an octomap_msgs/Octomap, binary or full.
std::vector<Cube> read_octomap(const YamlValue& map);

}  // namespace arm::message
