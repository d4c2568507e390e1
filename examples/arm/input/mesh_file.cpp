#include "arm/input/mesh_file.hpp"

#include <span>
#include <string>

#include <assimp/Importer.hpp>
#include <assimp/config.h>
#include <assimp/scene.h>

#include "arm/input/polygon.hpp"
#include "arm/input/text_mesh.hpp"

namespace arm {
namespace {

using example::InputError;

constexpr std::size_t max_mesh_bytes = std::size_t{128} << 20U;

constexpr std::size_t stl_header = 84;

/// Assimp takes a binary STL of the wrong length for text. So if `bytes` is binary, this makes its
/// count and its length agree, and returns true.
bool mend_binary_stl(std::string& bytes, const std::filesystem::path& file, Warnings& warnings) {
  constexpr std::size_t facet = 50;
  // SolidWorks exports a link without a body as a title with no count.
  if (bytes.size() == stl_header - 4 && bytes.find("facet") == std::string::npos)
    bytes.resize(stl_header);
  if (bytes.size() < stl_header) return false;
  std::size_t count = 0;
  for (std::size_t at = 4; at-- > 0;)
    count = count << 8U | static_cast<unsigned char>(bytes[80 + at]);
  const std::size_t held = (bytes.size() - stl_header) / facet;
  // In text, these four bytes make a count that no file could hold.
  if (count > held) return false;
  const std::string counts = "it declares " + std::to_string(count) +
                             " triangles and has room for " + std::to_string(held);
  if (count < held &&
      bytes.find_first_not_of('\0', stl_header + facet * count) == std::string::npos) {
    warnings.add(file, 0, counts + "; ignoring the rest, which is zeros");
  } else if (count < held) {
    // An exporter that writes a stream cannot go back to fill in the count.
    if (count > 0 || (bytes.size() - stl_header) % facet != 0) throw InputError(file, 0, counts);
    warnings.add(file, 0, counts + "; reading them all");
    count = held;
  }
  check_triangle_count(count, file);
  for (std::size_t at = 0; at < 4; ++at) bytes[80 + at] = static_cast<char>(count >> 8 * at);
  bytes.erase(stl_header + facet * count).replace(0, 5, "     ");
  return true;
}

std::vector<Triangle> read_text_stl(std::string bytes, const std::filesystem::path& file) {
  const bool is_text = bytes.find('\0') == std::string::npos;
  const std::string text =
      is_text ? example::lower_case(example::decode_text(std::move(bytes), file)) : "";
  const std::size_t end = text.rfind("endsolid");
  if (end == std::string::npos || text.find("endfacet", end) != std::string::npos) {
    throw InputError(file, 0, "it is cut short, or not an STL file in binary or in UTF-8");
  }
  return text_stl_triangles(text, file);
}

void add_triangles(const aiScene& scene, const aiNode& node, const Eigen::Affine3d& above,
                   const std::filesystem::path& file, std::vector<Triangle>& triangles) {
  Eigen::Affine3d place;
  for (unsigned cell = 0; cell < 16; ++cell) {
    place(cell / 4, cell % 4) = node.mTransformation[cell / 4][cell % 4];
  }
  place = above * place;
  std::vector<Vector> corners;
  for (const unsigned index : std::span(node.mMeshes, node.mNumMeshes)) {
    const aiMesh& mesh = *scene.mMeshes[index];
    for (const aiFace& face : std::span(mesh.mFaces, mesh.mNumFaces)) {
      if (face.mNumIndices < 3) continue;
      check_triangle_count(triangles.size() + face.mNumIndices - 2, file);
      corners.clear();
      for (const unsigned corner : std::span(face.mIndices, face.mNumIndices)) {
        const aiVector3D& vertex = mesh.mVertices[corner];
        corners.emplace_back(place * Vector(vertex.x, vertex.y, vertex.z));
        if (!corners.back().allFinite()) throw InputError(file, 0, "a vertex is not finite");
      }
      cut_polygon(corners, triangles);
    }
  }
  for (const aiNode* child : std::span(node.mChildren, node.mNumChildren)) {
    add_triangles(scene, *child, place, file, triangles);
  }
}

std::vector<Triangle> through_assimp(const std::string& bytes, const std::string& format,
                                     const std::filesystem::path& file) {
  Assimp::Importer importer;
  importer.SetPropertyBool(AI_CONFIG_IMPORT_COLLADA_IGNORE_UP_DIRECTION, true);
  importer.SetPropertyBool(AI_CONFIG_IMPORT_NO_SKELETON_MESHES, true);
  const aiScene* scene = importer.ReadFileFromMemory(bytes.data(), bytes.size(), 0, &format[1]);
  if (scene == nullptr) {
    // Assimp may quote all the rest of the file.
    std::string cause = std::string(importer.GetErrorString()).substr(0, 160);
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
  return triangles;
}

}  // namespace

std::vector<Triangle> read_mesh(const std::filesystem::path& file, Warnings& warnings) {
  const std::string format = example::lower_case(file.extension().string());
  if (format != ".stl" && format != ".obj" && format != ".dae" && format != ".ply") {
    throw InputError(file, 0, "only .stl, .obj, .dae and .ply meshes are read");
  }
  std::string bytes = example::read_bytes(file, max_mesh_bytes);
  if (bytes.empty()) throw InputError(file, 0, "it is empty");
  if (bytes.starts_with("version https://git-lfs")) {
    throw InputError(file, 0, "it is a Git LFS pointer; fetch the mesh with 'git lfs pull'");
  }
  std::vector<Triangle> triangles;
  if (format == ".stl") {
    if (!mend_binary_stl(bytes, file, warnings)) return read_text_stl(std::move(bytes), file);
    if (bytes.size() == stl_header) return {};
    triangles = through_assimp(bytes, format, file);
  } else if (format == ".dae") {
    bytes = checked_collada({file, example::decode_text(std::move(bytes), file)}, warnings);
    triangles = through_assimp(bytes, format, file);
  } else if (format == ".ply") {
    triangles = ply_triangles(bytes, file, warnings);
  } else {
    bytes = example::lower_case(example::decode_text(std::move(bytes), file));
    triangles = obj_triangles(bytes, file, warnings);
  }
  if (triangles.empty()) throw InputError(file, 0, "it has no triangles");
  return triangles;
}

}  // namespace arm
