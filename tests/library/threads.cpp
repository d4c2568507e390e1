#include <atomic>
#include <map>
#include <set>
#include <thread>

#include "tests/support/latch.hpp"
#include "tests/support/random_graph.hpp"

using namespace testing;

TEST_CASE("a slow edge to a goal at 10 beats a quick edge to a goal at 12") {
  Graph graph{.arcs = {{{1, 10}, {2, 12}, {3, 0}}, {}, {}, {{1, infinity}}}, .goals = {1, 2}};
  // With one worker held in the slow edge, the other takes in the goal at 12 before it comes to
  // the edge out of state 3.
  Latch worse_goal_known;
  graph.during = [&](int state, std::size_t action, const gepase::Context&) {
    if (state == 0 && action == 0) worse_goal_known.wait();
    if (state == 3) worse_goal_known.count_down();
    return true;
  };
  const auto result = gepase::Planner<Graph>({.threads = 2}).plan(graph, 0);
  REQUIRE(result.status == gepase::Status::solved);
  CHECK(result.path->cost == 10);
}

TEST_CASE("each expensive edge gets a thread, and each worker index stays with one thread") {
  const int threads = GENERATE(1, 2, 8, 64);
  gepase::Planner<Graph> planner({.threads = static_cast<std::size_t>(threads)});
  Graph graph = fan(threads);
  std::mutex mutex;
  std::map<std::size_t, std::set<std::thread::id>> owners;
  for (int query = 0; query < 3; ++query) {
    Latch all_running(threads);
    graph.during = [&](int, std::size_t, const gepase::Context& context) {
      all_running.arrive_and_wait();
      const std::lock_guard lock(mutex);
      owners[context.worker()].insert(std::this_thread::get_id());
      return true;
    };
    REQUIRE(planner.plan(graph, 0).status == gepase::Status::no_path);
  }
  REQUIRE(owners.size() == static_cast<std::size_t>(threads));
  CHECK(owners.rbegin()->first == owners.size() - 1);
  CHECK(*owners[0].begin() == std::this_thread::get_id());
  for (const auto& [worker, ids] : owners) CHECK(ids.size() == 1);
}

TEST_CASE("a state's cheap edges run on one worker, and wA* on the caller") {
  const bool sequential = GENERATE(false, true);
  Graph graph = fan(50);
  for (Arc& arc : graph.arcs[0]) arc.expensive = sequential;
  std::atomic<int> elsewhere = 0;
  graph.during = [&](int, std::size_t, const gepase::Context& context) {
    std::this_thread::yield();
    if (context.worker() != 0) ++elsewhere;
    return true;
  };
  const auto algorithm = sequential ? gepase::Algorithm::wastar : gepase::Algorithm::gepase;
  const auto result = gepase::Planner<Graph>({algorithm, 8}).plan(graph, 0);
  CHECK((sequential ? result.stats.expensive_evaluations : result.stats.cheap_evaluations) == 50);
  CHECK(elsewhere == 0);
}

TEST_CASE("edges that turn slow after a long quick run still get their threads") {
  constexpr int length = 5000;
  constexpr int width = 12;
  const bool expensive = GENERATE(false, true);
  Graph graph = chain(length);
  graph.goals.clear();
  for (int branch = 1; branch <= width; ++branch) {
    graph.arcs[length].push_back({length + branch, 1});
    graph.arcs.push_back({{0, 1}});
  }
  for (auto& arcs : graph.arcs) {
    for (Arc& arc : arcs) arc.expensive = expensive;
  }
  Latch all_running(width);
  graph.during = [&](int state, std::size_t, const gepase::Context&) {
    if (state > length) all_running.arrive_and_wait();
    return true;
  };
  CHECK(gepase::Planner<Graph>({.threads = width, .weight = 2}).plan(graph, 0).status ==
        gepase::Status::no_path);
}

TEST_CASE("the edges that a lone worker has kept for itself are shared when one turns slow") {
  constexpr int length = 5000;
  constexpr int width = 12;
  Graph graph = chain(length);
  graph.goals.clear();
  graph.arcs[length].assign(width, {0, 1});
  Latch all_running(width);
  graph.during = [&](int state, std::size_t, const gepase::Context&) {
    if (state == length) all_running.arrive_and_wait();
    return true;
  };
  CHECK(gepase::Planner<Graph>({.threads = width}).plan(graph, 0).status ==
        gepase::Status::no_path);
}

TEST_CASE("a lease holds until another worker comes, and never lets two in") {
  using gepase::detail::Rest;
  constexpr int visits = 500;
  gepase::detail::ThreadPool pool(2);
  Latch leased;
  Latch visited;
  int count = 0;
  int visits_made = 0;
  std::atomic<int> reentries = 0;  // Relaxed, so that only the pool orders `count`.
  const auto visitor = [&] {
    for (; visits_made < visits; ++visits_made, ++count) {
      pool.unlock();
      if (visits_made == 1) visited.count_down();
      leased.wait();
      const int seen = reentries.load(std::memory_order_relaxed);
      while (visits_made > 0 && reentries.load(std::memory_order_relaxed) == seen) {
        std::this_thread::yield();
      }
      pool.relock();
    }
    return Rest::sleep;
  };
  pool.run([&](std::size_t worker, bool /*napped*/) {
    if (worker == 1) return visitor();
    pool.step_out(0, false);
    CHECK(pool.reenter(0));
    pool.end_lease();
    pool.unlock_and_call();
    pool.relock();
    pool.step_out(0, false);
    leased.count_down();
    visited.wait();
    bool has_lease = pool.reenter(0);
    CHECK_FALSE(has_lease);
    while (visits_made < visits) {
      reentries.fetch_add(1, std::memory_order_relaxed);
      ++count;
      pool.step_out(0, has_lease);
      std::this_thread::yield();
      has_lease = pool.reenter(0);
    }
    return Rest::done;
  });
  CHECK(reentries >= visits - 1);
  CHECK(count == visits + reentries);
}

TEST_CASE("the heuristic runs outside the lock") {
  Graph graph = fan(4);
  std::atomic<bool> past_start = false;
  Latch all_inside(4);
  graph.on_call = [&](std::string_view member) {
    if (member == "heuristic" && past_start.exchange(true)) all_inside.arrive_and_wait();
  };
  CHECK(gepase::Planner<Graph>({.threads = 4}).plan(graph, 0).stats.states == 5);
}

TEST_CASE("a solved search asks the running edges to stop, and waits for them") {
  Graph graph{.arcs = {{{2, 0}, {1, 0}}, {}, {}}, .goals = {1}};
  Latch slow_edge_running;
  std::atomic<bool> returned = false;
  graph.during = [&](int, std::size_t action, const gepase::Context& context) {
    if (action == 1) {
      slow_edge_running.wait();
      return true;
    }
    slow_edge_running.count_down();
    wait_for_stop(context);
    returned = true;
    return false;
  };
  CHECK(gepase::Planner<Graph>({.threads = 2}).plan(graph, 0).status == gepase::Status::solved);
  CHECK(returned);
}

TEST_CASE("two planners run at once") {
  Latch all_running(4);
  Graph graph = fan(2);
  graph.during = [&](int, std::size_t, const gepase::Context&) {
    all_running.arrive_and_wait();
    return true;
  };
  graph.goals = {2};
  const auto cost = [&] {
    return gepase::Planner<Graph>({.threads = 2}).plan(graph, 0).path->cost;
  };
  double other_cost = 0;
  std::thread other([&] { other_cost = cost(); });
  const double own_cost = cost();
  other.join();
  CHECK(own_cost == 1);
  CHECK(other_cost == 1);
}

TEST_CASE("a second query during the first is refused, and a planner can be moved") {
  gepase::Planner<Graph> planner({.threads = 2});
  Graph graph = chain(1);
  graph.during = [&](int, std::size_t, const gepase::Context&) {
    return planner.plan(chain(1), 0).path.has_value();
  };
  CHECK_THROWS_WITH(planner.plan(graph, 0), mentions("in a query"));
  gepase::Planner<Graph> moved = std::move(planner);
  CHECK(moved.plan(chain(3), 0).path->cost == 3);
}
