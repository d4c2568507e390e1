#include <numeric>

#include "tests/support/random_graph.hpp"

using namespace testing;

TEST_CASE("several starts give the best path over all of them, with its initial cost") {
  Tally reached;
  for (std::uint32_t seed = 0; seed < 100; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const Graph graph = random_graph(dice);
    std::vector<gepase::Start<int>> starts;
    std::vector<double> initial(graph.arcs.size(), infinity);
    double best = infinity;
    for (int count = 1 + dice.below(4); count > 0; --count) {
      const auto [state, cost] = starts.emplace_back(
          gepase::Start<int>{distant_state(graph, dice), static_cast<double>(dice.below(15))});
      initial[static_cast<std::size_t>(state)] = std::min(Graph::at(initial, state), cost);
      best = std::min(best, cost + optimum(graph, state));
    }
    const bool anytime = seed % 2 == 0;
    gepase::Planner<Graph> planner({.threads = 4, .weight = anytime ? 5.0 : 1.0});
    const auto result = anytime ? planner.plan_anytime_from(graph, starts, {}, [](const auto&) {})
                                : planner.plan_from(graph, starts);
    REQUIRE((result.path ? result.path->cost : infinity) == best);
    if (result.path) {
      REQUIRE(replays(graph, *result.path, Graph::at(initial, result.path->states.front())));
    }
    reached.note("a later start won", result.path && result.path->states[0] != starts[0].state);
  }
  CHECK(reached.percent("a later start won") >= 25);
}

TEST_CASE("a start that is a goal loses to a cheaper path from another") {
  gepase::Planner<Graph> planner;
  CHECK(planner.plan_from(chain(3), {{3, 5}, {0, 1}}).path->states == std::vector{0, 1, 2, 3});
  CHECK(planner.plan_from(chain(3), {{3, 2}, {0, 1}}).path->states == std::vector{3});
  CHECK(planner.plan_from(chain(3), std::array{0, 2}).path->cost == 1);
}

TEST_CASE("starts that are far from the goal are not expanded") {
  const auto algorithm = GENERATE(gepase::Algorithm::gepase, gepase::Algorithm::speculative);
  Graph graph = chain(500);
  graph.predicts = GENERATE(false, true);
  std::vector<int> starts(500);
  std::iota(starts.begin(), starts.end(), 0);
  for (int state = 0; state <= 500; ++state) graph.h.push_back(500 - state);
  const auto result = gepase::Planner<Graph>({algorithm, 1}).plan_from(graph, starts);
  CHECK(result.path.value().cost == 1);
  CHECK(result.stats.expansions == 1);
}

TEST_CASE("no start, or a start with a wrong cost, is refused") {
  gepase::Planner<Graph> planner;
  CHECK_THROWS_WITH(planner.plan_from(chain(1), std::vector<int>{}), mentions("empty"));
  for (const double cost : {-1.0, infinity, std::nan("")}) {
    CHECK_THROWS_WITH(planner.plan_from(chain(1), {{0, cost}}), mentions("start's cost"));
  }
}

TEST_CASE("with many starts, speculative search keeps its bound") {
  Tally reached;
  for (std::uint32_t seed = 0; seed < 200; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const Graph graph = random_graph(dice);
    std::vector<gepase::Start<int>> starts;
    double best = infinity;
    for (int count = 0; count < 30; ++count) {
      // The cheap ones come last, where they count together.
      starts.push_back({distant_state(graph, dice), dice.below(15) + (count < 20 ? 500.0 : 0.0)});
      best = std::min(best, starts.back().cost + optimum(graph, starts.back().state));
    }
    const double weight = dice.pick({1.0, 1.25, 2.0});
    const auto result = gepase::Planner<Graph>({gepase::Algorithm::speculative, 1, weight})
                            .plan_from(graph, starts);
    REQUIRE(result.path.has_value() == (best < infinity));
    if (!result.path) continue;
    REQUIRE(result.path->cost >= best);
    REQUIRE(result.path->cost <= weight * best);
    if (weight > 1) reached.note("above the optimum", result.path->cost > best);
  }
  CHECK(reached.percent("above the optimum") >= 8);
}

TEST_CASE("speculative search's calls of the pairwise heuristic grow no faster than the starts") {
  const auto calls_with = [](int count) {
    // Each start has a cheap edge that may jump, and an expensive one that stands ahead of it.
    Graph graph{.predicts = true, .predicts_failures = false};
    std::vector<gepase::Start<int>> starts;
    for (int start = 0; start < count; ++start) {
      graph.arcs.push_back({{count + start, 3, false}, {2 * count, infinity}});
      starts.push_back({start, 10});
    }
    graph.arcs.resize(2 * starts.size() + 1);
    std::size_t calls = 0;
    graph.on_call = [&](std::string_view member) { calls += member == "pairwise_heuristic"; };
    gepase::Planner<Graph>({gepase::Algorithm::speculative, 1, 1, 2}).plan_from(graph, starts);
    return calls;
  };
  const std::size_t few = calls_with(100);
  CHECK(few > 100);
  CHECK(calls_with(1000) < 11 * few);
}
