/// @file
/// gepase_arm_benchmarks [--quick] [Google Benchmark's flags]

#include <algorithm>
#include <exception>
#include <iostream>
#include <string_view>

#include <benchmark/benchmark.h>

#include "benchmarks/arm/tables.hpp"

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  char** const end = std::remove_if(argv + 1, argv + argc,
                                    [](std::string_view word) { return word == "--quick"; });
  const bool quick = end != argv + argc;
  if (benchmark::ReportUnrecognizedArguments(static_cast<int>(end - argv), argv)) return 2;
  if (quick) std::cout << "A quick run on a few problems: its figures mean little.\n\n";
  arm_bench::register_assembly_tables(quick);
  arm_bench::register_rrt_table(quick);

  // The tables have standard output to themselves.
  benchmark::ConsoleReporter reporter(benchmark::ConsoleReporter::OO_None);
  reporter.SetOutputStream(&std::cerr);
  try {
    return benchmark::RunSpecifiedBenchmarks(&reporter) > 0 ? 0 : 2;
  } catch (const std::exception& error) {
    std::cerr << "gepase_arm_benchmarks: " << error.what() << '\n';
    return 1;
  }
}
