/// @file
/// From the command line to a list of problems and the settings to solve them with.
#pragma once

#include <functional>
#include <vector>

#include "common/command_line.hpp"
#include "grid/problem.hpp"

namespace grid {

struct Request {
  example::CommonFlags flags;
  Motion motion;
  std::vector<Problem> problems;
  std::size_t every = 1;  ///< Solve problems 0, `every`, 2 * `every` and so on.
  bool compare = false;   ///< The demo: run all four algorithms on one problem.
};

/// Reads the arguments and the files that they name, then calls `run`. Returns the exit status.
int run_with_request(int argc, char** argv, const std::function<int(const Request&)>& run);

}  // namespace grid
