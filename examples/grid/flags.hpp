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
  bool compare = false;   ///< The demo: run every algorithm on one problem.
  bool drive = false;
  std::vector<Box> boxes;  ///< What the drive has yet to see.
};

/// Reads the arguments and the files that they name, then calls `run`. Returns the exit status.
int run_with_request(int argc, char** argv, const std::function<int(const Request&)>& run);

}  // namespace grid
