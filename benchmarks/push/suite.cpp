// Pushing with real simulations, beside weighted A* and a lazy weighted A* that believes the model.
#include "benchmarks/common/suite.hpp"

#include <array>
#include <cmath>
#include <map>
#include <stdexcept>
#include <string>
#include <vector>

#include <gepase/gepase.hpp>

#include "benchmarks/common/lazy_astar.hpp"
#include "benchmarks/common/race.hpp"
#include "benchmarks/common/replay.hpp"
#include "push/environment.hpp"

namespace bench {
namespace {

using gepase::Algorithm;

constexpr double weight = 2;

/// Counts the pushes, for a search that does not.
struct Counted : push::GuidedEnvironment {
  std::size_t* pushes;

  [[nodiscard]] auto evaluate(const State& at, Action move) const {
    *pushes += is_expensive(move) ? 1U : 0U;
    return GuidedEnvironment::evaluate(at, move);
  }
};

/// For a weighted A* that follows the guide, and proves nothing.
struct OnGuide : push::Environment {
  static constexpr bool heuristic_is_consistent = false;
  const push::GuidedEnvironment* guided;

  [[nodiscard]] double heuristic(const State& at) const { return guided->guide_heuristic(at); }
};

const push::Placement start = push::Placement::nearest({{0.2, 0.2}});

template <class Env, class Search>
Figures measure(const Env& env, Search search) {
  gepase::Result<Env> result;
  const double seconds = seconds_of([&] { result = search(); });
  if (result.stats.inconsistent_edges > 0)
    throw std::runtime_error("the heuristic is inconsistent");
  const double cost = replayed_cost(env, start, result, "the table");
  const gepase::Stats& stats = result.stats;
  const auto proof = static_cast<double>(stats.evaluations - stats.guided_evaluations);
  return {{"time", seconds},
          {"simulations", static_cast<double>(result.stats.expensive_evaluations)},
          {"proof", stats.guided_evaluations > 0 ? proof : std::nan("")},
          {"cost", cost},
          {"bound", std::isinf(result.bound) ? std::nan("") : result.bound}};
}

template <class Env>
Run planned(const Env& env, Algorithm algorithm, std::size_t threads) {
  return [&env, options = gepase::Options{algorithm, threads, weight}] {
    gepase::Planner<Env> planner(options);
    return measure(env, [&] { return planner.plan(env, start, {.timeout = long_timeout}); });
  };
}

Run lazy(const push::GuidedEnvironment& env, bool by_guide) {
  return [&env, by_guide] {
    std::size_t pushes = 0;
    const Counted counted{env, &pushes};
    const auto estimate = [&](const push::Placement& at) {
      return by_guide ? env.guide_heuristic(at) : env.heuristic(at);
    };
    return measure(counted, [&] {
      auto result = LazyAstar(counted, weight).plan(start, estimate);
      result.stats.expensive_evaluations = pushes;
      return result;
    });
  };
}

constexpr std::array entrants = {"wA*", "lazy wA* that believes the model", "speculative, 1 thread",
                                 "speculative, 2 threads"};

/// Each table has one target, beyond one wall or beyond both.
Figures hold(bool by_guide, const Settings& settings) {
  const unsigned first = settings.tuning ? 101 : 1;
  const unsigned count = settings.quick ? 1 : 20;
  Figures means;
  for (unsigned seed = first; seed < first + count; ++seed) {
    const push::Simulator simulator{push::Table(seed)};
    const double x = settings.quick ? 0.24 : seed % 2 == 0 ? 0.64 : 1.02;
    const push::GuidedEnvironment guided(simulator, {x, seed / 2 % 2 == 0 ? 0.62 : 0.2});
    const auto contenders = [&](const auto& env, const auto& plain) {
      return std::map<std::string, Run>{{entrants[0], planned(plain, Algorithm::wastar, 1)},
                                        {entrants[1], lazy(guided, by_guide)},
                                        {entrants[2], planned(env, Algorithm::speculative, 1)},
                                        {entrants[3], planned(env, Algorithm::speculative, 2)}};
    };
    const push::Environment& unguided = guided;
    const OnGuide on_guide{unguided, &guided};
    const std::size_t repeats = by_guide && !settings.quick ? 3 : 1;
    for (const auto& [key, value] :
         race(by_guide ? contenders(guided, on_guide) : contenders(unguided, unguided), repeats,
              Heap::cold)) {
      means[key] += value / count;
    }
  }
  return means;
}

void print(const std::string& name, const std::string& title) {
  std::vector<Row> rows = {
      {"Search", "ms", "Simulations", "Over wA*'s", "Edges of the proof", "Cost", "Proven bound"}};
  for (const std::string entrant : entrants) {
    const auto of = [&](const char* key) { return figure(name, entrant + "." + key); };
    rows.push_back({entrant, fixed(1e3 * of("time"), 1), fixed(of("simulations"), 1),
                    fixed(of("simulations") / figure(name, "wA*.simulations"), 2),
                    fixed(of("proof")), fixed(of("cost"), 2), fixed(of("bound"), 2)});
  }
  print_table("Pushing, w = " + fixed(weight) + ". " + title, rows);
}

}  // namespace

int with_suite(const RunSuite& run) {
  const auto add_cases = [](const Settings& settings) {
    add_case("push/guide", [settings] { return hold(true, settings); });
    if (!settings.readme) add_case("push/heuristic", [settings] { return hold(false, settings); });
  };
  const auto print_tables = [](const Settings& /*settings*/) {
    print("push/guide", "With the guide");
    print("push/heuristic", "With the heuristic alone");
  };
  return run({add_cases, print_tables});
}

}  // namespace bench
