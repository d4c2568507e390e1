/// @file
/// What a domain's folder gives to the one `main`, which is in main.cpp.
#pragma once

#include <cstddef>
#include <functional>
#include <string>

namespace bench {

/// The project's own flags, which go before or among Google Benchmark's.
struct Settings {
  bool quick = false;     ///< `--quick`: small sizes, to see that everything runs.
  std::string svg{};      ///< `--svg=FILE`: where to draw speed-up against threads.
  std::size_t every = 1;  ///< `--every=N`: the grid takes only problems 0, N, 2N and so on.
  bool readme = false;    ///< `--readme`: only the figures that the README quotes.
  bool tuning = false;    ///< `--tuning`: footsteps from seed 101, and the grid's odd problems.
};

struct Suite {
  std::function<void(const Settings&)> add_cases;
  /// Called once the cases have run.
  std::function<void(const Settings&)> print_tables = [](const Settings& /*settings*/) {};
};

/// Reads the flags, runs a suite and returns the exit status.
using RunSuite = std::function<int(const Suite&)>;

/// Each domain defines this. It sets up what its cases need and returns `run(its suite)`.
int with_suite(const RunSuite& run);

}  // namespace bench
