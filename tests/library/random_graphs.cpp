#include <array>
#include <atomic>

#include "tests/support/schedules.hpp"

using namespace testing;

namespace {

template <class Env>
auto simulate(const Env& env, const gepase::Options& options, std::uint32_t order) {
  return bench::Simulation(env, {options}, random_timing(order)).run(std::array{0}).result;
}

/// With no edge evaluated twice, a second expansion of a state would show in the count.
template <class Result>
void require_no_work_twice(const Graph& graph, const EdgeLog& log, const Result& result) {
  REQUIRE_FALSE(log.has_repeat());
  REQUIRE(result.stats.evaluations == log.edges.size());
  REQUIRE(result.stats.expansions <= result.stats.states);
  REQUIRE(result.stats.states <= graph.arcs.size());
}

struct ExpansionCounter {
  std::array<std::atomic<int>, 64> counts{};

  template <class Event>
  void on_expansion(const Event& event) {
    ++counts.at(static_cast<std::size_t>(event.state));
  }
};

}  // namespace

TEST_CASE("the search keeps its promise through any order of completions") {
  std::size_t solved = 0;
  std::size_t above_optimum = 0;
  std::size_t skipped = 0;
  for (std::uint32_t seed = 0; seed < 1500; ++seed) {
    Dice dice(seed);
    Graph graph = random_graph(dice);
    for (std::uint32_t order = 0; order < 8; ++order) {
      CAPTURE(seed, order);
      const gepase::Options options = random_options(dice);
      const EdgeLog log(graph);
      const auto judge = [&](const auto& result) {
        require_right_answer(graph, result, *options.epsilon);
        require_no_work_twice(graph, log, result);
        solved += result.path ? 1U : 0U;
        above_optimum += result.path && result.path->cost > optimum(graph) ? 1U : 0U;
        skipped += result.stats.skipped_edges;
      };
      if (order % 4 == 0) {
        judge(simulate(PlainGraph{graph}, options, seed * 8 + order));
      } else {
        judge(simulate(graph, options, seed * 8 + order));
      }
    }
  }
  // The graphs are hard enough to mean something.
  CHECK(solved > 6000);
  CHECK(solved < 11500);
  CHECK(above_optimum > 100);
  CHECK(skipped > 1000);
}

TEST_CASE("real threads keep the promise, and expand no state twice") {
  for (std::uint32_t seed = 0; seed < count_from("GEPASE_THREAD_SEEDS", 400); ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    Graph graph = random_graph(dice);
    graph.during = dawdle;
    const gepase::Options options = random_options(dice);
    const EdgeLog log(graph);
    ExpansionCounter counter;
    const auto result = gepase::Planner<Graph>(options).plan(graph, 0, {}, counter);
    require_right_answer(graph, result, *options.epsilon);
    require_no_work_twice(graph, log, result);
    REQUIRE(*std::max_element(counter.counts.begin(), counter.counts.end()) <= 1);
  }
}

TEST_CASE("GePA*SE is PA*SE with every action cheap, and ePA*SE with every action expensive") {
  for (std::uint32_t seed = 0; seed < 600; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    Graph graph = random_graph(dice);
    const bool expensive = seed % 2 == 0;
    for (auto& arcs : graph.arcs) {
      for (Arc& arc : arcs) arc.expensive = expensive;
    }
    gepase::Options options = random_options(dice);
    const auto edges_under = [&](gepase::Algorithm algorithm) {
      options.algorithm = algorithm;
      const EdgeLog log(graph);
      const auto result = simulate(graph, options, seed);
      return std::pair(log.edges, result.stats.elapsed.count());
    };
    const auto general = edges_under(gepase::Algorithm::gepase);
    REQUIRE(general == edges_under(expensive ? gepase::Algorithm::epase : gepase::Algorithm::pase));
  }
}

TEST_CASE("balanced lets cheap edges pass the expensive ones that best_first waits for") {
  // A cheap line to the goal. Each of its states also has three expensive edges that fail.
  Graph graph = chain(20);
  for (int state = 0; state <= 20; ++state) {
    auto& arcs = graph.arcs[static_cast<std::size_t>(state)];
    for (Arc& arc : arcs) arc.expensive = false;
    arcs.insert(arcs.end(), 3, {1, infinity});
    graph.h.push_back((20 - state) / 4.0);
    graph.pairwise.push_back(dijkstra(chain(20), state));
  }
  const auto early_expensive_edges = [&](gepase::Schedule schedule) {
    const EdgeLog log(graph);
    const auto timing = [](bench::Step step, double) {
      return step == bench::Step::expensive_edge ? 1.0 : 0.001;
    };
    bench::Simulation(graph, {{.threads = 2, .schedule = schedule}}, timing).run(std::array{0});
    const auto last = std::find(log.edges.begin(), log.edges.end(), std::pair(19, std::size_t{0}));
    return std::count_if(log.edges.begin(), last, [](auto edge) { return edge.second > 0; });
  };
  CHECK(early_expensive_edges(gepase::Schedule::best_first) > 50);
  CHECK(early_expensive_edges(gepase::Schedule::balanced) < 3);
}

TEST_CASE("wA*, and best_first on one thread, do the same on every run") {
  for (std::uint32_t seed = 0; seed < 50; ++seed) {
    Dice dice(seed);
    Graph graph = random_graph(dice);
    gepase::Planner<Graph> planner(
        seed % 2 == 0
            ? gepase::Options{.algorithm = gepase::Algorithm::wastar, .threads = 8, .weight = 3}
            : gepase::Options{.threads = 1, .weight = 3, .schedule = gepase::Schedule::best_first});
    const auto run = [&] {
      const EdgeLog log(graph);
      const auto result = planner.plan(graph, 0);
      return std::pair(log.edges, (result.path ? result.path : result.closest)->states);
    };
    const auto first = run();
    REQUIRE(first == run());
  }
}
