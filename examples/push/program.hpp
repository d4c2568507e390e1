/// @file
/// The flags and the output of the pushing programs: on threads, and over MPI.
#pragma once

#include <array>
#include <mutex>
#include <string>
#include <vector>

#include "common/solver.hpp"
#include "push/environment.hpp"

namespace push {

struct Request {
  Request() { flags.options = {.algorithm = gepase::Algorithm::speculative, .weight = 2}; }

  example::CommonFlags flags;
  unsigned seed = 0;
  std::string start = "0.2,0.2";
  std::vector<std::string> targets = {"0.24,0.62", "0.64,0.2", "1.02,0.62"};
};

void add_flags(CLI::App& app, Request& request);

/// A request whose places have been read and checked.
struct Problems {
  explicit Problems(const Request& request);

  Table table;
  Placement start;
  std::vector<Point> targets;
};

/// What one problem has come to, whatever the type of its environment.
struct Report {
  example::Json json;
  std::string summary;  ///< One line.
  std::string rounds;   ///< The same, and a line for each improvement.
  std::vector<Placement> path;
  std::vector<Move> moves;
  std::vector<Placement> reached;  ///< By the simulated pushes.
};

/// Prints it. For the last problem, it also draws the picture.
void show(const Request& request, const Problems& problems, std::size_t index, Report report);

/// `query(target)` gives an `Env`. `after_each()` follows each search.
template <class Env, class Query, class After>
int solve_all(const Request& request, const Problems& problems, Query query, After after_each) {
  struct PushLog {
    std::mutex mutex;
    std::vector<Placement> reached;

    void on_edge_end(const gepase::EdgeEvent<Env>& edge) {
      if (!edge.expensive || edge.successor == nullptr) return;
      const std::lock_guard lock(mutex);
      reached.push_back(edge.successor->state);
    }
  };
  example::Solver<Env> solver(request.flags);
  int status = example::exit_all_solved;
  for (std::size_t index = 0; index < problems.targets.size(); ++index) {
    PushLog log;
    const auto result =
        solver.solve(query(problems.targets[index]), std::array{problems.start}, log);
    after_each();
    if (!result.path) status = example::exit_some_unsolved;
    const auto path = result.path.value_or(gepase::Path<Env>{});
    show(request, problems, index,
         {example::to_json(result, solver.rounds()), example::describe(result, {}),
          example::describe(result, solver.rounds()), path.states, path.actions, log.reached});
  }
  solver.write_trace();
  return status;
}

}  // namespace push
