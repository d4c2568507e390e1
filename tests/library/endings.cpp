#include <atomic>
#include <sstream>

#include "tests/support/latch.hpp"
#include "tests/support/random_graph.hpp"

using namespace testing;
using gepase::Status;

namespace {

struct UserError {
  int code;
};

void require_reusable(gepase::Planner<Graph>& planner) {
  Dice dice(11);
  const Graph graph = random_graph(dice);
  require_right_answer(graph, planner.plan(graph, 0), planner.options().weight);
}

}  // namespace

TEST_CASE(
    "a deadline, a cancel or the limit on states ends a search that is in the middle of a slow "
    "edge") {
  // The only way to the goal is an edge that runs until it is told to stop, and then gives up.
  // Taken as infeasible, it would make the answer no_path.
  Graph graph = fan(6);
  graph.goals = {1};
  Latch slow_edge_running;
  std::atomic<bool> cancelled = false;
  graph.during = [&](int, std::size_t action, const gepase::Context& context) {
    if (action > 0) {
      slow_edge_running.wait();
      return true;
    }
    cancelled = true;
    slow_edge_running.count_down();
    wait_for_stop(context);
    return false;
  };
  const Status ending = GENERATE(Status::timeout, Status::cancelled, Status::state_limit);
  gepase::Limits limits;
  if (ending == Status::timeout) limits.timeout = std::chrono::milliseconds(20);
  // It says so only once.
  if (ending == Status::cancelled) limits.cancel = [&] { return cancelled.exchange(false); };
  if (ending == Status::state_limit) limits.max_states = 3;

  const bool anytime = GENERATE(false, true);
  gepase::Planner<Graph> planner({.threads = 2, .weight = anytime ? 3.0 : 1.0});
  const auto result = anytime ? planner.plan_anytime(graph, 0, limits, [](const auto&) {})
                              : planner.plan(graph, 0, limits);
  CHECK(result.status == ending);
  CHECK_FALSE(result.path);
  CHECK(result.closest);
  CHECK(result.bound == infinity);
  require_reusable(planner);
}

TEST_CASE("the counting limits are never exceeded, and one that just suffices does not bite") {
  const std::size_t threads = GENERATE(1U, 8U);
  const auto algorithm = GENERATE(gepase::Algorithm::gepase, gepase::Algorithm::speculative);
  gepase::Planner<Graph> planner({algorithm, threads});
  Graph graph = fan(20);
  for (std::size_t limit = 0; limit <= 21; ++limit) {
    CAPTURE(algorithm, threads, limit);
    const EdgeLog log(graph);
    CHECK(planner.plan(graph, 0, {.max_evaluations = limit}).status ==
          (limit < 20 ? Status::evaluation_limit : Status::no_path));
    CHECK(log.edges.size() == std::min<std::size_t>(limit, 20));
    const auto result = planner.plan(graph, 0, {.max_states = limit});
    CHECK(result.status == (limit < 21 ? Status::state_limit : Status::no_path));
    CHECK(result.stats.states == limit);
    const auto expanded = planner.plan(graph, 0, {.max_expansions = limit});
    CHECK(expanded.status == (limit < 21 ? Status::expansion_limit : Status::no_path));
    CHECK(expanded.stats.expansions == limit);
    CHECK(expanded.closest);
    // A goal needs no expansion.
    CHECK(planner.plan(chain(9), 0, {.max_expansions = limit}).status ==
          (limit < 9 ? Status::expansion_limit : Status::solved));
  }
}

TEST_CASE("at max_evaluations the running edges finish, and count") {
  const auto algorithm =
      GENERATE(gepase::Algorithm::gepase, gepase::Algorithm::epase, gepase::Algorithm::speculative);
  const bool anytime = GENERATE(false, true);
  Graph graph = fan(12);
  graph.goals = {12};
  gepase::EdgeCache<Graph> cache;
  gepase::Planner<Graph> planner({algorithm, 8, anytime ? 2.0 : 1.0}, cache);
  for (std::size_t query = 1; query <= 3; ++query) {
    Latch all_running(4);
    std::atomic<bool> asked_to_stop = false;
    graph.during = [&](int, std::size_t, const gepase::Context& context) {
      all_running.arrive_and_wait();
      if (context.stop_requested()) asked_to_stop = true;
      return true;
    };
    const gepase::Limits limits{.max_evaluations = 4};
    const auto result = anytime ? planner.plan_anytime(graph, 0, limits, [](const auto&) {})
                                : planner.plan(graph, 0, limits);
    CAPTURE(algorithm, anytime, query);
    CHECK(result.status == (query < 3 ? Status::evaluation_limit : Status::solved));
    if (query == 3) break;
    CHECK_FALSE(asked_to_stop);
    CHECK(cache.size() == 4 * query);
  }
}

TEST_CASE("whichever limit ends it at once, a result has a path or a closest") {
  const auto algorithm = GENERATE(gepase::Algorithm::gepase, gepase::Algorithm::speculative);
  const auto limits =
      GENERATE(gepase::Limits{.timeout = std::chrono::seconds(0)},
               gepase::Limits{.cancel = [] { return true; }}, gepase::Limits{.max_evaluations = 0},
               gepase::Limits{.max_states = 0}, gepase::Limits{.max_expansions = 0});
  gepase::Planner<Graph> planner({algorithm, 2, 3});
  for (const int start : {0, 1}) {
    for (const auto& result : {planner.plan(chain(1), start, limits),
                               planner.plan_anytime(chain(1), start, limits, [](const auto&) {})}) {
      REQUIRE(result.path.has_value() == (start == 1));
      REQUIRE(result.closest.has_value() == (start == 0));
      CHECK((result.path ? result.path : result.closest)->states == std::vector{start});
    }
  }
}

TEST_CASE("a timeout of zero evaluates nothing, a huge one is none, and NaN is refused") {
  using Seconds = std::chrono::duration<double>;
  gepase::Planner<Graph> planner({.threads = 2});
  const auto result = planner.plan(chain(3), 0, {.timeout = Seconds(0)});
  CHECK(result.status == Status::timeout);
  CHECK(result.stats.evaluations == 0);
  CHECK(planner.plan(chain(3), 0, {.timeout = Seconds::max()}).status == Status::solved);
  CHECK_THROWS_WITH(planner.plan(chain(3), 0, {.timeout = Seconds(std::nan(""))}),
                    mentions("timeout"));
}

TEST_CASE("a limit keeps a path that is not yet proven, with its cost over the lower bound") {
  const Graph graph{.arcs = {{{1, 12}, {2, 1}}, {}, {{1, 1}}}, .goals = {1}};
  const auto result = gepase::Planner<Graph>({.threads = 1}).plan(graph, 0, {.max_evaluations = 2});
  CHECK(result.status == Status::evaluation_limit);
  CHECK(result.path->cost == 12);
  CHECK(result.bound == Approx(12));
  CHECK_FALSE(result.closest);
}

TEST_CASE("a difference in cost that is more than rounding still decides") {
  const auto algorithm = GENERATE(gepase::Algorithm::gepase, gepase::Algorithm::speculative);
  const double scale = GENERATE(1e-100, 1.0, 1e100);
  // The dearer route comes first and looks nearer, so it would win a tie.
  const Graph graph{
      .arcs = {{{1, scale * (2 + 3e-11)}, {2, scale}}, {{3, scale}}, {{3, 2 * scale}}, {}},
      .goals = {3},
      .h = {3 * scale, scale, 2 * scale, 0}};
  CHECK(gepase::Planner<Graph>({algorithm, 1}).plan(graph, 0).path->states[1] == 2);
}

TEST_CASE("the closest path leads to the lowest h, with ties to the lower g") {
  const Graph graph{.arcs = {{{1, 9}, {2, 7}, {3, 4}}, {}, {}, {}}, .h = {5, 1, 1, 2}};
  const auto result = gepase::Planner<Graph>({.threads = 4}).plan(graph, 0);
  REQUIRE(result.status == Status::no_path);
  CHECK(result.closest->states == std::vector{0, 2});
}

TEST_CASE("an exception from each user function reaches the caller unchanged") {
  const std::string thrower =
      GENERATE("actions", "is_expensive", "evaluate", "heuristic", "is_goal", "predict", "cancel");
  const std::size_t threads = GENERATE(1U, 8U);
  const int calls_before = GENERATE(0, 7);
  const auto algorithm = GENERATE(gepase::Algorithm::gepase, gepase::Algorithm::speculative);
  CAPTURE(thrower, threads, calls_before, algorithm);
  Graph graph = fan(30);
  std::atomic<int> calls = 0;
  graph.on_call = [&](std::string_view member) {
    if (member == thrower && calls++ >= calls_before) throw UserError{calls_before};
  };
  gepase::Planner<Graph> planner({algorithm, threads});
  int code = -1;
  try {
    planner.plan(graph, 0, {.cancel = [&] { return graph.called("cancel"), false; }});
  } catch (const UserError& error) {
    code = error.code;
  }
  CHECK(code == calls_before);
  require_reusable(planner);
}

TEST_CASE("an exception from the pairwise heuristic stops a running edge, and the first one wins") {
  // State 1 is checked against state 0, which the slow edge keeps in BE.
  Graph graph = fan(2);
  Latch slow_edge_running;
  graph.during = [&](int, std::size_t action, const gepase::Context& context) {
    if (action == 0) {
      slow_edge_running.wait();
      return true;
    }
    slow_edge_running.count_down();
    wait_for_stop(context);
    throw std::runtime_error("the second exception");
  };
  graph.on_call = [](std::string_view member) {
    if (member == "pairwise_heuristic") throw UserError{0};
  };
  gepase::Planner<Graph> planner({.threads = 2});
  CHECK_THROWS_AS(planner.plan(graph, 0), UserError);
  require_reusable(planner);
}

TEST_CASE("a negative or NaN number throws an exception that names the cause") {
  const double bad = GENERATE(-1.0, std::nan(""));
  const std::string cause = bad < 0 ? " is negative" : " is NaN";
  const auto algorithm = GENERATE(gepase::Algorithm::gepase, gepase::Algorithm::speculative);
  gepase::Planner<Graph> planner({algorithm, 2});
  Graph graph = chain(2);
  graph.h = {0, bad, 0};
  CHECK_THROWS_WITH(planner.plan(graph, 0), mentions("heuristic" + cause));
  graph.h = {};
  graph.arcs[1][0].cost = bad;
  CHECK_THROWS_WITH(planner.plan(graph, 0), mentions("cost from evaluate" + cause));
  graph.predicts = true;
  CHECK_THROWS_WITH(planner.plan(graph, 0), mentions("cost from predict" + cause));
  require_reusable(planner);
}

TEST_CASE("wrong options are refused by name") {
  using Planner = gepase::Planner<Graph>;
  CHECK_THROWS_WITH(Planner({.threads = 0}), mentions("threads"));
  CHECK_THROWS_AS(Planner({.threads = 4097}), std::invalid_argument);
  for (const double bad : {0.5, infinity, std::nan("")}) {
    CHECK_THROWS_WITH(Planner({.weight = bad}), mentions("weight must"));
    CHECK_THROWS_WITH(Planner({.epsilon = bad}), mentions("epsilon must"));
    CHECK_THROWS_WITH(Planner({.expensive_ratio = bad}), mentions("expensive_ratio must"));
  }
  CHECK_THROWS_AS(Planner({.weight = 3, .epsilon = 2}), std::invalid_argument);
  CHECK(Planner({.threads = 4096}).plan(chain(2), 0).path->cost == 2);
}

TEST_CASE("enumerators print as their names") {
  std::ostringstream text;
  text << Status::evaluation_limit << ' ' << Status::improving << ' ' << gepase::Algorithm::wastar
       << ' ' << gepase::Schedule::best_first << ' ' << gepase::Fault::hash_mismatch;
  CHECK(text.str() == "evaluation_limit improving wastar best_first hash_mismatch");
  CHECK(to_string(Status::expansion_limit) + to_string(gepase::Algorithm::speculative) ==
        "expansion_limitspeculative");
}
