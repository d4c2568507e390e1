// gepase_DOMAIN_benchmarks [--quick] [--readme] [--tuning] [--every=N] [--svg=FILE]
// [--figures=FILE] Google Benchmark's flags work too.
#include <charconv>
#include <exception>
#include <iostream>
#include <stdexcept>
#include <string_view>
#include <vector>

#include <benchmark/benchmark.h>

#include "benchmarks/common/report.hpp"
#include "benchmarks/common/suite.hpp"

namespace bench {
namespace {

Settings read_flags(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  Settings settings;
  std::string figures_file;
  for (const std::string_view argument : std::vector<std::string_view>(argv + 1, argv + argc)) {
    if (argument == "--quick") {
      settings.quick = true;
    } else if (argument == "--readme") {
      settings.readme = true;
    } else if (argument == "--tuning") {
      settings.tuning = true;
    } else if (argument.starts_with("--svg=")) {
      settings.svg = argument.substr(6);
    } else if (argument.starts_with("--every=")) {
      const char* const end = argument.data() + argument.size();
      const auto read = std::from_chars(argument.data() + 8, end, settings.every);
      if (read.ec != std::errc{} || read.ptr != end || settings.every == 0) {
        throw std::invalid_argument("--every needs a whole number above 0");
      }
    } else if (argument.starts_with("--figures=")) {
      figures_file = argument.substr(10);
    } else {
      throw std::invalid_argument("unknown argument " + std::string(argument));
    }
  }
  if (!figures_file.empty()) {
    if (settings.quick || settings.every > 1) {
      throw std::invalid_argument("--figures keeps full runs only: leave out --quick and --every");
    }
    keep_figures_in(figures_file);
  }
  return settings;
}

int run_suite(const Suite& suite, int argc, char** argv) {
  try {
    const Settings settings = read_flags(argc, argv);
    if (settings.quick) std::cout << "Quick mode: these sizes are too small to quote.\n";
    suite.add_cases(settings);
    // Its lines show progress, and leave standard output to the tables.
    benchmark::ConsoleReporter progress(benchmark::ConsoleReporter::OO_None);
    progress.SetOutputStream(&std::cerr);
    if (benchmark::RunSpecifiedBenchmarks(&progress) == 0) return 2;
    suite.print_tables(settings);
  } catch (const std::exception& error) {
    std::cerr << "benchmarks: " << error.what() << '\n';
    return 2;
  }
  return 0;
}

}  // namespace
}  // namespace bench

int main(int argc, char** argv) {
  return bench::with_suite(
      [&](const bench::Suite& suite) { return bench::run_suite(suite, argc, argv); });
}
