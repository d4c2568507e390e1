/// @file
/// A YAML document in little memory, with its aliases and merge keys resolved. Readers use it
/// through yaml_file.hpp.
///
/// libyaml parses the text, and only the tree is ours. yaml-cpp's tree takes up to 240 times a
/// file's size in memory, which is too much for a scene with a mesh or an octomap. This one takes
/// 12 bytes for a value, and stops at its limits while it reads. It also keeps a key that has lost
/// its colon, so that a reader can refuse it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <filesystem>
#include <string>
#include <string_view>

namespace example {

/// The limit on a file, and on the text of its values with every alias written out.
inline constexpr std::size_t max_yaml_bytes = std::size_t{32} << 20U;
/// Keys, single values, lists and mappings, with every alias written out.
inline constexpr std::size_t max_yaml_values = 10'000'000;
inline constexpr std::size_t max_yaml_depth = 100;

enum class YamlKind : std::uint8_t {
  null,
  missing,  ///< What follows a key with no colon, as in `{x: 1, y}`.
  scalar,
  list,
  mapping,
};

struct YamlNode {
  std::uint32_t first;  ///< A place in the tree's `children` or, for a single value, its `text`.
  std::uint32_t size;   ///< A mapping's children are its keys and values in turn.
  std::uint32_t line : 29;
  YamlKind kind : 3;

  [[nodiscard]] bool has_children() const {
    return kind == YamlKind::list || kind == YamlKind::mapping;
  }
};

struct YamlTree {
  std::filesystem::path file;
  YamlNode root{0, 0, 1, YamlKind::null};
  std::deque<YamlNode> children;  ///< An alias shares those of its anchor.
  std::string text;

  [[nodiscard]] const YamlNode& child(const YamlNode& node, std::size_t index) const {
    return children[node.first + index];
  }

  /// Empty for a list or a mapping.
  [[nodiscard]] std::string_view text_of(const YamlNode& node) const {
    return node.has_children() ? "" : std::string_view(text).substr(node.first, node.size);
  }
};

/// The first document in decoded text. Throws InputError if it is not YAML or is past a limit.
YamlTree parse_yaml_tree(std::string_view text, const std::filesystem::path& file);

}  // namespace example
