#include "arm/input/xml.hpp"

#include <algorithm>
#include <tinyxml2.h>

namespace arm {
namespace {

std::size_t line_number(int line) { return static_cast<std::size_t>(std::max(line, 1)); }

/// tinyxml2 has already limited the depth.
XmlElement converted(const tinyxml2::XMLElement& from, const Source& source) {
  XmlElement to{&source, line_number(from.GetLineNum()), example::lower_case(from.Name()), {}, {}};
  to.refuse_xacro(to.tag);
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

/// tinyxml2 compares each attribute with all before it, and an element takes 60 times its size.
void check_limits(const Source& source) {
  const std::string_view text = source.text;
  const auto refusal = [&](std::size_t at, const char* cause) {
    const auto above = std::count(text.begin(), text.begin() + at, '\n');
    return example::InputError(source.file, static_cast<std::size_t>(above) + 1, cause);
  };
  if (text.size() > 16U << 20U) throw refusal(0, "the file is larger than the limit of 16 MiB");
  std::size_t tags = 0;
  for (std::size_t at = 0; (at = text.find('<', at)) != std::string_view::npos;) {
    if (++tags > 500'000) throw refusal(at, "more than the limit of 500000 tags");
    const std::string_view rest = text.substr(at);
    if (rest.starts_with("<!") || rest.starts_with("<?")) {
      at = text.find(rest.starts_with("<!--")        ? "-->"
                     : rest.starts_with("<![CDATA[") ? "]]>"
                     : rest[1] == '?'                ? "?>"
                                                     : ">",
                     at);
      continue;
    }
    for (int count = 0;
         (at = text.find_first_of("\"'>", at + 1)) < text.size() && text[at] != '>';) {
      if (++count > 100) throw refusal(at, "an element has more than the limit of 100 attributes");
      if ((at = text.find(text[at], at + 1)) == std::string_view::npos) return;
    }
  }
}

}  // namespace

XmlElement XmlElement::parse_robot(const Source& source) {
  check_limits(source);
  tinyxml2::XMLDocument document;
  if (document.Parse(source.text.data(), source.text.size()) != tinyxml2::XML_SUCCESS) {
    const std::size_t line = line_number(document.ErrorLineNum());
    if (document.ErrorID() == tinyxml2::XML_ELEMENT_DEPTH_EXCEEDED) {
      throw example::InputError(source.file, line,
                                "nested too deeply: the limit is " +
                                    std::to_string(TINYXML2_MAX_ELEMENT_DEPTH) + " levels");
    }
    // XML_ERROR_MISMATCHED_ELEMENT becomes "mismatched element".
    std::string cause = example::lower_case(document.ErrorName());
    std::replace(cause.begin(), cause.end(), '_', ' ');
    cause.erase(0, cause.starts_with("xml error parsing") ? 4
                   : cause.starts_with("xml error")       ? 10
                                                          : 0);
    throw example::InputError(source.file, line, "not valid XML, or cut short: " + cause);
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

void XmlElement::refuse_xacro(std::string_view text) const {
  const auto has = [text](const char* mark) { return text.find(mark) != std::string_view::npos; };
  if (!text.starts_with("xacro:") && !has("${") && !has("$(")) return;
  const std::string file = source->file.string();
  const bool semantic =
      example::lower_case(source->file.filename().string()).find("srdf") != std::string::npos;
  throw error(std::string("this is a xacro file; expand it with ") +
              (semantic ? "--srdf" : "--urdf") + " <(xacro " + file + ")");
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
