#include <atomic>

#include "tests/mpi/world.hpp"
#include "tests/support/driving.hpp"

using namespace testing;

namespace {

/// Walks a staircase from (0, 0). Its states have no `Hash`, and it says in both ways that an edge
/// is blocked.
struct Stairs {
  using State = std::pair<int, std::vector<int>>;
  using Action = int;
  int top;

  std::array<int, 3> actions(const State& /*state*/) const { return {1, 2, 3}; }
  std::optional<gepase::Successor<State>> evaluate(const State& state, int rise) const {
    const int level = state.first + rise;
    const bool must_leap = state.second.empty();
    if (level > top || (must_leap && rise < 3)) return std::nullopt;
    return {{{level, {level % 2}}, rise == 3 ? infinity : 1}};
  }
  double heuristic(const State& /*state*/) const { return 0; }
  bool is_goal(const State& state) const { return state.first == top; }
};

}  // namespace

TEST_CASE("speculative gives on any ranks the very answer of one local thread") {
  on_all_ranks(seeded_graph, [](GraphCluster& cluster) {
    Tally reached;
    for (int seed = 0; seed < 40; ++seed) {
      CAPTURE(seed);
      gepase::Options options{
          .algorithm = gepase::Algorithm::speculative, .threads = 1, .weight = 1.0 + seed % 3};
      const auto local = gepase::Planner<Graph>(options).plan(seeded_graph(seed), 0);
      options.threads = cluster.threads() + 1;
      const RemoteGraph env = cluster.query(seed);
      const auto remote = gepase::Planner<RemoteGraph>(options).plan(env, 0);
      require_right_answer(env.local(), remote, options.weight);
      REQUIRE(remote.status == local.status);
      REQUIRE(remote.stats.expansions == local.stats.expansions);
      if (local.path) CHECK(remote.path->actions == local.path->actions);
      reached.note("undid", remote.stats.evaluations > local.stats.evaluations);
    }
    // With no other rank there is no round trip, and so no wait to guess past.
    if (world().size > 1) CHECK(reached.percent("undid") >= 20);
  });
}

TEST_CASE("speculative holds back a rank's exception from a state that cannot be reached") {
  // 0 to 1 is predicted but blocked, so the way is through 2. Every edge from 1 throws. The edge to
  // 1 is cheap, so it runs on rank 0, and it lasts until a rank has evaluated the guess behind it.
  const auto make = [](int blocked) {
    Graph graph{.arcs = {{{1, blocked != 0 ? infinity : 1, false}, {2, 9}}, {{3, 1}}, {{3, 1}}, {}},
                .goals = {3},
                .predicts = true,
                .predicts_failures = false};
    graph.during = [](int state, std::size_t action, const gepase::Context&) {
      if (state == 0 && action == 0) await_signal();
      if (state != 1) return true;
      signal_rank(0);
      throw std::runtime_error("inside a wall");
    };
    return graph;
  };
  on_all_ranks(make, [](GraphCluster& cluster) {
    const auto plan = [&](int blocked) {
      return gepase::Planner<RemoteGraph>({gepase::Algorithm::speculative, 2})
          .plan(cluster.query(blocked), 0);
    };
    CHECK(plan(1).path.value().cost == 10);
    CHECK_THROWS_WITH(plan(0), mentions("inside a wall"));
  });
}

TEST_CASE("a batch goes to a rank whole, and a batch of one stands in for evaluate there") {
  const auto make = [](int seed) { return BatchOnlyGraph{{seeded_graph(seed)}}; };
  on_all_ranks(make, [&](mpi::Cluster<BatchOnlyGraph, int>& cluster) {
    std::size_t calls_saved = 0;
    for (int seed = 0; seed < 30; ++seed) {
      CAPTURE(seed);
      gepase::Options options{.algorithm = gepase::Algorithm::speculative, .threads = 1};
      const auto local = gepase::Planner<BatchOnlyGraph>(options).plan(make(seed), 0);
      options.threads = cluster.threads();
      options.batch_size = seed % 2 == 0 ? 1 : 16;
      const auto env = cluster.query(seed);
      const auto remote = gepase::Planner<mpi::Remote<BatchOnlyGraph>>(options).plan(env, 0);
      require_right_answer(env.local().graph, remote, 1);
      REQUIRE(remote.stats.expansions == local.stats.expansions);
      calls_saved += remote.stats.evaluations - remote.stats.batches;
    }
    CHECK(calls_saved > 100);
  });
}

TEST_CASE("a guided search on the ranks may be paused by any limit") {
  using Remote = mpi::Remote<BatchGuideGraph>;
  static_assert(requires(const mpi::Remote<SingleGuideGraph>& env) { env.guide_heuristic(0); });
  const auto problem_of = [](int seed) {
    return Problem<BatchGuideGraph>(static_cast<std::uint32_t>(seed),
                                    algorithms.at(static_cast<std::size_t>(std::min(seed % 6, 4))),
                                    30);
  };
  const auto make = [&](int seed) { return problem_of(seed).env; };
  on_all_ranks(make, [&](mpi::Cluster<BatchGuideGraph, int>& cluster) {
    Tally reached;
    for (int seed = 0; seed < 24; ++seed) {
      CAPTURE(seed);
      auto problem = problem_of(seed);
      const auto local = problem.plan();
      problem.vary({cluster.threads()});
      const Remote env = cluster.query(seed);
      gepase::Planner<Remote> planner(problem.options);
      Slicer slicer(problem, planner.search_from(env, problem.starts, {problem.anytime}));
      const auto result = slicer.finish();
      if (problem.is_speculative()) REQUIRE((one_answer(result) == one_answer(local)));
      reached.note("guided", result.stats.guided_evaluations > 0 && result.stats.guide_batches > 0);
      reached.note("three kinds of pause", slicer.pauses.size() >= 3);
    }
    CHECK(reached.percent("guided") >= 60);
    CHECK(reached.percent("three kinds of pause") >= 40);
  });
}

TEST_CASE("a paused search goes on, though the ranks have served another query meanwhile") {
  const auto algorithm = GENERATE(from_range(algorithms));
  on_all_ranks(seeded_graph, [&](GraphCluster& cluster) {
    gepase::Planner<RemoteGraph> planner({algorithm, cluster.threads()});
    const std::array envs = {cluster.query(2), cluster.query(3)};
    std::array searches = {planner.search(envs[0], 0), planner.search(envs[1], 0)};
    int turns = 0;
    for (; !searches[0].finished() && !searches[1].finished(); ++turns) {
      for (auto& search : searches) search.run({.max_evaluations = 4});
    }
    CHECK(turns >= 2);
    require_right_answer(envs[0].local(), searches[0].run(), 1);
    require_right_answer(envs[1].local(), searches[1].run(), 1);
  });
}

TEST_CASE("an EdgeCache saves the round trip") {
  const auto algorithm = GENERATE(gepase::Algorithm::gepase, gepase::Algorithm::speculative);
  std::atomic<int> evaluated = 0;
  const auto make = [&](int goal) {
    Graph graph = chain(10);
    graph.goals = {goal};
    graph.during = [&](int, std::size_t, const gepase::Context&) { return ++evaluated > 0; };
    return graph;
  };
  on_all_ranks(make, [&](GraphCluster& cluster) {
    gepase::EdgeCache<RemoteGraph> cache;
    gepase::Planner<RemoteGraph> planner({.algorithm = algorithm, .threads = cluster.threads()},
                                         cache);
    CHECK(planner.plan(cluster.query(6), 0).stats.evaluations == 6);
    CHECK(cache.forget_if([](int from, std::size_t) { return from == 3; }) == 1);
    const auto again = planner.plan(cluster.query(10), 1);
    CHECK(again.path->cost == 9);
    CHECK(again.stats.remembered_edges == 4);
    CHECK(evaluated == (world().size == 1 ? 11 : 0));
  });
  CHECK(sum_over_ranks(evaluated) == 6 + 1 + 4);
}

TEST_CASE("a composite state needs no Hash, and an infinite cost from a rank is no edge") {
  on_all_ranks([](int top) { return Stairs{top}; },
               [](mpi::Cluster<Stairs, int>& cluster) {
                 gepase::Planner<mpi::Remote<Stairs>> planner({.threads = cluster.threads()});
                 const auto result = planner.plan(cluster.query(12), {0, {0}});
                 CHECK(result.path.value().actions == std::vector(6, 2));
                 // Levels 0 to 10, once each. Level 11 is stored only if it comes before the goal.
                 CHECK(result.stats.expansions == 11);
                 CHECK(planner.plan(cluster.query(3), {0, {}}).status == gepase::Status::no_path);
               });
}
