#include "arm/input/srdf.hpp"

#include <algorithm>

#include "arm/input/xml.hpp"

namespace arm {
namespace {

using example::in_quotes;

class SrdfReader {
 public:
  SrdfReader(const XmlElement& document, const Robot& robot, Warnings& warnings)
      : robot_(robot), warnings_(warnings) {
    for (const XmlElement& element : document.children) read(element);
    // As in MoveIt, a disabled pair outranks an enabled one, wherever each stands.
    for (const XmlElement& element : document.children) {
      if (element.tag == "disable_collisions") set_pair(element, true);
    }
    for (const auto& group : elements_) members(group.first, *group.second, 0);
    for (const auto& [name, joints] : members_) {
      std::set<std::size_t>& planned = semantics_.groups[name];
      for (const std::size_t index : joints) {
        const Joint& joint = robot.links[index].joint;
        const bool moves = joint.is_free() || joint.freedom != Freedom::fixed;
        if (moves && !passive_.contains(joint.name)) planned.insert(index);
      }
      const bool mobile =
          semantics_.base != Freedom::fixed && !passive_.contains(semantics_.virtual_joint);
      if (mobile && joints.contains(0)) semantics_.mobile_groups.insert(name);
    }
  }

  [[nodiscard]] const Semantics& semantics() const { return semantics_; }

 private:
  void read(const XmlElement& element) {
    if (element.tag == "group") {
      if (!elements_.emplace(element.at("name"), &element).second) {
        throw element.error("a second group is called " + in_quotes(element.at("name")));
      }
      for (const XmlElement& member : element.children) {
        if (member.tag == "passive_joint") passive_.insert(member.at("name"));
      }
    } else if (element.tag == "virtual_joint") {
      if (element.at("child_link") != robot_.links[0].name) {
        return element.warn(warnings_, "ignoring a virtual joint whose child is not the root link");
      }
      semantics_.virtual_joint = element.at("name");
      semantics_.world_frame = element.at("parent_frame");
      const std::string type = example::lower_case(element.at("type"));
      semantics_.base = type == "fixed"    ? Freedom::fixed
                        : type == "planar" ? Freedom::planar
                                           : Freedom::floating;
    } else if (element.tag == "group_state") {
      read_named_pose(element);
    } else if (element.tag == "passive_joint") {
      passive_.insert(element.at("name"));
    } else if (element.tag == "disable_default_collisions") {
      semantics_.allowed.set_default(element.at("link"), true);
    } else if (element.tag == "enable_collisions") {
      set_pair(element, false);
    } else if (element.tag == "link" || element.tag == "joint") {
      throw element.error("<" + element.tag + "> outside a group: is this the URDF?");
    } else if (!std::set<std::string>{"disable_collisions", "end_effector", "joint_property"}
                    .contains(element.tag)) {
      element.warn(warnings_, "ignoring {}", in_quotes(element.tag));
    }
  }

  void read_named_pose(const XmlElement& element) {
    NamedPose pose{element.find("name").value_or(""), element.find("group").value_or("")};
    if (pose.name.empty()) return;
    try {
      for (const XmlElement& entry : element.children) {
        if (entry.tag != "joint" || entry.at("name") == semantics_.virtual_joint) continue;
        const auto joint = robot_.find_joint(entry.at("name"));
        if (joint && robot_.links[*joint].joint.is_free())
          pose.values[*joint] = entry.numbers("value", 1)[0];
      }
    } catch (const example::InputError& error) {
      pose.refusal = error.what();
    }
    semantics_.poses.push_back(std::move(pose));
  }

  void set_pair(const XmlElement& element, bool allowed) {
    for (const char* end : {"link1", "link2"}) {
      if (robot_.find_link(element.at(end))) continue;
      return element.warn(warnings_, "ignoring a pair: the URDF has no link {}",
                          in_quotes(element.at(end)));
    }
    semantics_.allowed.set(element.at("link1"), element.at("link2"), allowed);
  }

  // As in srdfdom, a member that does not fit the URDF is left out of its group.

  std::optional<std::size_t> link_of(const XmlElement& member, const char* attribute) const {
    const auto link = robot_.find_link(member.at(attribute));
    if (!link) {
      member.warn(warnings_, "ignoring a group's member: the URDF has no link {}",
                  in_quotes(member.at(attribute)));
    }
    return link;
  }

  std::set<std::size_t> chain_joints(const XmlElement& chain) const {
    const auto base = link_of(chain, "base_link");
    const auto tip = link_of(chain, "tip_link");
    if (!base || !tip) return {};
    std::set<std::size_t> joints;
    // Up from both ends to the link that carries both, as from a tool and from a positioner's
    // table.
    for (std::size_t one = *tip, other = *base; one != other;) {
      std::size_t& lower = one > other ? one : other;
      joints.insert(lower);
      lower = robot_.links[lower].parent;
    }
    return joints;
  }

  /// Index 0 stands for the virtual joint.
  std::set<std::size_t> member_joints(const XmlElement& member, std::size_t depth) {
    if (member.tag == "chain") return chain_joints(member);
    if (member.tag == "passive_joint") return {};
    if (member.tag == "link") {
      const std::size_t link = link_of(member, "name").value_or(0);
      return link == 0 ? std::set<std::size_t>{} : std::set{link};
    }
    if (member.tag != "group" && member.tag != "joint") {
      throw member.error("a group cannot hold " + in_quotes(member.tag));
    }
    const std::string name = member.at("name");
    if (member.tag == "group") {
      if (elements_.contains(name)) return members(name, member, depth + 1);
      member.warn(warnings_, "ignoring a group's member: there is no group {}", in_quotes(name));
      return {};
    }
    if (name == semantics_.virtual_joint) return {0};
    if (const auto joint = robot_.find_joint(name)) return {*joint};
    member.warn(warnings_, "ignoring a group's member: the URDF has no joint {}", in_quotes(name));
    return {};
  }

  const std::set<std::size_t>& members(const std::string& name, const XmlElement& user,
                                       std::size_t depth) {
    if (members_.contains(name)) return members_.at(name);
    if (depth > 100) throw user.error("group " + in_quotes(name) + " contains itself");
    std::set<std::size_t> joints;
    for (const XmlElement& member : elements_.at(name)->children) {
      joints.merge(member_joints(member, depth));
    }
    return members_[name] = std::move(joints);
  }

  const Robot& robot_;
  Warnings& warnings_;
  Semantics semantics_;
  std::map<std::string, const XmlElement*> elements_;
  std::map<std::string, std::set<std::size_t>> members_;
  std::set<std::string> passive_;
};

}  // namespace

Semantics read_srdf(const Source& source, const Robot& robot, Warnings& warnings) {
  const XmlElement document = XmlElement::parse_robot(source);
  return SrdfReader(document, robot, warnings).semantics();
}

Semantics default_semantics(const Robot& robot) {
  Semantics semantics;
  for (std::size_t index = 1; index < robot.links.size(); ++index) {
    std::size_t above = robot.links[index].parent;
    while (above != 0 && robot.links[above].bounds().isEmpty()) above = robot.links[above].parent;
    semantics.allowed.set(robot.links[index].name, robot.links[above].name, true);
  }
  return semantics;
}

}  // namespace arm
