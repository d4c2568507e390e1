// Environments with `heuristic_is_consistent = false`.
#include "tests/support/binned_graph.hpp"
#include "tests/support/problem.hpp"

using namespace testing;

namespace {

struct OnlyGuided : SingleGuideGraph {
  static constexpr bool heuristic_is_consistent = false;
};

}  // namespace

TEST_CASE("a heuristic that only guides may be negative, and proves only the lowest start's cost") {
  const auto algorithm = GENERATE(from_range(algorithms));
  const double offset = GENERATE(-0.03, -100.0);
  CAPTURE(algorithm, offset);
  // Each state has a dead end beside the way on, which only the heuristic tells apart.
  Graph graph = chain(10);
  graph.predicts = graph.predicts_exactly = true;
  for (int state = 0; state <= 10; ++state) graph.h.push_back(10 - state + offset);
  for (std::size_t state = 0; state < 10; ++state) {
    graph.arcs[state].insert(graph.arcs[state].begin(), {static_cast<int>(graph.arcs.size()), 1});
    graph.arcs.emplace_back();
    graph.h.push_back(graph.h[state] + 1);
  }
  const Binned<WithEquality> env{graph, 1};
  gepase::Planner<Binned<WithEquality>> planner({algorithm, 1, 2});
  const auto result = planner.plan_from(env, {{{0, 0}, 3}, {{11, 0}, 500}});
  CHECK(result.status == gepase::Status::solved);
  CHECK(result.path.value().cost == 13);
  CHECK(result.lower_bound == 3);
  // A goal's h counts as 0, so it comes last if all the others are far below that.
  if (offset > -1) CHECK(result.stats.expansions == 10);
  const auto cut = planner.plan(env, {0, 0}, {.max_expansions = 5});
  CHECK(cut.closest.value().states.back().vertex >= 4);
}

TEST_CASE("with a guide beside such a heuristic, only the guided search runs") {
  Tally reached;
  for (std::uint32_t seed = 0; seed < 40; ++seed) {
    CAPTURE(seed);
    Problem<OnlyGuided> problem(seed);
    problem.vary({1, 4});
    problem.env.h.assign(problem.env.h.size(), infinity);
    const EdgeLog log(problem.env);
    const auto result = problem.plan();
    REQUIRE(is_final(result.status));
    REQUIRE(result.path.has_value() == (problem.best < infinity));
    REQUIRE(result.bound == infinity);
    REQUIRE(result.lower_bound == (result.path ? 0 : infinity));
    REQUIRE(result.stats.guided_evaluations == log.edges.size());
    REQUIRE_FALSE(log.has_repeat());
    reached.note("ten edges", log.edges.size() >= 10);
  }
  CHECK(reached.percent("ten edges") >= 60);
}
