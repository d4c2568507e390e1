#include <iostream>

#include "benchmarks/grid/cases.hpp"
#include "benchmarks/grid/tables.hpp"

int bench::with_suite(const RunSuite& run) {
  const auto add_cases = [](const Settings& settings) {
    if (settings.readme) return add_grid_cases(settings);
    add_pause_cases(settings);
    add_textbook_case(settings);
    add_overhead_cases(settings);
    add_growth_cases(settings);
    add_batch_cases(settings);
    add_matrix_cases(settings);
    add_deadline_cases(settings);
    add_cache_cases(settings);
    add_drive_cases(settings);
    add_anytime_cases(settings);
    add_guide_case(settings);
    add_grid_cases(settings);
  };
  const auto print_tables = [](const Settings& settings) {
    std::cout << "Grid figures are means over " << grid_problems(settings).size()
              << (has_paper_problems()
                      ? " of the paper's problems.\n"
                      : " generated problems, because GEPASE_DATA is not set (docs/data.md). They "
                        "do not compare with the paper's.\n");
    print_grid_tables();
    print_pause_tables();
    print_anytime_table();
    print_guide_table();
    print_batch_tables();
    print_drive_table();
    print_cache_tables(settings);
    print_matrix_table();
    print_deadline_table(settings);
    print_textbook_table(settings);
    print_overhead_tables(settings);
    print_growth_table(settings);
    if (settings.svg.empty() || settings.readme) return;
    draw_speed_up(settings.svg);
    std::cerr << "The chart of speed-up is in " << settings.svg << '\n';
  };
  return run({add_cases, print_tables});
}
