/// @file
/// The groups of benchmarks. Each registers its cases and, once they have run, prints its tables.
#pragma once

#include "benchmarks/common/report.hpp"
#include "benchmarks/common/suite.hpp"

namespace bench {

/// The paper's table, and speed-up by thread count, partition and kind of edge.
void add_grid_cases(const Settings& settings);
void print_grid_tables();
void draw_speed_up(const std::string& file);

/// Anytime search against plan, on the paper's grid.
void add_anytime_cases(const Settings& settings);
void print_anytime_table();

/// Evaluations under good and bad guides, beside lazy weighted A*.
void add_guide_case(const Settings& settings);
void print_guide_table();

/// A search in slices against one call, and ask and tell on the paper's grid.
void add_pause_cases(const Settings& settings);
void print_pause_tables();

/// The planner's own time and memory, on edges that cost nothing.
void add_overhead_cases(const Settings& settings);
void print_overhead_tables(const Settings& settings);

/// Time at ten times the starts, the actions and the cached poses.
void add_growth_cases(const Settings& settings);
void print_growth_table(const Settings& settings);

/// Calls of `evaluate_batch`, against batched A*.
void add_batch_cases(const Settings& settings);
void print_batch_tables();

/// The planner against a textbook A*.
void add_textbook_case(const Settings& settings);
void print_textbook_table(const Settings& settings);

/// Each thread count against all the lower ones.
void add_matrix_cases(const Settings& settings);
void print_matrix_table();

/// Lateness past a timeout or `cancel`.
void add_deadline_cases(const Settings& settings);
void print_deadline_table(const Settings& settings);

/// The time and memory of an EdgeCache.
void add_cache_cases(const Settings& settings);
void print_cache_tables(const Settings& settings);

/// Replanning with an EdgeCache, against cold queries.
void add_drive_cases(const Settings& settings);
void print_drive_table();

}  // namespace bench
