/// @file
/// Google Benchmark runs the cases; this collects their figures, so that tables can set them side
/// by side as ratios from one run.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

namespace bench {

using Figures = std::map<std::string, double>;

/// Registers a case that runs once. It reports its own time as the figure "seconds".
void add_case(const std::string& name, std::function<Figures()> measure);

/// Lets a long run be made in pieces: reads the figures that earlier runs left in `file`, and adds
/// those of each case that runs. Where a case is there twice, the later one counts.
void keep_figures_in(const std::string& file);

/// A figure of a case that has run. NaN if `--benchmark_filter` left the case out.
double figure(const std::string& name, const std::string& key);

/// With a fixed number of decimals, or "-" for NaN.
std::string fixed(double value, int decimals = 0);

using Row = std::vector<std::string>;

/// Prints a Markdown table whose first row is its header. Rows without any figure are left out, and
/// so is a table of only such rows.
void print_table(const std::string& title, const std::vector<Row>& rows);

}  // namespace bench
