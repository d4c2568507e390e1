#include <iostream>

#include "benchmarks/grid_cases.hpp"
#include "benchmarks/tables.hpp"

int main(int argc, char** argv) {
  const auto add_cases = [](const bench::Settings& settings) {
    bench::add_overhead_cases(settings);
    bench::add_feature_cases(settings);
    bench::add_grid_cases(settings);
  };
  const auto print_tables = [](const bench::Settings& settings) {
    std::cout << "Grid figures are means over " << bench::grid_problems(settings).size()
              << (bench::has_paper_problems()
                      ? " of the paper's problems.\n"
                      : " generated problems, because GEPASE_DATA is not set (docs/data.md). They "
                        "do not compare with the paper's.\n");
    bench::print_grid_tables();
    bench::print_feature_tables();
    bench::print_overhead_tables(settings);
    if (settings.svg.empty()) return;
    bench::draw_speed_up(settings.svg);
    std::cerr << "The chart of speed-up is in " << settings.svg << '\n';
  };
  return bench::run_benchmarks(argc, argv, add_cases, print_tables);
}
