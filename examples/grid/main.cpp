#include <array>
#include <cstdio>
#include <iostream>
#include <sstream>

#include "common/progress.hpp"
#include "grid/drive.hpp"
#include "grid/flags.hpp"
#include "grid/report.hpp"

namespace grid {
namespace {

std::vector<Cell> cells_of(const Result& result) {
  return result.path ? result.path->states : std::vector<Cell>{};
}

/// `picture` may be null.
Result solve(Solver& solver, const Problem& problem, const Motion& motion, Picture* picture) {
  if (!problem.blocked.empty()) return solver.skip();
  return solver.solve(problem.environment(motion), std::array{problem.start}, Watcher{picture});
}

void write_picture(const Request& request, const Problem& problem, const Picture& picture,
                   gepase::Algorithm algorithm, const Result& result,
                   const std::vector<Cell>& optimal = {}) {
  const std::string caption = problem.world->map().name + ", " + to_string(algorithm) + ": " +
                              example::describe(result, {});
  example::write_file(request.flags.svg,
                      picture.draw(problem.environment(request.motion), problem.start,
                                   cells_of(result), caption, optimal));
}

std::string json_report(std::size_t index, const Problem& problem, const Result& result,
                        const Solver& solver) {
  example::Json line = {{"problem", index}, {"map", problem.world->map().name}};
  if (problem.published_length) line["published_length"] = *problem.published_length;
  line.update(result_json(*problem.world, result, solver));
  if (!problem.blocked.empty()) line["cause"] = problem.blocked;
  return example::json_line(line);
}

std::string text_report(std::size_t index, const Problem& problem, const Result& result,
                        const Solver& solver) {
  std::ostringstream line;
  line << "problem " << index << ", " << position_json(*problem.world, problem.start) << " to "
       << position_json(*problem.world, problem.goal);
  if (problem.published_length) line << " (published length " << *problem.published_length << ')';
  line << ": "
       << (problem.blocked.empty() ? example::describe(result, solver.rounds())
                                   : "no_path, " + example::printable(problem.blocked));
  return line.str();
}

int solve_all(const Request& request) {
  const example::CommonFlags& flags = request.flags;
  Solver solver(flags);
  const std::size_t count = (request.problems.size() - 1) / request.every + 1;
  std::size_t solved = 0;
  double cost = 0;
  double evaluations = 0;
  double seconds = 0;
  {
    example::Progress progress(count);
    for (std::size_t taken = 0; taken < count; ++taken) {
      const std::size_t index = taken * request.every;
      const Problem& problem = request.problems[index];
      const bool draw = !flags.svg.empty() && taken + 1 == count;
      Picture picture;
      const Result result = solve(solver, problem, request.motion, draw ? &picture : nullptr);
      if (draw) write_picture(request, problem, picture, flags.options.algorithm, result);
      progress.print((flags.json ? json_report : text_report)(index, problem, result, solver));
      progress.advance();
      if (!result.path) continue;
      ++solved;
      cost += result.path->cost;
      evaluations += static_cast<double>(result.stats.evaluations);
      seconds += result.stats.elapsed.count();
    }
  }
  solver.write_trace();
  if (!flags.json && count > 1) {
    std::printf("%zu of %zu problems have a path", solved, count);
    if (const auto n = static_cast<double>(solved); n > 0) {
      std::printf("; their means: cost %.1f, %.1f evaluations, %.2f ms", cost / n, evaluations / n,
                  1e3 * seconds / n);
    }
    std::printf("\n");
  }
  return solved == count ? example::exit_all_solved : example::exit_some_unsolved;
}

int compare_algorithms(const Request& request) {
  using gepase::Algorithm;
  // Before any output: this refuses wrong options and files that cannot be written.
  const Solver check(request.flags);
  const EdgeDelay& delay = request.motion.delay;
  std::printf("A built-in map. Cheap edges %s %g ms and expensive ones %g ms.\n\n",
              delay.waits ? "wait" : "compute for", 1e3 * delay.of(false).count(),
              1e3 * delay.of(true).count());
  std::printf("%-11s %6s %7s %10s %9s %12s %8s\n", "algorithm", "weight", "threads", "time (ms)",
              "speed-up", "evaluations", "cost");
  const Problem& problem = request.problems.front();
  double baseline = 0;
  bool all_solved = true;
  const auto add_row = [&](example::CommonFlags flags, Algorithm algorithm, Picture* picture) {
    flags.options.algorithm = algorithm;
    Motion motion = request.motion;
    motion.predict = motion.predict || algorithm == Algorithm::speculative;
    Solver solver(flags);
    example::Progress progress(1);
    Result result = solve(solver, problem, motion, picture);
    if (picture != nullptr) solver.write_trace();
    const double seconds = result.stats.elapsed.count();
    if (algorithm == Algorithm::wastar) baseline = seconds;
    std::array<char, 128> row{};
    std::snprintf(row.data(), row.size(), "%-11s %6g %7zu %10.1f %9.1f %12zu %8s",
                  to_string(algorithm).c_str(), flags.options.weight,
                  algorithm == Algorithm::wastar ? 1 : flags.options.threads, 1e3 * seconds,
                  baseline / seconds, result.stats.evaluations, cost_cell(result).c_str());
    progress.print(row.data());
    all_solved = all_solved && result.path;
    return result;
  };
  for (const Algorithm algorithm : {Algorithm::wastar, Algorithm::pase, Algorithm::epase}) {
    add_row(request.flags, algorithm, nullptr);
  }
  Picture picture;
  const Result shown = add_row(request.flags, Algorithm::gepase, &picture);
  add_row(request.flags, Algorithm::speculative, nullptr);
  example::CommonFlags exact = request.flags;
  exact.options.epsilon = exact.options.weight = 1;
  const Result optimal = add_row(exact, Algorithm::speculative, nullptr);
  write_picture(request, problem, picture, Algorithm::gepase, shown, cells_of(optimal));

  std::printf("\n");
  if (optimal.status == gepase::Status::solved) {
    std::printf("The optimum is %s. A higher weight saves time, and gives a longer path.\n",
                cost_cell(optimal).c_str());
  }
  std::printf("Each speed-up is over the first row. %s predict.\n",
              request.motion.predict ? "Every row uses" : "Only speculative uses");
  std::printf("speculative is this library's own algorithm, not the paper's.\n");
  std::printf("The picture of gepase's search and of the optimal path is in %s\n",
              request.flags.svg.c_str());
  return all_solved ? example::exit_all_solved : example::exit_some_unsolved;
}

}  // namespace
}  // namespace grid

int main(int argc, char** argv) {
  return grid::run_with_request(argc, argv, [](const grid::Request& request) {
    if (request.drive) return grid::drive(request);
    return request.compare ? grid::compare_algorithms(request) : grid::solve_all(request);
  });
}
