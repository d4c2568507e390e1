// What an EdgeCache costs in time and memory, on edges that cost nothing.
#include <array>
#include <cstdlib>
#include <random>
#include <unordered_map>
#include <utility>

#include <gepase/gepase.hpp>

#include "benchmarks/common/heap_meter.hpp"
#include "benchmarks/common/lazy_astar.hpp"
#include "benchmarks/common/race.hpp"
#include "benchmarks/grid/detour.hpp"
#include "benchmarks/grid/tables.hpp"

namespace bench {
namespace {

using GridCache = gepase::EdgeCache<grid::Environment>;

constexpr std::array cached_algorithms = {gepase::Algorithm::gepase,
                                          gepase::Algorithm::speculative};

/// A predicate for `forget_if`: the edges that leave a square.
auto within(int cells, grid::Cell centre) {
  return [=](grid::Cell from, grid::Environment::Action /*action*/) {
    return std::abs(from.x - centre.x) <= cells && std::abs(from.y - centre.y) <= cells;
  };
}

Figures fill_and_forget(double edges) {
  const grid::Problem problem = detour_problem(edges / 8);
  const grid::Environment env = problem.environment({});
  const HeapMeter heap;
  GridCache cache;
  const auto plan = [&] {
    std::ignore = gepase::Planner<grid::Environment>({.threads = 1}, cache)
                      .plan(env, problem.start, {.timeout = long_timeout});
  };
  Figures figures;
  figures["plain"] = seconds_of([&] {
    std::ignore = gepase::Planner<grid::Environment>({.threads = 1})
                      .plan(env, problem.start, {.timeout = long_timeout});
  });
  figures["seconds"] = seconds_of(plan);
  figures["bytes"] = heap.bytes();
  figures["again"] = seconds_of(plan);
  figures["edges"] = static_cast<double>(cache.size());
  const int side = problem.world->width();
  const auto forget = [&](const std::string& key, int cells) {
    std::size_t gone = 0;
    figures[key] = seconds_of([&] { gone = cache.forget_if(within(cells, {side / 2, side / 2})); });
    figures[key + ".edges"] = static_cast<double>(gone);
  };
  forget("few", 5);
  forget("half", side * 7 / 20);
  return figures;
}

/// What a lazy A* would have in place of a cache.
struct TabledGrid : grid::Environment {
  struct EdgeHash {
    std::size_t operator()(const std::pair<State, Action>& edge) const {
      return 8 * Hash{}(edge.first) + edge.second;
    }
  };
  mutable std::unordered_map<std::pair<State, Action>, std::optional<gepase::Successor<State>>,
                             EdgeHash>
      outcomes{};

  [[nodiscard]] auto evaluate(State from, Action action) const {
    const auto [known, is_new] = outcomes.try_emplace({from, action});
    if (is_new) known->second = Environment::evaluate(from, action);
    return known->second;
  }
};

/// Each run but the first, which never counts, has every outcome that it needs.
Figures race_warm(double states) {
  const grid::Problem problem = detour_problem(states);
  const grid::Environment env = problem.environment({.predict = true});
  const TabledGrid tabled{env};
  GridCache cache;
  gepase::Planner<grid::Environment> planner({gepase::Algorithm::speculative, 1}, cache);
  const auto cached = [&] {
    return Figures{
        {"cost", planner.plan(env, problem.start, {.timeout = long_timeout}).path->cost}};
  };
  const auto lazy = [&] {
    const auto heuristic = [&env](grid::Cell cell) { return env.heuristic(cell); };
    return Figures{{"cost", LazyAstar(tabled, 1).plan(problem.start, heuristic).path->cost}};
  };
  return race({{"cached", cached}, {"lazy", lazy}}, 9, Heap::warm);
}

constexpr std::array warm_sizes = {1e3, 1e5};

/// Short trips all over a large map, each after a `forget_if`, so that the cache is always full of
/// edges that it must drop.
Figures roam(gepase::Algorithm algorithm, int queries) {
  const grid::Problem problem = detour_problem(1e6);
  const auto span = static_cast<unsigned>(problem.world->width() - 40);
  std::mt19937 random(1);
  Figures figures = {{"seconds", 0}, {"early", 0}, {"late", 0}, {"edges", 0}};
  double& seconds = figures["seconds"];
  double& early = figures["early"];
  double& late = figures["late"];
  const HeapMeter heap;
  GridCache cache(10'000);
  gepase::Planner<grid::Environment> planner({.algorithm = algorithm, .threads = 8}, cache);
  for (int query = 1; query <= queries; ++query) {
    const grid::Cell start{static_cast<int>(random() % span) + 5,
                           static_cast<int>(random() % span) + 5};
    const grid::Environment env(*problem.world, {.predict = true}, {start.x + 12, start.y + 7});
    cache.forget_if(within(50, start));
    // The goal may be in a wall.
    seconds += planner.plan(env, start, {.timeout = long_timeout, .max_expansions = 100})
                   .stats.elapsed.count() /
               queries;
    if (query <= queries / 10) early = std::max(early, heap.bytes());
    if (query > queries - queries / 10) late = std::max(late, heap.bytes());
  }
  figures["edges"] = static_cast<double>(cache.size());
  return figures;
}

std::string roam_name(gepase::Algorithm algorithm) {
  return "cache/queries/" + to_string(algorithm);
}
int roam_count(const Settings& settings) { return settings.quick ? 100 : 10'000; }

}  // namespace

void add_cache_cases(const Settings& settings) {
  add_case("cache/fill", [settings] { return fill_and_forget(settings.quick ? 1e4 : 1e6); });
  for (const double states : warm_sizes) {
    add_case("cache/warm/" + fixed(states),
             [=] { return race_warm(settings.quick ? 1e3 : states); });
  }
  for (const gepase::Algorithm algorithm : cached_algorithms) {
    add_case(roam_name(algorithm), [=] { return roam(algorithm, roam_count(settings)); });
  }
}

void print_cache_tables(const Settings& settings) {
  const auto of = [](const char* key) { return figure("cache/fill", key); };
  print_table(
      "An EdgeCache of " + fixed(of("edges")) + " free edges, eight to an 8-byte State",
      {{"What", "Figure"},
       {"Bytes an edge, states included", fixed(of("bytes") / of("edges"), 1)},
       {"The query without a cache, ms", fixed(1e3 * of("plain"), 1)},
       {"The query that fills it, ms", fixed(1e3 * of("seconds"), 1)},
       {"The same query again, ms", fixed(1e3 * of("again"), 1)},
       {"forget_if of " + fixed(of("few.edges")) + " edges, ms", fixed(1e3 * of("few"), 1)},
       {"forget_if of " + fixed(of("half.edges")) + " edges, ms", fixed(1e3 * of("half"), 1)}});

  std::vector<Row> rows = {{"States", "ms", "Over a lazy A* with a table of outcomes"}};
  for (const double states : warm_sizes) {
    const std::string name = "cache/warm/" + fixed(states);
    rows.push_back({fixed(states), fixed(1e3 * figure(name, "cached.seconds"), 2),
                    fixed(figure(name, "cached.seconds") / figure(name, "lazy.seconds"), 2)});
  }
  print_table("A speculative query that the cache answers whole", rows);

  rows = {{"Search", "Edges at the end", "Most kB, first tenth", "Last tenth"}};
  for (const gepase::Algorithm algorithm : cached_algorithms) {
    const std::string name = roam_name(algorithm);
    rows.push_back({to_string(algorithm), fixed(figure(name, "edges")),
                    fixed(figure(name, "early") / 1e3), fixed(figure(name, "late") / 1e3)});
  }
  print_table("Heap held between " + fixed(roam_count(settings)) +
                  " queries on 8 threads, with a cache of at most 10000 edges",
              rows);
}

}  // namespace bench
