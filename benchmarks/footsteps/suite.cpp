// The footsteps, with their real edges, beside weighted A* and lazy weighted A*.
#include "benchmarks/common/suite.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "benchmarks/common/lazy_astar.hpp"
#include "benchmarks/common/race.hpp"
#include "benchmarks/common/replay.hpp"
#include "benchmarks/footsteps/tables.hpp"
#include "common/edge_delay.hpp"

namespace bench {
namespace {

using footsteps::Foot;
using footsteps::Walker;
using gepase::Algorithm;

struct Guided : footsteps::GuidedWalker {
  double scale = 1;

  [[nodiscard]] double guide_heuristic(const Foot& foot) const {
    return scale * GuidedWalker::guide_heuristic(foot);
  }
};

/// Its guide takes as long as a small network: 200 µs for a call, and 50 µs for each state.
struct Networked : Walker {
  const Guided* guided;

  void guide_heuristic_batch(std::span<const Foot> feet, std::span<double> guides) const {
    example::compute_for(std::chrono::microseconds(200 + 50 * feet.size()));
    std::ranges::transform(feet, guides.begin(),
                           [this](const Foot& foot) { return guided->guide_heuristic(foot); });
  }
};

/// Plans on one terrain, at one weight.
using Plan = std::function<Figures(const Guided&, double)>;

struct Entrant {
  std::string name;
  Plan plan;
};

/// A table. Its first entrant is what the others' speed is set against.
struct Contest {
  std::string name;
  std::string title;
  std::vector<Entrant> entrants;
  double weight = footstep_weight;
  unsigned terrains = 20;
  double sample = 0.01;
  std::size_t repeats = 5;
  bool is_in_readme = false;
};

/// `search()` alone is timed. `promise` is the bound of a search that gives no lower bound.
template <class Search>
Figures measure(const Walker& env, double promise, Search search) {
  decltype(search()) result;
  const double seconds = seconds_of([&] { result = search(); });
  const double cost = replayed_cost(env, env.start(), result, "the footsteps");
  return {{"time", seconds},
          {"evaluations", static_cast<double>(result.stats.evaluations)},
          {"cost", cost},
          {"bound", result.lower_bound > 0 ? result.bound : promise}};
}

/// The planner is kept from query to query, as a program would keep it.
template <class Env, class MakeEnv>
Plan planned(Algorithm algorithm, std::size_t threads, MakeEnv make_env) {
  const auto planner = std::make_shared<std::optional<gepase::Planner<Env>>>();
  return [=](const Guided& guided, double weight) {
    if (!*planner) planner->emplace(gepase::Options{algorithm, threads, weight});
    const Env env = make_env(guided);
    return measure(env, weight, [&] {
      return planner->value().plan(env, env.start(), {.timeout = long_timeout});
    });
  };
}

Plan unguided(Algorithm algorithm, std::size_t threads) {
  return planned<Walker>(algorithm, threads, [](const Walker& env) { return env; });
}

Plan guided(Algorithm algorithm, std::size_t threads, double scale = 1) {
  return planned<Guided>(algorithm, threads, [scale](Guided env) {
    env.scale = scale;
    return env;
  });
}

Plan lazy(bool by_guide) {
  return [by_guide](const Guided& env, double weight) {
    const auto estimate = [&](const Foot& foot) {
      return by_guide ? env.guide_heuristic(foot) : env.heuristic(foot);
    };
    return measure(env, by_guide ? std::nan("") : weight,
                   [&] { return LazyAstar<Walker>(env, weight).plan(env.start(), estimate); });
  };
}

Networked networked(const Guided& env) { return {{static_cast<const Walker&>(env)}, &env}; }

Figures lazy_on_network(const Guided& env, double weight) {
  const auto estimate = [network = networked(env)](auto feet, auto guides) {
    network.guide_heuristic_batch(feet, guides);
  };
  return measure(env, std::nan(""), [&] {
    return LazyAstar<Walker>(env, weight).plan_in_batches(env.start(), estimate);
  });
}

std::vector<Contest> contests() {
  constexpr Algorithm ours = Algorithm::speculative;
  const auto on_the_guide = [] {
    return std::vector<Entrant>{{"lazy wA* on the guide", lazy(true)},
                                {"speculative, 1 thread", guided(ours, 1)},
                                {"speculative, 2 threads", guided(ours, 2)}};
  };
  const auto on_the_heuristic = [] {
    return std::vector<Entrant>{{"lazy wA*", lazy(false)},
                                {"speculative, 1 thread", unguided(ours, 1)},
                                {"speculative, 2 threads", unguided(ours, 2)}};
  };
  std::vector<Contest> all = {
      {.name = "guide",
       .title = "With the guide",
       .entrants = on_the_guide(),
       .is_in_readme = true},
      {.name = "guide/1.5",
       .title = "With the guide",
       .entrants = on_the_guide(),
       .weight = 1.5,
       .repeats = 1,
       .is_in_readme = true},
      {.name = "heuristic",
       .title = "With the heuristic alone",
       .entrants = on_the_heuristic(),
       .repeats = 1,
       .is_in_readme = true},
      {.name = "heuristic/1.5",
       .title = "With the heuristic alone",
       .entrants = on_the_heuristic(),
       .weight = 1.5,
       .repeats = 1,
       .is_in_readme = true},
      {.name = "paper",
       .title = "The paper's algorithms",
       .entrants = {{"wA* with predict", unguided(Algorithm::wastar, 1)},
                    {"gepase, 2 threads", unguided(Algorithm::gepase, 2)},
                    {"gepase with the guide, 2 threads", guided(Algorithm::gepase, 2)}},
       .repeats = 1},
      {.name = "fine",
       .title = "With the guide, and checks every 4 mm",
       .entrants = on_the_guide(),
       .sample = 0.004,
       .repeats = 3},
      {.name = "network",
       .title = "With a guide that takes 200 µs for a call and 50 µs for each state",
       .entrants = {{"lazy wA* on the guide", lazy_on_network},
                    {"speculative, 1 thread", planned<Networked>(ours, 1, networked)}},
       .repeats = 1}};
  for (const double weight : {2.0, 1.5, 1.4}) {
    all.push_back({.name = "scales/" + fixed(weight, 1),
                   .title = "The guide in other scales, on the first ten terrains",
                   .entrants = {{"as it is", guided(ours, 1)},
                                {"halved", guided(ours, 1, 0.5)},
                                {"doubled", guided(ours, 1, 2)}},
                   .weight = weight,
                   .terrains = 10,
                   .repeats = 1});
  }
  return all;
}

Figures hold(const Contest& contest, const Settings& settings) {
  example::compute_for({});  // Calibrates.
  return mean_over_walks(settings, contest.terrains, contest.sample, [&](const Walk& walk) {
    const Guided env{walk.env};
    std::map<std::string, Run> runs;
    for (const Entrant& entrant : contest.entrants) {
      runs[entrant.name] = [&] { return entrant.plan(env, settings.quick ? 3 : contest.weight); };
    }
    return race(runs, settings.quick ? 1 : contest.repeats, Heap::cold);
  });
}

void print(const Contest& contest) {
  const auto of = [&](const Entrant& entrant, const char* key) {
    return figure("footsteps/" + contest.name, entrant.name + "." + key);
  };
  std::vector<Row> rows = {{"Search", "ms", "Speed-up", "Evaluations", "Cost", "Proven bound"}};
  for (const Entrant& entrant : contest.entrants) {
    rows.push_back({entrant.name, fixed(1e3 * of(entrant, "time"), 1),
                    fixed(of(contest.entrants.front(), "time") / of(entrant, "time"), 2),
                    fixed(of(entrant, "evaluations")), fixed(of(entrant, "cost"), 2),
                    fixed(of(entrant, "bound"), 2)});
  }
  print_table("Footsteps, w = " + fixed(contest.weight, 1) + ". " + contest.title, rows);
}

}  // namespace

int with_suite(const RunSuite& run) {
  const std::vector<Contest> all = contests();
  const auto add_cases = [&](const Settings& settings) {
    for (const Contest& contest : all) {
      if (settings.readme && !contest.is_in_readme) continue;
      add_case("footsteps/" + contest.name,
               [&contest, settings] { return hold(contest, settings); });
    }
    add_core_cases(settings);
    add_device_cases(settings);
    if (!settings.readme) add_anytime_case(settings);
  };
  const auto print_tables = [&](const Settings& settings) {
    std::ranges::for_each(all, print);
    print_core_table();
    print_device_tables(settings);
    print_anytime_table();
  };
  return run({add_cases, print_tables});
}

}  // namespace bench
