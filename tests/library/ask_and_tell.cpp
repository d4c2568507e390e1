#include <thread>

#include "tests/support/driving.hpp"

using namespace testing;
using gepase::Status;

namespace {

/// Along a line to 4. The caller evaluates its edges, so it has no `evaluate`.
struct Unevaluated {
  using State = std::string;
  using Action = char;
  using Cost = int;

  std::array<char, 2> actions(const State& /*state*/) const { return {'a', 'b'}; }
  int heuristic(const State& state) const { return 4 - static_cast<int>(state.size()); }
  bool is_goal(const State& state) const { return state.size() == 4; }
};

}  // namespace

TEST_CASE("in any order of tell, the answer is that of plan, and no thread starts") {
  Tally reached;
  for (std::uint32_t seed = 0; seed < count_from("GEPASE_SCHEDULES", 600) / 3; ++seed) {
    Problem<BatchedGraph> problem(seed, gepase::Algorithm::speculative);
    const auto expected = problem.plan();
    problem.require_right(expected);
    std::atomic<bool> elsewhere = false;
    problem.env.on_call = [&, caller = std::this_thread::get_id()](std::string_view) {
      if (std::this_thread::get_id() != caller) elsewhere = true;
    };
    gepase::EdgeCache<BatchedGraph> cache(60);
    for (const std::size_t most_out : {2U, 10U, 1000U}) {
      CAPTURE(seed, most_out);
      problem.vary({1, 8});
      auto planner = seed % 3 == 0 ? gepase::Planner(problem.options, cache)
                                   : gepase::Planner<BatchedGraph>(problem.options);
      auto search = problem.search(planner);
      const EdgeLog log(problem.env);
      Teller teller(problem, search, most_out);
      const auto result = teller.finish();
      REQUIRE((one_answer(result) == one_answer(expected)));
      REQUIRE(log.edges.size() == teller.asked.size());
      REQUIRE(result.stats.evaluations == teller.asked.size());
      REQUIRE_FALSE(elsewhere);
      if (problem.env.predicts) reached.note("guessed", teller.guessed);
      if (most_out >= 8) reached.note("eight out", teller.most_seen_out >= 8);
      reached.note("guessed wrong", result.stats.evaluations > expected.stats.evaluations);
      reached.note("told after the end", teller.left_out > 0);
      reached.note("remembered", result.stats.remembered_edges > 0);
    }
  }
  CHECK(reached.percent("guessed") >= 60);
  CHECK(reached.percent("eight out") >= 60);
  CHECK(reached.percent("guessed wrong") >= 40);
  CHECK(reached.percent("told after the end") >= 8);
  CHECK(reached.percent("remembered") >= 10);
}

TEST_CASE("run and ask may take turns") {
  Tally reached;
  for (std::uint32_t seed = 0; seed < 40; ++seed) {
    CAPTURE(seed);
    Problem<BatchedGraph> problem(seed, gepase::Algorithm::speculative);
    const auto expected = problem.plan();
    problem.vary({1, 4});
    const EdgeLog log(problem.env);
    gepase::Planner<BatchedGraph> planner(problem.options);
    auto search = problem.search(planner);
    Teller teller(problem, search, 5);
    int turns = 0;
    for (; !search.finished(); ++turns) {
      teller.ask_for_more();
      teller.tell_all();
      problem.require_true(search.run({.max_evaluations = problem.dice.below(6)}));
    }
    REQUIRE((one_answer(search.result()) == one_answer(expected)));
    REQUIRE_FALSE(log.has_repeat());
    reached.note("three turns", turns >= 3);
  }
  CHECK(reached.percent("three turns") >= 60);
}

TEST_CASE("a whole guessed path can be out, whatever the planner's threads") {
  Graph graph = chain(3000);
  graph.predicts = true;
  gepase::Planner<Graph> planner({gepase::Algorithm::speculative, 1});
  auto search = planner.search(graph, 0);
  std::vector<gepase::EdgeRequest<Graph>> out;
  while (const auto request = search.ask()) out.push_back(*request);
  REQUIRE(out.size() == 3000);
  for (; !out.empty(); out.pop_back()) {
    REQUIRE_FALSE(search.finished());
    search.tell(out.back().id, graph.evaluate(out.back().state, out.back().action, {}));
  }
  CHECK_FALSE(search.ask());
  CHECK(search.result().path.value().cost == 3000);
}

TEST_CASE("an environment that is only asked and told needs no evaluate") {
  const Unevaluated env;
  gepase::Planner<Unevaluated> planner({gepase::Algorithm::speculative});
  auto search = planner.search(env, "");
  while (const auto edge = search.ask()) {
    const bool blocked = edge->state.ends_with(edge->action);
    const gepase::Successor<std::string, int> next{
        edge->state + edge->action, edge->state.empty() && edge->action == 'a' ? 3 : 1};
    search.tell(edge->id, blocked ? std::nullopt : std::optional(next));
  }
  CHECK(search.result().status == Status::solved);
  CHECK(search.result().path.value().states.back() == "baba");
  CHECK(search.result().lower_bound == 4);
}

TEST_CASE("a wrong use of ask or tell is refused, and does the search no harm") {
  const Graph graph = chain(2);
  gepase::Planner<Graph> paper({gepase::Algorithm::gepase, 1});
  auto unsuited = paper.search(graph, 0);
  CHECK_THROWS_WITH(unsuited.ask(), mentions("speculative"));
  CHECK(unsuited.run().status == Status::solved);

  gepase::Planner<Graph> planner({gepase::Algorithm::speculative, 1});
  auto search = planner.search(graph, 0);
  CHECK(search.result().status == Status::unfinished);
  CHECK_THROWS_AS(search.tell(0, std::nullopt), std::invalid_argument);
  const std::size_t first = search.ask().value().id;
  CHECK_FALSE(search.ask());
  CHECK_THROWS_AS(search.run(), std::logic_error);
  CHECK_THROWS_AS(search.tell(first + 12345, std::nullopt), std::invalid_argument);
  search.tell(first, {{1, 1}});
  const std::size_t second = search.ask().value().id;
  CHECK_THROWS_AS(search.tell(first, std::nullopt), std::invalid_argument);
  search.tell(second, {{2, 1}});
  CHECK(search.run().path.value().cost == 2);
}

TEST_CASE("a bad cost that is told is held back until the guesses behind it are confirmed") {
  const bool reachable = GENERATE(false, true);
  const Graph graph{.arcs = {{{1, 1}, {2, 50}}, {{2, 1}}, {}},
                    .goals = {2},
                    .predicts = true,
                    .predicts_exactly = true};
  gepase::Planner<Graph> planner({gepase::Algorithm::speculative, 1});
  auto search = planner.search(graph, 0);
  const auto first = search.ask().value();
  const auto guess = search.ask().value();
  REQUIRE(guess.state == 1);
  search.tell(guess.id, {{2, -1}});
  if (reachable) {
    CHECK_THROWS_WITH((search.tell(first.id, {{1, 1}}), search.ask()), mentions("negative"));
    CHECK(search.finished());
    CHECK_THROWS_AS(search.run(), std::logic_error);
  } else {
    search.tell(first.id, std::nullopt);
    CHECK(search.run().path.value().cost == 50);
  }
}

TEST_CASE("a search that is destroyed with edges out leaves only the told ones in the cache") {
  Graph graph = chain(6);
  graph.predicts = true;
  gepase::EdgeCache<Graph> cache;
  gepase::Planner<Graph> planner({gepase::Algorithm::speculative, 1}, cache);
  {
    auto search = planner.search(graph, 0);
    const auto first = search.ask().value();
    const auto second = search.ask().value();
    REQUIRE(search.ask());
    auto moved = std::move(search);
    CHECK(first.state == 0);
    moved.tell(second.id, {{second.state + 1, 1}});
  }
  CHECK(cache.size() == 1);
  const auto result = planner.plan(graph, 0);
  CHECK(result.path.value().cost == 6);
  CHECK(result.stats.evaluations == 5);
}

TEST_CASE("with short asks and withdrawn edges, the answer is that of plan") {
  Tally reached;
  for (std::uint32_t seed = 0; seed < count_from("GEPASE_SCHEDULES", 600) / 4; ++seed) {
    CAPTURE(seed);
    Problem<SingleGuideGraph> problem(seed, gepase::Algorithm::speculative);
    gepase::Planner<SingleGuideGraph> planner(problem.options);
    auto search = problem.search(planner);
    std::vector<gepase::EdgeRequest<SingleGuideGraph>> out;
    std::set<std::size_t> ids;
    std::set<std::pair<int, std::size_t>> lost;
    std::set<std::pair<int, std::size_t>> kept;
    bool ran_out = false;
    bool asked_again = false;
    bool waited = false;
    for (int calls = 0; !search.finished(); ++calls) {
      REQUIRE(calls < 100'000);
      if (const auto edge = search.ask(std::chrono::seconds(0))) {
        REQUIRE((ids.insert(edge->id).second && kept.emplace(edge->state, edge->action).second));
        REQUIRE_FALSE(search.waiting());
        asked_again = asked_again || lost.contains({edge->state, edge->action});
        out.push_back(*edge);
      } else if (search.waiting()) {
        REQUIRE((!out.empty() && !search.ask() && search.waiting()));
        waited = true;
      } else {
        ran_out = true;
      }
      if (!search.waiting() && (out.empty() || !problem.dice.one_in(6))) continue;
      const auto edge = out.back();
      out.pop_back();
      if (problem.dice.one_in(5)) {
        lost.insert(kept.extract({edge.state, edge.action}));
        search.withdraw(edge.id);
      } else {
        search.tell(edge.id, problem.env.evaluate(edge.state, edge.action, {}));
      }
      REQUIRE_FALSE(search.waiting());
      if (calls % 16 == 0) REQUIRE_THROWS_AS(search.withdraw(edge.id), std::invalid_argument);
    }
    for (const auto& edge : out) search.withdraw(edge.id);
    REQUIRE((one_answer(search.result()) == one_answer(problem.plan())));
    reached.note("out of time", ran_out);
    reached.note("asked again", asked_again);
    reached.note("waited", waited);
  }
  CHECK(reached.percent("out of time") >= 90);
  CHECK(reached.percent("asked again") >= 60);
  CHECK(reached.percent("waited") >= 50);
}

TEST_CASE("on a warm cache, a late ask makes at most one expansion, and a tell only a few") {
  const Graph graph = chain(2000);
  gepase::EdgeCache<Graph> cache;
  gepase::Planner<Graph> planner({gepase::Algorithm::speculative, 1}, cache);
  planner.plan(graph, 1);
  auto search = planner.search(graph, 0);
  const auto first = search.ask(std::chrono::hours(1)).value();
  search.tell(first.id, graph.evaluate(0, 0, {}));
  const std::size_t after_tell = search.result().stats.expansions;
  CHECK(after_tell <= 64);
  for (int call = 0; call < 20; ++call) CHECK_FALSE(search.ask(std::chrono::seconds(0)));
  CHECK_FALSE(search.waiting());
  CHECK(search.result().stats.expansions >= after_tell + 10);
  CHECK(search.result().stats.expansions <= after_tell + 20);
  CHECK_THROWS_WITH(search.ask(std::chrono::duration<double>(std::nan(""))), mentions("NaN"));
  CHECK_FALSE(search.ask(std::chrono::duration<double>(infinity)));
  CHECK(search.result().path.value().cost == 2000);
}
