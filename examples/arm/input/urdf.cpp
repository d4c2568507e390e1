#include "arm/input/urdf.hpp"

#include <algorithm>
#include <console_bridge/console.h>
#include <limits>
#include <map>
#include <set>
#include <tinyxml2.h>

#include <urdf_parser/urdf_parser.h>

#include "arm/input/xml.hpp"

namespace arm {
namespace {

using example::in_quotes;

/// Checks the parts of a URDF that planning needs, and writes just those out again for urdfdom.
/// On its own urdfdom names no lines, skips a <collision> that it cannot read, and fails over a
/// <visual> that does not matter here.
class UrdfExcerpt {
 public:
  UrdfExcerpt(const XmlElement& robot, Warnings& warnings) : warnings_(warnings) {
    for (const XmlElement& element : robot.children) {
      if (element.tag != "link" && element.tag != "joint") continue;
      auto& known = element.tag == "link" ? links_ : joints_;
      if (!known.emplace(element.at("name"), &element).second) {
        throw element.error("a second " + element.tag + " is called " +
                            in_quotes(element.at("name")));
      }
      if (known.size() > max_links) throw element.error("more than the limit of 1000 links");
    }
    out_.OpenElement("robot");
    out_.PushAttribute("name", "robot");
    for (const XmlElement& element : robot.children) {
      if (element.tag == "link") copy_link(element);
      if (element.tag == "joint") copy_joint(element);
    }
    out_.CloseElement();
    if (spheres_ == 0) throw robot.error("the robot has no collision spheres");
    check_tree();
  }

  [[nodiscard]] const char* text() const { return out_.CStr(); }
  [[nodiscard]] const XmlElement& joint(const std::string& name) const { return *joints_.at(name); }

 private:
  /// An attribute of `count` numbers.
  struct Numbers {
    const char* attribute;
    std::size_t count;
    const char* fallback = nullptr;
  };

  void open(const XmlElement& element, const char* attribute) {
    out_.OpenElement(element.tag.c_str());
    out_.PushAttribute(attribute, element.at(attribute).c_str());
  }

  void copy_numbers(const XmlElement& element, const Numbers& wanted) {
    const bool given = element.find(wanted.attribute) || wanted.fallback == nullptr;
    const std::string text = given ? element.at(wanted.attribute) : wanted.fallback;
    const std::string what = std::string(wanted.attribute) + " of <" + element.tag + ">";
    const auto words = example::split_words(text);
    std::string tidy;
    for (const std::string_view word : words) {
      const double value = example::parse_number(word, what, element.source->file, element.line);
      // Some files stand a huge limit in for none.
      if (element.tag != "limit" && element.tag != "safety_controller") {
        moderate(value, what, element.source->file, element.line);
      }
      tidy.append(tidy.empty() ? "" : " ").append(word);
    }
    if (words.size() != wanted.count) {
      throw element.error(what + " has " + std::to_string(words.size()) + " numbers and needs " +
                          std::to_string(wanted.count));
    }
    out_.PushAttribute(wanted.attribute, tidy.c_str());
  }

  /// Copies a child if it is there. A misspelt attribute would silently count as its default.
  void copy_child(const XmlElement& parent, const char* tag, std::initializer_list<Numbers> all) {
    const XmlElement* element = parent.child(tag);
    if (element == nullptr) return;
    for (const auto& attribute : element->attributes) {
      const auto is_it = [&](const Numbers& known) { return attribute.first == known.attribute; };
      if (std::none_of(all.begin(), all.end(), is_it)) warn_of(*element, attribute.first);
    }
    out_.OpenElement(tag);
    for (const Numbers& wanted : all) copy_numbers(*element, wanted);
    out_.CloseElement();
  }

  void copy_origin(const XmlElement& parent) {
    const XmlElement* origin = parent.child("origin");
    if (origin != nullptr && origin->find("quat_xyzw")) {
      throw origin->error("quat_xyzw is not supported; give the rotation as rpy");
    }
    copy_child(parent, "origin", {{"xyz", 3, "0 0 0"}, {"rpy", 3, "0 0 0"}});
  }

  void warn_of(const XmlElement& element, const std::string& name) {
    warnings_.emplace_back(
        element.error("ignoring " + in_quotes(name) + ", which is not URDF").what());
  }

  void expect_children(const XmlElement& parent, const std::set<std::string>& tags) {
    for (const XmlElement& element : parent.children) {
      if (!tags.contains(element.tag)) warn_of(element, element.tag);
    }
  }

  void copy_link(const XmlElement& link) {
    expect_children(link, {"collision", "visual", "inertial", "contact"});
    open(link, "name");
    for (const XmlElement& collision : link.children) {
      if (collision.tag != "collision") continue;
      const std::string owner = "link " + in_quotes(link.at("name"));
      expect_children(collision, {"origin", "geometry", "material"});
      const XmlElement* geometry = collision.child("geometry");
      if (geometry == nullptr || geometry->children.size() != 1) {
        throw collision.error("a <collision> of " + owner + " needs a <geometry> with one shape");
      }
      const XmlElement& shape = geometry->children.front();
      if (shape.tag != "sphere") {
        throw shape.error(owner + " has a " + in_quotes(shape.tag) +
                          " as collision geometry, which is not supported; use spheres");
      }
      if (++spheres_ > max_shapes) throw shape.error("more than the limit of 10000 spheres");
      out_.OpenElement("collision");
      copy_origin(collision);
      out_.OpenElement("geometry");
      copy_child(*geometry, "sphere", {{"radius", 1}});
      if (example::to_number(shape.at("radius")) <= 0.0) {
        throw shape.error("a sphere of " + owner + " needs a radius above 0");
      }
      out_.CloseElement();
      out_.CloseElement();
    }
    out_.CloseElement();
  }

  std::string copy_end(const XmlElement& joint, const char* tag) {
    const XmlElement* end = joint.child(tag);
    if (end == nullptr)
      throw joint.error("joint " + in_quotes(joint.at("name")) + " has no " + tag);
    std::string link = end->at("link");
    if (!links_.contains(link)) throw end->error("there is no link " + in_quotes(link));
    open(*end, "link");
    out_.CloseElement();
    return link;
  }

  void copy_joint(const XmlElement& joint) {
    expect_children(joint, {"origin", "parent", "child", "axis", "limit", "safety_controller",
                            "mimic", "dynamics", "calibration"});
    const std::string owner = "joint " + in_quotes(joint.at("name"));
    const std::string type = example::lower_case(joint.at("type"));
    const bool limited = type == "revolute" || type == "prismatic";
    if (!limited && type != "continuous" && type != "fixed") {
      throw joint.error(owner + " has the type " + in_quotes(type) + ", which is not supported");
    }
    if (limited && joint.child("limit") == nullptr) throw joint.error(owner + " has no <limit>");
    open(joint, "name");
    out_.PushAttribute("type", type.c_str());
    const std::string parent = copy_end(joint, "parent");
    const std::string child = copy_end(joint, "child");
    if (!parents_.emplace(child, parent).second) {
      throw joint.error(owner + " gives link " + in_quotes(child) + " a second parent");
    }
    copy_origin(joint);
    if (type != "fixed") copy_child(joint, "axis", {{"xyz", 3, "1 0 0"}});
    if (limited) {
      copy_child(joint, "limit",
                 {{"lower", 1, "0"}, {"upper", 1, "0"}, {"effort", 1, "0"}, {"velocity", 1, "0"}});
      copy_child(joint, "safety_controller",
                 {{"soft_lower_limit", 1, "-1e300"},
                  {"soft_upper_limit", 1, "1e300"},
                  {"k_position", 1, "0"},
                  {"k_velocity", 1, "0"}});
    }
    if (const XmlElement* mimic = joint.child("mimic"); mimic != nullptr && type != "fixed") {
      if (!joints_.contains(mimic->at("joint"))) {
        throw mimic->error("there is no joint " + in_quotes(mimic->at("joint")) + " to mimic");
      }
      open(*mimic, "joint");
      copy_numbers(*mimic, {"multiplier", 1, "1"});
      copy_numbers(*mimic, {"offset", 1, "0"});
      out_.CloseElement();
    }
    out_.CloseElement();
  }

  void check_tree() const {
    std::optional<std::string> root;
    for (const auto& [name, link] : links_) {
      const std::string* top = &name;
      for (std::size_t depth = 0; parents_.contains(*top); top = &parents_.at(*top)) {
        if (++depth > links_.size())
          throw link->error("the joints above " + in_quotes(name) + " form a loop");
      }
      if (root && *root != *top) {
        throw links_.at(*top)->error("no joints connect the links " + in_quotes(*root) + " and " +
                                     in_quotes(*top));
      }
      root = *top;
    }
  }

  Warnings& warnings_;
  tinyxml2::XMLPrinter out_;
  std::map<std::string, const XmlElement*> links_;
  std::map<std::string, const XmlElement*> joints_;
  std::map<std::string, std::string> parents_;
  std::size_t spheres_ = 0;
};

/// While it lives, keeps urdfdom's first error instead of letting it be printed.
struct UrdfdomLog : console_bridge::OutputHandler {
  std::string first_error;

  UrdfdomLog() { console_bridge::useOutputHandler(this); }
  UrdfdomLog(const UrdfdomLog&) = delete;
  UrdfdomLog& operator=(const UrdfdomLog&) = delete;
  ~UrdfdomLog() override { console_bridge::restorePreviousOutputHandler(); }

  void log(const std::string& text, console_bridge::LogLevel level, const char* /*file*/,
           int /*line*/) override {
    if (first_error.empty() && level >= console_bridge::CONSOLE_BRIDGE_LOG_ERROR)
      first_error = text;
  }
};

Vector vector_from(const urdf::Vector3& vector) { return {vector.x, vector.y, vector.z}; }

Joint joint_from(const urdf::Joint& from, const XmlElement& element) {
  Joint joint;
  joint.name = from.name;
  const urdf::Pose& origin = from.parent_to_joint_origin_transform;
  const urdf::Rotation& turn = origin.rotation;
  joint.origin = Eigen::Translation3d(vector_from(origin.position)) *
                 Eigen::Quaterniond(turn.w, turn.x, turn.y, turn.z);
  if (from.type == urdf::Joint::FIXED) return joint;

  const std::string owner = "joint " + in_quotes(joint.name);
  if (vector_from(from.axis).norm() < 1e-6) throw element.error(owner + " has an axis of length 0");
  joint.axis = vector_from(from.axis).normalized();
  if (from.type == urdf::Joint::CONTINUOUS) {
    constexpr double endless = std::numeric_limits<double>::infinity();
    joint.type = Joint::Type::continuous;
    joint.limits = joint.soft_limits = {-endless, endless};
    return joint;
  }
  joint.type = from.type == urdf::Joint::PRISMATIC ? Joint::Type::prismatic : Joint::Type::revolute;
  if (from.limits->lower > from.limits->upper) {
    throw element.child("limit")->error(owner + " has a lower limit above its upper limit");
  }
  const auto capped = [](double limit) { return std::clamp(limit, -max_magnitude, max_magnitude); };
  joint.limits = joint.soft_limits = {capped(from.limits->lower), capped(from.limits->upper)};
  if (from.safety) {
    const Range soft{std::max(joint.limits.lower, from.safety->soft_lower_limit),
                     std::min(joint.limits.upper, from.safety->soft_upper_limit)};
    // Exporters write two zeros for a controller without soft limits.
    if (soft.lower < soft.upper) joint.soft_limits = soft;
  }
  return joint;
}

void add_subtree(Robot& robot, const urdf::Link& from, std::size_t parent,
                 const UrdfExcerpt& excerpt) {
  Link link{from.name, parent, {}, {}};
  if (from.parent_joint)
    link.joint = joint_from(*from.parent_joint, excerpt.joint(from.parent_joint->name));
  for (const auto& collision : from.collision_array) {
    link.spheres.push_back({vector_from(collision->origin.position),
                            static_cast<const urdf::Sphere&>(*collision->geometry).radius});
  }
  const std::size_t index = robot.links.size();
  robot.links.push_back(std::move(link));
  for (const auto& child : from.child_links) add_subtree(robot, *child, index, excerpt);
}

/// Follows each mimic joint to the joint that leads them all.
void link_mimics(Robot& robot, const urdf::ModelInterface& model, const UrdfExcerpt& excerpt) {
  for (std::size_t index = 1; index < robot.links.size(); ++index) {
    Joint& joint = robot.links[index].joint;
    Joint::Mimic drive{index, 1, 0};
    const auto refusal = [&](const std::string& cause) {
      return excerpt.joint(joint.name).error("joint " + in_quotes(joint.name) + " mimics " + cause);
    };
    std::size_t depth = 0;
    for (auto mimic = model.getJoint(joint.name)->mimic; mimic;
         mimic = model.getJoint(mimic->joint_name)->mimic) {
      if (++depth > robot.links.size()) throw refusal("joints that mimic one another in a loop");
      drive = {robot.find_joint(mimic->joint_name).value(), drive.multiplier * mimic->multiplier,
               drive.offset + drive.multiplier * mimic->offset};
      if (std::abs(drive.multiplier) > max_magnitude) throw refusal("with too large a multiplier");
    }
    if (depth == 0) continue;
    const bool repeats =
        joint.type != Joint::Type::prismatic && drive.multiplier == std::round(drive.multiplier);
    if (robot.links[drive.leader].joint.type == Joint::Type::continuous && !repeats) {
      throw refusal(
          "a continuous joint but does not repeat with each turn, which is not supported");
    }
    joint.mimic = drive;
  }
}

}  // namespace

Robot read_urdf(const Source& source, Warnings& warnings) {
  const XmlElement document = XmlElement::parse_robot(source);
  const UrdfExcerpt excerpt(document, warnings);
  UrdfdomLog log;
  const urdf::ModelInterfaceSharedPtr model = urdf::parseURDF(excerpt.text());
  if (!model || !log.first_error.empty())
    throw document.error("not a valid URDF: " + log.first_error);
  Robot robot;
  add_subtree(robot, *model->getRoot(), 0, excerpt);
  link_mimics(robot, *model, excerpt);
  return robot;
}

}  // namespace arm
