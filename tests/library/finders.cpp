// Find, improve, prove. guides.cpp has the same searches under any schedule, slicing and cache.
#include "tests/support/driving.hpp"
#include "tests/support/schedules.hpp"
#include "tests/support/tokens.hpp"

using namespace testing;
using gepase::Status;

namespace {

/// Two rails of `length` rungs, whose costs a guide knows only roughly.
SingleGuideGraph ladder(int length) {
  SingleGuideGraph env{{{.goals = {2 * length}, .predicts = true, .predicts_exactly = true}}};
  for (int state = 0; state < 2 * length; ++state) {
    const int next = state / 2 * 2 + 2;
    env.arcs.push_back({{next, 1.0 + scramble(1, state) % 9},
                        {std::min(next + 1, 2 * length), 1.0 + scramble(2, state) % 9}});
  }
  env.arcs.emplace_back();
  // Each weight ranks the rails otherwise, so each finder could find a better path.
  env.guide = [length](int state) {
    const int rungs = length - state / 2;
    return 9.0 * rungs + std::exp2(scramble(3, state) % 24);
  };
  return env;
}

/// The ladder, with states that count themselves.
struct CountedLadder {
  using State = TokenLine::State;
  using Hash = TokenLine::Hash;
  using Action = std::size_t;
  SingleGuideGraph graph;

  auto actions(const State& s) const { return graph.actions(s.x); }
  std::optional<gepase::Successor<State>> evaluate(const State& s, Action a) const {
    const Arc arc = graph.arc_of(s.x, a);
    return {{{arc.to, s.token}, arc.cost}};
  }
  static double heuristic(const State& /*s*/) { return 0; }
  double guide_heuristic(const State& s) const { return graph.guide(s.x); }
  bool is_goal(const State& s) const { return graph.is_goal(s.x); }
};

}  // namespace

TEST_CASE("later finders improve the path, the prover ends the query, and every report is true") {
  Tally reached;
  for (std::uint32_t seed = 0; seed < count_from("GEPASE_SCHEDULES", 1200) / 6; ++seed) {
    CAPTURE(seed);
    Problem<SingleGuideGraph> problem(seed, algorithm_for(seed));
    problem.options.epsilon = problem.options.weight = problem.dice.pick({1.1, 1.5, 3.0});
    problem.anytime = true;
    const EdgeLog log(problem.env);
    gepase::Result<SingleGuideGraph> last{.lower_bound = 0};
    bool by_later_finder = false;
    double first_lower_bound = 0;
    const auto result =
        gepase::Planner<SingleGuideGraph>(problem.options)
            .plan_anytime_from(
                problem.env, problem.starts, {},
                [&](const gepase::Result<SingleGuideGraph>& report) {
                  problem.require_no_worse(last, report);
                  // The prover's path would be proved at once.
                  if (last.path && report.path->cost < last.path->cost && report.bound > 1)
                    by_later_finder = true;
                  if (!last.path) first_lower_bound = report.lower_bound;
                  last = report;
                });
    problem.require_right(result);
    problem.require_no_worse(last, result);
    REQUIRE_FALSE(log.has_repeat());
    if (!result.path) continue;
    REQUIRE(result.bound == 1);
    REQUIRE(last.path.value().cost == problem.best);
    reached.note("a later finder improved it", by_later_finder);
    reached.note("the prover ended it", result.lower_bound > first_lower_bound);
  }
  CHECK(reached.percent("a later finder improved it") >= 10);
  CHECK(reached.percent("the prover ended it") >= 60);
}

TEST_CASE("a slightly cheaper path from a later finder spares the proof") {
  // The guide prefers a road of 13 to one of 11. At ε = 1.2, the start's h proves only the second.
  SingleGuideGraph env{{{.arcs = {{{1, 4}, {2, 1}, {4, 0}}, {{3, 9}}, {{3, 10}}, {}},
                         .goals = {3},
                         .h = {10, 9, 10, 0}}}};
  env.predicts = env.predicts_exactly = true;
  for (int state = 4; state < 1000; ++state) {
    env.arcs.push_back({{std::min(state + 1, 999), 0}});
    env.h.push_back(10);
  }
  env.guide = [](int state) { return state == 2 ? 12.5 : state > 3 ? 99 : 0; };
  const auto result =
      gepase::Planner<SingleGuideGraph>({GENERATE(from_range(algorithms)), 1, 1.2}).plan(env, 0);
  CHECK(result.status == Status::solved);
  CHECK(result.path.value().cost == 11);
  CHECK(result.bound == Approx(1.1));
  CHECK(result.stats.evaluations < 100);
}

TEST_CASE("however many finders run, the work is linear") {
  const auto algorithm = GENERATE(gepase::Algorithm::wastar, gepase::Algorithm::speculative);
  const auto expansions_for = [&](int length) {
    const SingleGuideGraph env = ladder(length);
    int reports = 0;
    const auto result = gepase::Planner<SingleGuideGraph>({algorithm, 1, 5})
                            .plan_anytime(env, 0, {}, [&](const auto&) { ++reports; });
    CHECK(result.path.value().cost == optimum(env));
    CHECK(reports >= 3);
    return result.stats.expansions;
  };
  CHECK(expansions_for(3000) < 480'000);
  CHECK(expansions_for(300) < 48'000);
}

TEST_CASE("with predict and no guide, the heuristic guides above w = 1, and doubts a wall") {
  // Twenty edges lead into one blocked state. A plain search tries them all before the detour.
  Graph graph{.arcs = {{}, {{3, 1}}, {{3, 2}}, {}},
              .goals = {3},
              .h = {2, 1, 2, 0},
              .predicts = true,
              .predicts_failures = false,
              .predicts_exactly = true};
  graph.arcs[0].assign(20, {1, infinity});
  graph.arcs[0].push_back({2, 1});
  const auto stats_at = [&](double weight) {
    return gepase::Planner<Graph>({gepase::Algorithm::speculative, 1, weight}).plan(graph, 0).stats;
  };
  CHECK(stats_at(1).evaluations == 22);
  CHECK(stats_at(1).guided_evaluations == 0);
  CHECK(stats_at(2).evaluations == 3);
}

TEST_CASE("a start that is a goal stays the path until there is a better one") {
  const Graph graph = chain(10);
  gepase::Planner<Graph> planner({GENERATE(from_range(algorithms)), 1, GENERATE(1.0, 3.0)});
  auto search = planner.search_from(graph, {{10, 50}, {0, 0}}, {.anytime = GENERATE(false, true)});
  gepase::Result<Graph> before = search.run({.cancel = [] { return true; }});
  CHECK(before.path.value().cost == 50);
  while (!search.finished()) {
    const auto now = search.run({.max_expansions = 1});
    REQUIRE(now.path.value().cost <= before.path.value().cost);
    REQUIRE(now.bound <= before.bound);
    before = now;
  }
  CHECK(before.path.value().cost == 10);
}

TEST_CASE("an anytime search reports a path that the paper's search holds before it may stop") {
  Graph graph = chain(50);
  graph.arcs[0].push_back({50, 70});
  std::vector<std::pair<double, std::size_t>> reports;
  gepase::Planner<Graph>({gepase::Algorithm::wastar, 1})
      .plan_anytime(graph, 0, {}, [&](const auto& best) {
        reports.emplace_back(best.path->cost, best.stats.evaluations);
      });
  CHECK((reports == decltype(reports){{70, 2}, {50, 51}}));
}

TEST_CASE("a finder's states go when it ends") {
  constexpr int length = 1000;
  const auto token = std::make_shared<int>();
  long most_alive = 0;
  int reports = 0;
  gepase::Planner<CountedLadder>({gepase::Algorithm::wastar, 1, 5})
      .plan_anytime({ladder(length)}, {0, token}, {}, [&](const auto&) {
        most_alive = std::max(most_alive, token.use_count());
        ++reports;
      });
  CHECK(reports >= 4);
  // Each rung has two states: in the outcomes, the finder and the prover. There are two paths too.
  CHECK(most_alive <= 8 * length + 20);
}

TEST_CASE("while a finder on the heuristic comes no nearer, the prover's share grows") {
  const Graph endless{.predicts = true, .predicts_exactly = true, .beyond = [](int state) {
                        return std::vector<Arc>{{state + 1, 1}};
                      }};
  const auto result = gepase::Planner<Graph>({gepase::Algorithm::speculative, 1, 2})
                          .plan(endless, 0, {.max_cost = 3000});
  CHECK(result.status == Status::cost_limit);
  CHECK(result.stats.evaluations < 18'000);
}

TEST_CASE("a finder does not doubt a goal, however many snaps to it fail") {
  Graph graph = chain(100);
  graph.predicts = graph.predicts_exactly = true;
  graph.predicts_failures = false;
  for (int state = 0; state < 100; ++state) {
    graph.arcs[static_cast<std::size_t>(state)].push_back({100, state == 50 ? 1 : infinity});
    graph.h.push_back(1);
  }
  graph.h.push_back(0);
  const auto result = gepase::Planner<Graph>({gepase::Algorithm::speculative, 1, 2}).plan(graph, 0);
  CHECK(result.path.value().cost == 51);
  CHECK(result.stats.evaluations == 101);
}
