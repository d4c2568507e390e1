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
/// So its limits are checked before it runs.
void check_limits(const Source& source, std::size_t max_tags) {
  const std::string_view text = source.text;
  const auto refusal = [&](std::size_t at, const std::string& cause) {
    const auto above = std::count(text.begin(), text.begin() + at, '\n');
    return example::InputError(source.file, static_cast<std::size_t>(above) + 1, cause);
  };
  std::size_t tags = 0;
  for (std::size_t at = 0; (at = text.find('<', at)) != std::string_view::npos;) {
    if (++tags > max_tags) {
      throw refusal(at, "more than the limit of " + std::to_string(max_tags) + " tags");
    }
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

void parse_xml(const Source& source, std::size_t max_tags, tinyxml2::XMLDocument& document) {
  check_limits(source, max_tags);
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
  if (document.RootElement() == nullptr) {
    throw example::InputError(source.file, 1, "not valid XML, or cut short: there is no element");
  }
}

XmlElement XmlElement::parse_robot(const Source& source) {
  if (source.text.size() > 16U << 20U) {
    throw example::InputError(source.file, 1, "the file is larger than the limit of 16 MiB");
  }
  tinyxml2::XMLDocument document;
  parse_xml(source, 500'000, document);
  const tinyxml2::XMLElement* root = document.RootElement();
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
              (semantic ? "--srdf" : "--urdf") + " <(xacro " + file +
              "). Without ROS, get xacro with 'pipx install xacro'; Debian does not package it");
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

std::vector<double> XmlElement::any_numbers(const char* attribute, std::size_t count,
                                            const char* fallback) const {
  const std::string text = find(attribute) || fallback == nullptr ? at(attribute) : fallback;
  const std::string what = std::string(attribute) + " of <" + tag + ">";
  refuse_xacro(text);
  std::vector<double> values;
  for (const std::string_view word : example::split_words(text)) {
    values.push_back(example::parse_number(word, what, source->file, line));
  }
  if (values.size() == count) return values;
  throw error(what + " has " + std::to_string(values.size()) + " numbers and needs " +
              std::to_string(count));
}

std::vector<double> XmlElement::numbers(const char* attribute, std::size_t count,
                                        const char* fallback) const {
  std::vector<double> values = any_numbers(attribute, count, fallback);
  for (const double value : values) {
    moderate(value, std::string(attribute) + " of <" + tag + ">", source->file, line);
  }
  return values;
}

void XmlElement::expect_attributes(std::initializer_list<std::string_view> known,
                                   Warnings& warnings) const {
  for (const auto& [name, value] : attributes) {
    if (std::find(known.begin(), known.end(), name) != known.end()) continue;
    warn(warnings, "ignoring {}, which is not URDF", example::in_quotes(name));
  }
}

void XmlElement::expect_children(std::initializer_list<std::string_view> known,
                                 Warnings& warnings) const {
  for (const XmlElement& element : children) {
    if (std::find(known.begin(), known.end(), element.tag) != known.end()) continue;
    element.warn(warnings, "ignoring {}, which is not URDF", example::in_quotes(element.tag));
  }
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
