#include <atomic>
#include <thread>

#include "tests/support/asleep.hpp"
#include "tests/support/latch.hpp"
#include "tests/support/random_graph.hpp"
#include "tests/support/turnstile.hpp"

using namespace testing;

namespace {

/// At w = 8 the first path goes through 2 and costs 11. The optimum, through 1, costs 6.
Graph misleading_graph() {
  return {.arcs = {{{1, 1}, {2, 10}}, {{3, 5}}, {{3, 1}}, {}}, .goals = {3}, .h = {6, 5, 1, 0}};
}

}  // namespace

TEST_CASE("anytime rounds report true bounds, never get worse, and end at the optimum") {
  Tally reached;
  for (std::uint32_t seed = 0; seed < 200; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    Graph graph = random_graph(dice);
    const double best = optimum(graph);
    gepase::Options options = random_options(dice);
    options.threads = dice.pick<std::size_t>({1, 1, 1, 3, 12});
    options.weight = dice.pick({1.0, 3.0, 50.0});
    options.epsilon = std::max(options.weight, 3.0);
    const Turnstile turnstile(graph, options.threads, seed);
    const EdgeLog log(graph);
    const auto caller = std::this_thread::get_id();
    std::vector<std::pair<double, double>> rounds;
    const auto result =
        gepase::Planner<Graph>(options).plan_anytime(graph, 0, {}, [&](const auto& round) {
          REQUIRE(std::this_thread::get_id() == caller);
          REQUIRE(round.status == gepase::Status::improving);
          REQUIRE(replays(graph, *round.path));
          if (round.bound < infinity) REQUIRE(round.path->cost <= round.bound * best * (1 + 1e-12));
          if (!rounds.empty()) {
            REQUIRE(round.path->cost <= rounds.back().first);
            REQUIRE(round.bound <= rounds.back().second);
          }
          rounds.emplace_back(round.path->cost, round.bound);
        });
    require_right_answer(graph, result, 1);
    REQUIRE(rounds.empty() == !result.path);
    REQUIRE_FALSE(log.has_repeat());
    REQUIRE(result.stats.evaluations == log.edges.size());
    reached.note("improved", result.path && result.path->cost < rounds.front().first);
    if (options.threads >= 8 && options.algorithm != gepase::Algorithm::wastar) {
      reached.note("eight running", turnstile.most_running() >= 8);
    }
  }
  CHECK(reached.percent("improved") >= 15);
  CHECK(reached.percent("eight running") >= 15);
}

TEST_CASE("a limit in mid-round keeps the best path and the last proven bound") {
  Graph graph = misleading_graph();
  std::atomic<bool> in_later_round = false;
  graph.during = [&](int state, std::size_t, const gepase::Context& context) {
    if (state != 1) return true;
    in_later_round = true;
    wait_for_stop(context);
    return false;
  };
  const bool by_deadline = GENERATE(false, true);
  gepase::Limits limits{.cancel = [&] { return !by_deadline && in_later_round; }};
  gepase::Planner<Graph> planner({gepase::Algorithm::wastar, 1, 8});
  gepase::Result<Graph> result;
  double last_bound = 0;
  // A deadline that comes before the slow edge tests nothing, so a later one is tried.
  for (std::chrono::milliseconds timeout{1}; !in_later_round; timeout *= 2) {
    REQUIRE(timeout < hang_time);
    if (by_deadline) limits.timeout = timeout;
    result = planner.plan_anytime(graph, 0, limits,
                                  [&](const auto& round) { last_bound = round.bound; });
  }
  CHECK(result.status == (by_deadline ? gepase::Status::timeout : gepase::Status::cancelled));
  REQUIRE(result.path);
  CHECK(result.path->cost == 11);
  CHECK_FALSE(result.closest);
  CHECK(result.bound == last_bound);
  CHECK(result.bound * 6 >= 11);
}

TEST_CASE("an edge that is running at the end of a round finishes and is remembered") {
  Graph graph = misleading_graph();
  Latch slow_edge_running;
  Latch goal_found;
  std::atomic<pid_t> goal_finder = 0;
  std::atomic<bool> was_stopped = false;
  graph.during = [&](int state, std::size_t action, const gepase::Context& context) {
    if (state == 0 && action == 0) {
      slow_edge_running.count_down();
      goal_found.wait();
      // The other worker next sleeps when it has ended the round. Any stop is raised by then.
      while (goal_finder == 0) std::this_thread::yield();
      wait_until_asleep(goal_finder);
      was_stopped = context.stop_requested();
    } else if (state == 2) {
      slow_edge_running.wait();
      goal_found.count_down();
      goal_finder = id_of_this_thread();  // After the latches, in which it may sleep too.
    }
    return true;
  };
  const EdgeLog log(graph);
  const auto result = gepase::Planner<Graph>({.threads = 2, .weight = 8})
                          .plan_anytime(graph, 0, {}, [](const auto&) {});
  CHECK(result.path->cost == 6);
  CHECK(log.edges.size() == 4);
  CHECK_FALSE(was_stopped);
}

TEST_CASE("the evaluation limit spans the rounds, and the callback's exception gets through") {
  gepase::Planner<Graph> planner({gepase::Algorithm::wastar, 1, 8});
  const Graph graph = misleading_graph();
  const auto result = planner.plan_anytime(graph, 0, {.max_evaluations = 3}, [](const auto&) {});
  CHECK(result.status == gepase::Status::evaluation_limit);
  CHECK(result.path->cost == 11);
  const auto refuse = [](const auto&) { throw std::domain_error("enough"); };
  CHECK_THROWS_WITH(planner.plan_anytime(graph, 0, {}, refuse), "enough");
  CHECK(planner.plan(graph, 0).path->cost == 11);
}
