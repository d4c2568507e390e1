#include "arm/input/mesh_file.hpp"

#include <cstddef>
#include <span>
#include <string>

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
  const bool utf16 = bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF");
  if (bytes.find('\0') != std::string::npos && !utf16) {
    throw InputError(file, 0, "it is cut short, or not an STL file");
  }
  std::string text = example::lower_case(example::decode_text(std::move(bytes), file));
  const std::size_t end = text.rfind("endsolid");
  if (end == std::string::npos || text.find("endfacet", end) != std::string::npos) {
    throw InputError(file, 0, "it is cut short, or not an STL file: it has no 'endsolid'");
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
