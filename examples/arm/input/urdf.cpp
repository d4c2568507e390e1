#include "arm/input/urdf.hpp"

#include <algorithm>
#include <limits>
#include <set>

#include "arm/input/link_shapes.hpp"

namespace arm {
namespace {

using example::in_quotes;

/// To read through urdfdom would take more code: it names no lines, knows no capsule, and drops a
/// link's shapes after a <visual> that it cannot read. tests/arm/urdfdom.cpp compares the two.
class UrdfReader {
 public:
  explicit UrdfReader(const XmlElement& document) {
    document.expect_children(
        {"link", "joint", "material", "gazebo", "transmission", "ros2_control"});
    for (const XmlElement& element : document.children()) {
      if (element.tag != "link" && element.tag != "joint") continue;
      auto& known = element.tag == "link" ? links_ : joints_;
      if (!known.emplace(element.at("name"), element).second) {
        throw element.error("a second " + element.tag + " is called " +
                            in_quotes(element.at("name")));
      }
      if (known.size() > max_links) throw element.error("more than the limit of 1000 links");
    }
    if (links_.empty()) throw document.error("the robot has no link");
    for (const XmlElement& joint : document.children("joint")) connect(joint);
  }

  /// The links come depth first, and those of one parent in the order of their joints' names.
  Robot read(LinkShapes& shapes) {
    for (const auto& [name, link] : links_) {
      if (has_parent_.contains(name)) continue;
      if (!robot_.links.empty()) {
        throw link.error("no joints connect the links " + in_quotes(robot_.links[0].name) +
                         " and " + in_quotes(name));
      }
      add_subtree(name, 0, {}, shapes);
    }
    for (const auto& [name, link] : links_) {
      if (robot_.find_link(name)) continue;
      throw link.error("the joints above " + in_quotes(name) + " form a loop");
    }
    for (Link& link : robot_.links) link.joint.mimic = mimic_of(link.joint);
    for (Link& link : robot_.links) follow_mimics(link.joint);
    return std::move(robot_);
  }

 private:
  std::string end_of(const XmlElement& joint, const char* tag) const {
    const auto end = joint.child(tag);
    if (!end) throw joint.error(owner(joint) + " has no " + tag);
    std::string link = end->at("link");
    if (!links_.contains(link)) throw end->error("there is no link " + in_quotes(link));
    return link;
  }

  static std::string owner(const XmlElement& joint) {
    return "joint " + in_quotes(joint.at("name"));
  }

  void connect(const XmlElement& joint) {
    const std::string parent = end_of(joint, "parent");
    const std::string child = end_of(joint, "child");
    if (!has_parent_.insert(child).second) {
      throw joint.error(owner(joint) + " gives link " + in_quotes(child) + " a second parent");
    }
    children_[parent][joint.at("name")] = child;
  }

  void add_subtree(const std::string& name, std::size_t parent, Joint joint, LinkShapes& shapes) {
    const std::size_t index = robot_.links.size();
    robot_.links.push_back({name, parent, std::move(joint), {}});
    shapes.add(robot_.links.back(), links_.at(name));
    for (const auto& [by, child] : children_[name])
      add_subtree(child, index, joint_from(joints_.at(by)), shapes);
  }

  static Joint joint_from(const XmlElement& element) {
    element.expect_children({"origin", "parent", "child", "axis", "limit", "safety_controller",
                             "mimic", "dynamics", "calibration"});
    Joint joint;
    joint.name = element.at("name");
    joint.origin = origin_of(element);
    const std::string type = example::lower_case(element.at("type"));
    const std::string has_type = owner(element) + " has the type " + in_quotes(type);
    if (type == "fixed") return joint;
    if (type == "planar" || type == "floating") {
      joint.freedom = type == "planar" ? Freedom::planar : Freedom::floating;
      joint.refusal = element.error(has_type + ", which no group can plan for").what();
      return joint;
    }
    if (type == "continuous") {
      constexpr double endless = std::numeric_limits<double>::infinity();
      joint.type = Joint::Type::continuous;
      joint.limits = joint.soft_limits = {-endless, endless};
    } else if (type == "revolute" || type == "prismatic") {
      joint.type = type == "prismatic" ? Joint::Type::prismatic : Joint::Type::revolute;
      read_limits(element, joint);
    } else {
      throw element.error(has_type + ", which is not supported");
    }
    joint.axis = Vector::UnitX();
    if (const auto axis = element.child("axis")) {
      axis->expect_attributes({"xyz"});
      joint.axis = Vector(axis->numbers("xyz", 3, "1 0 0").data());
    }
    if (joint.axis.norm() < 1e-6) {
      spoil(element, joint, " has an axis of length 0");
      joint.type = Joint::Type::fixed;
    }
    joint.axis.normalize();
    return joint;
  }

  /// Such a joint does no harm until a group plans for it.
  static void spoil(const XmlElement& element, Joint& joint, const std::string& fault) {
    joint.refusal = element.error(owner(element) + fault).what();
    element.warn("joint {}" + fault + ", so it cannot be planned for", joint.name);
  }

  static void read_limits(const XmlElement& element, Joint& joint) {
    // Some files stand a huge limit in for none.
    const auto bound = [](const XmlElement& from, const char* attribute) {
      return std::clamp(from.numbers(attribute, 1, "0", true)[0], -max_magnitude, max_magnitude);
    };
    const auto limit = element.child("limit");
    if (!limit) throw element.error(owner(element) + " has no <limit>");
    limit->expect_attributes({"lower", "upper", "effort", "velocity"});
    const double lower = bound(*limit, "lower");
    const double upper = bound(*limit, "upper");
    if (lower > upper) spoil(element, joint, " has a lower limit above its upper limit");
    joint.limits = joint.soft_limits = {std::min(lower, upper), std::max(lower, upper)};
    const auto safety = element.child("safety_controller");
    if (!safety) return;
    safety->expect_attributes({"soft_lower_limit", "soft_upper_limit", "k_position", "k_velocity"});
    const Range soft{std::max(joint.limits.lower, bound(*safety, "soft_lower_limit")),
                     std::min(joint.limits.upper, bound(*safety, "soft_upper_limit"))};
    // Exporters write two zeros for a controller without soft limits.
    if (soft.lower < soft.upper) joint.soft_limits = soft;
  }

  /// The joint that this one follows directly. As in MoveIt, one with no leader moves by itself.
  [[nodiscard]] std::optional<Joint::Mimic> mimic_of(const Joint& joint) const {
    if (joint.type == Joint::Type::fixed) return std::nullopt;
    const auto mimic = joints_.at(joint.name).child("mimic");
    if (!mimic) return std::nullopt;
    mimic->expect_attributes({"joint", "multiplier", "offset"});
    const std::string name = mimic->find("joint").value_or("");
    const auto leader = robot_.find_joint(name);
    if (!leader || name == joint.name) {
      mimic->warn("ignoring a <mimic>: there is no other joint {}", name);
      return std::nullopt;
    }
    if (robot_.links[*leader].joint.type == Joint::Type::fixed) {
      mimic->warn("joint {} mimics a fixed one, so it stays put; MoveIt frees it", joint.name);
    }
    return {
        {*leader, mimic->numbers("multiplier", 1, "1")[0], mimic->numbers("offset", 1, "0")[0]}};
  }

  /// To the joint that leads them all.
  void follow_mimics(Joint& joint) {
    const auto refusal = [&](const std::string& cause) {
      return joints_.at(joint.name).error("joint " + in_quotes(joint.name) + " mimics " + cause);
    };
    if (!joint.mimic) return;
    Joint::Mimic drive = *joint.mimic;
    for (std::size_t depth = 0; const auto next = robot_.links[drive.leader].joint.mimic; ++depth) {
      if (depth > robot_.links.size()) throw refusal("joints that mimic one another in a loop");
      drive = {next->leader, drive.multiplier * next->multiplier,
               drive.offset + drive.multiplier * next->offset};
      if (std::abs(drive.multiplier) > max_magnitude) throw refusal("with too large a multiplier");
    }
    joint.mimic = drive;
    Joint& leader = robot_.links[drive.leader].joint;
    const bool repeats =
        joint.type != Joint::Type::prismatic && drive.multiplier == std::round(drive.multiplier);
    if (leader.type == Joint::Type::continuous && !repeats) {
      leader.refusal =
          refusal("the continuous joint " + in_quotes(leader.name) +
                  " but does not repeat with each turn; leave that joint out of the group")
              .what();
    }
  }

  Robot robot_;
  std::map<std::string, XmlElement> links_;
  std::map<std::string, XmlElement> joints_;
  std::set<std::string> has_parent_;
  std::map<std::string, std::map<std::string, std::string>> children_;  ///< By parent and joint.
};

}  // namespace

Robot read_urdf(const Source& source, Warnings& warnings,
                const std::vector<std::filesystem::path>& package_paths) {
  tinyxml2::XMLDocument xml;
  const XmlElement document = XmlElement::parse_robot(source, warnings, xml);
  LinkShapes shapes(Packages(source.file, package_paths));
  Robot robot = UrdfReader(document).read(shapes);
  if (shapes.count() == 0) document.warn("the robot has no collision geometry, so it hits nothing");
  robot.mesh_files = shapes.mesh_files();
  return robot;
}

}  // namespace arm
