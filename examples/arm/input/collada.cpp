#include <algorithm>
#include <map>

#include "arm/input/text_mesh.hpp"
#include "arm/input/xml.hpp"

namespace arm {
namespace {

constexpr std::size_t max_elements = 2'000'000;

/// Just as it stands, which is how Assimp compares it.
std::string raw(const XmlElement& element, const char* attribute) {
  return element.node->Attribute(attribute) != nullptr ? element.node->Attribute(attribute) : "";
}

std::optional<XmlElement> below(const XmlElement& element, const char* tag, const char* inner) {
  const auto between = element.child(tag);
  return between ? between->child(inner) : std::nullopt;
}

/// From the lengths of its lists of indices, which are what Assimp goes by.
std::size_t triangles_in(const XmlElement& part) {
  std::size_t stride = 1;
  std::size_t indices = 0;
  for (const XmlElement& child : part.children()) {
    stride = std::max(stride, std::size_t{child.node->UnsignedAttribute("offset")} + 1);
    if (child.tag != "p" || child.node->GetText() == nullptr) continue;
    char before = ' ';
    for (const char c : std::string_view(child.node->GetText())) {
      if (c > ' ' && before <= ' ') ++indices;
      before = c;
    }
  }
  const std::size_t corners = part.tag.starts_with("line") ? 0 : indices / stride;
  if (part.tag == "triangles") return corners / 3;
  return corners - std::min(corners, 2 * std::size_t{part.node->UnsignedAttribute("count")});
}

/// Returns the number of triangles.
std::size_t check_counts(const XmlElement& mesh) {
  std::size_t triangles = 0;
  const auto children = [](const XmlElement& parent, const char* tag) {
    return static_cast<double>(parent.children(tag).size());
  };
  for (const XmlElement& part : mesh.children()) {
    if (children(part, "ph") > 0) {
      throw part.error("polygons with holes (<ph>) are not supported; export triangles");
    }
    triangles += triangles_in(part);
    const double count = part.node->DoubleAttribute("count");
    bool fits = part.tag == "polygons" ? children(part, "p") == count : count >= 0;
    if (count > 0 && (part.tag == "triangles" || part.tag == "polylist")) {
      fits = children(part, "p") == 1 && (part.tag == "triangles" || children(part, "vcount") == 1);
    }
    const auto array = part.child("float_array");
    const auto accessor = below(part, "technique_common", "accessor");
    if (array && accessor && accessor->node->DoubleAttribute("count") != 0) {
      const double last = accessor->node->DoubleAttribute("count") - 1;
      const double stride = accessor->node->DoubleAttribute("stride", 1);
      const double offset = accessor->node->DoubleAttribute("offset");
      const double end = offset + last * stride + children(*accessor, "param");
      fits = std::min({last, stride, offset}) >= 0 && end <= array->node->DoubleAttribute("count");
    }
    if (!fits) throw part.error("the counts of a <" + part.tag + "> do not fit its data");
  }
  return triangles;
}

class ColladaCheck {
 public:
  explicit ColladaCheck(const XmlElement& root) {
    if (const auto unit = below(root, "asset", "unit")) {
      std::string given = unit->find("meter").value_or("1");
      std::replace(given.begin(), given.end(), ',', '.');
      metres_ = example::to_number(given).value_or(0);
      if (metres_ <= 0) throw unit->error("the unit is not a number above 0");
      unit->node->SetAttribute("meter", metres_);  // Assimp reads a number after a space as 0.
      if (metres_ != 1)
        unit->warn(
            "the file's unit, {} m, counts as well as the URDF's scale, as in RViz; MoveIt drops "
            "the unit",
            given);
    }
    if (const auto shown = below(root, "scene", "instance_visual_scene")) {
      scene_ = raw(*shown, "url");
    }
    survey(root, false, false);
    expand(root, 0, false);
  }

 private:
  [[nodiscard]] bool is_scene(const XmlElement& element) const {
    return element.tag == "visual_scene" && "#" + raw(element, "id") == scene_;
  }

  /// Notes the addresses that Assimp resolves. Of a library's nodes, it knows only the topmost.
  void survey(const XmlElement& element, bool in_scene, bool is_topmost) {
    const std::string address = "#" + raw(element, "id");
    in_scene = in_scene || is_scene(element);
    const auto unit = below(element, "asset", "unit");
    if (unit && unit->node->DoubleAttribute("meter", 1) != metres_) {
      unit->warn(
          "ignoring the unit of a part of the file, {} m, as MoveIt does; only the unit at the top "
          "counts",
          unit->find("meter").value_or("1"));
    }
    const bool is_empty =
        element.tag == "geometry" && element.children().size() == element.children("extra").size();
    if (const auto mesh = element.child("mesh"); mesh || is_empty || element.child("spline")) {
      const bool is_new = geometries_.emplace(address, mesh ? check_counts(*mesh) : 0).second;
      if (!is_new) element.warn("only one geometry with the address {} is read", address);
    }
    if (const auto skin = element.child("skin")) skins_[address] = raw(*skin, "source");
    if (element.tag == "visual_scene" || (element.tag == "node" && (in_scene || is_topmost))) {
      by_id_.emplace(address, element);
      if (in_scene) by_name_.emplace("#" + raw(element, "name"), element);
    }
    const bool is_library = element.tag == "library_nodes";
    for (const XmlElement& child : element.children()) survey(child, in_scene, is_library);
  }

  void expand(const XmlElement& element, int depth, bool in_scene) {
    if (depth > 200) throw element.error("its nodes contain themselves");
    if (++count_ > max_elements) throw element.error("more than the limit of 2000000 elements");
    in_scene = in_scene || is_scene(element);
    std::string url = raw(element, "url");
    bool is_known = true;
    if (in_scene && (element.tag == "instance_geometry" || element.tag == "instance_controller")) {
      if (skins_.contains(url)) url = skins_.at(url);
      is_known = geometries_.contains(url);
      check_triangle_count(triangles_ += geometries_[url], element.source->file);
    } else if (element.tag == "instance_node") {
      const auto& nodes = by_id_.contains(url) ? by_id_ : by_name_;
      is_known = !in_scene || nodes.contains(url);
      for (auto [node, end] = nodes.equal_range(url); node != end; ++node)
        expand(node->second, depth + 1, in_scene);
    }
    if (!is_known) {
      throw element.error(example::in_quotes(url) + " is no mesh or top-level node of this file");
    }
    for (const XmlElement& child : element.children()) expand(child, depth + 1, in_scene);
  }

  std::string scene_;  ///< The address of the one that is shown.
  std::multimap<std::string, XmlElement> by_id_;
  std::multimap<std::string, XmlElement> by_name_;
  std::map<std::string, std::size_t> geometries_;  ///< Their triangles, by address.
  std::map<std::string, std::string> skins_;       ///< The geometry of each controller.
  double metres_ = 1;
  std::size_t count_ = 0;
  std::size_t triangles_ = 0;
};

}  // namespace

std::string checked_collada(const Source& source, Warnings& warnings) {
  tinyxml2::XMLDocument document;
  const ColladaCheck checked(XmlElement::parse(source, warnings, 2 * max_elements, document));
  tinyxml2::XMLPrinter printer(nullptr, true);
  document.Print(&printer);
  return printer.CStr();
}

}  // namespace arm
