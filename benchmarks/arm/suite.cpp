#include "benchmarks/common/suite.hpp"

#include "benchmarks/arm/tables.hpp"

int bench::with_suite(const RunSuite& run) {
  // The cases take minutes, so each prints its own table as it ends.
  return run({[](const Settings& settings) {
    arm_bench::register_assembly_tables(settings.quick);
    arm_bench::register_robot_tables(settings.quick);
    arm_bench::register_checker_table(settings.quick);
  }});
}
