#include <array>
#include <cmath>
#include <cstdio>
#include <functional>
#include <map>
#include <memory>
#include <set>
#include <stdexcept>
#include <string>

#include "arm/motion_planner.hpp"
#include "benchmarks/arm/problem_sets.hpp"
#include "benchmarks/arm/rrt_connect.hpp"
#include "benchmarks/arm/tables.hpp"
#include "benchmarks/common/race.hpp"
#include "tests/arm/recheck.hpp"

namespace arm_bench {
namespace {

using bench::fixed;
using Path = std::vector<arm::Joints>;

struct Attempt {
  Path path;
  std::optional<arm::Strategy> needed = std::nullopt;
  double seconds = 0;  ///< Endless for a failure.
};

struct Rival {
  std::string name;
  std::function<Attempt(const arm::Problem&)> plan;
  std::size_t every = 1;
  std::map<std::size_t, Attempt> attempts{};  ///< By problem.
};

Rival trees(const std::string& name, gepase::Algorithm algorithm, std::size_t threads,
            const arm::PlanSettings& settings, std::size_t every = 1) {
  gepase::Options options = arm::default_options();
  options.algorithm = algorithm;
  options.threads = threads;
  const auto planner = std::make_shared<arm::MotionPlanner>(options);
  const auto plan = [planner, settings](const arm::Problem& problem) {
    arm::Plan found = planner->plan(problem, settings);
    return Attempt{std::move(found.path), found.needed};
  };
  return {name, plan, every};
}

Rival rrt(const std::string& name, const RrtSettings& settings, std::size_t every = 1) {
  const auto plan = [settings](const arm::Problem& problem) {
    return Attempt{rrt_connect(problem, settings)};
  };
  return {name, plan, every};
}

/// All take each problem in turn, so that a change in the machine's speed meets them alike.
void attempt_all(std::vector<Rival>& rivals, const Problems& problems) {
  for (std::size_t index = 0; index < problems.size(); ++index) {
    for (Rival& rival : rivals) {
      if (index % rival.every != 0) continue;
      Attempt& attempt = rival.attempts[index];
      const double seconds =
          bench::seconds_of([&] { attempt = rival.plan(problems[index].problem); });
      attempt.seconds = seconds;
      if (attempt.path.empty()) attempt.seconds = endless;
    }
  }
}

/// Solved, median and 95th percentile, over the problems of one scene or of all.
bench::Row summary(const Rival& rival, const Problems& problems, const std::string& scene = "") {
  std::vector<double> ms;
  for (const auto& [index, attempt] : rival.attempts) {
    if (scene.empty() || problems[index].scene == scene) ms.push_back(1e3 * attempt.seconds);
  }
  const auto solved = std::count_if(ms.begin(), ms.end(), [](double x) { return x < endless; });
  return {std::to_string(solved) + " of " + std::to_string(ms.size()), fixed(quantile(ms, 0.5), 2),
          fixed(quantile(ms, 0.95), 1)};
}

/// Throws unless every path is free in the eyes of a second checker.
void recheck_all(const std::vector<Rival>& rivals, const Problems& problems) {
  double deepest = 0;
  std::size_t paths = 0;
  for (std::size_t index = 0; index < problems.size(); ++index) {
    std::set<Path> seen = {Path()};
    for (const Rival& rival : rivals) {
      const auto attempt = rival.attempts.find(index);
      if (attempt == rival.attempts.end() || !seen.insert(attempt->second.path).second) continue;
      deepest = std::max(deepest,
                         recheck::deepest_overlap(problems[index].problem, attempt->second.path));
      ++paths;
    }
  }
  std::printf("\nThe deepest overlap on %zu different paths is %.3f mm.\n", paths, 1e3 * deepest);
  if (deepest > 0.001) throw std::runtime_error("the second checker finds a path in collision");
}

void print_rivals(const std::string& title, const std::vector<Rival>& rivals,
                  const Problems& problems) {
  std::vector<bench::Row> rows = {{"Planner", "Solved", "Median ms", "95th percentile", "Length"}};
  for (const Rival& rival : rivals) {
    std::vector<double> lengths;
    for (const auto& [index, attempt] : rival.attempts) {
      if (attempt.path.empty()) continue;
      lengths.push_back(arm::path_length(problems[index].problem.arm, attempt.path));
    }
    bench::Row& row = rows.emplace_back(summary(rival, problems));
    row.insert(row.begin(), rival.name);
    row.push_back(fixed(quantile(lengths, 0.5), 2));
  }
  bench::print_table(title, rows);
}

void print_scenes(const Rival& ours, const Rival& theirs, const Problems& problems) {
  std::set<std::string> scenes;
  for (const testing::SceneProblem& each : problems) scenes.insert(each.scene);
  std::vector<bench::Row> rows = {
      {"Scene", ours.name, "Median ms", "95th", theirs.name, "Median ms", "95th"}};
  for (const std::string& scene : scenes) {
    bench::Row& row = rows.emplace_back(1, scene);
    for (const Rival* rival : {&ours, &theirs}) {
      for (const std::string& cell : summary(*rival, problems, scene)) row.push_back(cell);
    }
  }
  bench::print_table("By scene", rows);
}

void print_strategies(const Rival& rival) {
  std::array<std::size_t, 3> wins{};
  for (const auto& [index, attempt] : rival.attempts) {
    if (attempt.needed) ++wins.at(static_cast<std::size_t>(*attempt.needed));
  }
  bench::Row row;
  for (const std::size_t count : wins) {
    row.push_back(fixed(percent(count, wins[0] + wins[1] + wins[2])) + "%");
  }
  bench::print_table("The last strategy that a path needed", {{"Line", "Approach", "Detour"}, row});
}

void print_second_thread(const Rival& two, const Rival& one) {
  std::vector<bench::Row> rows = {{"One thread takes", "Problems", "Median speed-up"}};
  for (const double least : {0, 5, 20, 50}) {
    std::vector<double> ratios;
    for (const auto& [index, alone] : one.attempts) {
      if (1e3 * alone.seconds <= least || alone.path.empty()) continue;
      const Attempt& helped = two.attempts.at(index);
      if (!helped.path.empty() && helped.path != alone.path) {
        throw std::runtime_error("a second thread changes a speculative search's path");
      }
      ratios.push_back(alone.seconds / helped.seconds);
    }
    rows.push_back({"over " + fixed(least) + " ms", std::to_string(ratios.size()),
                    fixed(quantile(ratios, 0.5), 2)});
  }
  bench::print_table("The second thread, which changes no path", rows);
}

void compare(const ProblemSet& set, bool quick) {
  using enum gepase::Algorithm;
  const Problems problems = valid_problems(set, Part::even, quick ? 120 : 1);
  const double timeout = time_limit(quick);
  std::vector<Rival> rivals = {
      trees("speculative, 2 threads", speculative, 2, {.timeout = timeout}),
      trees("speculative, 1 thread", speculative, 1, {.timeout = timeout}),
      trees("gepase, 2 threads", gepase::Algorithm::gepase, 2, {.timeout = timeout})};
  if (const auto range = set.rrt_range) {
    rivals.push_back(rrt("RRTConnect, 2 side by side", {*range, true, timeout}, set.rrt_every));
    rivals.push_back(rrt("RRTConnect, 1 thread", {*range, false, timeout}, set.rrt_every));
  } else {
    rivals.push_back(trees("speculative, 2 threads, all joints at once", speculative, 2,
                           {.by_branch = false, .timeout = timeout}, 5));
  }
  attempt_all(rivals, problems);
  print_rivals(set.title, rivals, problems);
  print_scenes(rivals[0], rivals[3], problems);
  print_strategies(rivals[0]);
  print_second_thread(rivals[0], rivals[1]);
  std::fflush(stdout);
  recheck_all(rivals, problems);
}

/// On each problem, RRTConnect and its simplifier get the time that the shortened plan took on one
/// thread.
void compare_lengths(const ProblemSet& set, bool quick, Part part) {
  const Problems problems = valid_problems(set, part, quick ? 240 : set.rrt_every);
  const double timeout = time_limit(quick);
  const auto ours = [timeout](const char* name, std::size_t threads, bool shorten) {
    return trees(name, gepase::Algorithm::speculative, threads,
                 {.timeout = timeout, .shorten = shorten});
  };
  std::vector<Rival> rivals = {ours("Not shortened, 1 thread", 1, false),
                               ours("Shortened, 1 thread", 1, true),
                               ours("Shortened, 2 threads", 2, true)};
  const auto add_rrt = [&](const char* name, Simplifier simplifier) {
    const auto plan = [&rivals, range = set.rrt_range.value(), timeout,
                       simplifier](const arm::Problem& problem) {
      const double seconds = std::min(rivals[1].attempts.rbegin()->second.seconds, timeout);
      return Attempt{rrt_connect(problem, {range, false, timeout, simplifier, seconds})};
    };
    rivals.push_back({name, plan});
  };
  add_rrt("RRTConnect, simplify", Simplifier::whole);
  add_rrt("RRTConnect, shortcuts only", Simplifier::shortcuts);
  attempt_all(rivals, problems);
  print_rivals("Lengths: " + set.title, rivals, problems);
  std::fflush(stdout);
  for (const auto& [index, alone] : rivals[1].attempts) {
    const Attempt& helped = rivals[2].attempts.at(index);
    if (std::max(alone.seconds, helped.seconds) < timeout && alone.path != helped.path) {
      throw std::runtime_error("a second thread changes a shortened path");
    }
  }
  // The others' paths are checked by `compare`, or are not ours to answer for.
  recheck_all({rivals[1]}, problems);
}

void choose_range(const ProblemSet& set, bool quick) {
  const Problems problems = valid_problems(set, Part::odd, quick ? 240 : 5 * set.rrt_every);
  std::vector<Rival> rivals;
  for (const double range : {0.25, 0.5, 1.0, 2.0}) {
    rivals.push_back(rrt(fixed(range, 2), {range, false, time_limit(quick) / 2}));
  }
  attempt_all(rivals, problems);
  print_rivals("RRTConnect by its range: " + set.title, rivals, problems);
}

}  // namespace

void register_robot_tables(bool quick) {
  seed_ompl(1);
  const std::vector<ProblemSet> sets = problem_sets();
  for (const ProblemSet& set : sets) {
    const auto add = [&](const std::string& name, void (*table)(const ProblemSet&, bool)) {
      bench::add_case(name + set.name, [set, quick, table] {
        return bench::Figures{{"seconds", bench::seconds_of([&] { table(set, quick); })}};
      });
    };
    add("robots/", compare);
    // To unpack a set takes longer than all the rest of a quick run.
    if (!set.rrt_range || (quick && &set != &sets.front())) continue;
    add("lengths/",
        [](const ProblemSet& each, bool is_quick) { compare_lengths(each, is_quick, Part::even); });
    if (!quick)
      add("odd_lengths/",
          [](const ProblemSet& each, bool) { compare_lengths(each, false, Part::odd); });
    add("rrt_range/", choose_range);
  }
}

}  // namespace arm_bench
