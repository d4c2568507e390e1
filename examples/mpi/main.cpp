// The pushing example, with a simulator on each MPI rank.
#include <iostream>
#include <optional>

#include <CLI/CLI.hpp>
#include <gepase/mpi.hpp>

#include "push/program.hpp"

namespace push {
namespace {

/// All that a rank needs to make the environment.
struct Query {
  unsigned seed = 0;
  Point target;
};

using Cluster = gepase::mpi::Cluster<GuidedEnvironment, Query>;

/// Names each lost rank once.
void warn_of_lost_ranks(const Cluster& cluster, std::size_t& named) {
  for (const std::vector<int> lost = cluster.lost_ranks(); named < lost.size(); ++named) {
    example::warn("rank " + std::to_string(lost[named]) +
                  " did not answer within the grace period; going on without it");
  }
}

int solve_on_ranks(Cluster& cluster, const Request& request) {
  const Problems problems(request);
  example::check_outputs(request.flags);
  if (!request.flags.json) {
    const std::size_t others = cluster.evaluators();
    std::cout << "Rank 0 plans, and " << (others == 0 ? "also" : std::to_string(others) + " more")
              << (others > 1 ? " simulate" : " simulates") << " pushes in MuJoCo." << std::endl;
  }
  std::size_t lost = 0;
  return solve_all<gepase::mpi::Remote<GuidedEnvironment>>(
      request, problems,
      [&](Point target) {
        return cluster.query({request.seed, target});
      },
      [&] { warn_of_lost_ranks(cluster, lost); });
}

/// Only rank 0 reads the arguments, so help and errors appear once.
int lead(Cluster& cluster, int argc, char** argv) {
  CLI::App app("Pushes a box across a table of 1.2 m by 0.8 m. Other ranks simulate the pushes.",
               "gepase_mpi");
  app.footer(
      "examples/run mpi also takes --ranks N, the number of processes (default: 5).\n"
      "A job that is aborted, because a rank hangs, exits with 3.");
  Request request;
  request.flags.options.threads = cluster.threads();
  add_flags(app, request);
  std::optional<double> grace = 3;
  example::add_number_flag(app, "--grace", grace, 0, 1e9,
                           "Seconds to wait for a rank after a stop, before going on without it");
  return example::run_program(app, argc, argv, [&] {
    cluster.set_grace_period(std::chrono::duration<double>(grace.value()));
    return solve_on_ranks(cluster, request);
  });
}

}  // namespace
}  // namespace push

int main(int argc, char** argv) {
  std::optional<push::Simulator> simulator;  // All of a job's queries are on one table.
  const auto make = [&simulator](const push::Query& query) {
    if (!simulator) simulator.emplace(push::Table(query.seed));
    return push::GuidedEnvironment(*simulator, query.target);
  };
  return gepase::mpi::run<push::Query>(
      make, [&](push::Cluster& cluster) { return push::lead(cluster, argc, argv); });
}
