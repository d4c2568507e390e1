/// @file
/// The arm's benchmarks. Each prints a table in Markdown on standard output.
#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>
#include <numeric>
#include <vector>

namespace arm_bench {

inline constexpr double endless = std::numeric_limits<double>::infinity();

/// The time that every planner gets for a problem, in seconds.
inline double time_limit(bool quick) { return quick ? 0.05 : 2; }

/// The paper's manipulation table, with a benchmark for each thread count.
void register_assembly_tables(bool quick);

/// The planner for users' robots, beside OMPL's RRTConnect.
void register_robot_tables(bool quick);

/// The collision checker beside FCL alone.
void register_checker_table(bool quick);

inline double mean(const std::vector<double>& values) {
  if (values.empty()) return std::numeric_limits<double>::quiet_NaN();
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

inline double quantile(std::vector<double> values, double fraction) {
  if (values.empty()) return std::numeric_limits<double>::quiet_NaN();
  std::sort(values.begin(), values.end());
  return values[static_cast<std::size_t>(fraction * static_cast<double>(values.size()))];
}

inline double percent(std::size_t part, std::size_t whole) {
  return 100 * static_cast<double>(part) / static_cast<double>(whole);
}

}  // namespace arm_bench
