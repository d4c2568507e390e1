#include <csignal>
#include <numeric>
#include <unistd.h>

#include "tests/mpi/world.hpp"
#include "tests/support/latch.hpp"

using namespace testing;

namespace {

/// Stops and resumes the processes of this job.
class Processes {
 public:
  /// Collective.
  Processes() : ids_(static_cast<std::size_t>(world().size)) {
    const int own = getpid();
    MPI_Allgather(&own, 1, MPI_INT, ids_.data(), 1, MPI_INT, MPI_COMM_WORLD);
  }

  void stop(int rank) const { kill(Graph::at(ids_, rank), SIGSTOP); }
  void resume(int rank) const { kill(Graph::at(ids_, rank), SIGCONT); }

 private:
  std::vector<int> ids_;
};

constexpr int held_edge = -1;

/// A seeded graph, or one edge that signals rank 0 and lasts until rank 0 signals back.
Graph seeded_or_held(int query) {
  if (query != held_edge) return seeded_graph(query);
  Graph graph = chain(1);
  graph.during = [](int, std::size_t, const gepase::Context&) {
    signal_rank(0);
    return await_signal() == 0;
  };
  return graph;
}

}  // namespace

TEST_CASE("a stopped rank is lost, the others go on, and its late reply is nobody's") {
  if (world().size < 3) return;
  const Processes processes;
  on_all_ranks(seeded_or_held, [&](GraphCluster& cluster) {
    gepase::Planner<RemoteGraph> planner({.threads = 4});
    const RemoteGraph held = cluster.query(held_edge);
    std::vector<int> stopped;
    for (int seed = 0; cluster.evaluators() > 0;) {
      for (const int last = seed + 10; seed < last; ++seed) {
        const RemoteGraph env = cluster.query(seed);
        require_right_answer(env.local(), planner.plan(env, 0), 1);
      }
      const auto stop_the_rank = [&] {
        if (!has_signal()) return false;
        stopped.push_back(await_signal());
        processes.stop(stopped.back());
        return true;
      };
      cluster.set_grace_period(std::chrono::milliseconds(10));
      const auto result =
          gepase::Planner<RemoteGraph>({.threads = 1}).plan(held, 0, {.cancel = stop_the_rank});
      cluster.set_grace_period(hang_time);
      processes.resume(stopped.back());
      signal_rank(stopped.back());
      CHECK(result.status == gepase::Status::cancelled);
      CHECK_FALSE(result.path);
      REQUIRE(cluster.lost_ranks() == stopped);
      CHECK(cluster.threads() + stopped.size() == static_cast<std::size_t>(world().size));
    }
    const auto no_rank =
        mentions("no rank is left to evaluate edges: ranks " + std::to_string(stopped.front()));
    CHECK_THROWS_WITH(planner.plan(held, 0), no_rank);
    CHECK_THROWS_WITH(cluster.query(0), no_rank);
  });
}

TEST_CASE("a rank that stops between queries is lost, even with a large query on its way") {
  if (world().size < 3) return;
  using Ones = std::vector<int>;
  const Processes processes;
  const auto make = [](const Ones& ones) {
    return chain(std::accumulate(ones.begin(), ones.end(), 0) / 100'000);
  };
  on_all_ranks<Ones>(make, [&](mpi::Cluster<Graph, Ones>& cluster) {
    CHECK_THROWS_AS(cluster.set_grace_period(std::chrono::seconds(-1)), std::invalid_argument);
    // Until every rank has answered once, some may still need rank 1 in order to start.
    CHECK(cluster.query({}).is_goal(0));
    cluster.set_grace_period(std::chrono::seconds(2));
    processes.stop(1);
    const RemoteGraph env = cluster.query(Ones(300'000, 1));
    CHECK(cluster.lost_ranks() == std::vector{1});
    CHECK(gepase::Planner<RemoteGraph>({.threads = 3}).plan(env, 0).path->cost == 3);
    cluster.set_grace_period(hang_time);
    processes.resume(1);
  });
}

TEST_CASE("without a grace period, plan waits for an evaluation that goes on after the stop") {
  if (world().size == 1) return;
  const auto make = [](int length) {
    Graph graph = chain(length);
    graph.during = [](int, std::size_t, const gepase::Context& context) {
      signal_rank(0);
      wait_for_stop(context);
      std::this_thread::sleep_for(std::chrono::milliseconds(100));
      throw std::runtime_error("it ran to its end");
      return true;
    };
    return graph;
  };
  on_all_ranks(make, [](GraphCluster& cluster) {
    const RemoteGraph env = cluster.query(1);
    CHECK_THROWS_WITH(env.evaluate(0, 0, gepase::Context(0, has_signal)), mentions("to its end"));
    CHECK(cluster.lost_ranks().empty());
    await_signal();
  });
}
