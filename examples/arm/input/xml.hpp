/// @file
/// XML elements that know their file and line, so that every complaint can name both.
#pragma once

#include <cstddef>
#include <initializer_list>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "arm/input/source.hpp"

namespace tinyxml2 {
class XMLDocument;
}

namespace arm {

/// Fills `document`, which then has a top element. Throws example::InputError.
void parse_xml(const Source& source, std::size_t max_tags, tinyxml2::XMLDocument& document);

/// Tags and the names of attributes are in lower case, and values have no white space around them.
struct XmlElement {
  const Source* source;
  std::size_t line;
  std::string tag;
  std::map<std::string, std::string> attributes;
  std::vector<XmlElement> children;

  /// The `<robot>` that a URDF or SRDF file consists of. Borrows `source`.
  static XmlElement parse_robot(const Source& source);

  [[nodiscard]] std::optional<std::string> find(const std::string& attribute) const;

  /// As `find`, for an attribute that must be there.
  [[nodiscard]] std::string at(const std::string& attribute) const;

  /// An attribute of `count` numbers within `max_magnitude`. Without a fallback it must be there.
  [[nodiscard]] std::vector<double> numbers(const char* attribute, std::size_t count,
                                            const char* fallback = nullptr) const;

  /// The same, of any size.
  [[nodiscard]] std::vector<double> any_numbers(const char* attribute, std::size_t count,
                                                const char* fallback) const;

  // These warn of any others: a misspelt name would silently count as a default.
  void expect_attributes(std::initializer_list<std::string_view> known, Warnings& warnings) const;
  void expect_children(std::initializer_list<std::string_view> known, Warnings& warnings) const;

  /// Null if there is no such child, and an error if there are two.
  [[nodiscard]] const XmlElement* child(const std::string& child_tag) const;

  [[nodiscard]] example::InputError error(const std::string& cause) const {
    return {source->file, line, cause};
  }

  /// As `Warnings::add`, at this element's line.
  void warn(Warnings& warnings, const std::string& cause, const std::string& subject = "") const {
    warnings.add(source->file, line, cause, subject);
  }

  /// Throws if `text`, a tag or a value of this element, is still to be expanded by xacro.
  void refuse_xacro(std::string_view text) const;
};

}  // namespace arm
