#include "arm/input/xml.hpp"

#include <algorithm>
#include <set>

namespace arm {
namespace {

using example::in_quotes;
using example::InputError;

constexpr const char* capitals = "reading {} as if it were in lower case; urdfdom would skip it";

bool is_among(std::string_view name, std::initializer_list<std::string_view> names) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

InputError unexpanded(const XmlElement& element) {
  const std::filesystem::path& file = element.source->file;
  const bool semantic =
      example::lower_case(file.filename().string()).find("srdf") != std::string::npos;
  return element.error(
      std::string("this is a xacro file; expand it with ") + (semantic ? "--srdf" : "--urdf") +
      " <(xacro " + file.string() +
      "). Without ROS, get xacro with 'pipx install xacro'; Debian does not package it");
}

/// `directives` are the tags that show a file to be unexpanded. Any other of xacro's is left over
/// from an expansion, or stands where nothing is read. tinyxml2 has already limited the depth.
void tidy_tags(const XmlElement& element, const std::set<std::string>& directives, bool is_read) {
  const std::string tag = example::lower_case(element.tag);
  if (tag.starts_with("xacro:")) {
    if (is_read && directives.contains(tag.substr(6))) throw unexpanded(element);
    element.warn("ignoring {}, which is left over from xacro", tag);
  } else if (is_read && tag != element.tag) {
    element.warn(capitals, element.tag);
    element.node->SetName(tag.c_str());
  }
  is_read = is_read && is_among(tag, {"robot", "link", "joint", "collision", "geometry", "group",
                                      "group_state"});
  for (const XmlElement& child : element.children()) tidy_tags(child, directives, is_read);
}

/// tinyxml2 compares each attribute with all before it, and an element takes 60 times its size.
/// So its limits are checked before it runs. It is also stricter than urdfdom's parser about where
/// `<?xml ...?>` stands and what follows the last tag, so the text comes back without either.
std::string checked_text(const Source& source, std::size_t max_tags) {
  std::string text = source.text.substr(0, source.text.rfind('>') + 1);
  const auto refusal = [&](std::size_t at, const std::string& cause) {
    const auto above = std::count(text.data(), text.data() + at, '\n');
    return InputError(source.file, static_cast<std::size_t>(above) + 1, cause);
  };
  std::size_t tags = 0;
  for (std::size_t at = 0; (at = text.find('<', at)) != std::string_view::npos;) {
    if (++tags > max_tags) {
      throw refusal(at, "more than the limit of " + std::to_string(max_tags) + " tags");
    }
    const std::string_view rest = std::string_view(text).substr(at);
    if (rest.starts_with("<!") || rest.starts_with("<?")) {
      const std::size_t end = rest.find(rest.starts_with("<!--")        ? "-->"
                                        : rest.starts_with("<![CDATA[") ? "]]>"
                                        : rest[1] == '?'                ? "?>"
                                                                        : ">");
      if (end == std::string::npos) break;
      const auto is_shown = [](char c) { return c != '\n'; };
      if (rest[1] == '?') std::replace_if(&text[at], &text[at + end + 2], is_shown, ' ');
      at += end;
      continue;
    }
    for (int count = 0;
         (at = text.find_first_of("\"'>", at + 1)) < text.size() && text[at] != '>';) {
      if (++count > 100) throw refusal(at, "an element has more than the limit of 100 attributes");
      if ((at = text.find(text[at], at + 1)) == std::string::npos) return text;
    }
  }
  return text;
}

}  // namespace

XmlElement XmlElement::parse(const Source& source, Warnings& warnings, std::size_t max_tags,
                             tinyxml2::XMLDocument& document) {
  document.Parse(checked_text(source, max_tags).c_str());
  tinyxml2::XMLElement* top = document.RootElement();
  if (!document.Error() && top != nullptr) return {&source, &warnings, top};
  const auto line = static_cast<std::size_t>(std::max(document.ErrorLineNum(), 1));
  if (document.ErrorID() == tinyxml2::XML_ELEMENT_DEPTH_EXCEEDED) {
    const std::string levels = std::to_string(TINYXML2_MAX_ELEMENT_DEPTH);
    throw InputError(source.file, line, "nested too deeply: the limit is " + levels + " levels");
  }
  // XML_ERROR_MISMATCHED_ELEMENT becomes "mismatched element".
  std::string cause = document.Error() ? example::lower_case(document.ErrorName()) : "no element";
  std::replace(cause.begin(), cause.end(), '_', ' ');
  if (cause.starts_with("xml error")) cause.erase(0, cause[10] == 'p' ? 4 : 10);
  throw InputError(source.file, line, "not valid XML, or cut short: " + cause);
}

XmlElement XmlElement::parse_robot(const Source& source, Warnings& warnings,
                                   tinyxml2::XMLDocument& document) {
  example::check_file_size(source.text.size(), 16U << 20U, source.file);
  const XmlElement first = parse(source, warnings, 500'000, document);
  std::set<std::string> directives{"include", "macro", "call", "if", "unless", "insert_block"};
  if (source.text.find("${") != std::string::npos) directives.insert("property");
  if (source.text.find("$(arg") != std::string::npos) directives.insert("arg");
  for (auto* item = first.node; item != nullptr; item = item->NextSiblingElement()) {
    const XmlElement top{&source, &warnings, item};
    tidy_tags(top, directives, true);
    if (item == document.FirstChildElement("robot")) continue;
    if (is_among(item->Name(), {"robot", "link", "joint"})) {
      throw top.error("this <" + top.tag + "> stands outside the first <robot>");
    }
    top.warn("ignoring {}, which stands outside <robot>", top.tag);
  }
  if (auto* robot = document.FirstChildElement("robot")) return {&source, &warnings, robot};
  throw first.error("the top element is " + in_quotes(first.tag) + ", not <robot>");
}

void XmlElement::refuse_xacro(std::string_view text) const {
  if (std::min(text.find("${"), text.find("$(")) < text.size()) throw unexpanded(*this);
}

std::optional<std::string> XmlElement::find(const std::string& attribute) const {
  const bool is_exact = node->Attribute(attribute.c_str()) != nullptr;
  for (const auto* item = node->FirstAttribute(); item != nullptr; item = item->Next()) {
    if ((is_exact ? item->Name() : example::lower_case(item->Name())) != attribute) continue;
    if (!is_exact) warn(capitals, item->Name());
    std::string value = item->Value();
    std::replace(value.begin(), value.end(), '\n', ' ');
    return std::string(example::trimmed(value));
  }
  return std::nullopt;
}

std::string XmlElement::at(const std::string& attribute) const {
  std::string value = find(attribute).value_or("");
  if (value.empty()) throw error("<" + tag + "> has no " + in_quotes(attribute));
  return value;
}

std::vector<double> XmlElement::numbers(const char* attribute, std::size_t count,
                                        const char* fallback, bool any_size) const {
  const std::string text = find(attribute) || fallback == nullptr ? at(attribute) : fallback;
  refuse_xacro(text);
  return numbers_in(text, count, any_size, attribute + (" of <" + tag + ">"), source->file, line());
}

void XmlElement::expect_attributes(std::initializer_list<std::string_view> known) const {
  for (const auto* item = node->FirstAttribute(); item != nullptr; item = item->Next()) {
    if (!is_among(example::lower_case(item->Name()), known)) warn("ignoring {}", item->Name());
  }
}

void XmlElement::expect_children(std::initializer_list<std::string_view> known) const {
  for (const XmlElement& element : children()) {
    if (is_among(element.tag, known) || element.tag.starts_with("xacro:")) continue;
    element.warn("ignoring {}, which has no meaning in <" + tag + ">", element.tag);
  }
}

std::vector<XmlElement> XmlElement::children(const char* with_tag) const {
  std::vector<XmlElement> all;
  for (auto* item = node->FirstChildElement(with_tag); item != nullptr;
       item = item->NextSiblingElement(with_tag)) {
    all.push_back({source, warnings, item});
  }
  return all;
}

std::optional<XmlElement> XmlElement::child(const char* with_tag) const {
  const std::vector<XmlElement> all = children(with_tag);
  if (all.size() > 1) all[1].warn("ignoring a second {}", with_tag);
  return all.empty() ? std::nullopt : std::optional(all[0]);
}

}  // namespace arm
