// Whole MPI jobs, one to a process. They are hidden: endings.cpp starts each and judges its output.
#include <csignal>
#include <iostream>

#include <gepase/mpi.hpp>

#include "tests/support/catch.hpp"
#include "tests/support/graph.hpp"

namespace {

using JobCluster = gepase::mpi::Cluster<testing::Graph, int>;

/// Prints how `run` ended on this rank.
void report_run(testing::Graph (*make)(int), void (*lead)(JobCluster&)) {
  std::string ending = "returned";
  try {
    gepase::mpi::run<int>(make, lead);
  } catch (const std::exception& error) {
    ending = std::string("threw ") + error.what();
  }
  int finalised = 0;
  MPI_Finalized(&finalised);
  std::cout << ending + (finalised != 0 ? ", finalised\n" : "\n") << std::flush;
}

void plan_once(JobCluster& cluster) {
  gepase::Planner<gepase::mpi::Remote<testing::Graph>>().plan(cluster.query(3), 0);
}

}  // namespace

TEST_CASE("job_rank_0_throws", "[.]") {
  report_run(testing::chain, [](JobCluster& cluster) {
    plan_once(cluster);
    throw std::runtime_error("out of fuel");
  });
  report_run(testing::chain, plan_once);
}

TEST_CASE("job_funneled", "[.]") {
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  report_run(testing::chain, plan_once);
  MPI_Finalize();
}

TEST_CASE("job_rank_dies", "[.]") {
  const auto make = [](int length) {
    testing::Graph graph = testing::chain(length);
    graph.during = [](int, std::size_t, const gepase::Context&) {
      return std::raise(SIGKILL) == 0;
    };
    return graph;
  };
  report_run(make, plan_once);
}

TEST_CASE("job_rank_stays_stopped", "[.]") {
  const auto make = [](int length) {
    testing::Graph graph = testing::chain(length);
    graph.during = [](int, std::size_t, const gepase::Context&) {
      return std::raise(SIGSTOP) == 0;
    };
    return graph;
  };
  report_run(make, [](JobCluster& cluster) {
    const auto env = cluster.query(1);
    cluster.set_grace_period(std::chrono::milliseconds(10));
    const auto result = gepase::Planner<gepase::mpi::Remote<testing::Graph>>().plan(
        env, 0, {.timeout = std::chrono::seconds(1)});
    std::cout << result.status << ", lost " << cluster.lost_ranks().at(0) << '\n';
  });
}
