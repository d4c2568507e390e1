/// @file
/// The robots and the problems on which the arm's planner is measured.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "tests/arm/panda.hpp"

namespace arm_bench {

using Problems = std::vector<testing::SceneProblem>;

struct ProblemSet {
  std::string name;
  std::string title;
  /// Problems `first`, `first + every` and so on, counted from 1. Some may be invalid.
  Problems (*load)(std::size_t first, std::size_t every);
  /// RRTConnect's best range on the odd problems, in radians. Unset, it does not take part.
  std::optional<double> rrt_range;
  /// RRTConnect gets only every so many of the problems, to save time.
  std::size_t rrt_every = 1;
};

/// The public sets, or without GEPASE_DATA the PR2's place motions.
std::vector<ProblemSet> problem_sets();

/// The odd problems are for choosing settings, and the even ones for reporting.
enum class Part { odd = 1, even = 2 };

/// Every so many of a part's problems, without those whose start or goal is invalid.
Problems valid_problems(const ProblemSet& set, Part part, std::size_t every);

}  // namespace arm_bench
