#include <atomic>
#include <memory>
#include <set>

#include "tests/support/latch.hpp"
#include "tests/support/plain_lazy_search.hpp"
#include "tests/support/random_graph.hpp"
#include "tests/support/tokens.hpp"
#include "tests/support/turnstile.hpp"

using namespace testing;

namespace {

using EdgeSet = std::set<std::pair<int, std::size_t>>;

/// Blocks, frees or reprices a few arcs, perhaps moves the goal, and returns the arcs that changed.
EdgeSet disturb(Graph& graph, Dice& dice) {
  const int size = static_cast<int>(graph.arcs.size());
  EdgeSet changed;
  for (int count = dice.below(30); count > 0; --count) {
    const int from = dice.below(size);
    std::vector<Arc>& arcs = graph.arcs[static_cast<std::size_t>(from)];
    if (arcs.empty()) continue;
    const auto action = static_cast<std::size_t>(dice.below(static_cast<int>(arcs.size())));
    arcs[action].cost = dice.one_in(3) ? infinity : dice.below(25);
    changed.emplace(from, action);
  }
  if (dice.one_in(3)) graph.goals = {size - 1 - distant_state(graph, dice)};
  choose_heuristics(graph, dice);
  return changed;
}

EdgeSet contents(gepase::EdgeCache<Graph>& cache) {
  EdgeSet edges;
  cache.forget_if([&](int from, std::size_t action) { return edges.emplace(from, action), false; });
  return edges;
}

}  // namespace

TEST_CASE("after forgetting what changed, a cached query is as good as a cold one") {
  Tally reached;
  for (std::uint32_t seed = 0; seed < 60; ++seed) {
    Dice dice(seed);
    Graph graph = random_graph(dice);
    gepase::Options options = random_options(dice);
    options.threads = dice.pick<std::size_t>({1, 1, 2, 4});
    const auto max_edges = dice.pick<std::size_t>({0, 5, 1000, 1000, 1000});
    gepase::EdgeCache<Graph> cache(max_edges);
    gepase::Planner<Graph> planner(options, cache);
    for (int query = 0; query < 6; ++query) {
      CAPTURE(seed, query);
      const int start = distant_state(graph, dice);

      // A query that a limit or an exception ends. Its last edge gives up, which is not a failure.
      std::atomic<int> calls = 0;
      const int last_call = dice.below(6);
      const int ending = dice.below(4);
      graph.during = [&](int, std::size_t, const gepase::Context& context) {
        if (calls++ < last_call) return true;
        if (ending == 0) throw std::domain_error("broken");
        wait_for_stop(context);
        return false;
      };
      gepase::Limits limits;
      if (ending == 1) limits.timeout = std::chrono::microseconds(300);
      if (ending == 2) limits.cancel = [&] { return calls > last_call; };
      try {
        if (ending < 3) planner.plan(graph, start, limits);
      } catch (const std::domain_error&) {
      }
      if (ending < 3) reached.note("cut short", calls > last_call);

      graph.during = nullptr;
      const EdgeSet known = contents(cache);
      const bool anytime = dice.one_in(4);
      const auto ask = [&](gepase::Planner<Graph>& asked) {
        return anytime ? asked.plan_anytime(graph, start, {}, [](const auto&) {})
                       : asked.plan(graph, start);
      };
      gepase::Result<Graph> warm;
      {
        const Turnstile turnstile(graph, options.threads, seed);
        const EdgeLog log(graph);
        warm = ask(planner);
        if (options.threads > 1) reached.note("overlap", turnstile.most_running() > 1);
        REQUIRE_FALSE(log.has_repeat());
        REQUIRE(log.edges.size() == warm.stats.evaluations);
        for (const auto& edge : log.edges) REQUIRE_FALSE(known.contains(edge));
      }
      require_right_answer(graph, warm, anytime ? 1 : *options.epsilon, start);
      REQUIRE(warm.stats.remembered_edges <= known.size());
      REQUIRE(cache.size() <= max_edges);
      reached.note("ten remembered", warm.stats.remembered_edges >= 10);
      if (options.algorithm == gepase::Algorithm::speculative) {
        gepase::Planner<Graph> cold(options);
        REQUIRE(answer_of(warm) == answer_of(ask(cold)));
      }

      const EdgeSet changed = disturb(graph, dice);
      EdgeSet kept = contents(cache);
      const std::size_t stale =
          std::erase_if(kept, [&](auto edge) { return changed.contains(edge); });
      REQUIRE(cache.forget_if([&](int from, std::size_t action) {
        return changed.contains({from, action});
      }) == stale);
      reached.note("forgot", stale > 0);
      REQUIRE(contents(cache) == kept);
      REQUIRE(cache.size() == kept.size());
    }
  }
  CHECK(reached.percent("ten remembered") >= 20);
  CHECK(reached.percent("forgot") >= 35);
  CHECK(reached.percent("cut short") >= 30);
  CHECK(reached.percent("overlap") >= 20);
}

TEST_CASE("a repeated query evaluates nothing, and counts each remembered edge once") {
  const auto algorithm = GENERATE(gepase::Algorithm::wastar, gepase::Algorithm::speculative);
  gepase::EdgeCache<Graph> cache;
  gepase::Planner<Graph> planner({algorithm, 1, 9}, cache);
  const auto ignore = [](const auto&) {};
  const auto cold = planner.plan_anytime(chain(7), 0, {}, ignore).stats;
  CHECK(cold.evaluations == 7);
  CHECK(cold.remembered_edges == 0);
  CHECK(cache.size() == 7);
  const auto warm = planner.plan_anytime(chain(7), 0, {.max_evaluations = 0}, ignore);
  CHECK(warm.status == gepase::Status::solved);
  CHECK(warm.stats.remembered_edges == 7);
  cache.clear();
  CHECK(planner.plan(chain(7), 0).stats.evaluations == 7);
}

TEST_CASE("the cache drops the states that have gone unused for longest") {
  gepase::EdgeCache<Graph> cache(4);
  gepase::Planner<Graph> planner({.threads = 1}, cache);
  const auto step_from = [&](int state) { planner.plan(chain(state + 1), state); };
  for (const int state : {0, 1, 2, 3, 0, 4, 2, 5}) step_from(state);
  CHECK(contents(cache) == EdgeSet{{0, 0}, {2, 0}, {4, 0}, {5, 0}});
}

TEST_CASE("the cache keeps each state once, and only while an edge needs it") {
  const auto algorithm = GENERATE(gepase::Algorithm::gepase, gepase::Algorithm::speculative);
  const auto token = std::make_shared<int>();
  gepase::EdgeCache<TokenLine> cache;
  gepase::Planner<TokenLine> planner({algorithm, 1}, cache);
  planner.plan({{-2, -1, 0, 1, 2}, 40}, {0, token});
  CHECK(cache.size() > 150);
  CHECK(token.use_count() == 1 + 41);
  cache.forget_if([](const TokenLine::State& from, int) { return from.x != 10; });
  CHECK(cache.size() == 5);
  CHECK(token.use_count() == 1 + 5);

  // Another action in the same place is a miss, and replaces the edge.
  auto other = planner.plan({{-2, -1, 0, 1, 30}, 40}, {10, token});
  CHECK(other.path->actions == std::vector{30});
  CHECK(other.stats.remembered_edges == 4);
  other = {};
  CHECK(cache.forget_if([](const TokenLine::State&, int step) { return step == 2; }) == 0);
  cache.forget_if([](const TokenLine::State&, int) { return true; });
  CHECK(token.use_count() == 1);

  // An evaluation that is discarded leaves not even its source.
  int polls = 0;
  for (int allowed = 0; cache.size() == 0; ++allowed, polls = 0) {
    REQUIRE(token.use_count() == 1);
    planner.plan({{1}, 40}, {0, token}, {.cancel = [&] { return polls++ >= allowed; }});
  }
}

TEST_CASE("a state with many actions has each of its edges remembered, and forgotten") {
  const auto algorithm = GENERATE(gepase::Algorithm::gepase, gepase::Algorithm::speculative);
  Dice dice(5);
  Graph graph = fan(300);
  graph.predicts = true;
  for (Arc& arc : graph.arcs[0]) arc.cost = dice.below(50);
  gepase::EdgeCache<Graph> cache;
  gepase::Planner<Graph> planner({algorithm, 1}, cache);
  CHECK(planner.plan(graph, 0).stats.evaluations == 300);
  CHECK(cache.forget_if([](int, std::size_t action) { return action % 3 == 1; }) == 100);
  const EdgeLog log(graph);
  CHECK(planner.plan(graph, 0).stats.remembered_edges == 200);
  for (const auto& edge : log.edges) REQUIRE(edge.second % 3 == 1);
  CHECK(contents(cache).size() == 300);
}

TEST_CASE("any other use of a cache during a query is refused, and does it no harm") {
  gepase::EdgeCache<Graph> cache;
  gepase::Planner<Graph> planner({.threads = 1}, cache);
  gepase::Planner<Graph> other({.threads = 1}, cache);
  Graph graph = chain(2);
  graph.during = [&](int, std::size_t, const gepase::Context&) {
    CHECK_THROWS_AS(cache.size(), std::logic_error);
    CHECK_THROWS_AS(cache.clear(), std::logic_error);
    CHECK_THROWS_AS(contents(cache), std::logic_error);
    CHECK_THROWS_WITH(other.plan(chain(1), 0), mentions("EdgeCache"));
    return true;
  };
  CHECK(planner.plan(graph, 0).stats.evaluations == 2);
  CHECK(other.plan(graph, 0).stats.remembered_edges == 2);

  const auto gives_up = [](int from, std::size_t) {
    if (from == 1) throw std::domain_error("no more");
    return true;
  };
  CHECK_THROWS_AS(cache.forget_if(gives_up), std::domain_error);
  CHECK(contents(cache) == EdgeSet{{1, 0}});
}
