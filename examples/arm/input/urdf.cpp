#include "arm/input/urdf.hpp"

#include <algorithm>
#include <limits>
#include <map>

#include "arm/input/link_shapes.hpp"

namespace arm {
namespace {

using example::in_quotes;

/// urdfdom is of no use here: it names no lines, skips a <collision> that it cannot read, and fails
/// over a <visual> that does not matter.
class UrdfReader {
 public:
  UrdfReader(const XmlElement& document, Warnings& warnings) : warnings_(warnings) {
    for (const XmlElement& element : document.children) {
      if (element.tag != "link" && element.tag != "joint") continue;
      auto& known = element.tag == "link" ? links_ : joints_;
      if (!known.emplace(element.at("name"), &element).second) {
        throw element.error("a second " + element.tag + " is called " +
                            in_quotes(element.at("name")));
      }
      if (known.size() > max_links) throw element.error("more than the limit of 1000 links");
    }
    for (const XmlElement& element : document.children) {
      if (element.tag == "joint") connect(element);
    }
  }

  /// The links come depth first, and those of one parent in the order of their joints' names.
  Robot read(LinkShapes& shapes) {
    if (!links_.empty()) add_subtree(root(), 0, nullptr, shapes);
    for (std::size_t index = 1; index < robot_.links.size(); ++index) follow_mimics(index);
    return std::move(robot_);
  }

 private:
  std::string end_of(const XmlElement& joint, const char* tag) const {
    const XmlElement* end = joint.child(tag);
    if (end == nullptr) throw joint.error(owner(joint) + " has no " + tag);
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
    if (!parents_.emplace(child, parent).second) {
      throw joint.error(owner(joint) + " gives link " + in_quotes(child) + " a second parent");
    }
    children_[parent][joint.at("name")] = child;
  }

  [[nodiscard]] std::string root() const {
    std::string root;
    for (const auto& [name, link] : links_) {
      const std::string* top = &name;
      for (std::size_t depth = 0; parents_.contains(*top); top = &parents_.at(*top)) {
        if (++depth > links_.size()) {
          throw link->error("the joints above " + in_quotes(name) + " form a loop");
        }
      }
      if (!root.empty() && root != *top) {
        throw links_.at(*top)->error("no joints connect the links " + in_quotes(root) + " and " +
                                     in_quotes(*top));
      }
      root = *top;
    }
    return root;
  }

  void add_subtree(const std::string& name, std::size_t parent, const XmlElement* joint,
                   LinkShapes& shapes) {
    const std::size_t index = robot_.links.size();
    robot_.links.push_back({name, parent, joint != nullptr ? joint_from(*joint) : Joint(), {}});
    shapes.add(robot_.links.back(), *links_.at(name));
    for (const auto& [by, child] : children_[name])
      add_subtree(child, index, joints_.at(by), shapes);
  }

  [[nodiscard]] Joint joint_from(const XmlElement& element) const {
    element.expect_children({"origin", "parent", "child", "axis", "limit", "safety_controller",
                             "mimic", "dynamics", "calibration"},
                            warnings_);
    Joint joint;
    joint.name = element.at("name");
    joint.origin = origin_of(element, warnings_);
    const std::string type = example::lower_case(element.at("type"));
    const std::string has_type = owner(element) + " has the type " + in_quotes(type);
    if (type == "fixed") return joint;
    if (type == "planar" || type == "floating") {
      joint.freedom = type == "planar" ? Freedom::planar : Freedom::floating;
      joint.refusal =
          element.error(has_type + ", which cannot be planned for; leave it out of the group")
              .what();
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
    if (const XmlElement* axis = element.child("axis")) {
      axis->expect_attributes({"xyz"}, warnings_);
      joint.axis = Vector(axis->numbers("xyz", 3, "1 0 0").data());
    }
    if (joint.axis.norm() < 1e-6) throw element.error(owner(element) + " has an axis of length 0");
    joint.axis.normalize();
    return joint;
  }

  void read_limits(const XmlElement& element, Joint& joint) const {
    // Some files stand a huge limit in for none.
    const auto bound = [](const XmlElement& from, const char* attribute, const char* fallback) {
      return std::clamp(from.any_numbers(attribute, 1, fallback)[0], -max_magnitude, max_magnitude);
    };
    const XmlElement* limit = element.child("limit");
    if (limit == nullptr) throw element.error(owner(element) + " has no <limit>");
    limit->expect_attributes({"lower", "upper", "effort", "velocity"}, warnings_);
    joint.limits = joint.soft_limits = {bound(*limit, "lower", "0"), bound(*limit, "upper", "0")};
    if (joint.limits.lower > joint.limits.upper) {
      throw limit->error(owner(element) + " has a lower limit above its upper limit");
    }
    const XmlElement* safety = element.child("safety_controller");
    if (safety == nullptr) return;
    safety->expect_attributes({"soft_lower_limit", "soft_upper_limit", "k_position", "k_velocity"},
                              warnings_);
    const Range soft{std::max(joint.limits.lower, bound(*safety, "soft_lower_limit", "-1e300")),
                     std::min(joint.limits.upper, bound(*safety, "soft_upper_limit", "1e300"))};
    // Exporters write two zeros for a controller without soft limits.
    if (soft.lower < soft.upper) joint.soft_limits = soft;
  }

  [[nodiscard]] const XmlElement* mimic_of(std::size_t index) const {
    const Joint& joint = robot_.links[index].joint;
    return joint.type == Joint::Type::fixed ? nullptr : joints_.at(joint.name)->child("mimic");
  }

  /// To the joint that leads them all.
  void follow_mimics(std::size_t index) {
    Joint& joint = robot_.links[index].joint;
    const XmlElement& element = *joints_.at(joint.name);
    const auto refusal = [&](const std::string& cause) {
      return element.error(owner(element) + " mimics " + cause);
    };
    Joint::Mimic drive{index, 1, 0};
    std::size_t depth = 0;
    while (const XmlElement* mimic = mimic_of(drive.leader)) {
      if (++depth > robot_.links.size()) throw refusal("joints that mimic one another in a loop");
      const auto leader = robot_.find_joint(mimic->at("joint"));
      if (!leader) {
        throw mimic->error("there is no joint " + in_quotes(mimic->at("joint")) + " to mimic");
      }
      drive = {*leader, drive.multiplier * mimic->numbers("multiplier", 1, "1")[0],
               drive.offset + drive.multiplier * mimic->numbers("offset", 1, "0")[0]};
      if (std::abs(drive.multiplier) > max_magnitude) throw refusal("with too large a multiplier");
    }
    if (depth == 0) return;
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

  Warnings& warnings_;
  Robot robot_;
  std::map<std::string, const XmlElement*> links_;
  std::map<std::string, const XmlElement*> joints_;
  std::map<std::string, std::string> parents_;
  std::map<std::string, std::map<std::string, std::string>> children_;  ///< By parent and joint.
};

}  // namespace

Robot read_urdf(const Source& source, Warnings& warnings,
                const std::vector<std::filesystem::path>& package_paths) {
  const XmlElement document = XmlElement::parse_robot(source);
  LinkShapes shapes(Packages(source.file, package_paths), warnings);
  Robot robot = UrdfReader(document, warnings).read(shapes);
  if (shapes.count() == 0) throw document.error("the robot has no collision geometry");
  robot.mesh_files = shapes.mesh_files();
  return robot;
}

}  // namespace arm
