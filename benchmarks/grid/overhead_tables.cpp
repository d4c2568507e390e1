#include <array>
#include <cmath>

#include <gepase/gepase.hpp>

#include "benchmarks/common/heap_meter.hpp"
#include "benchmarks/common/race.hpp"
#include "benchmarks/common/textbook_astar.hpp"
#include "benchmarks/grid/boost_astar.hpp"
#include "benchmarks/grid/detour.hpp"
#include "benchmarks/grid/tables.hpp"

namespace bench {
namespace {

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
Run planner_run(const Env& env, typename Env::State start, std::size_t threads,
                gepase::Algorithm algorithm = gepase::Algorithm::gepase) {
  return [=] {
    const HeapMeter heap;
    const auto result = gepase::Planner<Env>({.algorithm = algorithm, .threads = threads})
                            .plan(env, start, {.timeout = long_timeout});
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
               {"eight", planner_run(env, problem.start, 8)},
               {"speculative", planner_run(problem.environment({.predict = true}), problem.start, 1,
                                           gepase::Algorithm::speculative)}},
              5, Heap::cold);
}

struct Growth {
  const char* name;
  bool plateau;
  gepase::Algorithm algorithm;
  std::size_t threads;
};

constexpr std::array growths = {
    Growth{"grid/gepase/1", false, gepase::Algorithm::gepase, 1},
    Growth{"grid/speculative+predict/1", false, gepase::Algorithm::speculative, 1},
    Growth{"grid/speculative+predict/8", false, gepase::Algorithm::speculative, 8},
    Growth{"plateau/gepase/8", true, gepase::Algorithm::gepase, 8},
    Growth{"plateau/speculative/8", true, gepase::Algorithm::speculative, 8}};

std::string growth_name(const Growth& growth) {
  return std::string("free-edges/sizes/") + growth.name;
}

/// About `states`, and ten times as many.
Figures race_sizes(const Growth& growth, double states) {
  std::vector<grid::Problem> problems;
  const auto run_of = [&](double size) {
    if (growth.plateau)
      return planner_run(Plateau{std::llround(size)}, 0, growth.threads, growth.algorithm);
    const grid::Problem& problem = problems.emplace_back(detour_problem(size));
    const grid::Motion motion{.predict = growth.algorithm == gepase::Algorithm::speculative};
    return planner_run(problem.environment(motion), problem.start, growth.threads,
                       growth.algorithm);
  };
  return race({{"small", run_of(states)}, {"large", run_of(10 * states)}}, 3, Heap::cold);
}

Figures repeat_queries(int queries) {
  const grid::Problem problem = detour_problem(500);
  const grid::Environment env = problem.environment({});
  const HeapMeter heap;
  gepase::Planner<grid::Environment> planner({.threads = 8});
  double early_bytes = 0;
  double seconds = 0;
  for (int query = 1; query <= queries; ++query) {
    seconds += planner.plan(env, problem.start, {.timeout = long_timeout}).stats.elapsed.count();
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
  for (const Growth& growth : growths) {
    add_case(growth_name(growth), [=] { return race_sizes(growth, 0.3 * million(settings)); });
  }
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
  add_search("speculative+predict, 1 thread", "speculative");
  print_table("CPU-bound, free edges: about " + fixed(million(settings)) + " states at w = 1",
              rows);

  rows = {{"Graph/search/threads", "States", "ns a state", "Peak bytes a state",
           "Evaluations an allocation", "Cost"}};
  for (const Growth& growth : growths) {
    for (const std::string size : {"small.", "large."}) {
      const auto of = [&](const char* key) { return figure(growth_name(growth), size + key); };
      rows.push_back({growth.name, fixed(of("states")), fixed(1e9 * of("seconds") / of("states")),
                      fixed(of("peak_bytes") / of("states")),
                      fixed(of("evaluations") / of("allocations")), fixed(of("cost"))});
    }
  }
  print_table("CPU-bound, free edges: growth with size, for an 8-byte State", rows);

  print_table("Heap that one planner with 8 threads holds between queries",
              {{"Queries", "Bytes"},
               {fixed(query_count(settings) / 10.0), fixed(figure("queries", "early_bytes"))},
               {fixed(query_count(settings)), fixed(figure("queries", "late_bytes"))}});
}

}  // namespace bench
