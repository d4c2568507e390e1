#include <iostream>
#include <mutex>
#include <numbers>

#include <CLI/CLI.hpp>
#include <gepase/mpi.hpp>

#include "common/coordinates.hpp"
#include "common/solver.hpp"
#include "mpi/picture.hpp"

namespace push {
namespace {

using Cluster = gepase::mpi::Cluster<Environment, Point>;
using Remote = gepase::mpi::Remote<Environment>;
using Result = gepase::Result<Remote>;

struct Request {
  example::CommonFlags flags;
  std::optional<double> grace = 3;
  std::string start = "0.2,0.2";
  std::vector<std::string> targets = {"0.24,0.62", "0.64,0.2", "1.02,0.62"};
};

/// Notes where pushes left the box, for the picture.
struct PushLog {
  std::mutex mutex;
  std::vector<Placement> reached;

  void on_edge_end(const gepase::EdgeEvent<Remote>& edge) {
    if (!edge.expensive || edge.successor == nullptr) return;
    const std::lock_guard lock(mutex);
    reached.push_back(edge.successor->state);
  }
};

/// A place for the box's centre.
Point parse_place(const std::string& text, const std::string& flag) {
  const std::vector<double> xy = example::parse_coordinates(text, "X,Y", flag);
  const Point place{xy[0], xy[1]};
  if (clearance(place) == 0) {
    throw example::InputError(flag, 0, text + " is in a wall or off the table");
  }
  return place;
}

Placement parse_start(const std::string& text) {
  const Placement start = Placement::nearest({parse_place(text, "--start")});
  if (clearance(start.pose().centre) < box_half_side * std::numbers::sqrt2 ||
      clearance(start.pusher()) < pusher_radius) {
    throw example::InputError("--start", 0, text + " is too near a wall for the box and pusher");
  }
  return start;
}

std::string json_report(example::Json line, const Result& result) {
  line["moves"] = example::Json::array();
  if (result.path) {
    for (const Placement& at : result.path->states) {
      const Pose box = at.pose();
      line["path"].push_back({box.centre.x, box.centre.y, box.angle});
    }
    for (const Move move : result.path->actions) line["moves"].push_back(name_of(move));
  }
  return example::json_line(line);
}

/// Names each lost rank once.
void warn_of_lost_ranks(const Cluster& cluster, std::size_t& named) {
  for (const std::vector<int> lost = cluster.lost_ranks(); named < lost.size(); ++named) {
    example::warn("rank " + std::to_string(lost[named]) +
                  " did not answer within the grace period; going on without it");
  }
}

int solve_all(Cluster& cluster, const Request& request) {
  cluster.set_grace_period(std::chrono::duration<double>(*request.grace));
  const example::CommonFlags& flags = request.flags;
  const Placement start = parse_start(request.start);
  std::vector<Point> targets;
  targets.reserve(request.targets.size());
  for (const std::string& text : request.targets) targets.push_back(parse_place(text, "--target"));
  example::Solver<Remote> solver(flags);
  if (!flags.json) {
    const std::size_t others = cluster.evaluators();
    std::cout << "Rank 0 plans, and " << (others == 0 ? "also" : std::to_string(others) + " more")
              << (others > 1 ? " simulate" : " simulates") << " pushes in MuJoCo." << std::endl;
  }

  std::size_t lost = 0;
  int status = example::exit_all_solved;
  for (std::size_t index = 0; index < targets.size(); ++index) {
    const Point target = targets[index];
    PushLog log;
    const Result result = solver.solve(cluster.query(target), std::array{start}, log);
    warn_of_lost_ranks(cluster, lost);
    if (!result.path) status = example::exit_some_unsolved;

    const std::string title =
        "box to " + std::string(example::trimmed(request.targets[index])) + ": ";
    if (flags.json) {
      example::Json line = {{"problem", index}, {"target", {target.x, target.y}}};
      line.update(example::to_json(result, solver.rounds()));
      std::cout << json_report(line, result) << std::endl;
    } else {
      std::cout << title << example::describe(result, solver.rounds()) << std::endl;
    }
    if (!flags.svg.empty() && index + 1 == targets.size()) {
      const auto path = result.path ? result.path->states : std::vector{start};
      example::write_file(flags.svg,
                          draw(path, log.reached, target, title + example::describe(result, {})));
    }
  }
  solver.write_trace();
  return status;
}

/// Only rank 0 reads the arguments, so help and errors appear once.
int lead(Cluster& cluster, int argc, char** argv) {
  CLI::App app("Pushes a box across a table of 1.2 m by 0.8 m. Other ranks simulate the pushes.",
               "gepase_mpi");
  app.footer(
      "examples/run mpi also takes --ranks N, the number of processes (default: 5).\n"
      "A job that is aborted, because a rank hangs, exits with 3.");
  Request request;
  request.flags.options = {.threads = cluster.threads(), .weight = 2};
  example::add_common_flags(app, request.flags);
  app.add_option("--start", request.start, "The box's centre, in metres")
      ->type_name("X,Y")
      ->capture_default_str();
  app.add_option("--target", request.targets,
                 "Where to push it; each is a problem (default: three)")
      ->type_name("X,Y");
  example::add_number_flag(app, "--grace", request.grace, 0, 1e9,
                           "Seconds to wait for a rank after a stop, before going on without it");
  return example::run_program(app, argc, argv, [&] { return solve_all(cluster, request); });
}

}  // namespace
}  // namespace push

int main(int argc, char** argv) {
  std::optional<push::Simulator> simulator;  // This process's only one.
  const auto make = [&simulator](push::Point target) {
    if (!simulator) simulator.emplace();
    return push::Environment(*simulator, target);
  };
  return gepase::mpi::run<push::Point>(
      make, [&](push::Cluster& cluster) { return push::lead(cluster, argc, argv); });
}
