/// @file
/// Draws a search: the map, the evaluated edges by class, and the path with its footprints.
#pragma once

#include <cstddef>
#include <mutex>
#include <string>
#include <vector>

#include <gepase/observer.hpp>

#include "grid/environment.hpp"

namespace grid {

/// An observer of one search, or of all those of a drive.
class Picture {
 public:
  void on_edge_end(const gepase::EdgeEvent<Environment>& event);

  /// The SVG document. `path` may be empty. So may `optimal`, a second path to draw beside it.
  [[nodiscard]] std::string draw(const Environment& env, Cell start, const std::vector<Cell>& path,
                                 const std::string& caption,
                                 const std::vector<Cell>& optimal = {}) const;

 private:
  struct SeenEdge {
    Cell from;
    Environment::Action action;
    bool expensive;
    bool feasible;
  };

  /// More would make a file that viewers cannot open. The picture says when it leaves some out.
  static constexpr std::size_t max_edges = 400'000;

  std::mutex mutex_;
  std::vector<SeenEdge> edges_;
  std::size_t left_out_ = 0;
};

}  // namespace grid
