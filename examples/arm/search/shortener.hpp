/// @file
/// Makes a free path shorter in joint space.
#pragma once

#include <cstddef>
#include <random>
#include <vector>

#include "arm/problem.hpp"

namespace arm {

/// Every new line of a path is checked as an edge is. The tries follow a fixed seed and are
/// counted, not timed, so only a request to stop can change the outcome.
class Shortener {
 public:
  using Path = std::vector<Joints>;

  /// Borrows all three.
  Shortener(const Problem& problem, CollisionChecker& checker, const gepase::Context& context);

  /// Tries shortcuts until it has checked about so many lines. The start stays, and the end meets a
  /// goal. A shortcut must save `least_gain`, as a part of the length, to be worth its check.
  void shorten(Path& path, std::size_t lines, double least_gain);

 private:
  /// A pose on the line that begins at pose `line` of a path.
  struct Point {
    std::size_t line;
    Joints joints;
  };

  [[nodiscard]] Point point_at(const Path& path, double distance) const;
  void drop_poses(Path& path);
  void try_shortcut(Path& path, double least_gain);
  void try_other_end(Path& path, double least_gain);
  void straighten(Path& piece);
  bool is_line_free(const Joints& from, const Joints& to);
  bool is_free(const Path& piece);

  const Problem& problem_;
  const Arm& arm_;
  CollisionChecker& checker_;
  const gepase::Context& context_;
  IkSolver ik_;
  std::mt19937 random_{1};
  double work_ = 0;  ///< In checks of free lines.
};

/// In joint space.
double path_length(const Arm& arm, const std::vector<Joints>& path);

}  // namespace arm
