// The guided footsteps on modelled cores, beside lazy weighted A* on the guide.
#include <array>
#include <map>
#include <string>

#include "benchmarks/common/lazy_astar.hpp"
#include "benchmarks/common/modelled_cores.hpp"
#include "benchmarks/common/replay.hpp"
#include "benchmarks/footsteps/tables.hpp"

namespace bench {
namespace {

constexpr std::array<std::size_t, 6> core_counts = {1, 2, 4, 8, 16, 64};
constexpr std::array slowdowns = {1.0, 10.0};

std::string cores_case(double slowdown) { return "footsteps/cores/slowdown:" + fixed(slowdown); }

/// Adds up the time of its edges.
struct TimedWalker : footsteps::Walker {
  double* seconds;

  [[nodiscard]] auto evaluate(const State& from, const Action& step) const {
    std::optional<gepase::Successor<State>> outcome;
    *seconds += seconds_of([&] { outcome = Walker::evaluate(from, step); });
    return outcome;
  }
};

Figures lazy_on_one_core(const footsteps::GuidedWalker& env, double slowdown) {
  double in_edges = 0;
  const TimedWalker timed{env, &in_edges};
  const double seconds = seconds_of([&] {
    LazyAstar(timed, footstep_weight).plan(env.start(), [&](const footsteps::Foot& foot) {
      return env.guide_heuristic(foot);
    });
  });
  return {{"time", seconds + (slowdown - 1) * in_edges}};
}

Figures race_on_cores(const Settings& settings, double slowdown) {
  gepase::Planner<footsteps::GuidedWalker> planner(
      {.algorithm = gepase::Algorithm::speculative, .threads = 1, .weight = footstep_weight});
  return mean_over_walks(settings, 20, 0.01, [&](const Walk& walk) {
    const footsteps::GuidedWalker& env = walk.env;
    std::map<std::string, Run> runs = {{"lazy", [&] { return lazy_on_one_core(env, slowdown); }}};
    for (const std::size_t cores : core_counts) {
      runs[std::to_string(cores)] = [&, cores] {
        auto search = planner.search(env, env.start());
        const double seconds = seconds_on_cores(env, search, cores, slowdown);
        const auto result = search.result();
        replayed_cost(env, env.start(), result, "the footsteps");
        return Figures{{"time", seconds},
                       {"evaluations", static_cast<double>(result.stats.evaluations)}};
      };
    }
    return race(runs, settings.quick ? 1 : 3, Heap::warm);
  });
}

}  // namespace

void add_core_cases(const Settings& settings) {
  for (const double slowdown : slowdowns) {
    add_case(cores_case(slowdown), [=] { return race_on_cores(settings, slowdown); });
  }
}

void print_core_table() {
  std::vector<Row> rows = {{"Each edge's time"}};
  for (const std::size_t cores : core_counts) rows[0].push_back(std::to_string(cores));
  for (const double slowdown : slowdowns) {
    const auto of = [&](const std::string& key) { return figure(cores_case(slowdown), key); };
    Row& row = rows.emplace_back(Row{"× " + fixed(slowdown)});
    for (const std::size_t cores : core_counts) {
      const std::string name = std::to_string(cores);
      row.push_back(fixed(of("lazy.time") / of(name + ".time"), 2));
      if (row.back() != "-") row.back() += " (" + fixed(of(name + ".evaluations")) + ")";
    }
  }
  print_table("A model of many cores: speed over lazy wA* on the guide (and evaluations)", rows);
}

}  // namespace bench
