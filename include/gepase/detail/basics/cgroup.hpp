/// @file
/// The CPU quota of a Linux container or service, under version 1 or 2 of cgroups.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <string_view>

namespace gepase::detail {

/// Reads a file by lines; one that cannot be opened has none. <fstream> would slow every build.
class LineReader {
 public:
  explicit LineReader(const std::string& path) : file_(std::fopen(path.c_str(), "re")) {}
  LineReader(const LineReader&) = delete;
  LineReader& operator=(const LineReader&) = delete;
  ~LineReader() {
    if (file_ != nullptr) std::fclose(file_);
  }

  /// Empty at the end.
  std::string next() {
    std::string line;
    std::array<char, 256> piece{};
    while (file_ != nullptr && std::fgets(piece.data(), piece.size(), file_) != nullptr) {
      line += piece.data();
      if (!line.ends_with('\n')) continue;
      line.pop_back();
      break;
    }
    return line;
  }

 private:
  std::FILE* file_;
};

/// Removes the first field from `text` and returns it.
inline std::string_view take_field(std::string_view& text, std::string_view separator) {
  const std::string_view field = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(text.size(), field.size() + separator.size()));
  return field;
}

inline bool lists_cpu(std::string_view names) {
  while (!names.empty()) {
    if (take_field(names, ",") == "cpu") return true;
  }
  return false;
}

/// A path from mountinfo, which writes a space as \040. It ends in a slash.
inline std::string mount_path(std::string_view escaped) {
  std::string path(take_field(escaped, "\\"));
  while (escaped.size() >= 3) {
    path += static_cast<char>((escaped[0] - '0') * 64 + (escaped[1] - '0') * 8 + escaped[2] - '0');
    escaped.remove_prefix(3);
    path += take_field(escaped, "\\");
  }
  if (!path.ends_with('/')) path += '/';
  return path;
}

/// The cgroup that rations this process's CPU time.
struct Cgroup {
  bool version_1 = false;
  std::string path;  ///< Ends in a slash, or is empty if there is none.
};

inline Cgroup own_cgroup(const std::string& root) {
  Cgroup group;
  LineReader lines(root + "/proc/self/cgroup");
  for (std::string line; !group.version_1 && !(line = lines.next()).empty();) {
    std::string_view rest = line;  // number:controllers:path
    take_field(rest, ":");
    const std::string_view controllers = take_field(rest, ":");
    group.version_1 = lists_cpu(controllers);
    if (!group.version_1 && !controllers.empty()) continue;
    group.path = rest;
    if (!rest.ends_with('/')) group.path += '/';
  }
  return group;
}

/// `count`, or fewer if the cgroup in `folder` has a quota. Part of a processor counts as one.
inline std::size_t within_quota_of(const std::string& folder, bool version_1, std::size_t count) {
  const std::string line = LineReader(folder + (version_1 ? "cpu.cfs_quota_us" : "cpu.max")).next();
  char* rest = nullptr;
  const long long quota = std::strtoll(line.c_str(), &rest, 10);
  if (quota <= 0) return count;  // No quota is written as -1 or as "max".
  const long long period = std::strtoll(
      version_1 ? LineReader(folder + "cpu.cfs_period_us").next().c_str() : rest, nullptr, 10);
  if (period <= 0) return count;
  return static_cast<std::size_t>(
      std::min(static_cast<long long>(count), (quota - 1) / period + 1));
}

/// `count`, lowered to the least quota of this process's cgroup and of those around it. Whatever
/// cannot be read sets no limit. Tests put a folder of their own in `root`.
inline std::size_t within_cgroup_quota(std::size_t count, const std::string& root = "") {
  const Cgroup group = own_cgroup(root);
  if (group.path.empty()) return count;
  LineReader mounts(root + "/proc/self/mountinfo");
  for (std::string line; !(line = mounts.next()).empty();) {
    std::string_view rest = line;  // id parent device top place ... - type source options
    std::string_view mount = take_field(rest, " - ");
    if (take_field(rest, " ") != (group.version_1 ? "cgroup" : "cgroup2")) continue;
    take_field(rest, " ");
    if (group.version_1 && !lists_cpu(rest)) continue;
    for (int skipped = 0; skipped < 3; ++skipped) take_field(mount, " ");
    // A container is often shown only its own branch of the tree.
    const std::string top = mount_path(take_field(mount, " "));
    if (!group.path.starts_with(top)) continue;
    std::string folder = root + mount_path(take_field(mount, " "));
    for (std::string_view below = std::string_view(group.path).substr(top.size());;) {
      count = within_quota_of(folder, group.version_1, count);
      if (below.empty()) return count;
      folder.append(take_field(below, "/")) += '/';
    }
  }
  return count;
}

}  // namespace gepase::detail
