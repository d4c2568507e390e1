/// @file
/// The paper's search, made ready for one problem.
#pragma once

#include <cstddef>

#include "arm/environment.hpp"
#include "arm/problem.hpp"

namespace arm {

/// The paper's w and ε.
inline constexpr double paper_weight = 100;

class PaperSearch {
 public:
  /// Runs the workspace search. Borrows both arguments.
  PaperSearch(const Problem& problem, const Setup& setup);

  /// Borrows this. `threads` is at least the planner's.
  [[nodiscard]] Environment environment(std::size_t threads) const;

  [[nodiscard]] Environment::State start(const Environment& environment) const;

 private:
  const Problem& problem_;
  const Setup& setup_;
  Mount tip_;
  WorkspaceDistance workspace_;
};

}  // namespace arm
