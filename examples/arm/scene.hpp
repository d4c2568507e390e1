/// @file
/// What stands around the robot, what it carries, and what may touch what.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "arm/geometry.hpp"

namespace arm {

struct Object {
  std::string name;
  std::vector<Shape> shapes;
};

/// An object that a link carries. Its shapes are given in that link's frame.
struct Attachment {
  Object object;
  std::size_t link;
  std::set<std::string> touch_links;  ///< It may touch these, and the link that carries it.
};

/// MoveIt's allowed collision matrix, over the names of links and objects.
class AllowedPairs {
 public:
  void set(const std::string& a, const std::string& b, bool allowed) {
    if (rows_.contains(a) && rows_.contains(b)) {
      cells_[cell(a, b)] = allowed;
    } else {
      entries_[std::minmax(a, b)] = allowed;
    }
  }

  /// An entry for every two of `names`, row by row, in the place of an earlier matrix. It takes a
  /// bit for each, and outranks what was set before.
  void set_matrix(const std::vector<std::string>& names, std::vector<bool> cells) {
    rows_.clear();
    for (width_ = 0; width_ < names.size(); ++width_) rows_[names[width_]] = width_;
    cells_ = std::move(cells);
  }

  /// For the pairs of `name` that have no entry.
  void set_default(const std::string& name, bool allowed) { defaults_[name] = allowed; }

  [[nodiscard]] bool allows(const std::string& a, const std::string& b) const {
    if (rows_.contains(a) && rows_.contains(b)) return cells_[cell(a, b)];
    const auto entry = entries_.find(std::minmax(a, b));
    if (entry != entries_.end()) return entry->second;
    const auto first = defaults_.find(a);
    const auto second = defaults_.find(b);
    if (first == defaults_.end()) return second != defaults_.end() && second->second;
    return first->second && (second == defaults_.end() || second->second);
  }

 private:
  [[nodiscard]] std::size_t cell(const std::string& a, const std::string& b) const {
    return std::min(rows_.at(a), rows_.at(b)) * width_ + std::max(rows_.at(a), rows_.at(b));
  }

  std::map<std::string, std::size_t> rows_;
  std::size_t width_ = 0;
  std::vector<bool> cells_;
  std::map<std::pair<std::string, std::string>, bool> entries_;
  std::map<std::string, bool> defaults_;
};

/// How much larger a link, and what it carries, looks to the scene's objects.
struct Inflation {
  double scale = 1;
  double padding = 0;

  bool operator==(const Inflation&) const = default;
};

struct Scene {
  std::vector<Object> objects;  ///< In the world's frame.
  std::vector<Attachment> attachments;
  AllowedPairs allowed;
  std::map<std::size_t, Inflation> inflation;  ///< By link.
};

}  // namespace arm
