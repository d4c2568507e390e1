#include <array>
#include <chrono>
#include <cstdio>
#include <functional>
#include <map>
#include <stdexcept>
#include <string>

#include "arm/assembly.hpp"
#include "arm/motion_planner.hpp"
#include "benchmarks/arm/rrt_connect.hpp"
#include "benchmarks/arm/tables.hpp"
#include "benchmarks/common/race.hpp"
#include "common/public_data.hpp"
#include "tests/arm/panda.hpp"
#include "tests/arm/recheck.hpp"

namespace arm_bench {
namespace {

using bench::fixed;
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
  if (const auto folder = example::public_data("panda")) {
    problems = testing::panda_problems(*folder, quick ? 100 : 1);
  } else {
    std::puts(
        "\nGEPASE_DATA is not set (see docs/data.md), so generated problems for the PR2 stand in "
        "for the Panda's.");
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
  std::printf("\n%zu problems, without %zu whose start or goal is invalid.\n", problems.size(),
              invalid);
  return problems;
}

/// Times count a failure as endless. Lengths cover the problems that every rival solves.
bench::Row rival_row(const Rival& rival, const std::vector<Rival>& rivals,
                     const Problems& problems) {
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
  if (deepest > arm::max_step / 2) throw std::runtime_error("FCL finds a path in collision");
  return {rival.name,
          std::to_string(solved) + " (" + fixed(percent(solved, problems.size()), 1) + "%)",
          fixed(1e3 * quantile(seconds, 0.5), 1),
          fixed(1e3 * quantile(seconds, 0.95), 1),
          fixed(mean(lengths), 1),
          fixed(mean(shortcut_lengths), 1),
          fixed(1e3 * deepest, 3)};
}

void print_scenes(const std::vector<Rival>& rivals, const Problems& problems) {
  std::map<std::string, std::vector<std::size_t>> scenes;
  for (std::size_t index = 0; index < problems.size(); ++index) {
    scenes[problems[index].scene].push_back(index);
  }
  std::vector<bench::Row> rows = {{"Solved, median ms"}};
  for (const Rival& rival : rivals) rows[0].emplace_back(rival.name);
  for (const auto& [scene, indices] : scenes) {
    rows.push_back({scene + " (" + std::to_string(indices.size()) + ")"});
    for (const Rival& rival : rivals) {
      std::vector<double> seconds;
      std::size_t solved = 0;
      for (const std::size_t index : indices) {
        seconds.push_back(rival.attempts[index].seconds);
        if (!rival.attempts[index].path.empty()) ++solved;
      }
      rows.back().push_back(std::to_string(solved) + ", " + fixed(1e3 * quantile(seconds, 0.5), 1));
    }
  }
  bench::print_table("By scene", rows);
}

bench::Figures rrt_table(bool quick) {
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
  const double seconds = bench::seconds_of([&] {
    for (Rival& rival : rivals) {
      for (const testing::PandaProblem& each : problems) {
        const auto began = std::chrono::steady_clock::now();
        Path path = rival.plan(each.problem);
        const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - began;
        rival.attempts.push_back({std::move(path), elapsed.count()});
      }
    }
  });
  std::vector<bench::Row> rows = {{"Planner", "Solved", "Median ms", "95th percentile", "Length",
                                   "After shortcuts", "Deepest overlap, mm"}};
  for (const Rival& rival : rivals) rows.push_back(rival_row(rival, rivals, problems));
  bench::print_table("Beside RRTConnect, real threads", rows);
  print_scenes(rivals, problems);
  return {{"seconds", seconds}};
}

}  // namespace

void register_rrt_table(bool quick) {
  bench::add_case("rrt_connect", [quick] { return rrt_table(quick); });
}

}  // namespace arm_bench
