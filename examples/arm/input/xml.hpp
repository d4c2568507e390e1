/// @file
/// XML elements that know their file and line, so that every complaint can name both.
#pragma once

#include <initializer_list>
#include <optional>
#include <tinyxml2.h>

#include "arm/input/source.hpp"

namespace arm {

/// A view of one of tinyxml2's elements.
struct XmlElement {
  const Source* source;
  Warnings* warnings;
  tinyxml2::XMLElement* node;
  std::string tag = node->Name();

  /// Fills `document`, and returns its first element. Borrows its arguments.
  static XmlElement parse(const Source& source, Warnings& warnings, std::size_t max_tags,
                          tinyxml2::XMLDocument& document);

  /// The same for the `<robot>` of a URDF or an SRDF, with its tags in lower case.
  static XmlElement parse_robot(const Source& source, Warnings& warnings,
                                tinyxml2::XMLDocument& document);

  /// Without the white space round it. Capitals in the attribute's name bring a warning.
  [[nodiscard]] std::optional<std::string> find(const std::string& attribute) const;

  /// As `find`, for an attribute that must be there.
  [[nodiscard]] std::string at(const std::string& attribute) const;

  /// As `numbers_in`. Without a fallback the attribute must be there.
  [[nodiscard]] std::vector<double> numbers(const char* attribute, std::size_t count,
                                            const char* fallback = nullptr,
                                            bool any_size = false) const;

  // These warn of any others: a misspelt name would silently count as a default.
  void expect_attributes(std::initializer_list<std::string_view> known) const;
  void expect_children(std::initializer_list<std::string_view> known) const;

  [[nodiscard]] std::vector<XmlElement> children(const char* with_tag = nullptr) const;

  /// The first of them, as in urdfdom. Warns of a second.
  [[nodiscard]] std::optional<XmlElement> child(const char* with_tag) const;

  [[nodiscard]] std::size_t line() const { return static_cast<std::size_t>(node->GetLineNum()); }

  [[nodiscard]] example::InputError error(const std::string& cause) const {
    return {source->file, line(), cause};
  }

  /// As `Warnings::add`, at this element's line. It puts `subject` in quotes.
  void warn(const std::string& cause, const std::string& subject = "") const {
    warnings->add(source->file, line(), cause, example::in_quotes(subject));
  }

  /// Throws if `text`, a value of this element, is still to be expanded by xacro.
  void refuse_xacro(std::string_view text) const;
};

}  // namespace arm
