#include <algorithm>
#include <array>
#include <cmath>
#include <random>

#include <gepase/gepase.hpp>

#include "benchmarks/common/heap_meter.hpp"
#include "benchmarks/common/race.hpp"
#include "benchmarks/common/textbook_astar.hpp"
#include "benchmarks/grid/boost_astar.hpp"
#include "benchmarks/grid/tables.hpp"
#include "grid/problem.hpp"

namespace bench {
namespace {

/// A square map with a tenth of its cells blocked at random, whose goal lies at the end of a
/// corridor that opens only in the far corner. A* must visit nearly all of its `states`.
grid::Problem detour_problem(double states) {
  const int side = static_cast<int>(std::sqrt(states / 0.9)) + 2;
  grid::Map map{"detour", side, side, {}, std::nullopt};
  std::mt19937 random(1);
  for (int y = 0; y < side; ++y) {
    for (int x = 0; x < side; ++x) {
      // The corridor runs along the top and down the right side.
      const int from_border = std::min(y, side - 1 - x);
      const bool clear = from_border == 0 || y >= side - 2 || (x < 4 && y > 1 && y < 6);
      const bool wall = !clear && (from_border == 1 || random() % 10 == 0);
      map.cells.push_back(wall ? grid::Terrain::wall : grid::Terrain::land);
    }
  }
  return {std::make_shared<grid::World>(std::move(map), grid::WorldSettings{}), {0, 2}, {0, 0}, {}};
}

/// A tree in which only the edge to the goal, its last leaf, has a cost. So every state is
/// expanded, all of OPEN has one f, and up to three quarters of the states are in OPEN at once.
struct Plateau {
  using State = std::int64_t;
  using Action = int;
  State goal;

  [[nodiscard]] std::array<int, 4> actions(State /*state*/) const { return {1, 2, 3, 4}; }
  [[nodiscard]] bool is_expensive(int action) const { return action > 2; }
  [[nodiscard]] std::optional<gepase::Successor<State>> evaluate(State state, int action) const {
    const State child = 4 * state + action;
    if (child > goal) return std::nullopt;
    return gepase::Successor<State>{child, child == goal ? 1.0 : 0.0};
  }
  [[nodiscard]] double heuristic(State /*state*/) const { return 0; }
  [[nodiscard]] double pairwise_heuristic(State /*from*/, State /*to*/) const { return 0; }
  [[nodiscard]] bool is_goal(State state) const { return state == goal; }
};

template <class Env>
Run planner_run(const Env& env, typename Env::State start, std::size_t threads) {
  return [=] {
    const HeapMeter heap;
    const auto result = gepase::Planner<Env>({.threads = threads}).plan(env, start);
    return Figures{{"cost", result.path.value().cost},
                   {"states", static_cast<double>(result.stats.states)},
                   {"evaluations", static_cast<double>(result.stats.evaluations)},
                   {"allocations", heap.allocations()},
                   {"peak_bytes", heap.peak_bytes()}};
  };
}

Figures race_other_searches(double states) {
  const grid::Problem problem = detour_problem(states);
  const grid::Environment env = problem.environment({});
  const auto boost_astar = prepare_boost_astar(env, problem.start);
  const auto costing = [](double cost) { return Figures{{"cost", cost}}; };
  return race({{"textbook", [&] { return costing(textbook_astar(env, problem.start).value()); }},
               {"boost", [&] { return costing(boost_astar()); }},
               {"one", planner_run(env, problem.start, 1)},
               {"eight", planner_run(env, problem.start, 8)}},
              7, Heap::cold);
}

Figures race_sizes(double million) {
  const grid::Problem small = detour_problem(million);
  const grid::Problem large = detour_problem(10 * million);
  const auto plateau = [million](double millions) {
    return planner_run(Plateau{std::llround(millions * million)}, 0, 8);
  };
  return race({{"grid-small", planner_run(small.environment({}), small.start, 1)},
               {"grid-large", planner_run(large.environment({}), large.start, 1)},
               {"plateau-small", plateau(0.03)},
               {"plateau-medium", plateau(0.3)},
               {"plateau-large", plateau(3)}},
              3, Heap::cold);
}

Figures repeat_queries(int queries) {
  const grid::Problem problem = detour_problem(500);
  const grid::Environment env = problem.environment({});
  const HeapMeter heap;
  gepase::Planner<grid::Environment> planner({.threads = 8});
  double early_bytes = 0;
  double seconds = 0;
  for (int query = 1; query <= queries; ++query) {
    seconds += planner.plan(env, problem.start).stats.elapsed.count();
    if (query == queries / 10) early_bytes = heap.bytes();
  }
  const double late_bytes = heap.bytes();
  return {{"seconds", seconds / queries}, {"early_bytes", early_bytes}, {"late_bytes", late_bytes}};
}

double million(const Settings& settings) { return settings.quick ? 1e4 : 1e6; }
int query_count(const Settings& settings) { return settings.quick ? 100 : 10'000; }

}  // namespace

void add_overhead_cases(const Settings& settings) {
  add_case("free-edges/others", [settings] { return race_other_searches(million(settings)); });
  add_case("free-edges/sizes", [settings] { return race_sizes(million(settings)); });
  add_case("queries", [settings] { return repeat_queries(query_count(settings)); });
}

void print_overhead_tables(const Settings& settings) {
  std::vector<Row> rows = {{"Search", "ms", "Over the textbook's", "Cost"}};
  const auto add_search = [&rows](const std::string& label, const std::string& name) {
    const auto of = [](const std::string& key) { return figure("free-edges/others", key); };
    rows.push_back({label, fixed(1e3 * of(name + ".seconds")),
                    fixed(of(name + ".seconds") / of("textbook.seconds"), 2),
                    fixed(of(name + ".cost"), 2)});
  };
  add_search("Textbook A*", "textbook");
  add_search("Boost.Graph astar_search, graph prebuilt", "boost");
  add_search("gepase, 1 thread", "one");
  add_search("gepase, 8 threads", "eight");
  print_table("CPU-bound, free edges: about " + fixed(million(settings)) + " states at w = 1",
              rows);

  rows = {{"Graph, threads", "States", "ns a state", "Peak bytes a state",
           "Evaluations an allocation", "Cost"}};
  const auto add_size = [&rows](const std::string& label, const std::string& name) {
    const auto of = [&name](const char* key) {
      return figure("free-edges/sizes", name + '.' + key);
    };
    rows.push_back({label, fixed(of("states")), fixed(1e9 * of("seconds") / of("states")),
                    fixed(of("peak_bytes") / of("states")),
                    fixed(of("evaluations") / of("allocations")), fixed(of("cost"))});
  };
  for (const char* name : {"grid-small", "grid-large"}) add_size("Grid, 1", name);
  for (const char* name : {"plateau-small", "plateau-medium", "plateau-large"}) {
    add_size("Plateau, 8", name);
  }
  print_table("CPU-bound, free edges: growth with size, for an 8-byte State", rows);

  print_table("Heap that one planner with 8 threads holds between queries",
              {{"Queries", "Bytes"},
               {fixed(query_count(settings) / 10.0), fixed(figure("queries", "early_bytes"))},
               {fixed(query_count(settings)), fixed(figure("queries", "late_bytes"))}});
}

}  // namespace bench
