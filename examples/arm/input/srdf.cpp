#include "arm/input/srdf.hpp"

#include "arm/input/xml.hpp"

namespace arm {
namespace {

/// As in srdfdom, whatever is incomplete or does not fit the URDF is left out, with a warning.
class SrdfReader {
 public:
  SrdfReader(const XmlElement& document, const Robot& robot) : robot_(robot) {
    document.expect_children({"group", "virtual_joint", "group_state", "passive_joint",
                              "end_effector", "joint_property", "disable_default_collisions",
                              "enable_collisions", "disable_collisions"});
    for (const XmlElement& group : document.children("group")) {
      if (!has(group, "name") || groups_.emplace(group.at("name"), group).second) continue;
      group.warn("ignoring a second group called {}", group.at("name"));
    }
    for (const XmlElement& joint : document.children("virtual_joint")) read_virtual_joint(joint);
    for (const XmlElement& element : document.children()) read(element);
    // As in MoveIt, a disabled pair outranks an enabled one, wherever each stands.
    for (const XmlElement& pair : document.children("disable_collisions")) set_pair(pair, true);
    for (const auto& [name, group] : groups_) {
      std::set<std::size_t>& planned = semantics_.groups[name];
      for (const std::size_t index : members(name, group, 0)) {
        const Joint& joint = robot.links[index].joint;
        if (passive_.contains(index) || joint.mimic) continue;
        if (joint.is_free() || !joint.refusal.empty()) planned.insert(index);
        if (index == 0 && semantics_.base != Freedom::fixed) semantics_.mobile_groups.insert(name);
      }
    }
  }

  [[nodiscard]] const Semantics& semantics() const { return semantics_; }

 private:
  static bool has(const XmlElement& element, const char* attribute) {
    if (!element.find(attribute).value_or("").empty()) return true;
    element.warn("ignoring a <" + element.tag + "> that has no {}", attribute);
    return false;
  }

  /// The index of the "link" or "joint" that `attribute` names, or 0 for a "group" or the virtual
  /// joint. If there is none, it warns that `what` is ignored.
  std::optional<std::size_t> find(const std::string& kind, const XmlElement& element,
                                  const char* attribute, const std::string& what) const {
    if (!has(element, attribute)) return std::nullopt;
    const std::string name = element.at(attribute);
    if (kind == "group" && groups_.contains(name)) return 0;
    if (kind == "joint" && name == semantics_.virtual_joint) return 0;
    const auto found = kind == "link" ? robot_.find_link(name) : robot_.find_joint(name);
    if (found && kind != "group") return found;
    const std::string lack = kind == "group" ? ": there is no " : ": the URDF has no ";
    element.warn("ignoring " + what + lack + kind + " {}", name);
    return std::nullopt;
  }

  void read_virtual_joint(const XmlElement& element) {
    if (!has(element, "name") || !has(element, "parent_frame") || !has(element, "type")) return;
    if (element.find("child_link") != robot_.links[0].name || !semantics_.virtual_joint.empty()) {
      return element.warn("ignoring a virtual joint that is not the root link's first");
    }
    semantics_.virtual_joint = element.at("name");
    semantics_.world_frame = element.at("parent_frame");
    const std::string type = example::lower_case(element.at("type"));
    if (type == "planar" || type == "floating") {
      semantics_.base = type == "planar" ? Freedom::planar : Freedom::floating;
    } else if (type != "fixed") {
      element.warn("reading the virtual joint's unknown type {} as fixed", type);
    }
  }

  void read(const XmlElement& element) {
    const std::string& tag = element.tag;
    const std::string what = "<" + tag + ">";
    if (tag == "group_state" && has(element, "name")) read_named_pose(element);
    if (tag == "enable_collisions") set_pair(element, false);
    if (tag == "disable_default_collisions" && find("link", element, "link", what)) {
      semantics_.allowed.set_default(element.at("link"), true);
    }
    if (tag == "passive_joint") passive_.insert(find("joint", element, "name", what));
    // These have no bearing on a path, but a stale name may show that the files are not a pair.
    if (tag == "joint_property") find("joint", element, "joint_name", what);
    if (tag == "end_effector" && find("group", element, "group", what))
      find("link", element, "parent_link", what);
  }

  void read_named_pose(const XmlElement& element) {
    if (!find("group", element, "group", "a pose")) return;
    NamedPose pose{element.at("name"), element.at("group")};
    element.expect_children({"joint"});
    // srdfdom joins the values of all the entries that name one joint.
    std::map<std::size_t, std::vector<XmlElement>> entries;
    for (const XmlElement& entry : element.children("joint")) {
      const auto joint = find("joint", entry, "name", "a pose's value");
      if (joint && has(entry, "value")) entries[*joint].push_back(entry);
    }
    const std::set<std::size_t> group = members(pose.group, element, 0);
    for (const auto& [joint, given] : entries) {
      const XmlElement& entry = given.back();
      if (const char* fault = fault_in_pose(joint, given, group)) {
        entry.warn(std::string("ignoring a pose's value: joint {} ") + fault, entry.at("name"));
      } else if (robot_.links[joint].joint.is_free()) {
        try {
          pose.values[joint] = entry.numbers("value", 1)[0];
        } catch (const example::InputError& error) {
          pose.refusal = error.what();
        }
      }
    }
    if (!pose_names_.emplace(pose.name, pose.group).second) {
      element.warn("pose {} is given twice; the last with values counts, as in MoveIt", pose.name);
      if (pose.values.empty() && pose.refusal.empty()) return;
    }
    semantics_.poses.push_back(std::move(pose));
  }

  /// Why a pose of `group` cannot set this joint from the entries `given`, or null if it can.
  [[nodiscard]] const char* fault_in_pose(std::size_t index, const std::vector<XmlElement>& given,
                                          const std::set<std::size_t>& group) const {
    const Joint& joint = robot_.links[index].joint;
    if (!group.contains(index)) return "is not in the pose's group";
    if ((index == 0 ? semantics_.base : joint.freedom) != Freedom::fixed)
      return "is planar or floating, so only a scene or a request can place it";
    if (joint.type == Joint::Type::fixed) return "is fixed";
    if (given.size() > 1 || example::split_words(given[0].at("value")).size() > 1)
      return "is given more than one value";
    return nullptr;
  }

  void set_pair(const XmlElement& element, bool allowed) {
    if (!find("link", element, "link1", "a pair") || !find("link", element, "link2", "a pair"))
      return;
    semantics_.allowed.set(element.at("link1"), element.at("link2"), allowed);
  }

  std::set<std::size_t> member_joints(const XmlElement& member, int depth) {
    const std::string& tag = member.tag;
    const std::string what = "a group's member";
    std::set<std::size_t> joints;
    if (tag == "chain") {
      const auto base = find("link", member, "base_link", what);
      const auto tip = find("link", member, "tip_link", what);
      if (!base || !tip) return {};
      // Up from both ends to the link that carries both, as from a tool and a positioner's table.
      std::size_t common = *tip;
      for (std::size_t other = *base; common != other;) {
        std::size_t& lower = common > other ? common : other;
        joints.insert(lower);
        lower = robot_.links[lower].parent;
      }
      // MoveIt also takes the joint above that link, unless the chain runs straight down from it.
      if (common != *base) joints.insert(common);
    } else if (tag == "group" || tag == "joint" || tag == "link") {
      const auto index = find(tag, member, "name", what);
      if (index && tag == "group") return members(member.at("name"), member, depth + 1);
      if (index && (tag == "joint" || *index != 0)) joints.insert(*index);
    }
    return joints;
  }

  /// Index 0 stands for the virtual joint.
  std::set<std::size_t> members(const std::string& name, const XmlElement& user, int depth) {
    if (depth > 100) throw user.error("groups are nested beyond the limit of 100 levels");
    const auto [entry, is_new] = members_.try_emplace(name);
    if (is_new) {
      groups_.at(name).expect_children({"chain", "group", "joint", "link"});
      std::set<std::size_t> joints;
      for (const XmlElement& member : groups_.at(name).children())
        joints.merge(member_joints(member, depth));
      entry->second = std::move(joints);
    }
    if (!entry->second) user.warn("ignoring a group's member: group {} contains itself", name);
    return entry->second.value_or(std::set<std::size_t>());
  }

  const Robot& robot_;
  Semantics semantics_;
  std::map<std::string, XmlElement> groups_;
  std::map<std::string, std::optional<std::set<std::size_t>>> members_;  ///< None while it is read.
  std::set<std::optional<std::size_t>> passive_;
  std::set<std::pair<std::string, std::string>> pose_names_;
};

}  // namespace

Semantics read_srdf(const Source& source, const Robot& robot, Warnings& warnings) {
  tinyxml2::XMLDocument xml;
  return SrdfReader(XmlElement::parse_robot(source, warnings, xml), robot).semantics();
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
