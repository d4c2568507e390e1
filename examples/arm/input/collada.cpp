#include "arm/input/collada.hpp"

#include <algorithm>
#include <map>
#include <tinyxml2.h>

#include "arm/input/xml.hpp"

namespace arm {
namespace {

using example::InputError;

constexpr std::size_t max_elements = 2'000'000;

class ColladaCheck {
 public:
  using Element = tinyxml2::XMLElement;

  ColladaCheck(const std::filesystem::path& file, Warnings& warnings)
      : file_(file), warnings_(warnings) {}

  void run(const Element& root) {
    if (const Element* unit = unit_of(root)) metres_ = unit->DoubleAttribute("meter", 1);
    survey(root);
    expand(root, 0, false);
  }

 private:
  static std::size_t line_of(const Element& element) {
    return static_cast<std::size_t>(element.GetLineNum());
  }

  static const Element* unit_of(const Element& element) {
    const Element* asset = element.FirstChildElement("asset");
    return asset != nullptr ? asset->FirstChildElement("unit") : nullptr;
  }

  void check_unit(const Element& element) const {
    const Element* unit = unit_of(element);
    if (unit == nullptr) return;
    const bool is_root = element.Parent()->ToDocument() != nullptr;
    if (unit->DoubleAttribute("meter", 1) == (is_root ? 1 : metres_)) return;
    const char* metres = unit->Attribute("meter");
    warnings_.add(file_, line_of(*unit),
                  is_root ? "the file's unit, {} m, counts as well as the URDF's scale, as in "
                            "RViz; MoveIt drops the unit"
                          : "ignoring the unit of a part of the file, {} m, as MoveIt does; only "
                            "the unit at the top counts",
                  example::in_quotes(metres != nullptr ? metres : "1"));
  }

  /// From the lengths of its lists of indices, which are what Assimp goes by.
  static std::size_t triangles_in(const Element& part) {
    const std::string_view tag = part.Name();
    std::size_t stride = 1;
    std::size_t indices = 0;
    for (auto* child = part.FirstChildElement(); child != nullptr;
         child = child->NextSiblingElement()) {
      stride = std::max(stride, std::size_t{child->UnsignedAttribute("offset")} + 1);
      if (std::string_view(child->Name()) != "p" || child->GetText() == nullptr) continue;
      char before = ' ';
      for (const char c : std::string_view(child->GetText())) {
        if (c > ' ' && before <= ' ') ++indices;
        before = c;
      }
    }
    const std::size_t corners = tag.starts_with("line") ? 0 : indices / stride;
    if (tag == "triangles") return corners / 3;
    return corners - std::min(corners, 2 * std::size_t{part.UnsignedAttribute("count")});
  }

  /// Returns the number of triangles.
  [[nodiscard]] std::size_t check_counts(const Element& mesh) const {
    std::size_t triangles = 0;
    const auto children = [](const Element& parent, const char* tag) {
      double count = 0;
      for (auto* child = parent.FirstChildElement(tag); child != nullptr;
           child = child->NextSiblingElement(tag))
        ++count;
      return count;
    };
    for (auto* part = mesh.FirstChildElement(); part != nullptr;
         part = part->NextSiblingElement()) {
      const std::string tag = part->Name();
      const double count = part->DoubleAttribute("count");
      if (const Element* holed = part->FirstChildElement("ph")) {
        throw InputError(
            file_, line_of(*holed),
            "polygons with holes (<ph>) are not supported; export the mesh as triangles");
      }
      triangles += triangles_in(*part);
      bool fits = count >= 0;
      if (tag == "polygons") fits = children(*part, "p") == count;
      if (count > 0 && (tag == "triangles" || tag == "polylist")) {
        fits = children(*part, "p") == 1 && (tag == "triangles" || children(*part, "vcount") == 1);
      }
      const Element* array = part->FirstChildElement("float_array");
      const Element* accessor = tinyxml2::XMLConstHandle(part)
                                    .FirstChildElement("technique_common")
                                    .FirstChildElement("accessor")
                                    .ToElement();
      if (array != nullptr && accessor != nullptr && accessor->DoubleAttribute("count") != 0) {
        const double last = accessor->DoubleAttribute("count") - 1;
        const double stride = accessor->DoubleAttribute("stride", 1);
        const double offset = accessor->DoubleAttribute("offset");
        fits = std::min({last, stride, offset}) >= 0 &&
               offset + last * stride + children(*accessor, "param") <=
                   array->DoubleAttribute("count");
      }
      if (fits) continue;
      throw InputError(file_, line_of(*part), "the counts of a <" + tag + "> do not fit its data");
    }
    return triangles;
  }

  void survey(const Element& element) {
    const std::string_view tag = element.Name();
    check_unit(element);
    if (const Element* mesh = element.FirstChildElement("mesh")) {
      const char* id = element.Attribute("id");
      geometries_[std::string("#") + (id != nullptr ? id : "")] = check_counts(*mesh);
    }
    for (const char* attribute : {"name", "id"}) {
      const char* name = element.Attribute(attribute);
      if (name != nullptr && (tag == "node" || tag == "visual_scene"))
        named_[attribute].emplace(std::string("#") + name, &element);
    }
    for (auto* child = element.FirstChildElement(); child != nullptr;
         child = child->NextSiblingElement()) {
      survey(*child);
    }
  }

  void expand(const Element& element, int depth, bool in_scene) {
    if (depth > 200) throw InputError(file_, 0, "its nodes contain themselves");
    if (++count_ > max_elements)
      throw InputError(file_, 0, "it has more than the limit of 2000000 elements");
    const std::string_view tag = element.Name();
    in_scene = in_scene || tag == "visual_scene";
    const char* url = element.Attribute("url");
    if (url != nullptr && in_scene && tag == "instance_geometry") {
      check_triangle_count(triangles_ += geometries_[url], file_);
    }
    if (url != nullptr && tag == "instance_node") {
      const auto& nodes = named_[named_["id"].contains(url) ? "id" : "name"];
      for (auto [node, end] = nodes.equal_range(url); node != end; ++node)
        expand(*node->second, depth + 1, in_scene);
    }
    for (auto* child = element.FirstChildElement(); child != nullptr;
         child = child->NextSiblingElement()) {
      expand(*child, depth + 1, in_scene);
    }
  }

  const std::filesystem::path& file_;
  Warnings& warnings_;
  std::map<std::string, std::multimap<std::string, const Element*>>
      named_;                                      ///< By "id" and "name".
  std::map<std::string, std::size_t> geometries_;  ///< Their triangles, by address.
  double metres_ = 1;
  std::size_t count_ = 0;
  std::size_t triangles_ = 0;
};

}  // namespace

void check_collada(const Source& source, Warnings& warnings) {
  tinyxml2::XMLDocument document;
  parse_xml(source, 2 * max_elements, document);
  ColladaCheck(source.file, warnings).run(*document.RootElement());
}

}  // namespace arm
