#include <atomic>
#include <future>

#include "tests/mpi/trail.hpp"
#include "tests/mpi/world.hpp"
#include "tests/support/latch.hpp"

using namespace testing;

namespace {

using gepase::Context;

std::atomic<int> probes = 0;  // This process's calls of MPI_Iprobe.

/// One expensive edge to the goal, which does `act` if the query is not 0.
auto one_edge_that(const std::function<void(const Context&)>& act) {
  return [act](int acts) {
    Graph graph = testing::chain(1);
    graph.during = [act, acts](int, std::size_t, const Context& context) {
      if (acts != 0) act(context);
      return true;
    };
    return graph;
  };
}

/// Has only the required members, is neither copyable nor movable, and refers to its query.
class Hike {
 public:
  using State = Trail;
  using Action = std::string;
  using Cost = int;
  struct Hash {
    std::size_t operator()(const Trail& trail) const { return std::hash<int>{}(trail.at); }
  };
  struct Equal {
    bool operator()(const Trail& a, const Trail& b) const { return a.at == b.at; }
  };
  static constexpr bool heuristic_is_consistent = false;
  static inline int instances = 0;

  explicit Hike(const std::vector<std::string>& words) : words_(words) {
    if (++instances > 1) throw std::logic_error("a second simulator");
  }
  Hike(const Hike&) = delete;
  ~Hike() { --instances; }

  const std::vector<std::string>& actions(const Trail& /*trail*/) const { return words_; }
  std::optional<gepase::Successor<Trail, int>> evaluate(Trail trail, const Action& word) const {
    trail.steps.push_back(word);
    ++trail.at;
    return {{trail, static_cast<int>(word.size())}};
  }
  int heuristic(const Trail& /*trail*/) const { return 0; }
  bool is_goal(const Trail& trail) const { return trail.at == 3; }

 private:
  const std::vector<std::string>& words_;
};

static_assert(gepase::detail::HasPredict<RemoteGraph>);
static_assert(gepase::detail::HasPairwiseHeuristic<RemoteGraph>);
static_assert(RemoteGraph::heuristic_is_consistent);
static_assert(!gepase::detail::HasPredict<mpi::Remote<Hike>>);
static_assert(!gepase::detail::HasPairwiseHeuristic<mpi::Remote<Hike>>);
static_assert(!mpi::Remote<Hike>::heuristic_is_consistent);

}  // namespace

// MPI's profiling interface lets a program stand in for any of its functions.
// NOLINTNEXTLINE(readability-identifier-naming)
int MPI_Iprobe(int source, int tag, MPI_Comm comm, int* flag, MPI_Status* status) {
  ++probes;
  probes.notify_all();
  return PMPI_Iprobe(source, tag, comm, flag, status);
}

TEST_CASE("at ε = 1, query after query costs what the local planner finds") {
  on_all_ranks(seeded_graph, [](GraphCluster& cluster) {
    gepase::Planner<Graph> local({.threads = 1});
    std::size_t skipped = 0;
    for (int seed = 0; seed < 60; ++seed) {
      CAPTURE(seed);
      testing::Dice dice(static_cast<std::uint32_t>(seed));
      gepase::Options options = testing::random_options(dice);
      options.epsilon = options.weight = 1;
      const RemoteGraph env = cluster.query(seed);
      const auto result = gepase::Planner<RemoteGraph>(options).plan(env, 0);
      testing::require_right_answer(env.local(), result, 1);
      if (result.path) CHECK(result.path->cost == local.plan(seeded_graph(seed), 0).path->cost);
      skipped += result.stats.skipped_edges;
    }
    CHECK(skipped > 500);
  });
}

TEST_CASE("two planners share the ranks, each with its own query") {
  on_all_ranks(seeded_graph, [](GraphCluster& cluster) {
    for (int seed = 0; seed < 20; seed += 2) {
      const std::array envs = {cluster.query(seed), cluster.query(seed + 1)};
      const auto solve = [](const RemoteGraph& env) {
        return gepase::Planner<RemoteGraph>({.threads = 3}).plan(env, 0);
      };
      auto second = std::async(std::launch::async, solve, envs[1]);
      testing::require_right_answer(envs[0].local(), solve(envs[0]), 1);
      testing::require_right_answer(envs[1].local(), second.get(), 1);
    }
  });
}

TEST_CASE("cheap edges stay on rank 0, and expensive ones leave it if they can") {
  std::atomic<int> cheap = 0;
  std::atomic<int> expensive = 0;
  const auto make = [&](int width) {
    Graph graph = testing::fan(width);
    for (std::size_t arc = 0; arc < 5; ++arc) graph.arcs[0][arc].expensive = false;
    graph.during = [&](int, std::size_t arc, const Context&) {
      return ++(arc < 5 ? cheap : expensive) > 0;
    };
    return graph;
  };
  on_all_ranks(make, [&](GraphCluster& cluster) {
    gepase::Planner<RemoteGraph>({.threads = cluster.threads()}).plan(cluster.query(25), 0);
    CHECK(cheap == 5);
    CHECK(expensive == (world().size == 1 ? 20 : 0));
  });
  CHECK(sum_over_ranks(cheap) == 5);
  CHECK(sum_over_ranks(expensive) == 20);
}

TEST_CASE("the advised threads keep every rank busy at once") {
  if (world().size == 1) return;
  // Each edge lasts until all the evaluating ranks are in one.
  MPI_Comm evaluators = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, world().rank == 0 ? 0 : 1, 0, &evaluators);
  const auto make = [&](int width) {
    Graph graph = testing::fan(width);
    graph.during = [&](int, std::size_t, const Context&) {
      return MPI_Barrier(evaluators) == MPI_SUCCESS;
    };
    return graph;
  };
  on_all_ranks(make, [](GraphCluster& cluster) {
    const int others = world().size - 1;
    CHECK(cluster.evaluators() == static_cast<std::size_t>(others));
    gepase::Planner<RemoteGraph> planner({.threads = cluster.threads()});
    CHECK(planner.plan(cluster.query(others), 0).stats.evaluations == cluster.evaluators());
  });
  MPI_Comm_free(&evaluators);
}

TEST_CASE("a process runs one expensive edge at a time, however many threads there are") {
  // Each process stays in its first edge until all of rank 0's threads have begun one.
  constexpr int threads = 16;
  struct Starter {
    std::atomic<int> begun = 0;
    void on_edge_start(const gepase::EdgeEvent<RemoteGraph>& /*event*/) {
      if (++begun != threads) return;
      for (int rank = world().size > 1 ? 1 : 0; rank < world().size; ++rank) signal_rank(rank);
    }
  };
  std::atomic<int> running = 0;
  std::atomic<bool> held = false;
  const auto make = [&](int width) {
    Graph graph = testing::fan(width);
    graph.during = [&](int, std::size_t, const Context&) {
      if (++running > 1) throw std::logic_error("two edges at once");
      if (!held.exchange(true)) await_signal();
      return --running == 0;
    };
    return graph;
  };
  on_all_ranks(make, [](GraphCluster& cluster) {
    gepase::Planner<RemoteGraph> planner({.threads = threads});
    CHECK(planner.plan(cluster.query(100), 0, {}, Starter{}).stats.states == 101);
  });
  CHECK(held == (world().rank > 0 || world().size == 1));
}

TEST_CASE("large states, actions and queries travel through their codecs") {
  using Words = std::vector<std::string>;
  const auto make = [](const Words& words) { return Hike(words); };
  on_all_ranks<Words>(make, [](mpi::Cluster<Hike, Words>& cluster) {
    gepase::Planner<mpi::Remote<Hike>> planner({.threads = cluster.threads()});
    for (const std::string& word : {std::string("hop"), std::string(300'000, 'x')}) {
      const auto result = planner.plan(cluster.query({word + "ping", word}), Trail(0, {}));
      REQUIRE(result.path);
      CHECK((result.path->states.back() == Trail(3, {word, word, word})));
      CHECK(result.path->cost == 3 * static_cast<int>(word.size()));
      CHECK(result.bound == testing::infinity);
    }
  });
  CHECK(Hike::instances == 0);
}

TEST_CASE("an exception on a rank reaches the caller of plan, and the ranks go on") {
  const bool standard = GENERATE(true, false);
  const auto fail = [standard](const Context&) {
    if (standard) throw std::domain_error("diverged on " + std::to_string(world().rank));
    throw 42;
  };
  on_all_ranks(one_edge_that(fail), [standard](GraphCluster& cluster) {
    gepase::Planner<RemoteGraph> planner({.threads = cluster.threads()});
    try {
      planner.plan(cluster.query(1), 0);
      FAIL("nothing was thrown");
    } catch (const mpi::RemoteError& error) {
      const std::string rank = std::to_string(error.rank());
      CHECK(error.rank() > 0);
      CHECK(error.what() ==
            "gepase: rank " + rank + ": " +
                (standard ? "diverged on " + rank : "an exception of unknown type"));
    } catch (const std::domain_error&) {
      CHECK(world().size == 1);
    } catch (int) {
      CHECK(world().size == 1);
    }
    CHECK(planner.plan(cluster.query(0), 0).path);
  });
}

TEST_CASE("a rank that cannot build the environment fails that query alone") {
  const auto make = [](int failing_rank) {
    if (world().rank == failing_rank) throw std::runtime_error("no such mesh");
    return testing::fan(12);
  };
  on_all_ranks(make, [](GraphCluster& cluster) {
    const RemoteGraph earlier = cluster.query(-1);
    CHECK_THROWS_WITH(cluster.query(0), "no such mesh");
    if (world().size > 1) CHECK_THROWS_WITH(cluster.query(1), "gepase: rank 1: no such mesh");
    CHECK(gepase::Planner<RemoteGraph>({.threads = 4}).plan(earlier, 0).stats.states == 13);
  });
}

TEST_CASE("a cancellation reaches a running evaluation, and not the next") {
  const auto wait = [](const Context& context) {
    if (context.stop_requested()) throw std::logic_error("a stale stop");
    signal_rank(0);
    testing::wait_for_stop(context);
  };
  on_all_ranks(one_edge_that(wait), [](GraphCluster& cluster) {
    gepase::Planner<RemoteGraph> planner({.threads = cluster.threads()});
    const RemoteGraph env = cluster.query(1);
    for (int repeat = 0; repeat < 5; ++repeat) {
      CHECK(planner.plan(env, 0, {.cancel = has_signal}).status == gepase::Status::cancelled);
      await_signal();
    }
  });
}

TEST_CASE("a deadline ends the running edges and those that wait for a rank") {
  const auto make = [](int width) {
    Graph graph = testing::fan(width);
    graph.during = [](int, std::size_t, const Context& context) {
      testing::wait_for_stop(context);
      return false;
    };
    return graph;
  };
  on_all_ranks(make, [](GraphCluster& cluster) {
    gepase::Planner<RemoteGraph> planner({.threads = 8});
    const auto result =
        planner.plan(cluster.query(8), 0, {.timeout = std::chrono::milliseconds(100)});
    CHECK(result.status == gepase::Status::timeout);
  });
}

TEST_CASE("waiting for an edge or for an answer does not spin a core") {
  if (world().size == 1) return;
  // The edge lasts until rank 0 has looked for its answer 500 times. A busy machine can only make
  // the looks rarer.
  const auto hold = [](const Context&) {
    signal_rank(0);
    await_signal();
  };
  const auto milliseconds_since = [](auto then) {
    return (std::chrono::steady_clock::now() - then) / std::chrono::milliseconds(1);
  };
  const auto began = std::chrono::steady_clock::now();
  probes = 0;
  on_all_ranks(one_edge_that(hold), [&](GraphCluster& cluster) {
    const RemoteGraph env = cluster.query(1);
    const auto asked = std::chrono::steady_clock::now();
    const int enough = probes + 500;
    auto answer = std::async(std::launch::async, [&] { return env.evaluate(0, 0); });
    const int evaluator = await_signal();
    for (int seen = probes; seen < enough; seen = probes) probes.wait(seen);
    CHECK(milliseconds_since(asked) > 50);
    signal_rank(evaluator);
    CHECK(answer.get());
  });
  // Each of a rank's few waits begins with some hundreds of quick looks.
  CHECK(probes > 0);
  CHECK(probes < 2500 + milliseconds_since(began));
}

TEST_CASE("the program's own messages and the library's do not meet") {
  const int last = world().size - 1;
  if (last == 0) return;
  if (world().rank == 0) signal_rank(last);
  if (world().rank == last) signal_rank(0);
  on_all_ranks(testing::chain, [](GraphCluster& cluster) {
    CHECK(gepase::Planner<RemoteGraph>({.threads = 2}).plan(cluster.query(9), 0).path->cost == 9);
  });
  if (world().rank == 0 || world().rank == last) await_signal();
}

TEST_CASE("each half of a split communicator is a cluster") {
  const int half = world().rank % 2;
  MPI_Comm communicator = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, half, 0, &communicator);
  const auto lead = [half](GraphCluster& cluster) {
    return static_cast<int>(
        gepase::Planner<RemoteGraph>().plan(cluster.query(5 + half), 0).path->cost);
  };
  CHECK(mpi::run<int>(testing::chain, lead, communicator) == (world().rank < 2 ? 5 + half : 0));
  MPI_Comm_free(&communicator);
}

TEST_CASE("an adaptor that outlives the run refuses expensive edges") {
  std::optional<RemoteGraph> kept;
  on_all_ranks(testing::chain, [&](GraphCluster& cluster) { kept = cluster.query(1); });
  if (kept) CHECK_THROWS_WITH(kept->evaluate(0, 0), mentions("mpi::run has returned"));
}
