/// @file
/// Forward kinematics straight from urdfdom's model, to compare the example's with.
#pragma once

#include <map>
#include <string>

#include <urdf_parser/urdf_parser.h>

#include "tests/arm/sample.hpp"

namespace testing {

/// A joint that is not in `values` is at zero.
inline arm::Pose urdfdom_pose(const urdf::ModelInterface& model, const std::string& link,
                              std::map<std::string, double> values) {
  arm::Pose pose = arm::Pose::Identity();
  for (auto joint = model.getLink(link)->parent_joint; joint;
       joint = model.getLink(joint->parent_link_name)->parent_joint) {
    const auto& mimic = joint->mimic;
    const double value =
        mimic ? mimic->multiplier * values[mimic->joint_name] + mimic->offset : values[joint->name];
    const arm::Vector axis = arm::Vector(joint->axis.x, joint->axis.y, joint->axis.z).normalized();
    if (joint->type == urdf::Joint::PRISMATIC) {
      pose.pretranslate(value * axis);
    } else if (joint->type != urdf::Joint::FIXED) {
      pose.prerotate(Eigen::AngleAxisd(value, axis));
    }
    const auto& [position, rotation] = joint->parent_to_joint_origin_transform;
    pose.prerotate(Eigen::Quaterniond(rotation.w, rotation.x, rotation.y, rotation.z));
    pose.pretranslate(arm::Vector(position.x, position.y, position.z));
  }
  return pose;
}

/// Compares every link in random poses. `values` holds the joints that are not planned for.
inline void check_kinematics(const arm::Arm& robot, const urdf::ModelInterface& model,
                             std::map<std::string, double> values) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 50; ++trial) {
    const arm::Joints joints = robot.sample(random);
    for (std::size_t index = 0; index < joints.size(); ++index) {
      values[robot.joint(index).name] = joints[index];
    }
    for (const arm::Link& link : robot.robot().links) {
      CAPTURE(link.name);
      CHECK(link_pose(robot, link.name, joints)
                .isApprox(urdfdom_pose(model, link.name, values), 1e-9));
    }
  }
}

}  // namespace testing
