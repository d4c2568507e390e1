#include "arm/input/xml.hpp"

#include <algorithm>
#include <tinyxml2.h>

namespace arm {
namespace {

std::size_t line_number(int line) { return static_cast<std::size_t>(std::max(line, 1)); }

/// tinyxml2 has already limited the depth.
XmlElement converted(const tinyxml2::XMLElement& from, const Source& source) {
  XmlElement to{&source, line_number(from.GetLineNum()), example::lower_case(from.Name()), {}, {}};
  if (to.tag.starts_with("xacro:")) throw to.error("this is a xacro file; expand it with xacro");
  for (const auto* item = from.FirstAttribute(); item != nullptr; item = item->Next()) {
    std::string value = item->Value();
    std::replace(value.begin(), value.end(), '\n', ' ');
    const std::string name = example::lower_case(item->Name());
    if (!to.attributes.emplace(name, example::trimmed(value)).second) {
      throw to.error("the attribute " + example::in_quotes(name) + " is given twice");
    }
  }
  for (const auto* item = from.FirstChildElement(); item != nullptr;
       item = item->NextSiblingElement()) {
    to.children.push_back(converted(*item, source));
  }
  return to;
}

}  // namespace

XmlElement XmlElement::parse_robot(const Source& source) {
  tinyxml2::XMLDocument document;
  if (document.Parse(source.text.data(), source.text.size()) != tinyxml2::XML_SUCCESS) {
    // XML_ERROR_MISMATCHED_ELEMENT becomes "mismatched element".
    std::string cause = example::lower_case(document.ErrorName());
    std::replace(cause.begin(), cause.end(), '_', ' ');
    cause.erase(0, cause.starts_with("xml error parsing") ? 4
                   : cause.starts_with("xml error")       ? 10
                                                          : 0);
    throw example::InputError(source.file, line_number(document.ErrorLineNum()),
                              "not valid XML, or cut short: " + cause);
  }
  const tinyxml2::XMLElement* root = document.RootElement();
  if (root == nullptr) throw example::InputError(source.file, 1, "there is no <robot> element");
  if (const tinyxml2::XMLElement* extra = root->NextSiblingElement()) {
    throw converted(*extra, source).error("not valid XML: a second top-level element");
  }
  XmlElement robot = converted(*root, source);
  if (robot.tag != "robot") {
    throw robot.error("the top element is " + example::in_quotes(robot.tag) + ", not <robot>");
  }
  return robot;
}

std::optional<std::string> XmlElement::find(const std::string& attribute) const {
  const auto found = attributes.find(attribute);
  return found == attributes.end() ? std::nullopt : std::optional(found->second);
}

std::string XmlElement::at(const std::string& attribute) const {
  std::string value = find(attribute).value_or("");
  if (value.empty()) throw error("<" + tag + "> has no " + example::in_quotes(attribute));
  return value;
}

const XmlElement* XmlElement::child(const std::string& child_tag) const {
  const XmlElement* found = nullptr;
  for (const XmlElement& candidate : children) {
    if (candidate.tag != child_tag) continue;
    if (found != nullptr) throw candidate.error("<" + tag + "> has a second <" + child_tag + ">");
    found = &candidate;
  }
  return found;
}

}  // namespace arm
