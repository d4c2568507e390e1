#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "benchmarks/common/chart.hpp"
#include "benchmarks/grid/sweeps.hpp"
#include "benchmarks/grid/tables.hpp"
#include "common/text_file.hpp"

namespace bench {
namespace {

/// A row of the paper's Table 1: "seconds / evaluations / cost" by the number of threads.
struct Published {
  const Variant& variant;
  double ratio;
  std::map<std::size_t, std::string> cells;
};

const std::array<Published, 6> published = {{
    {wastar, 30, {{1, "0.81 / 522 / 901"}}},
    {pase, 30, {{5, "0.41 / 1024 / 885"}, {10, "0.27 / 1513 / 902"}, {50, "0.17 / 3797 / 959"}}},
    {epase, 30, {{5, "0.18 / 485 / 958"}, {10, "0.08 / 500 / 980"}, {50, "0.02 / 582 / 988"}}},
    {best_first, 30, {{5, "0.13 / 531 / 956"}, {10, "0.06 / 560 / 959"}, {50, "0.02 / 738 / 969"}}},
    {epase, 300, {{5, "1.65 / 484 / 958"}, {10, "0.74 / 494 / 978"}, {50, "0.15 / 534 / 987"}}},
    {best_first,
     300,
     {{5, "1.13 / 518 / 955"}, {10, "0.51 / 529 / 955"}, {50, "0.12 / 700 / 966"}}},
}};

bool is_in_paper(const GridCase& c) {
  return c.edges != Edges::cpu_bound && c.weight == grid::paper_weight &&
         c.partition.name == straight_cheap.name;
}

std::string published_cell(const GridCase& c) {
  for (const Published& row : published) {
    if (row.variant.name == c.variant.name && row.ratio == c.ratio &&
        row.cells.contains(c.threads)) {
      return "(" + row.cells.at(c.threads) + ")";
    }
  }
  return "";
}

std::string title_of(const GridCase& c) {
  std::string title = c.edges == Edges::waiting ? "Waiting edges" : "Virtual time, edges";
  title += " of 0.1 ms and " + fixed(c.ratio / 10) + " ms";
  if (c.edges == Edges::cpu_bound)
    title = "CPU-bound edges of 10 µs and " + fixed(10 * c.ratio) + " µs";
  title += ", w = ε = " + fixed(c.weight);
  if (c.partition.name != straight_cheap.name) title += ", " + c.partition.name + " moves cheap";
  if (c.every > 1) title += ", every " + std::to_string(c.every) + "th problem";
  return title;
}

/// The variants, and then the rivals, which show what needs no threads.
std::vector<Variant> rows_of(const Sweep& sweep) {
  std::vector<Variant> variants = sweep.variants;
  variants.insert(variants.end(), {wastar_predicting, lazy_wastar});
  return variants;
}

void print_summary(const Sweep& sweep) {
  std::vector<Row> rows = {{"Threads"}};
  for (const std::size_t count : sweep.columns()) rows[0].push_back(std::to_string(count));
  for (const Variant& variant : rows_of(sweep)) {
    Row& row = rows.emplace_back(Row{variant.name});
    for (const std::size_t count : sweep.columns()) {
      const GridCase c = sweep.at(variant, count);
      row.push_back(fixed(c.speed_up(), 1));
      if (!std::isnan(c.speed_up())) row.back() += " (" + fixed(c.mean("cost")) + ")";
    }
  }
  print_table(title_of(sweep.setting) + ": speed-up (cost)", rows);
}

Row detail_row(const GridCase& c) {
  Row row = {c.variant.name + " on " + std::to_string(c.threads), fixed(1e3 * c.mean("seconds"), 1),
             fixed(c.mean("evaluations")), fixed(c.mean("cost"))};
  if (c.edges == Edges::virtual_time) {
    row.push_back(fixed(1e3 * c.mean("work") / static_cast<double>(c.threads), 1));
    row.push_back(fixed(1e3 * c.mean("critical_path"), 1));
  }
  if (is_in_paper(c)) row.push_back(published_cell(c));
  return row;
}

void print_details(const Sweep& sweep) {
  std::vector<Row> rows = {{"Search on threads", "ms", "Evaluations", "Cost"}};
  if (sweep.setting.edges == Edges::virtual_time) {
    rows[0].insert(rows[0].end(), {"Work / workers, ms", "Critical path, ms"});
  }
  if (is_in_paper(sweep.setting)) rows[0].emplace_back("(Paper: s / evaluations / cost)");
  for (const Variant& variant : rows_of(sweep)) {
    for (const std::size_t count : sweep.columns())
      rows.push_back(detail_row(sweep.at(variant, count)));
  }
  for (const Variant& variant : {wastar, derived_wastar}) {
    rows.push_back(detail_row(sweep.at(variant, 1)));
  }
  print_table(title_of(sweep.setting) + ": times and counts", rows);
}

Panel speed_up_panel(const Sweep& sweep) {
  Panel panel{"w = ε = " + fixed(sweep.setting.weight), {}};
  if (sweep.setting.every > 1)
    panel.title += ", every " + fixed(static_cast<double>(sweep.setting.every)) + "th problem";
  std::vector<Variant> variants = {lazy_wastar};  // First, for the same colour in each panel.
  variants.insert(variants.end(), sweep.variants.begin(), sweep.variants.end());
  for (const Variant& variant : variants) {
    Series& series = panel.series.emplace_back(Series{variant.name, {}});
    std::vector<double> costs;
    for (const std::size_t count : sweep.columns()) {
      const GridCase c = sweep.at(variant, count);
      if (std::isnan(c.speed_up())) continue;
      series.points.emplace_back(static_cast<double>(count), c.speed_up());
      costs.push_back(std::round(c.mean("cost")));
    }
    if (costs.empty()) continue;
    if (variant.algorithm == gepase::Algorithm::gepase) series.name = "w-GePA*SE, " + series.name;
    const auto [least, most] = std::ranges::minmax(costs);
    series.name += ": cost " + fixed(least) + (least < most ? " to " + fixed(most) : "");
  }
  return panel;
}

}  // namespace

void add_grid_cases(const Settings& settings) {
  for (const Sweep& sweep : settings.readme ? std::vector{greedy_sweep()} : all_sweeps()) {
    const bool waits = sweep.setting.edges == Edges::waiting;
    if (sweep.alone.empty()) add_grid_case(sweep.at(waits ? derived_wastar : wastar, 1), settings);
    for (const Variant& variant : sweep.alone) add_grid_case(sweep.at(variant, 1), settings);
    for (const Variant& variant : sweep.variants) {
      for (const std::size_t count : sweep.threads) {
        if (settings.quick && waits && (count < 50 || sweep.setting.ratio > 30)) continue;
        add_grid_case(sweep.at(variant, count), settings);
      }
    }
  }
}

void print_grid_tables() {
  for (const Sweep& sweep : all_sweeps()) print_summary(sweep);
  for (const Sweep& sweep : all_sweeps()) print_details(sweep);
}

void draw_speed_up(const std::string& file) {
  example::write_file(
      file,
      draw_chart(
          "Speed-up over wA* without predict: edges that wait 0.1 ms and 3 ms, real threads on " +
              std::to_string(gepase::Options{}.threads) + " cores",
          "speculative is this library's own algorithm, not the paper's. The paper's "
          "is w-GePA*SE, best_first.",
          {speed_up_panel(greedy_sweep()), speed_up_panel(optimal_sweep())}));
}

}  // namespace bench
