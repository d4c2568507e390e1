// AddressSanitizer runs these too, and sees any use of freed memory.
#include <memory>

#include "tests/support/problem.hpp"

using namespace testing;

TEST_CASE("a planner may be replaced or destroyed during its own query") {
  const gepase::Options options{GENERATE(from_range(algorithms)), GENERATE(1U, 3U), 4};
  const Graph graph = chain(9);
  auto planner = std::make_unique<gepase::Planner<Graph>>(options);
  const auto replace = [&](const auto&) { *planner = gepase::Planner<Graph>(options); };
  CHECK(planner->plan_anytime(graph, 0, {}, replace).path.value().cost == 9);
  const auto destroy = [&](const auto&) { planner.reset(); };
  CHECK(planner->plan_anytime(graph, 0, {}, destroy).path.value().cost == 9);
  CHECK_FALSE(planner);
}

TEST_CASE("a search may be destroyed during its own call") {
  Graph graph = chain(9);
  gepase::Planner<Graph> planner({gepase::Algorithm::speculative, 1});
  std::optional search = planner.search(graph, 0);
  graph.on_call = [&](std::string_view) { search.reset(); };
  CHECK(search->run().path.value().cost == 9);
  search = planner.search(graph, 0);
  CHECK_FALSE(search->ask());
  CHECK_FALSE(search);
}

TEST_CASE("a cache may be destroyed before its search, and before its planner") {
  const Graph graph = chain(9);
  auto cache = std::make_unique<gepase::EdgeCache<Graph>>();
  gepase::Planner<Graph> planner({GENERATE(from_range(algorithms)), 1}, *cache);
  planner.plan(graph, 5);
  auto search = planner.search(graph, 0);
  search.run({.max_evaluations = 2});
  cache.reset();
  const auto result = search.run();
  CHECK(result.path.value().cost == 9);
  CHECK(result.stats.evaluations == 5);
  CHECK(planner.plan(graph, 0).stats.evaluations == 9);
}

TEST_CASE("a late answer to a replaced search is refused, and harms nothing") {
  Graph graph = chain(4);
  graph.arcs[0][0].cost = infinity;
  const gepase::Options options{gepase::Algorithm::speculative, 1};
  gepase::Planner<Graph> planner(options);
  const std::size_t late = planner.search(graph, 3).ask().value().id;
  if (GENERATE(false, true)) planner = gepase::Planner<Graph>(options);
  auto search = planner.search(graph, 0);
  const auto own = search.ask().value();
  CHECK_THROWS_AS(search.tell(late, graph.evaluate(3, 0, {})), std::invalid_argument);
  search.tell(own.id, graph.evaluate(own.state, own.action, {}));
  CHECK(search.result().status == gepase::Status::no_path);
}
