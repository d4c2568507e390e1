#include <atomic>
#include <thread>

#include "tests/support/driving.hpp"
#include "tests/support/latch.hpp"
#include "tests/support/turnstile.hpp"

using namespace testing;
using gepase::Status;

namespace {

template <class Env>
concept SearchesIn = requires(gepase::Planner<Graph> planner) {
  planner.search(std::declval<Env>(), 0);
};
template <class Env>
concept SearchesFromStartsIn = requires(gepase::Planner<Graph> planner, GraphStarts starts) {
  planner.search_from(std::declval<Env>(), starts);
};
static_assert(SearchesIn<Graph&> && !SearchesIn<Graph> && !SearchesIn<const Graph>);
static_assert(SearchesFromStartsIn<const Graph&> && !SearchesFromStartsIn<Graph>);
static_assert(std::movable<gepase::Search<Graph>> && !std::copyable<gepase::Search<Graph>>);

}  // namespace

TEST_CASE("any slicing keeps the bound, loses no edge, and gives speculative search's one answer") {
  Tally reached;
  for (std::uint32_t seed = 0; seed < count_from("GEPASE_THREAD_SEEDS", 200); ++seed) {
    CAPTURE(seed);
    Problem<BatchedGraph> problem(seed, algorithm_for(seed));
    EventLog whole;
    gepase::Planner<BatchedGraph> alone(problem.options);
    const auto expected = problem.search(alone).run({}, whole);
    if (problem.is_speculative()) REQUIRE((one_answer(expected) == one_answer(problem.plan())));

    problem.vary({1, 1, 3, 12});
    give_up_at_a_stop(problem.env);
    const Turnstile turnstile(problem.env, problem.options.threads, seed);
    gepase::EdgeCache<BatchedGraph> cache;
    auto planner = problem.dice.one_in(3) ? gepase::Planner(problem.options, cache)
                                          : gepase::Planner<BatchedGraph>(problem.options);
    if (problem.dice.one_in(2)) planner.plan(problem.env, 1, {.max_evaluations = 20});
    Slicer slicer(problem, problem.search(planner));
    const auto result = slicer.finish();
    problem.require_right(result);
    if (problem.is_speculative()) {
      REQUIRE((one_answer(result) == one_answer(expected)));
      REQUIRE(slicer.events.expanded == whole.expanded);
    }
    const auto again = slicer.search.run({.cancel = [] { return true; }, .max_states = 0});
    REQUIRE((one_answer(again) == one_answer(result)));
    REQUIRE(again.stats.evaluations == result.stats.evaluations);

    for (const Status limit : limit_statuses) {
      reached.note(to_string(limit), slicer.pauses.contains(limit));
    }
    reached.note("discarded", slicer.events.discarded > 0);
    reached.note("remembered", result.stats.remembered_edges > 0);
    reached.note("batches", result.stats.batches > 0);
    if (problem.options.threads > 1) reached.note("overlap", turnstile.most_running() > 1);
  }
  for (const Status limit : limit_statuses) {
    CAPTURE(limit);
    CHECK(reached.percent(to_string(limit)) >= 30);
  }
  CHECK(reached.percent("discarded") >= 20);
  CHECK(reached.percent("remembered") >= 5);
  CHECK(reached.percent("batches") >= 8);
  CHECK(reached.percent("overlap") >= 30);
}

TEST_CASE("each call makes progress, even with a timeout of 0 or a budget of 1") {
  const auto limits =
      GENERATE(gepase::Limits{.timeout = std::chrono::seconds(0)},
               gepase::Limits{.max_evaluations = 1}, gepase::Limits{.max_expansions = 1});
  Tally reached;
  for (std::uint32_t seed = 0; seed < 25; ++seed) {
    CAPTURE(seed);
    Problem<BatchedGraph> problem(seed, algorithms.at(seed % algorithms.size()));
    problem.vary({1, 4});
    std::atomic<std::size_t> calls = 0;
    problem.env.on_call = [&](std::string_view) { ++calls; };
    const EdgeLog log(problem.env);
    gepase::Planner<BatchedGraph> planner(problem.options);
    auto search = problem.search(planner);
    std::size_t slices = 0;
    // Some steps, such as the end of a round, call no member.
    while (!is_final(search.run(limits).status)) REQUIRE(++slices <= 10 + calls);
    problem.require_right(search.result());
    REQUIRE_FALSE(log.has_repeat());
    reached.note("ten slices", slices >= 10);
  }
  CHECK(reached.percent("ten slices") >= 50);
}

TEST_CASE("a timeout lets the running edge finish, and starts no other") {
  const auto algorithm = GENERATE(from_range(algorithms));
  constexpr std::chrono::milliseconds timeout{1};
  Graph graph = fan(4);
  bool asked_to_stop = false;
  graph.during = [&](int, std::size_t, const gepase::Context& context) {
    std::this_thread::sleep_for(2 * timeout);
    asked_to_stop = asked_to_stop || context.stop_requested();
    return true;
  };
  gepase::Planner<Graph> planner({algorithm, 1});
  auto search = planner.search(graph, 0);
  for (std::size_t done = 0; !search.finished();) {
    const std::size_t evaluations = search.run({.timeout = timeout}).stats.evaluations;
    REQUIRE(evaluations <= std::exchange(done, evaluations) + 1);
  }
  CHECK_FALSE(asked_to_stop);
  CHECK(search.result().stats.evaluations == 4);
  CHECK(search.result().stats.expansions == 5);
}

TEST_CASE("the edge that a cancel discards is evaluated again by the next run") {
  const auto algorithm = GENERATE(from_range(algorithms));
  Graph graph = chain(3);
  std::atomic<bool> in_slow_edge = false;
  graph.during = [&](int state, std::size_t, const gepase::Context& context) {
    if (state != 1 || in_slow_edge.exchange(true)) return !context.stop_requested();
    wait_for_stop(context);
    return false;
  };
  const EdgeLog log(graph);
  gepase::Planner<Graph> planner({algorithm, GENERATE(1U, 3U)});
  auto search = planner.search(graph, 0);
  CHECK(search.run({.cancel = [&] { return in_slow_edge.load(); }}).status == Status::cancelled);
  CHECK_FALSE(search.finished());
  CHECK(search.run().path.value().cost == 3);
  CHECK(log.edges == decltype(log.edges){{0, 0}, {1, 0}, {1, 0}, {2, 0}});
}

TEST_CASE("two searches and plain queries take turns on one planner") {
  Tally reached;
  for (std::uint32_t seed = 0; seed < 30; ++seed) {
    CAPTURE(seed);
    const auto algorithm = algorithms.at(std::min<std::size_t>(seed % 7, 4));
    std::array problems = {Problem<BatchedGraph>(seed, algorithm),
                           Problem<BatchedGraph>(seed + 100)};
    problems[0].vary({1, 4});
    problems[1].options = problems[0].options;
    gepase::Planner<BatchedGraph> planner(problems[0].options);
    Slicer first(problems[0], problems[0].search(planner));
    Slicer second(problems[1], problems[1].search(planner));
    const auto both_go_on = [&] { return !first.search.finished() && !second.search.finished(); };
    // A random slice may have a timeout, so only turns of one evaluation are counted.
    for (int turn = 0; turn < 5; ++turn) {
      for (auto* slicer : {&first, &second}) {
        slicer->last = slicer->search.run({.max_evaluations = 1}, slicer->events);
      }
    }
    reached.note("five turns", both_go_on());
    for (int turns = 0; both_go_on(); ++turns) {
      first.run_slice();
      if (turns % 8 == 0) problems[1].require_right(problems[1].plan(planner));
      second.run_slice();
    }
    const std::array results = {first.finish(), second.finish()};
    for (std::size_t i = 0; i < problems.size(); ++i) {
      problems[i].require_right(results[i]);
      if (!problems[i].is_speculative()) continue;
      REQUIRE((one_answer(results[i]) == one_answer(problems[i].plan())));
    }
  }
  CHECK(reached.percent("five turns") >= 30);
}

TEST_CASE("a search may be moved, replaced or destroyed half way, and its planner moved") {
  Tally reached;
  for (std::uint32_t seed = 0; seed < 30; ++seed) {
    CAPTURE(seed);
    Problem<BatchedGraph> problem(seed, algorithms.at(seed % algorithms.size()));
    problem.vary({1, 4});
    gepase::Planner<BatchedGraph> planner(problem.options);
    const auto half_way = [&] {
      // The starts are a temporary.
      auto search =
          planner.search_from(problem.env, GraphStarts(problem.starts), {problem.anytime});
      search.run({.max_evaluations = problem.dice.below(20)});
      reached.note("half way", !search.finished());
      return search;
    };
    half_way();
    std::vector<gepase::Search<BatchedGraph>> searches;
    while (searches.size() < 3) searches.push_back(half_way());
    searches.erase(searches.begin());
    const std::size_t evaluations = searches[1].result().stats.evaluations;
    searches[0] = std::move(searches[1]);
    REQUIRE(searches[0].result().stats.evaluations == evaluations);
    const auto result = searches[0].run();
    problem.require_right(result);
    searches.clear();
    auto moved = std::move(planner);
    const auto next = problem.plan(moved);
    problem.require_right(next);
    if (problem.is_speculative()) REQUIRE((one_answer(result) == one_answer(next)));
  }
  CHECK(reached.percent("half way") >= 60);
}

TEST_CASE("after an exception a search is finished and refuses to run, and the planner goes on") {
  const auto algorithm = GENERATE(from_range(algorithms));
  const std::string thrower = GENERATE("evaluate", "actions", "heuristic", "cancel");
  CAPTURE(algorithm, thrower);
  Graph graph = chain(9);
  gepase::EdgeCache<Graph> cache;
  gepase::Planner<Graph> planner({algorithm, 2}, cache);
  auto search = planner.search(graph, 0);
  REQUIRE(search.run({.max_evaluations = 3}).status == Status::evaluation_limit);
  graph.on_call = [&](std::string_view member) {
    if (member == thrower) throw std::range_error("broken");
  };
  CHECK_THROWS_AS(search.run({.cancel = [&] { return graph.called("cancel"), false; }}),
                  std::range_error);
  graph.on_call = nullptr;
  CHECK(search.finished());
  CHECK_THROWS_AS(search.run(), std::logic_error);
  CHECK(cache.size() >= 3);
  CHECK(planner.plan(graph, 0).path.value().cost == 9);
}

TEST_CASE("a cache serves one unfinished search, and refuses any other use meanwhile") {
  const auto algorithm = GENERATE(gepase::Algorithm::gepase, gepase::Algorithm::speculative);
  const bool finishes = GENERATE(false, true);
  const Graph graph = chain(9);
  gepase::EdgeCache<Graph> cache;
  gepase::Planner<Graph> planner({algorithm, 1}, cache);
  gepase::Planner<Graph> other({algorithm, 1}, cache);
  std::optional search = planner.search(graph, 0);
  search->run({.max_evaluations = 4});
  CHECK_THROWS_AS(cache.size(), std::logic_error);
  CHECK_THROWS_AS(cache.clear(), std::logic_error);
  CHECK_THROWS_WITH(planner.plan(graph, 0), mentions("EdgeCache"));
  CHECK_THROWS_WITH(other.search(graph, 0), mentions("EdgeCache"));
  if (finishes) {
    CHECK(search->run().stats.evaluations == 9);
  } else {
    search.reset();
  }
  CHECK(cache.size() == (finishes ? 9 : 4));
  CHECK(other.plan(graph, 0).stats.evaluations == (finishes ? 0 : 5));
  cache.clear();
  if (finishes) CHECK(search->run().path.value().states.size() == 10);
}

TEST_CASE("a search cannot run inside another on its planner, nor inside itself") {
  Graph graph = chain(2);
  gepase::Planner<Graph> planner({.threads = 1});
  auto search = planner.search(graph, 0);
  const Graph quiet = chain(3);
  auto other = planner.search(quiet, 0);
  graph.during = [&](int, std::size_t, const gepase::Context&) {
    CHECK_THROWS_AS(other.run(), std::logic_error);
    CHECK_THROWS_AS(search.run(), std::logic_error);
    return true;
  };
  CHECK(search.run().path.value().cost == 2);
  CHECK(other.run().path.value().cost == 3);
}

TEST_CASE("a search's own weight and epsilon replace the planner's") {
  // At w = 8 the path goes through 2 and costs 11. The optimum, through 1, costs 6.
  const Graph graph{
      .arcs = {{{1, 1}, {2, 10}}, {{3, 5}}, {{3, 1}}, {}}, .goals = {3}, .h = {6, 5, 1, 0}};
  gepase::Planner<Graph> planner({gepase::Algorithm::wastar, 1, 8, 9});
  const auto cost_and_bound = [&](const gepase::SearchOptions& options) {
    const auto result = planner.search(graph, 0, options).run();
    return std::vector{result.path.value().cost, result.bound};
  };
  CHECK(cost_and_bound({}) == std::vector{11.0, 11.0 / 6});
  CHECK(cost_and_bound({.weight = 1}) == std::vector{6.0, 1.0});
  CHECK(cost_and_bound({.weight = 1, .epsilon = 20}) == std::vector{6.0, 1.0});
  CHECK(cost_and_bound({.weight = 20}) == std::vector{11.0, 11.0 / 6});
  CHECK(cost_and_bound({.epsilon = 10}) == std::vector{11.0, 11.0 / 6});
  CHECK(cost_and_bound({.anytime = true}) == std::vector{6.0, 1.0});
  CHECK_THROWS_WITH(cost_and_bound({.weight = 0.5}), mentions("weight"));
  CHECK_THROWS_WITH(cost_and_bound({.epsilon = 2}), mentions("epsilon"));
  CHECK_THROWS_WITH(planner.search_from(graph, GraphStarts{}).run(), mentions("empty"));
}
