#include "arm/input/mesh_file.hpp"

#include <algorithm>
#include <cstddef>
#include <map>
#include <span>
#include <string>
#include <tinyxml2.h>

#include <assimp/Importer.hpp>
#include <assimp/config.h>
#include <assimp/postprocess.h>
#include <assimp/scene.h>

#include "arm/input/source.hpp"

namespace arm {
namespace {

using example::InputError;

constexpr std::size_t max_mesh_bytes = std::size_t{128} << 20U;

InputError too_many_triangles(const std::filesystem::path& file) {
  return {file, 0, "it has more than the limit of 1000000 triangles"};
}

/// Assimp takes a binary STL of the wrong length for text, and text that is cut short for whole.
std::string checked_stl(std::string bytes, const std::filesystem::path& file) {
  constexpr std::size_t header = 84;
  constexpr std::size_t facet = 50;
  std::size_t count = 0;
  for (std::size_t at = header; at > header - 4 && bytes.size() >= header; --at) {
    count = count << 8U | static_cast<unsigned char>(bytes[at - 1]);
  }
  const std::size_t length = header + facet * count;
  // In text, even in UTF-16, these four bytes make a count that no file could hold.
  if (bytes.size() >= length && (count > 0 || bytes.size() == header)) {
    if (count > max_triangles) throw too_many_triangles(file);
    if (bytes.size() - length >= facet) {
      throw InputError(
          file, 0,
          "it holds more than the " + std::to_string(count) + " triangles that it declares");
    }
    return bytes.erase(length).replace(0, 5, "     ");
  }
  const bool is_text = bytes.find('\0') == std::string::npos ||
                       bytes.find(std::string_view("f\0a\0c\0e\0t", 9)) != std::string::npos;
  std::string text =
      is_text ? example::lower_case(example::decode_text(std::move(bytes), file)) : "";
  const std::size_t end = text.rfind("endsolid");
  if (end == std::string::npos || text.find("endfacet", end) != std::string::npos) {
    throw InputError(file, 0, "it is cut short, or not an STL file");
  }
  return text.erase(0, text.find_first_not_of(" \t\n"));
}

/// Assimp skips an OBJ line that is indented.
std::string tidy_obj(const std::string& text) {
  std::string tidy;
  example::LineReader lines(text);
  while (const auto line = lines.next()) {
    // Materials have no bearing, and name other files.
    if (line->text.starts_with("mtllib") || line->text.starts_with("usemtl")) continue;
    tidy.append(line->text) += '\n';
  }
  return tidy;
}

/// Assimp trusts a COLLADA file's counts, and follows the nodes that it instances without any
/// limit.
class ColladaCheck {
 public:
  ColladaCheck(const std::string& text, const std::filesystem::path& file) : file_(file) {
    tinyxml2::XMLDocument document;
    if (document.Parse(text.data(), text.size()) != tinyxml2::XML_SUCCESS ||
        document.RootElement() == nullptr) {
      throw InputError(file, static_cast<std::size_t>(document.ErrorLineNum()),
                       "it is not valid XML, or cut short");
    }
    note_names(*document.RootElement());
    expand(*document.RootElement(), 0);
  }

 private:
  using Element = tinyxml2::XMLElement;

  void check_counts(const Element& mesh) const {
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
      throw InputError(file_, static_cast<std::size_t>(part->GetLineNum()),
                       "the counts of a <" + tag + "> do not fit its data");
    }
  }

  void note_names(const Element& element) {
    const std::string_view tag = element.Name();
    if (tag == "mesh") check_counts(element);
    for (const char* attribute : {"name", "id"}) {
      const char* name = element.Attribute(attribute);
      if (name != nullptr && (tag == "node" || tag == "visual_scene"))
        named_[attribute].emplace(std::string("#") + name, &element);
    }
    for (auto* child = element.FirstChildElement(); child != nullptr;
         child = child->NextSiblingElement()) {
      note_names(*child);
    }
  }

  void expand(const Element& element, int depth) {
    if (depth > 200) throw InputError(file_, 0, "its nodes contain themselves");
    if (++count_ > 2'000'000)
      throw InputError(file_, 0, "it has more than the limit of 2000000 elements");
    const char* url = element.Attribute("url");
    if (url != nullptr && std::string_view(element.Name()) == "instance_node") {
      const auto& nodes = named_[named_["id"].contains(url) ? "id" : "name"];
      for (auto [node, end] = nodes.equal_range(url); node != end; ++node)
        expand(*node->second, depth + 1);
    }
    for (auto* child = element.FirstChildElement(); child != nullptr;
         child = child->NextSiblingElement()) {
      expand(*child, depth + 1);
    }
  }

  const std::filesystem::path& file_;
  std::map<std::string, std::multimap<std::string, const Element*>>
      named_;  ///< By "id" and "name".
  std::size_t count_ = 0;
};

void add_triangles(const aiScene& scene, const aiNode& node, const Eigen::Affine3d& above,
                   const std::filesystem::path& file, std::vector<Triangle>& triangles) {
  Eigen::Affine3d place;
  for (unsigned cell = 0; cell < 16; ++cell) {
    place(cell / 4, cell % 4) = node.mTransformation[cell / 4][cell % 4];
  }
  place = above * place;
  for (const unsigned index : std::span(node.mMeshes, node.mNumMeshes)) {
    const aiMesh& mesh = *scene.mMeshes[index];
    for (const aiFace& face : std::span(mesh.mFaces, mesh.mNumFaces)) {
      if (face.mNumIndices != 3) continue;
      if (triangles.size() == max_triangles) throw too_many_triangles(file);
      Triangle& triangle = triangles.emplace_back();
      for (std::size_t corner = 0; corner < 3; ++corner) {
        const aiVector3D& vertex = mesh.mVertices[face.mIndices[corner]];
        triangle[corner] = place * Vector(vertex.x, vertex.y, vertex.z);
        if (!triangle[corner].allFinite()) throw InputError(file, 0, "a vertex is not finite");
      }
    }
  }
  for (const aiNode* child : std::span(node.mChildren, node.mNumChildren)) {
    add_triangles(scene, *child, place, file, triangles);
  }
}

}  // namespace

std::vector<Triangle> read_mesh(const std::filesystem::path& file) {
  const std::string format = example::lower_case(file.extension().string());
  if (format != ".stl" && format != ".obj" && format != ".dae") {
    throw InputError(file, 0, "only .stl, .obj and .dae meshes are read");
  }
  std::string bytes = example::read_bytes(file, max_mesh_bytes);
  if (bytes.empty()) throw InputError(file, 0, "it is empty");
  if (bytes.starts_with("version https://git-lfs")) {
    throw InputError(file, 0, "it is a Git LFS pointer; fetch the mesh with 'git lfs pull'");
  }
  if (format == ".stl") bytes = checked_stl(std::move(bytes), file);
  if (format == ".obj") bytes = tidy_obj(example::decode_text(std::move(bytes), file));
  if (format == ".dae") {
    bytes = example::decode_text(std::move(bytes), file);
    const ColladaCheck checked(bytes, file);
  }

  Assimp::Importer importer;
  importer.SetPropertyBool(AI_CONFIG_IMPORT_COLLADA_IGNORE_UP_DIRECTION, true);
  importer.SetPropertyBool(AI_CONFIG_IMPORT_NO_SKELETON_MESHES, true);
  const aiScene* scene =
      importer.ReadFileFromMemory(bytes.data(), bytes.size(), aiProcess_Triangulate, &format[1]);
  if (scene == nullptr) {
    std::string cause = importer.GetErrorString();
    const std::string stand_in = "$$$___magic___$$$" + format;
    if (const std::size_t at = cause.find(stand_in); at != std::string::npos) {
      cause.replace(at, stand_in.size(), file.filename().string());
    }
    throw InputError(file, 0, "it is broken: " + cause);
  }
  std::vector<Triangle> triangles;
  if (scene->mRootNode != nullptr) {
    add_triangles(*scene, *scene->mRootNode, Eigen::Affine3d::Identity(), file, triangles);
  }
  if (triangles.empty()) throw InputError(file, 0, "it has no triangles");
  return triangles;
}

}  // namespace arm
