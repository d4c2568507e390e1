#include "arm/input/urdf_excerpt.hpp"

#include <algorithm>
#include <set>
#include <tinyxml2.h>

namespace arm {
namespace {

using example::in_quotes;

class Excerpter {
 public:
  Excerpter(const XmlElement& robot, Warnings& warnings) : warnings_(warnings) {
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
    if (shape_count_ == 0) throw robot.error("the robot has no collision geometry");
    check_tree();
  }

  [[nodiscard]] UrdfExcerpt result() const { return {out_.CStr(), joints_, shapes_}; }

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
    element.refuse_xacro(text);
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
    element.warn(warnings_, "ignoring {}, which is not URDF", in_quotes(name));
  }

  void expect_children(const XmlElement& parent, const std::set<std::string>& tags) {
    for (const XmlElement& element : parent.children) {
      if (!tags.contains(element.tag)) warn_of(element, element.tag);
    }
  }

  void copy_shape(const XmlElement& geometry, const std::string& owner) {
    const XmlElement& shape = geometry.children.front();
    if (++shape_count_ > max_shapes) throw shape.error("more than the limit of 10000 shapes");
    out_.OpenElement("geometry");
    if (shape.tag == "sphere") {
      copy_child(geometry, "sphere", {{"radius", 1}});
    } else if (shape.tag == "box") {
      copy_child(geometry, "box", {{"size", 3}});
    } else if (shape.tag == "cylinder") {
      copy_child(geometry, "cylinder", {{"radius", 1}, {"length", 1}});
    } else if (shape.tag == "mesh") {
      for (const auto& [name, value] : shape.attributes) {
        if (name != "filename" && name != "scale") warn_of(shape, name);
      }
      shape.refuse_xacro(shape.at("filename"));
      open(shape, "filename");
      copy_numbers(shape, {"scale", 3, "1 1 1"});
      out_.CloseElement();
    } else {
      throw shape.error(owner + " has a " + in_quotes(shape.tag) +
                        "; URDF has mesh, box, cylinder and sphere");
    }
    out_.CloseElement();
  }

  void copy_link(const XmlElement& link) {
    expect_children(link, {"collision", "visual", "inertial", "contact"});
    open(link, "name");
    const std::string name = in_quotes(link.at("name"));
    std::vector<const XmlElement*>& shapes = shapes_[link.at("name")];
    for (const XmlElement& collision : link.children) {
      if (collision.tag != "collision") continue;
      expect_children(collision, {"origin", "geometry", "material"});
      const XmlElement* geometry = collision.child("geometry");
      if (geometry == nullptr || geometry->children.size() != 1) {
        throw collision.error("a <collision> of link " + name +
                              " needs a <geometry> with one shape");
      }
      shapes.push_back(&geometry->children.front());
      out_.OpenElement("collision");
      copy_origin(collision);
      copy_shape(*geometry, "link " + name);
      out_.CloseElement();
    }
    out_.CloseElement();
    const auto is_visual = [](const XmlElement& element) { return element.tag == "visual"; };
    if (shapes.empty() && std::any_of(link.children.begin(), link.children.end(), is_visual)) {
      link.warn(warnings_,
                "link {} has a visual and no collision shape, so it passes through everything",
                name);
    }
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
  std::map<std::string, std::vector<const XmlElement*>> shapes_;
  std::size_t shape_count_ = 0;
};

}  // namespace

UrdfExcerpt excerpt_of(const XmlElement& robot, Warnings& warnings) {
  return Excerpter(robot, warnings).result();
}

}  // namespace arm
