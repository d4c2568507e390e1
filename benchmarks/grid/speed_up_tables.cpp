#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <thread>

#include "benchmarks/common/chart.hpp"
#include "benchmarks/grid/cases.hpp"
#include "benchmarks/grid/tables.hpp"
#include "common/text_file.hpp"

namespace bench {
namespace {

constexpr std::array<std::size_t, 3> paper_threads = {5, 10, 50};
constexpr std::array<std::size_t, 6> virtual_workers = {2, 5, 10, 50, 100, 500};

/// A row of the paper's Table 1: "seconds / evaluations / cost" at 5, 10 and 50 threads.
struct Published {
  const Variant& variant;
  double ratio;
  std::array<const char*, 3> cells;
};

const std::array<Published, 6> published = {{
    {wastar, 30, {"0.81 / 522 / 901", "", ""}},
    {pase, 30, {"0.41 / 1024 / 885", "0.27 / 1513 / 902", "0.17 / 3797 / 959"}},
    {epase, 30, {"0.18 / 485 / 958", "0.08 / 500 / 980", "0.02 / 582 / 988"}},
    {best_first, 30, {"0.13 / 531 / 956", "0.06 / 560 / 959", "0.02 / 738 / 969"}},
    {epase, 300, {"1.65 / 484 / 958", "0.74 / 494 / 978", "0.15 / 534 / 987"}},
    {best_first, 300, {"1.13 / 518 / 955", "0.51 / 529 / 955", "0.12 / 700 / 966"}},
}};

const std::array<Variant, 5> parallel_variants = {pase, epase, best_first, balanced, predicting};

std::string published_cell(const GridCase& c) {
  const auto column = std::find(paper_threads.begin(), paper_threads.end(), c.threads);
  for (const Published& row : published) {
    if (row.variant.name != c.variant.name || row.ratio != c.ratio) continue;
    const auto index = column == paper_threads.end() ? 0 : column - paper_threads.begin();
    return std::string("(") + row.cells[static_cast<std::size_t>(index)] + ")";
  }
  return "";
}

/// At ratio 300, all 250 problems would keep wA* alone asleep for half an hour.
std::vector<GridCase> paper_cases(Edges edges, double ratio) {
  const std::size_t every = edges == Edges::waiting && ratio > 30 ? 25 : 1;
  std::vector<GridCase> cases = {
      GridCase{.edges = edges, .ratio = ratio, .every = every}.baseline()};
  for (const Variant& variant : parallel_variants) {
    for (const std::size_t threads : paper_threads) {
      cases.push_back({edges, variant, threads, ratio, grid::paper_weight, straight_cheap, every});
    }
  }
  return cases;
}

std::vector<GridCase> cpu_cases() {
  std::vector<GridCase> cases = {GridCase{.edges = Edges::cpu_bound}.baseline()};
  std::vector<std::size_t> counts = {2};
  if (const std::size_t cores = std::thread::hardware_concurrency(); cores > 2) {
    counts.push_back(cores);
  }
  for (const std::size_t threads : counts) {
    for (const Variant& variant : parallel_variants) {
      cases.push_back({Edges::cpu_bound, variant, threads});
    }
  }
  return cases;
}

/// Where `balanced` has least to gain. Each is also run with `best_first`.
std::vector<GridCase> hard_cases() {
  std::vector<GridCase> cases;
  for (GridCase c :
       {GridCase{.partition = north_south_cheap, .every = 5},
        GridCase{.partition = half_plane_cheap, .every = 5}, GridCase{.weight = 1, .every = 10}}) {
    for (const std::size_t threads : paper_threads) {
      c.threads = threads;
      cases.push_back(c);
    }
  }
  return cases;
}

GridCase in_paper_order(GridCase c) {
  c.variant = best_first;
  return c;
}

std::vector<GridCase> scaling_cases() {
  std::vector<GridCase> cases;
  for (const Variant& variant : parallel_variants) {
    for (const std::size_t workers : virtual_workers) {
      cases.push_back({Edges::virtual_time, variant, workers});
    }
  }
  return cases;
}

/// As with simulated edges on many machines: 30 ms each, and an optimal path.
std::vector<GridCase> optimal_scaling_cases() {
  std::vector<GridCase> cases;
  for (const std::size_t workers : std::array<std::size_t, 6>{4, 16, 64, 128, 256, 500}) {
    cases.push_back({Edges::virtual_time, balanced, workers, 300, 1, straight_cheap, 5});
  }
  return cases;
}

Row outcome_row(const GridCase& c) {
  return {c.variant.name + " on " + std::to_string(c.threads), fixed(1e3 * c.mean("seconds"), 1),
          fixed(c.speed_up(), 1), fixed(c.mean("evaluations")), fixed(c.mean("cost"))};
}

const Row outcome_header = {"Search on threads", "ms", "Speed-up", "Evaluations", "Cost"};

void print_paper_table(const std::string& title, const std::vector<GridCase>& cases) {
  std::vector<Row> rows = {outcome_header};
  rows[0].emplace_back("(Paper: s / evaluations / cost)");
  for (const GridCase& c : cases) {
    rows.push_back(outcome_row(c));
    rows.back().push_back(published_cell(c));
  }
  print_table(title, rows);
}

void print_limits_table(const std::string& title, const std::vector<GridCase>& cases) {
  std::vector<Row> rows = {outcome_header};
  rows[0].insert(rows[0].end(), {"Work / workers, ms", "Critical path, ms"});
  for (const GridCase& c : cases) {
    rows.push_back(outcome_row(c));
    rows.back().push_back(fixed(1e3 * c.mean("work") / static_cast<double>(c.threads), 1));
    rows.back().push_back(fixed(1e3 * c.mean("critical_path"), 1));
  }
  print_table(title, rows);
}

void print_hard_table() {
  std::vector<Row> rows = {{"Cheap moves, w = ε, threads", "best_first, ms", "Cost", "balanced, ms",
                            "Cost", "balanced / best_first"}};
  for (const GridCase& c : hard_cases()) {
    const GridCase paper = in_paper_order(c);
    rows.push_back({c.partition.name + ", " + fixed(c.weight) + ", " + std::to_string(c.threads),
                    fixed(1e3 * paper.mean("seconds"), 1), fixed(paper.mean("cost")),
                    fixed(1e3 * c.mean("seconds"), 1), fixed(c.mean("cost")),
                    fixed(c.mean("seconds") / paper.mean("seconds"), 2)});
  }
  print_table(
      "Waiting edges, ratio 30: where balanced has least to gain (every 5th problem; at "
      "ε = 1 every 10th)",
      rows);
}

template <std::size_t Count>
Panel speed_up_panel(const std::string& title, Edges edges,
                     const std::array<std::size_t, Count>& threads) {
  Panel panel{title, {}};
  for (const Variant& variant : parallel_variants) {
    Series series{variant.name, {}};
    double least_cost = std::numeric_limits<double>::infinity();
    double most_cost = 0;
    for (const std::size_t count : threads) {
      const GridCase c{edges, variant, count};
      if (std::isnan(c.speed_up())) continue;
      series.points.emplace_back(static_cast<double>(count), c.speed_up());
      least_cost = std::min(least_cost, c.mean("cost"));
      most_cost = std::max(most_cost, c.mean("cost"));
    }
    if (series.points.empty()) continue;
    series.name += ", cost " + fixed(least_cost) + " to " + fixed(most_cost);
    panel.series.push_back(series);
  }
  return panel;
}

}  // namespace

void add_grid_cases(const Settings& settings) {
  for (const auto& cases :
       {scaling_cases(), optimal_scaling_cases(), paper_cases(Edges::virtual_time, 300),
        cpu_cases(), paper_cases(Edges::waiting, 30), paper_cases(Edges::waiting, 300)}) {
    for (const GridCase& c : cases) {
      if (settings.quick && c.edges == Edges::waiting && c.ratio > 30 && c.threads < 50) continue;
      if (c.edges == Edges::virtual_time) add_grid_case(c.baseline(), settings);
      add_grid_case(c, settings);
    }
  }
  for (const GridCase& c : hard_cases()) {
    add_grid_case(in_paper_order(c), settings);
    add_grid_case(c, settings);
  }
}

void print_grid_tables() {
  print_paper_table("Waiting edges, 0.1 ms and 3 ms (ratio 30)", paper_cases(Edges::waiting, 30));
  print_paper_table("Waiting edges, 0.1 ms and 30 ms (ratio 300), every 25th problem",
                    paper_cases(Edges::waiting, 300));
  print_hard_table();
  std::vector<Row> rows = {outcome_header};
  for (const GridCase& c : cpu_cases()) rows.push_back(outcome_row(c));
  print_table("CPU-bound edges, 10 µs and 300 µs", rows);
  print_limits_table("Virtual time, 0.1 ms and 3 ms (ratio 30)", scaling_cases());
  print_paper_table("Virtual time, 0.1 ms and 30 ms (ratio 300)",
                    paper_cases(Edges::virtual_time, 300));
  print_limits_table("Virtual time at ε = 1, 0.1 ms and 30 ms, every 5th problem",
                     optimal_scaling_cases());
}

void draw_speed_up(const std::string& file) {
  const std::string cores = std::to_string(std::thread::hardware_concurrency());
  example::write_file(
      file, draw_chart("Speed-up over wA* at w = ε = 50, with edges of 0.1 ms and 3 ms",
                       {speed_up_panel("Waiting edges: real threads on " + cores + " cores",
                                       Edges::waiting, paper_threads),
                        speed_up_panel("Virtual time: a core for each worker", Edges::virtual_time,
                                       virtual_workers)}));
}

}  // namespace bench
