#include <deque>
#include <utility>

#include "arm/input/planning_scene.hpp"

namespace arm {
namespace {

struct Transform {
  example::YamlValue value;
  std::string header;
  std::string child;
  Pose pose;
  bool used = false;
};

Transform transform_from(const example::YamlValue& value) {
  message::expect_fields(value, {"header", "child_frame_id", "transform"});
  const auto header = value.find("header");
  return {value, frame_name(header ? message::text(*header, "frame_id") : ""),
          frame_name(message::text(value, "child_frame_id")), message::pose(value.at("transform"))};
}

}  // namespace

std::map<std::string, Pose> fixed_frames(const std::vector<example::YamlValue>& transforms,
                                         const Robot& robot, const Semantics& semantics,
                                         Warnings& warnings) {
  std::deque<Transform> all;
  std::multimap<std::string, Transform*> by_end;
  for (const example::YamlValue& value : transforms) {
    Transform& transform = all.emplace_back(transform_from(value));
    by_end.emplace(transform.header, &transform);
    by_end.emplace(transform.child, &transform);
  }
  const auto warn = [&warnings](const Transform& transform, const std::string& cause) {
    warnings.add(
        transform.value.file(), transform.value.line(), "ignoring the transform of {}" + cause,
        example::in_quotes(transform.header) + " and " + example::in_quotes(transform.child));
  };

  // MoveIt itself writes these the other way round from tf: the child is the planning frame, and
  // the transform is the pose of the header's frame in it. The end that is known tells which.
  std::map<std::string, Pose> frames;
  const auto spread_from = [&](const std::vector<std::string>& origins) {
    std::deque<std::string> open;
    for (const std::string& name : origins) {
      if (frames.emplace(name, Pose::Identity()).second) open.push_back(name);
    }
    for (; !open.empty(); open.pop_front()) {
      for (auto [entry, end] = by_end.equal_range(open.front()); entry != end; ++entry) {
        Transform& transform = *entry->second;
        if (std::exchange(transform.used, true)) continue;
        const std::string& other =
            transform.child == open.front() ? transform.header : transform.child;
        const Pose pose = frames.at(open.front()) * transform.pose;
        const auto [frame, is_new] = frames.emplace(other, pose);
        if (is_new) open.push_back(other);
        if (!frame->second.isApprox(pose, 1e-6)) warn(transform, ", which are both placed already");
      }
    }
  };
  // The parent of a virtual joint that moves is the planning frame itself.
  const std::string parent = frame_name(semantics.world_frame);
  spread_from({"", robot.links[0].name, semantics.base == Freedom::fixed ? "" : parent});
  spread_from({parent});
  spread_from({"world"});
  for (const Transform& transform : all) {
    if (!transform.used) warn(transform, ", which does not lead to the robot");
  }
  return frames;
}

}  // namespace arm
