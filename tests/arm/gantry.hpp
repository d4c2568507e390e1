/// @file
/// A robot whose joints x, y and z are the position of its tool, and rx, ry and rz its angles.
#pragma once

#include "tests/arm/sample.hpp"

namespace testing {

/// It is to go from all zeros to x = 0.6. The soft limits of x are 0.9 either way.
inline arm::Sources gantry(const std::string& scene = "",
                           const std::string& tool = "<sphere radius='0.03'/>") {
  const auto link = [](const std::string& name, const std::string& origin,
                       const std::string& shape) {
    return "<link name='" + name + "'><collision><origin xyz='" + origin + "'/><geometry>" + shape +
           "</geometry></collision></link>\n";
  };
  std::string urdf = "<robot>\n" + link("tool", "0 0 0", tool) +
                     link("base", "-1.5 0 0", "<sphere radius='0.1'/>");
  const std::vector<std::string> joints = {"x", "y", "z", "rx", "ry", "rz"};
  const std::vector<std::string> links = {"base", "a", "b", "c", "d", "e", "tool"};
  const std::vector<std::string> axes = {"1 0 0", "0 1 0", "0 0 1"};
  for (std::size_t index = 0; index < 6; ++index) {
    if (index > 0) urdf += "<link name='" + links[index] + "'/>";
    urdf +=
        "<joint name='" + joints[index] +
        (index < 3 ? "' type='prismatic'><limit lower='-1' upper='1'/>"
                   : "' type='revolute'><limit lower='-3' upper='3'/>") +
        "<parent link='" + links[index] + "'/><child link='" + links[index + 1] + "'/><axis xyz='" +
        axes[index % 3] + "'/>" +
        (index == 0 ? "<safety_controller soft_lower_limit='-0.9' soft_upper_limit='0.9'/>" : "") +
        "</joint>\n";
  }
  return {
      {"robot.urdf", urdf + "</robot>"},
      arm::Source{
          "robot.srdf",
          "<robot><group name='arm'><chain base_link='base' tip_link='tool'/></group>\n</robot>"},
      scene.empty() ? std::nullopt : std::optional(arm::Source{"scene.yaml", scene}),
      {"request.yaml",
       "group_name: arm\nstart_state:\n"
       "  joint_state: {name: [x, y, z, rx, ry, rz], position: [0, 0, 0, 0, 0, 0]}\n"
       "goal_constraints: [{joint_constraints: [{joint_name: x, position: 0.6}]}]\n"}};
}

/// A scene with these items, in flow style, as its `collision_objects`.
inline std::string objects(const std::string& items) {
  return "world: {collision_objects: [" + items + "]}\n";
}

/// The fields of an object that is one cube of 10 cm.
inline std::string cube_at(const std::string& position) {
  return "primitives: [{type: box, dimensions: [0.1, 0.1, 0.1]}], primitive_poses: [{position: [" +
         position + "]}]";
}

/// Whether anything collides when the gantry's tool is at this point.
inline bool hits(const arm::Sources& sources, double x, double y = 0, double z = 0) {
  const arm::Problem problem = problem_of(sources);
  const arm::CollisionModel model(problem.arm, problem.scene);
  return arm::CollisionChecker(model).find_contact({x, y, z, 0, 0, 0}).has_value();
}

}  // namespace testing
