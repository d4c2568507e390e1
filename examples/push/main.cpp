// Pushes a box with a physics simulator in the loop. A rough model saves most of the simulations.
#include <CLI/CLI.hpp>

#include "push/program.hpp"

namespace {

template <class Env>
int solve_on_threads(const push::Request& request) {
  const push::Problems problems(request);
  const push::Simulator simulator(problems.table);
  return push::solve_all<Env>(
      request, problems, [&](push::Point target) { return Env(simulator, target); }, [] {});
}

}  // namespace

int main(int argc, char** argv) {
  CLI::App app("Pushes a box across a table of 1.2 m by 0.8 m. Each thread simulates pushes.",
               "gepase_push");
  push::Request request;
  bool no_guide = false;
  push::add_flags(app, request);
  app.add_flag("--no-guide", no_guide, "Search with the straight line alone");
  return example::run_program(app, argc, argv, [&] {
    return no_guide ? solve_on_threads<push::Environment>(request)
                    : solve_on_threads<push::GuidedEnvironment>(request);
  });
}
