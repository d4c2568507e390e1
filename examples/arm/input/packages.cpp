#include "arm/input/packages.hpp"

#include <algorithm>
#include <charconv>
#include <cstdlib>
#include <deque>
#include <optional>
#include <sstream>
#include <tinyxml2.h>

#include "common/text_file.hpp"

namespace arm {
namespace {

namespace fs = std::filesystem;

/// A workspace's packages lie a few folders down, as in src/vendor/robots/arm_description.
constexpr int workspace_depth = 6;

/// Below one root, so that naming a whole disk does not hang.
constexpr std::size_t most_entries = 50'000;

bool is_plain_file(const fs::path& path) {
  std::error_code ignored;
  return fs::is_regular_file(path, ignored);
}

bool is_folder(const fs::path& path) {
  std::error_code ignored;
  return fs::is_directory(path, ignored);
}

/// Absolute, and without a slash at its end.
fs::path full_path(const fs::path& path) {
  std::error_code ignored;
  const fs::path full = fs::absolute(path.empty() ? "." : path, ignored).lexically_normal();
  return full.has_filename() ? full : full.parent_path();
}

std::vector<fs::path> folders_in_variable(const char* name) {
  const char* value = std::getenv(name);
  std::istringstream list(value != nullptr ? value : "");
  std::vector<fs::path> folders;
  for (std::string folder; std::getline(list, folder, ':');) {
    if (!folder.empty()) folders.emplace_back(folder);
  }
  return folders;
}

/// What the folder's package.xml calls it. One that cannot be read may be anybody's, so it is no
/// error.
std::optional<std::string> declared_name(const fs::path& folder) {
  const fs::path manifest = folder / "package.xml";
  std::error_code ignored;
  if (!is_plain_file(manifest) || fs::file_size(manifest, ignored) > 100'000) return std::nullopt;
  tinyxml2::XMLDocument document;
  try {
    document.Parse(example::read_text(manifest).c_str());
  } catch (const example::InputError&) {
    return std::nullopt;
  }
  const tinyxml2::XMLElement* name =
      tinyxml2::XMLHandle(document.RootElement()).FirstChildElement("name").ToElement();
  if (name == nullptr || name->GetText() == nullptr) return std::nullopt;
  return std::string(example::trimmed(name->GetText()));
}

/// Every folder down to `depth` below `root`, by its own name and by its package's, nearer first.
std::multimap<std::string, fs::path> crawl(const fs::path& root, int depth) {
  std::multimap<std::string, fs::path> packages;
  std::size_t entries = 0;
  for (std::deque<std::pair<fs::path, int>> open{{root, 0}}; !open.empty(); open.pop_front()) {
    const auto [folder, level] = open.front();
    const std::optional<std::string> name = declared_name(folder);
    if (name) packages.emplace(*name, folder);
    if (name != folder.filename().string()) packages.emplace(folder.filename(), folder);
    if (level == depth || (name && level > 0)) continue;
    std::vector<fs::path> below;
    std::error_code error;
    for (fs::directory_iterator entry(folder, error);
         entry != fs::directory_iterator() && ++entries < most_entries; entry.increment(error)) {
      const bool hidden = entry->path().filename().string().starts_with('.');
      if (!hidden && is_folder(entry->path())) below.push_back(entry->path());
    }
    std::sort(below.begin(), below.end());
    for (fs::path& each : below) open.emplace_back(std::move(each), level + 1);
  }
  return packages;
}

/// The file below `folder`, whose name may have an address's %20 for a space and the like.
std::optional<fs::path> file_in(const fs::path& folder, std::string name) {
  if (is_plain_file(folder / name)) return folder / name;
  for (std::size_t at = 0; (at = name.find('%', at)) < name.size() && at + 2 < name.size(); ++at) {
    unsigned char code = 0;
    const char* end = name.data() + at + 3;
    if (std::from_chars(&name[at + 1], end, code, 16).ptr != end) continue;
    name.replace(at, 3, 1, static_cast<char>(code));
  }
  return is_plain_file(folder / name) ? std::optional(folder / name) : std::nullopt;
}

}  // namespace

Packages::Packages(const Path& urdf, const std::vector<Path>& package_paths) {
  std::error_code ignored;
  const Path real = is_plain_file(urdf) ? fs::canonical(urdf, ignored) : Path();
  // A file that the shell has opened for us goes by a name such as /dev/stdin.
  const bool is_stream = urdf.string().starts_with("/dev/fd/") || urdf == "/dev/stdin";
  folder_ = full_path((real.empty() || is_stream ? real : urdf).parent_path());

  add_roots("--package-path", package_paths, workspace_depth);
  std::vector<Path> shares = folders_in_variable("AMENT_PREFIX_PATH");
  for (Path& prefix : shares) prefix /= "share";
  add_roots("AMENT_PREFIX_PATH", shares, 1);
  add_roots("ROS_PACKAGE_PATH", folders_in_variable("ROS_PACKAGE_PATH"), workspace_depth);
  for (Path folder : {folder_, full_path(real.parent_path())}) {
    for (; folder.has_relative_path(); folder = folder.parent_path()) {
      const auto is_it = [&](const Root& root) { return root.folder == folder; };
      if (std::none_of(roots_.begin(), roots_.end(), is_it)) roots_.push_back({folder, 1});
    }
  }
  places_ += "or the folders at and above " + folder_.string();
}

void Packages::add_roots(const std::string& source, const std::vector<Path>& folders, int depth) {
  std::string list;
  for (const Path& folder : folders) {
    roots_.push_back({full_path(folder), depth});
    list += (list.empty() ? "" : ":") + folder.string();
  }
  places_ += source + " (" + (list.empty() ? "not set" : list) + "), ";
}

Packages::Path Packages::find(const std::string& address) {
  const std::size_t colon = address.find("://");
  const bool plain = colon == std::string::npos;
  const std::string scheme = plain ? "file" : example::lower_case(address.substr(0, colon));
  std::string rest = plain ? address : address.substr(colon + 3);
  if (scheme == "package") {
    rest.erase(0, rest.find_first_not_of('/'));
    const std::size_t slash = rest.find('/');
    // onshape-to-robot writes package:///x and package://x for a file beside the URDF.
    const bool is_beside =
        slash == std::string::npos || (address[colon + 3] == '/' && file_in(folder_, rest));
    const std::size_t name = std::min(rest.find_first_not_of('/', slash), rest.size());
    if (!is_beside) return find_in_package(rest.substr(0, slash), rest.substr(name));
  } else if (scheme != "file") {
    throw example::InputError("only package://, file:// and paths are read");
  }
  if (!plain && rest.starts_with("localhost/")) rest.erase(0, rest.find('/'));
  if (const auto file = file_in(folder_, rest)) return *file;
  throw example::InputError("there is no file " + (folder_ / rest).string());
}

Packages::Path Packages::find_in_package(const std::string& package, const std::string& file) {
  std::optional<Path> nearest_miss;
  for (Root& root : roots_) {
    if (!root.crawled) root.packages = crawl(root.folder, root.depth);
    root.crawled = true;
    for (auto [each, end] = root.packages.equal_range(package); each != end; ++each) {
      if (const auto found = file_in(each->second, file)) return *found;
      if (!nearest_miss) nearest_miss = each->second / file;
    }
  }
  if (nearest_miss) throw example::InputError("there is no file " + nearest_miss->string());
  throw example::InputError("there is no package '" + package + "' in " + places_);
}

}  // namespace arm
