// Each test runs in a forked child, whose exit status says whether all went well.
#include <memory>
#include <pthread.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tests/support/latch.hpp"
#include "tests/support/random_graph.hpp"

using namespace testing;

namespace {

template <class Body>
bool succeeds_in_child(Body body) {
  const pid_t child = fork();
  if (child == 0) {
    alarm(2 * hang_time.count());
    try {
      _exit(body() ? 0 : 1);
    } catch (...) {
      _exit(2);
    }
  }
  int status = -1;
  return waitpid(child, &status, 0) == child && status == 0;
}

/// Throws unless four edges run at once.
bool uses_four_threads(gepase::Planner<Graph>& planner) {
  Graph graph = fan(4);
  Latch all_running(4);
  graph.during = [&](int, std::size_t, const gepase::Context&) {
    all_running.arrive_and_wait();
    return true;
  };
  return planner.plan(graph, 0).status == gepase::Status::no_path;
}

}  // namespace

TEST_CASE("a forked child can use and destroy a planner whose threads it lacks") {
  const auto algorithm = GENERATE(gepase::Algorithm::gepase, gepase::Algorithm::speculative);
  const bool child_plans = GENERATE(false, true);
  auto planner = std::make_unique<gepase::Planner<Graph>>(gepase::Options{algorithm, 4});
  REQUIRE(uses_four_threads(*planner));
  CHECK(succeeds_in_child([&] {
    const bool planned = !child_plans || uses_four_threads(*planner);
    planner.reset();
    return planned;
  }));
  CHECK(uses_four_threads(*planner));
}

TEST_CASE("a query that is refused threads does without, and the next one has them again") {
  const auto algorithm = GENERATE(gepase::Algorithm::gepase, gepase::Algorithm::speculative);
  CHECK(succeeds_in_child([&] {
    // No stack of this size can be mapped, nor was one left by an earlier thread.
    pthread_attr_t usual;
    pthread_attr_t huge;
    pthread_getattr_default_np(&usual);
    pthread_attr_init(&huge);
    pthread_attr_setstacksize(&huge, std::size_t{1} << 60U);
    pthread_setattr_default_np(&huge);
    gepase::Planner<Graph> planner({algorithm, 4});
    Graph graph = fan(20);
    bool alone = true;
    graph.during = [&](int, std::size_t, const gepase::Context& context) {
      return alone = alone && context.worker() == 0;
    };
    const bool done = planner.plan(graph, 0).stats.evaluations == 20;
    pthread_setattr_default_np(&usual);
    return done && alone && uses_four_threads(planner);
  }));
}
