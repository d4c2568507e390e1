#include <array>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <map>
#include <stdexcept>
#include <string>

#include <benchmark/benchmark.h>

#include "arm/assembly.hpp"
#include "arm/motion_planner.hpp"
#include "benchmarks/arm/rrt_connect.hpp"
#include "benchmarks/arm/tables.hpp"
#include "tests/arm/panda.hpp"
#include "tests/arm/recheck.hpp"

namespace arm_bench {
namespace {

using Path = std::vector<arm::Joints>;
using Problems = std::vector<testing::PandaProblem>;

struct Attempt {
  Path path;
  double seconds;
};

struct Rival {
  const char* name;
  std::function<Path(const arm::Problem&)> plan;
  std::vector<Attempt> attempts{};
};

Problems valid_problems(bool quick) {
  Problems problems;
  if (const char* data = std::getenv("GEPASE_DATA"); data != nullptr && *data != '\0') {
    std::puts("### The Panda beside RRTConnect, real threads\n");
    problems = testing::panda_problems(std::filesystem::path(data) / "panda", quick ? 100 : 1);
  } else {
    std::puts(
        "### The PR2 beside RRTConnect, real threads\n\nGEPASE_DATA is not set (see "
        "docs/data.md), so generated problems stand in for the Panda's.\n");
    for (std::size_t task = 0; task < (quick ? 1 : arm::assembly_tasks); ++task) {
      for (arm::Problem& problem : arm::assembly_task(1, task)) {
        problems.push_back({"assembly", std::move(problem)});
      }
    }
  }
  const std::size_t invalid = std::erase_if(problems, [](const testing::PandaProblem& each) {
    try {
      return arm::Setup(each.problem).goal_poses().empty();
    } catch (const arm::InvalidProblem&) {
      return true;
    }
  });
  std::printf("%zu problems, without %zu whose start or goal is invalid.\n\n", problems.size(),
              invalid);
  return problems;
}

/// Times count a failure as endless. Lengths cover the problems that every rival solves.
void print_rival(const Rival& rival, const std::vector<Rival>& rivals, const Problems& problems,
                 benchmark::State& state) {
  std::vector<double> seconds;
  std::vector<double> lengths;
  std::vector<double> shortcut_lengths;
  std::size_t solved = 0;
  double deepest = 0;
  for (std::size_t index = 0; index < problems.size(); ++index) {
    const arm::Problem& problem = problems[index].problem;
    const Attempt& attempt = rival.attempts[index];
    seconds.push_back(attempt.path.empty() ? std::numeric_limits<double>::infinity()
                                           : attempt.seconds);
    if (attempt.path.empty()) continue;
    ++solved;
    deepest = std::max(deepest, recheck::deepest_overlap(problem, attempt.path));
    const auto failed = [index](const Rival& other) { return other.attempts[index].path.empty(); };
    if (std::any_of(rivals.begin(), rivals.end(), failed)) continue;
    lengths.push_back(arm::path_length(problem.arm, attempt.path));
    shortcut_lengths.push_back(
        arm::path_length(problem.arm, arm::shortcut({problem.arm, problem.scene}, attempt.path)));
  }
  std::printf("| %s | %zu (%.1f%%) | %.1f | %.1f | %.1f | %.1f | %.3f |\n", rival.name, solved,
              percent(solved, problems.size()), 1e3 * quantile(seconds, 0.5),
              1e3 * quantile(seconds, 0.95), mean(lengths), mean(shortcut_lengths), 1e3 * deepest);
  std::fflush(stdout);
  state.counters[std::string(rival.name) + " solved"] = static_cast<double>(solved);
  if (deepest > arm::max_step / 2) throw std::runtime_error("FCL finds a path in collision");
}

void print_scenes(const std::vector<Rival>& rivals, const Problems& problems) {
  std::map<std::string, std::vector<std::size_t>> scenes;
  for (std::size_t index = 0; index < problems.size(); ++index) {
    scenes[problems[index].scene].push_back(index);
  }
  std::printf("\n| Solved, median ms |");
  for (const Rival& rival : rivals) std::printf(" %s |", rival.name);
  std::printf("\n|---|");
  for (std::size_t column = 0; column < rivals.size(); ++column) std::printf("---|");
  for (const auto& [scene, indices] : scenes) {
    std::printf("\n| %s (%zu) |", scene.c_str(), indices.size());
    for (const Rival& rival : rivals) {
      std::vector<double> seconds;
      std::size_t solved = 0;
      for (const std::size_t index : indices) {
        seconds.push_back(rival.attempts[index].seconds);
        if (!rival.attempts[index].path.empty()) ++solved;
      }
      std::printf(" %zu, %.1f |", solved, 1e3 * quantile(seconds, 0.5));
    }
  }
  std::puts("\n");
}

void rrt_table(benchmark::State& state, bool quick) {
  const Problems problems = valid_problems(quick);
  const double timeout = time_limit(quick);
  seed_ompl(1);
  arm::MotionPlanner two({.threads = 2, .weight = arm::paper_weight});
  arm::MotionPlanner one({.threads = 1, .weight = arm::paper_weight});
  const arm::PlanSettings settings{.timeout = timeout};
  std::vector<Rival> rivals = {
      {"GePA*SE, 2 threads",
       [&](const arm::Problem& each) { return two.plan(each, settings).path; }},
      {"GePA*SE, 1 thread",
       [&](const arm::Problem& each) { return one.plan(each, settings).path; }},
      {"RRTConnect, 1 thread",
       [&](const arm::Problem& each) { return rrt_connect(each, timeout); }}};
  while (state.KeepRunning()) {
    for (Rival& rival : rivals) {
      for (const testing::PandaProblem& each : problems) {
        const auto began = std::chrono::steady_clock::now();
        Path path = rival.plan(each.problem);
        const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - began;
        rival.attempts.push_back({std::move(path), elapsed.count()});
      }
    }
  }
  std::puts(
      "| Planner | Solved | Median ms | 95th percentile | Length | After shortcuts | Deepest "
      "overlap, mm |\n|---|---|---|---|---|---|---|");
  for (const Rival& rival : rivals) print_rival(rival, rivals, problems, state);
  print_scenes(rivals, problems);
  std::fflush(stdout);
}

}  // namespace

void register_rrt_table(bool quick) {
  benchmark::RegisterBenchmark("rrt_connect", rrt_table, quick)
      ->Iterations(1)
      ->Unit(benchmark::kSecond);
}

}  // namespace arm_bench
