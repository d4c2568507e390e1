/// @file
/// Finds the files that a URDF names, as ROS does and also without ROS.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace arm {

class Packages {
 public:
  using Path = std::filesystem::path;

  /// Looks in `package_paths`, in AMENT_PREFIX_PATH, in ROS_PACKAGE_PATH, and at and above the
  /// folder of `urdf`, in that order. If `urdf` is a pipe, the current folder stands in for its
  /// own.
  Packages(const Path& urdf, const std::vector<Path>& package_paths);

  /// The file behind a `package://` or `file://` address, or a path. Throws example::InputError
  /// with where it was looked for.
  Path find(const std::string& address);

 private:
  /// A folder that may be a package or hold some, down to `depth` folders below it.
  struct Root {
    Path folder;
    int depth;
    bool crawled = false;
    std::multimap<std::string, Path> packages{};
  };

  void add_roots(const std::string& source, const std::vector<Path>& folders, int depth);
  Path find_in_package(const std::string& package, const std::string& file);

  Path folder_;
  std::vector<Root> roots_;
  std::string places_;  ///< All of them, for a message.
};

}  // namespace arm
