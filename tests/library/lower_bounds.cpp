// The tests of pausing and of guides check the lower bound at every pause.
#include "tests/support/problem.hpp"
#include "tests/support/schedules.hpp"

using namespace testing;
using gepase::Status;

TEST_CASE("under any schedule, and at any limit on expansions, the lower bound is true") {
  Tally reached;
  for (std::uint32_t seed = 0; seed < count_from("GEPASE_SCHEDULES", 1200) / 6; ++seed) {
    Problem<BatchedGraph> problem(seed);
    std::optional<std::size_t> max_expansions;
    if (seed % 2 == 0) max_expansions = problem.dice.below(40);
    const auto alone = problem.plan({.max_expansions = max_expansions});
    for (std::uint32_t order = 0; order < 6; ++order) {
      CAPTURE(seed, order);
      problem.vary({2, 3, 8, 40});
      const EdgeLog log(problem.env);
      const auto result = simulate(problem, max_expansions, 6 * seed + order);
      problem.require_true(result);
      REQUIRE_FALSE(log.has_repeat());
      if (problem.is_speculative()) REQUIRE((one_answer(result) == one_answer(alone)));
      if (is_final(result.status)) continue;
      REQUIRE(result.status == Status::expansion_limit);
      reached.note("above the start's h", result.lower_bound > problem.env.h[0]);
    }
    reached.note("the limit", alone.status == Status::expansion_limit);
  }
  CHECK(reached.percent("the limit") >= 15);
  CHECK(reached.percent("above the start's h") >= 20);
}

TEST_CASE("max_cost ends a query only if every path costs more, and always if ε times more") {
  Tally reached;
  for (std::uint32_t seed = 0; seed < 120; ++seed) {
    Problem<BatchedGraph> problem(seed);
    if (problem.best == infinity || problem.best == 0) continue;
    problem.vary({1, 1, 4});
    const double epsilon = problem.anytime ? 1 : *problem.options.epsilon;
    const std::size_t whole = problem.plan().stats.evaluations;
    for (const double share : {1.0, 0.99, 0.99 / epsilon, 0.3 / epsilon}) {
      CAPTURE(seed, share);
      const auto result = problem.plan({.max_cost = share * problem.best});
      problem.require_true(result);
      const bool too_dear = result.lower_bound > share * problem.best;
      REQUIRE(result.status == (too_dear ? Status::cost_limit : Status::solved));
      if (share * epsilon < 1) REQUIRE(too_dear);
      if (share < 0.5) reached.note("saved half", 2 * result.stats.evaluations <= whole);
      if (too_dear) reached.note("with a path", result.path.has_value());
    }
  }
  CHECK(reached.percent("saved half") >= 50);
  CHECK(reached.percent("with a path") >= 3);
}

TEST_CASE("max_cost ends an endless search as soon as the lower bound passes it") {
  const auto algorithm = GENERATE(from_range(algorithms));
  const Graph graph{.beyond = [](int state) { return std::vector<Arc>{{state + 1, 1}}; }};
  gepase::Planner<Graph> planner({algorithm, 1});
  const auto result = planner.plan(graph, 0, {.max_cost = 20});
  CHECK(result.status == Status::cost_limit);
  CHECK(result.lower_bound == Approx(21));
  CHECK(result.stats.evaluations == 21);
  CHECK_THROWS_WITH(planner.plan(graph, 0, {.max_cost = std::nan("")}), mentions("max_cost"));
  CHECK(planner.plan(chain(3), 0, {.max_cost = infinity}).lower_bound == 3);
  CHECK(to_string(Status::cost_limit) + to_string(Status::unfinished) == "cost_limitunfinished");
}

TEST_CASE("a start's cost and h bound the cost before any edge is evaluated") {
  const auto algorithm = GENERATE(from_range(algorithms));
  Graph graph = chain(4);
  graph.h = {4, 3, 2, 1, 0};
  gepase::Planner<Graph> planner({algorithm, 2, 5});
  const GraphStarts starts = {{0, 9}, {1, 7}, {2, 30}};
  CHECK(planner.plan_from(graph, starts, {.max_evaluations = 0}).lower_bound == 10);
  const auto result = planner.plan_from(graph, starts, {.max_cost = 9.5});
  CHECK(result.status == Status::cost_limit);
  CHECK(result.stats.evaluations == 0);
}
