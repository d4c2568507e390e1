/// @file
/// A MoveIt planning scene, built up from its messages, and the goals that are set in it.
/// All of it throws example::InputError, also for whatever is not supported.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <set>
#include <string>

#include "arm/goal.hpp"
#include "arm/input/message.hpp"
#include "arm/input/srdf.hpp"

namespace arm {

class PlanningScene {
 public:
  using YamlValue = example::YamlValue;

  /// A pose in a link's frame, or without a link in the world's.
  struct Place {
    std::optional<std::size_t> link;
    Pose offset = Pose::Identity();
  };

  /// An empty world. Borrows its arguments.
  PlanningScene(const Robot& robot, const Semantics& semantics, Warnings& warnings);

  /// Takes in a moveit_msgs/PlanningScene, or RViz's export.
  void read_scene(const Source& source);

  /// Takes in a moveit_msgs/RobotState. What it does not mention stays as it is, except that
  /// `is_diff: false` drops the attached objects.
  void read_state(const YamlValue& state);

  /// The frame that `name` names: a link, an object, a subframe, a fixed frame or the world.
  [[nodiscard]] Place frame(const YamlValue& name) const;

  /// The frame in a message's `header`, or `fallback` if it names none.
  [[nodiscard]] Place header_frame(const YamlValue& stamped, const Place& fallback) const;

  /// In the robot's present state.
  [[nodiscard]] Pose in_world(const Place& place) const;

  /// With its planar and floating joints where the state has put them.
  [[nodiscard]] const Robot& robot() const { return placed_; }
  [[nodiscard]] const RobotState& state() const { return state_; }
  [[nodiscard]] bool has_value(std::size_t joint) const { return given_.contains(joint); }
  [[nodiscard]] Scene scene() const;

 private:
  struct Body {
    Place place;
    ObjectParts parts;
    std::set<std::string> touch_links;
  };

  void warn(const YamlValue& value, const std::string& cause,
            const std::string& subject = "") const;
  void read_posture(const YamlValue& state);
  void read_attachments(const YamlValue& state);
  void read_joints(const YamlValue& joint_state);
  void read_base(const YamlValue& multi_dof_state);
  void read_attached(const YamlValue& attached);
  std::size_t detach(const std::string& id, const std::string& holder);
  void read_object(const YamlValue& object, std::optional<std::size_t> holder);
  void warn_of_attached(const YamlValue& object, std::size_t holder);
  void move_object(const YamlValue& object, const Pose& pose);
  void read_world(const YamlValue& world);
  void read_inflation(const YamlValue& scene, const std::string& field, double Inflation::*member);

  const Robot& robot_;
  const Semantics& semantics_;
  Warnings& warnings_;
  Robot placed_;
  RobotState state_;
  std::set<std::size_t> given_;
  std::map<std::string, Pose> fixed_frames_;
  // As in MoveIt, an id may be in both.
  std::map<std::string, Body> world_;
  std::map<std::string, Body> attached_;
  ShapeMaker maker_;
  AllowedPairs allowed_;
  std::vector<YamlValue> may_touch_;  ///< Names to check once every object is known.
  std::map<std::size_t, Inflation> inflation_;
};

/// From a list of moveit_msgs/Constraints.
std::vector<Goal> read_goals(const example::YamlValue& goals, const Arm& arm,
                             const PlanningScene& scene, Warnings& warnings);

/// tf took a frame's name with or without a leading slash.
inline std::string frame_name(const std::string& name) {
  return name.substr(name.starts_with('/') ? 1 : 0);
}

/// The poses in the planning frame of a scene's `fixed_frame_transforms`, in any order. `world`
/// and the virtual joint's parent are the planning frame, unless a transform places them.
std::map<std::string, Pose> fixed_frames(const std::vector<example::YamlValue>& transforms,
                                         const Robot& robot, const Semantics& semantics,
                                         Warnings& warnings);

}  // namespace arm
