// Nothing but `Equal` can compare these states. So a path that rests on a remembered outcome is
// evaluated again: it is replayed.
#include <atomic>

#include "benchmarks/common/virtual_time.hpp"
#include "tests/support/binned_graph.hpp"
#include "tests/support/problem.hpp"

using namespace testing;

namespace {

/// Each state carries the route that led to it.
struct Routes {
  struct State {
    std::vector<int> route;
  };
  using Action = std::size_t;
  using Outcome = std::optional<gepase::Successor<State>>;
  struct Hash {
    std::size_t operator()(const State& s) const { return std::hash<int>{}(s.route.back()); }
  };
  struct Equal {
    bool operator()(const State& a, const State& b) const {
      return a.route.back() == b.route.back();
    }
  };

  const Graph& graph;
  std::size_t least_goal_route = 0;  ///< A state with a shorter route is no goal.
  mutable std::atomic<int> lone_expensive_edges = 0;

  static Outcome extend(State s, const Graph::Outcome& next) {
    if (!next) return std::nullopt;
    s.route.push_back(next->state);
    return {{std::move(s), next->cost}};
  }
  Outcome outcome(const State& s, Action a) const {
    return extend(s, graph.evaluate(s.route.back(), a, {}));
  }

  auto actions(const State& s) const { return graph.actions(s.route.back()); }
  bool is_expensive(const State& s, Action a) const {
    return graph.is_expensive(s.route.back(), a);
  }
  Outcome predict(const State& s, Action a) const {
    return extend(s, graph.predict(s.route.back(), a));
  }
  Outcome evaluate(const State& s, Action a) const {
    if (is_expensive(s, a)) ++lone_expensive_edges;
    return outcome(s, a);
  }
  void evaluate_batch(std::span<gepase::BatchEdge<State, Action>> edges) const {
    for (auto& edge : edges) edge.outcome = outcome(edge.state, edge.action);
  }
  double heuristic(const State& s) const { return graph.heuristic(s.route.back()); }
  bool is_goal(const State& s) const {
    return graph.is_goal(s.route.back()) && s.route.size() >= least_goal_route;
  }

  void require_replays(const gepase::Result<Routes>& result) const {
    const auto& path = result.path ? *result.path : result.closest.value();
    for (std::size_t i = 0; i < path.actions.size(); ++i) {
      const auto next = outcome(path.states[i], path.actions[i]).value();
      REQUIRE((next.state.route == path.states.at(i + 1).route && next.cost == path.costs[i]));
    }
  }
};

/// `evaluate` never misses the predicted pose, but some poses of a bin have fewer edges.
struct ExactlyPredicted : Binned<OpaquePose> {
  Outcome predict(const State& s, Action a) const {
    return after(s, a + (s.trail % 7 == 6 ? 1 : 0), graph.predict(vertex(s), a));
  }
};

}  // namespace

TEST_CASE("with opaque states, a path replays at every pause, and when it is asked and told") {
  Tally reached;
  for (std::uint32_t seed = 0; seed < 90; ++seed) {
    CAPTURE(seed);
    const bool asks = seed % 3 == 0;
    Problem<BatchedGraph> problem(seed, algorithms.at(asks ? 4 : seed % 5));
    problem.vary({1, 3});
    const Routes env{problem.env};
    gepase::EdgeCache<Routes> cache;
    gepase::Planner planner(problem.options, cache);
    // This fills the cache with outcomes whose routes have another beginning.
    planner.plan(env, {{-1, 0}}, {.max_evaluations = problem.dice.below(60)});

    EdgeLog log(problem.env);
    bool repeated = false;
    auto search = planner.search(env, {{0}}, {.anytime = problem.anytime});
    for (int slices = 0; !search.finished(); ++slices) {
      REQUIRE(slices < 10'000);
      const std::size_t before = log.edges.size();
      const auto most = 1 + static_cast<std::size_t>(problem.dice.below(4));
      if (asks) {
        std::vector<gepase::EdgeRequest<Routes>> out;
        for (std::size_t left = most; left > 0; --left) {
          if (const auto edge = search.ask()) out.push_back(*edge);
        }
        REQUIRE(log.edges.size() == before);
        for (; !out.empty(); out.pop_back()) {
          search.tell(out.back().id, env.outcome(out.back().state, out.back().action));
        }
      } else {
        search.run({.max_evaluations = most});
      }
      const auto result = search.result();
      REQUIRE(log.edges.size() <= before + most);
      const std::size_t evaluated = log.edges.size();
      env.require_replays(result);
      log.edges.resize(evaluated);
      repeated = repeated || log.has_repeat();
    }
    const auto result = search.result();
    const double best = optimum(problem.env);
    REQUIRE(result.path.has_value() == (best < infinity));
    REQUIRE(result.lower_bound <= best);
    if (result.path)
      REQUIRE(result.path->cost <= (problem.anytime ? 1 : *problem.options.epsilon) * best);
    if (problem.options.batch_size > 1) REQUIRE(env.lone_expensive_edges == 0);
    reached.note("remembered", result.stats.remembered_edges > 0);
    reached.note("evaluated again", repeated);
  }
  CHECK(reached.percent("remembered") >= 60);
  CHECK(reached.percent("evaluated again") >= 20);
}

TEST_CASE("a replay sends its expensive edges to evaluate_batch too") {
  const Graph graph = chain(4);
  const Routes env{graph};
  gepase::EdgeCache<Routes> cache;
  gepase::Planner planner(in_batches(8), cache);
  planner.plan(env, {{-1, 0}});
  const auto result = planner.plan(env, {{0}});
  CHECK(result.path.value().states.back().route == std::vector{0, 1, 2, 3, 4});
  CHECK(result.stats.evaluations == 4);
  CHECK(env.lone_expensive_edges == 0);
}

TEST_CASE("of two starts in one bin, the path has the cost of its own") {
  const auto algorithm = GENERATE(from_range(algorithms));
  const Graph graph = chain(0);
  const auto result =
      gepase::Planner<Routes>({algorithm, 1}).plan_from({graph, 2}, {{{{0}}, 0}, {{{-1, 0}}, 7}});
  CHECK(result.path.value().states.at(0).route.size() == 2);
  CHECK(result.path.value().cost == 7);
}

// Plain data is not opaque, and needs no replay.
TEST_CASE("without ==, a remembered edge gives its own successor and not an equal one") {
  const auto algorithm = GENERATE(gepase::Algorithm::gepase, gepase::Algorithm::speculative);
  // Bin 2 is reached with the trail 1 at a cost of 9, and through bin 1 with the trail 11 at 2.
  const Graph graph{.arcs = {{{2, 9}, {1, 1}}, {{2, 1}}, {{3, infinity}, {3, 1}}, {}},
                    .goals = {3}};
  const Binned<PlainPose> env{graph};
  gepase::EdgeCache<Binned<PlainPose>> cache;
  gepase::Planner planner({algorithm, 1}, cache);
  for (const std::size_t evaluations : {5U, 0U, 1U}) {
    if (evaluations == 1) cache.forget_if([](const auto& from, auto) { return from.vertex == 1; });
    const auto result = planner.plan(env, {0, 0});
    CHECK(result.stats.evaluations == evaluations);
    CHECK(result.path.value().states.at(2).trail == 11);
  }
}

TEST_CASE("a goal start that the proof finds beats the guided search's dear path") {
  struct GuidedRoutes : Routes {
    static double guide_heuristic(const State& s) { return s.route.back() == 1 ? -1000 : 0; }
  };
  const Graph graph{.arcs = {{{1, 100}}, {}, {}}, .goals = {1, 2}};
  gepase::Planner<GuidedRoutes> planner({GENERATE(from_range(algorithms)), 1});
  const auto result = planner.plan_from({{graph}}, {{{{0}}, 0}, {{{2}}, 1}});
  CHECK(result.status == gepase::Status::solved);
  CHECK(result.path.value().cost == 1);
}

TEST_CASE("in any slices, a path that has been shown is not taken back for a replay") {
  Tally reached;
  for (std::uint32_t seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const Graph graph = random_graph(dice);
    gepase::Options options = random_options(dice);
    options.threads = 1;
    options.epsilon = options.weight = 4;
    const Routes env{graph};
    gepase::Planner<Routes> planner(options);
    auto search =
        planner.search_from(env, {{{{graph.goals[0]}}, 500}, {{{0}}, 0}}, {.anytime = true});
    gepase::Result<Routes> before = search.run({.max_evaluations = 1});
    int better = 0;
    while (!search.finished()) {
      const auto now = search.run({.max_evaluations = 1});
      REQUIRE(now.path.value().cost <= before.path.value().cost);
      REQUIRE(now.bound <= before.bound);
      env.require_replays(now);
      better += now.path->cost < before.path->cost ? 1 : 0;
      before = now;
    }
    reached.note("two better paths", better >= 2);
  }
  CHECK(reached.percent("two better paths") >= 20);
}

TEST_CASE("several searches share the edges of equal states, so only replays repeat any") {
  Tally reached;
  for (std::uint32_t seed = 0; seed < 40; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    Graph graph = random_graph(dice);
    const EdgeLog log(graph);
    std::size_t replayed = 0;
    double shown = infinity;
    const auto result = gepase::Planner<Routes>({gepase::Algorithm::speculative, 1, 5})
                            .plan_anytime({graph}, {{0}}, {}, [&](const auto& best) {
                              if (best.path->cost < shown) replayed += best.path->actions.size();
                              shown = best.path->cost;
                            });
    if (!result.path) continue;
    REQUIRE(log.edges.size() == std::set(log.edges.begin(), log.edges.end()).size() + replayed);
    reached.note("several searches", result.stats.expansions > graph.arcs.size());
  }
  CHECK(reached.percent("several searches") >= 25);
}

TEST_CASE("with no guide, plan lends no edge within a coarse bin, whatever was guessed") {
  Tally reached;
  for (std::uint32_t seed = 0; seed < 100; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    Graph graph = random_graph(dice);
    graph.predicts = graph.predicts_exactly = true;
    const ExactlyPredicted env{{graph}};
    const auto plan = [&](std::size_t threads) {
      const auto timing = [&](bench::Step, double) { return 1.0 + dice.below(9); };
      return bench::Simulation(env, {{gepase::Algorithm::speculative, threads, 2}}, timing)
          .run(std::array{OpaquePose{0, 0}})
          .result;
    };
    const auto alone = plan(1);
    const auto guessing = plan(16);
    REQUIRE(guessing.status == alone.status);
    REQUIRE(guessing.stats.expansions == alone.stats.expansions);
    REQUIRE(guessing.stats.mispredictions == alone.stats.mispredictions);
    if (alone.path) REQUIRE(env.replays(*guessing.path));
    reached.note("guessed in vain", guessing.stats.evaluations > alone.stats.evaluations);
  }
  CHECK(reached.percent("guessed in vain") >= 30);
}

TEST_CASE("an edge from the cache contradicts the heuristic as it did when it was evaluated") {
  const Graph graph{.arcs = {{{1, 1}, {2, 5}}, {{2, 1}}, {}}, .goals = {2}, .h = {9, 7, 0}};
  gepase::EdgeCache<Routes> cache;
  gepase::Planner<Routes> planner({GENERATE(from_range(algorithms)), 1}, cache);
  for (const bool is_warm : {false, true}) {
    const auto result = planner.plan({graph}, {{0}});
    CHECK((result.stats.remembered_edges > 0) == is_warm);
    CHECK(result.bound == infinity);
  }
}
