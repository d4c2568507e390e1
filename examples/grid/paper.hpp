/// @file
/// The grid problems of the GePA*SE paper, with the settings of its authors' code. docs/grid.md
/// lists where those differ from the paper's prose.
#pragma once

#include <filesystem>
#include <optional>
#include <string_view>
#include <vector>

#include "grid/problem.hpp"

namespace grid {

inline constexpr double paper_weight = 50;
inline constexpr WorldSettings paper_world{.scale = 5, .footprint = 32, .free_trees = true};
inline constexpr Motion paper_motion{.step = 24, .goal_radius = 25, .cut_corners = true};

/// A list of starts or goals: `x y` in cells of the map, and perhaps two columns that go unused.
std::vector<Given> parse_position_list(std::string_view text, const std::filesystem::path& file);

/// The problems in `folder`, or in its subfolders in the order of their names. Each has one .map,
/// nav2d_starts.txt and nav2d_goals.txt. Unless `same_scale`, ht_chantry's is doubled.
std::vector<Problem> read_paper_problems(const std::filesystem::path& folder,
                                         const WorldSettings& settings = paper_world,
                                         double goal_radius = paper_motion.goal_radius,
                                         bool same_scale = false);

}  // namespace grid
