#include <atomic>
#include <thread>

#include "tests/support/driving.hpp"
#include "tests/support/schedules.hpp"
#include "tests/support/turnstile.hpp"

using namespace testing;
using gepase::Status;

namespace {

/// The guide leads along a road of ten steps of 3, to the goal at 10. From the start there is also
/// a lane of 100 steps of 0.25. The heuristic never says more than 3.
SingleGuideGraph road_and_lane() {
  SingleGuideGraph env{{chain(109)}};
  env.goals = {10};
  env.arcs[109].push_back({10, 1});
  env.arcs[0].push_back({11, 0.25});
  for (std::size_t state = 0; state < env.arcs.size(); ++state) {
    env.arcs[state][0].cost = state < 10 ? 3 : 0.25;
    env.h.push_back(state == 10 ? 0 : std::min(3.0, 0.25 * static_cast<double>(110 - state)));
  }
  env.guide = [](int state) { return state <= 10 ? 3 * (10 - state) : 500; };
  return env;
}

}  // namespace

TEST_CASE("with any guide and under any schedule, the bound holds and no edge is evaluated twice") {
  Tally reached;
  for (std::uint32_t seed = 0; seed < count_from("GEPASE_SCHEDULES", 1500) / 5; ++seed) {
    Problem<SingleGuideGraph> problem(seed, algorithm_for(seed));
    std::optional<std::size_t> max_expansions;
    if (problem.dice.one_in(4)) max_expansions = problem.dice.below(60);
    const auto alone = problem.plan({.max_expansions = max_expansions});
    problem.require_true(alone);
    for (std::uint32_t order = 0; order < 5; ++order) {
      CAPTURE(seed, order, problem.guide_kind);
      problem.vary({2, 3, 8, 40});
      const EdgeLog log(problem.env);
      const auto result = simulate(problem, max_expansions, 5 * seed + order);
      problem.require_true(result);
      REQUIRE((is_final(result.status) || result.stats.expansions == max_expansions));
      REQUIRE_FALSE(log.has_repeat());
      REQUIRE(result.stats.evaluations == log.edges.size());
      REQUIRE(result.stats.guided_evaluations <= result.stats.evaluations);
      if (!problem.is_speculative()) continue;
      REQUIRE((one_answer(result) == one_answer(alone)));
      reached.note("guessed wrong", result.stats.evaluations > alone.stats.evaluations);
    }
    reached.note("the limit", !is_final(alone.status));
    if (alone.status != Status::solved) continue;
    reached.note("free proof", alone.stats.guided_evaluations == alone.stats.evaluations);
    reached.note("costly proof", alone.stats.guided_evaluations + 10 < alone.stats.evaluations);
    reached.note("above the optimum", alone.path->cost > problem.best);
  }
  CHECK(reached.percent("guessed wrong") >= 50);
  CHECK(reached.percent("the limit") >= 8);
  CHECK(reached.percent("free proof") >= 10);
  CHECK(reached.percent("costly proof") >= 20);
  CHECK(reached.percent("above the optimum") >= 10);
}

TEST_CASE(
    "a guided search has one answer on threads, in slices, asked and told, and from a cache") {
  Tally reached;
  for (std::uint32_t seed = 0; seed < count_from("GEPASE_THREAD_SEEDS", 80); ++seed) {
    CAPTURE(seed);
    Problem<SingleGuideGraph> problem(seed, algorithm_for(seed));
    const auto expected = one_answer(problem.plan());
    const auto judge = [&](const gepase::Result<SingleGuideGraph>& result) {
      problem.require_right(result);
      if (problem.is_speculative()) REQUIRE((one_answer(result) == expected));
    };
    problem.vary({1, 3, 12});
    gepase::EdgeCache<SingleGuideGraph> cache(problem.dice.pick<std::size_t>({0, 30, 1000}));
    gepase::Planner planner(problem.options, cache);
    {
      give_up_at_a_stop(problem.env);
      const Turnstile turnstile(problem.env, problem.options.threads, seed);
      const EdgeLog log(problem.env);
      judge(problem.plan(planner));
      REQUIRE_FALSE(log.has_repeat());
      if (problem.options.threads >= 8)
        reached.note("eight running", turnstile.most_running() >= 8);
    }
    Slicer slicer(problem, problem.search(planner));
    judge(slicer.finish());
    reached.note("four kinds of pause", slicer.pauses.size() >= 4);
    reached.note("remembered", slicer.last.stats.remembered_edges > 0);
    if (!problem.is_speculative()) continue;
    cache.clear();
    auto search = problem.search(planner);
    Teller teller(problem, search, 20);
    judge(teller.finish());
    reached.note("guessed", teller.guessed);
  }
  CHECK(reached.percent("eight running") >= 15);
  CHECK(reached.percent("four kinds of pause") >= 40);
  CHECK(reached.percent("remembered") >= 40);
  CHECK(reached.percent("guessed") >= 40);
}

TEST_CASE("a batched guide sees each state once, on one thread at a time, and changes no answer") {
  Tally reached;
  for (std::uint32_t seed = 0; seed < count_from("GEPASE_THREAD_SEEDS", 100); ++seed) {
    CAPTURE(seed);
    const auto algorithm = algorithm_for(seed);
    Problem<BatchGuideGraph> problem(seed, algorithm);
    problem.vary({1, 3, 12});
    const Turnstile turnstile(problem.env, problem.options.threads, seed);
    std::atomic<int> inside = 0;
    std::set<int> seen;
    std::size_t calls = 0;
    problem.env.before_guides = [&](std::span<const int> states) {
      if (++inside > 1) throw std::logic_error("two calls at once");
      if (states.empty()) throw std::logic_error("an empty call");
      for (const int state : states) {
        if (!seen.insert(state).second) throw std::logic_error("a state came twice");
      }
      // Like a device, it leaves the core to other workers.
      if (problem.options.threads > 1) std::this_thread::sleep_for(std::chrono::microseconds(50));
      ++calls;
      --inside;
    };
    gepase::EdgeCache<BatchGuideGraph> cache;
    gepase::Planner planner(problem.options, cache);
    const auto result = problem.dice.one_in(3) ? Slicer(problem, problem.search(planner)).finish()
                                               : problem.plan(planner);
    problem.require_right(result);
    REQUIRE(result.stats.guide_batches == calls);
    REQUIRE((result.stats.guide_time.count() > 0) == (calls > 0));
    if (problem.options.threads > 1) reached.note("overlap", turnstile.most_running() > 1);
    if (!problem.is_speculative()) continue;
    REQUIRE((one_answer(result) == one_answer(Problem<SingleGuideGraph>(seed, algorithm).plan())));
    reached.note("several states in a call", seen.size() > calls);
    seen.clear();
    if (problem.dice.one_in(2)) cache.clear();
    auto search = problem.search(planner);
    const auto told = Teller(problem, search, 20).finish();
    REQUIRE((one_answer(told) == one_answer(result)));
    reached.note("remembered", told.stats.remembered_edges > 0);
  }
  CHECK(reached.percent("remembered") >= 25);
  CHECK(reached.percent("overlap") >= 30);
  CHECK(reached.percent("several states in a call") >= 50);
}

TEST_CASE("under speculative search, one call of the guide has an expansion's new successors") {
  BatchGuideGraph env{{{.arcs = {{{1, 1}, {2, 1, false}, {3, 1}, {2, 5}}, {{2, 1}, {4, 1}, {5, 1}}},
                        .goals = {5},
                        .predicts = true,
                        .predicts_exactly = true}}};
  env.arcs.resize(6);
  env.guide = [](int state) { return state == 1 || state == 5 ? 0 : 9; };
  std::vector<std::multiset<int>> calls;
  env.before_guides = [&](std::span<const int> states) {
    calls.emplace_back(states.begin(), states.end());
    calls.back().erase(5);  // A goal needs no guide.
  };
  gepase::Planner<BatchGuideGraph>({gepase::Algorithm::speculative, 1, 2}).plan(env, 0);
  CHECK((calls == decltype(calls){{0}, {1, 2, 3}, {4}}));
}

TEST_CASE("a good guide needs only its path's edges while the start's h proves the bound") {
  const auto algorithm = GENERATE(from_range(algorithms));
  CAPTURE(algorithm);
  const auto env = road_and_lane();
  const auto free = gepase::Planner<SingleGuideGraph>({algorithm, 1, 10}).plan(env, 0);
  CHECK(free.status == Status::solved);
  CHECK(free.path.value().cost == 30);
  CHECK(free.stats.evaluations <= 11);
  CHECK(free.stats.guided_evaluations == free.stats.evaluations);
  CHECK(free.stats.guide_batches == 0);
  CHECK(free.stats.guide_time.count() > 0);

  const auto proved = gepase::Planner<SingleGuideGraph>({algorithm, 1, 1.125}).plan(env, 0);
  CHECK(proved.path.value().cost == 25);
  CHECK(proved.stats.guided_evaluations < proved.stats.evaluations);
  CHECK(proved.stats.evaluations == 110);
}

TEST_CASE("a limit that ends the proof keeps the guided path, with its cost over the lower bound") {
  const auto algorithm = GENERATE(from_range(algorithms));
  CAPTURE(algorithm);
  const auto result = gepase::Planner<SingleGuideGraph>({algorithm, 1})
                          .plan(road_and_lane(), 0, {.max_evaluations = 100});
  CHECK(result.status == Status::evaluation_limit);
  CHECK(result.path.value().cost == 30);
  CHECK(result.lower_bound > 10);
  CHECK(result.lower_bound < 25);
  CHECK(result.bound == Approx(30 / result.lower_bound));
}

TEST_CASE("an anytime search reports a guided path at once, before any proof") {
  const auto algorithm = GENERATE(from_range(algorithms));
  CAPTURE(algorithm);
  std::vector<gepase::Result<SingleGuideGraph>> reports;
  const auto last = gepase::Planner<SingleGuideGraph>({algorithm, 1, 2})
                        .plan_anytime(road_and_lane(), 0, {},
                                      [&](const auto& report) { reports.push_back(report); });
  REQUIRE(reports.size() >= 2);
  CHECK(reports[0].status == Status::improving);
  CHECK(reports[0].path.value().cost == 30);
  CHECK(reports[0].stats.evaluations <= 11);
  CHECK(reports[0].bound == Approx(30 / reports[0].lower_bound));
  CHECK(last.path.value().cost == 25);
  CHECK(last.bound == 1);
}

TEST_CASE("the reports of a guided anytime search are true, never worse, and one answer") {
  Tally reached;
  for (std::uint32_t seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    Problem<SingleGuideGraph> problem(seed);
    problem.anytime = true;
    problem.options.epsilon = problem.options.weight = 5;
    const auto reports = [&] {
      gepase::Result<SingleGuideGraph> last{.lower_bound = 0};
      std::vector<decltype(one_answer(last))> answers;
      const auto note = [&](const auto& report) {
        problem.require_no_worse(last, report);
        answers.push_back(one_answer(last = report));
      };
      note(gepase::Planner<SingleGuideGraph>(problem.options)
               .plan_anytime_from(problem.env, problem.starts, {}, note));
      problem.require_right(last);
      reached.note("improved", last.path && last.path->cost < std::get<0>(answers.front()).cost);
      return answers;
    };
    const auto alone = reports();
    if (!problem.is_speculative()) continue;
    problem.vary({8});
    const Turnstile turnstile(problem.env, 8, seed);
    REQUIRE((reports() == alone));
  }
  CHECK(reached.percent("improved") >= 25);
}

TEST_CASE(
    "a guide that leads for ever into an endless region does not keep a path from being found") {
  const auto algorithm = GENERATE(from_range(algorithms));
  const double slope = GENERATE(0.0, -0.5, -100.0);
  const std::size_t threads = GENERATE(1U, 4U);
  CAPTURE(algorithm, slope, threads);
  SingleGuideGraph env{{chain(12)}};
  env.predicts = threads > 1;
  env.arcs[0].push_back({13, 1});
  env.beyond = [](int state) { return std::vector<Arc>{{state + 1, 1}, {state + 2, 2, false}}; };
  env.guide = [slope](int state) { return state <= 12 ? infinity : slope * state; };
  const auto result = gepase::Planner<SingleGuideGraph>({algorithm, threads, 2})
                          .plan(env, 0, {.max_evaluations = 20'000});
  CHECK(result.status == Status::solved);
  CHECK(result.path.value().cost == 12);
}

TEST_CASE("a guide that falls on the wrong way costs at most ten times a long search without it") {
  const auto algorithm = GENERATE(from_range(algorithms));
  const int length = GENERATE(300, 3000);
  CAPTURE(algorithm, length);
  SingleGuideGraph env{{chain(length)}};
  env.arcs[0].push_back({length + 1, 1e6});
  env.beyond = [](int state) { return std::vector<Arc>{{state + 1, 1}}; };
  env.guide = [length](int state) {
    return state > 0 && state <= length ? infinity : -10.0 * state;
  };
  const auto result = gepase::Planner<SingleGuideGraph>({algorithm, 1, 2}).plan(env, 0);
  CHECK(result.path.value().cost == length);
  CHECK(result.stats.guided_evaluations >= 1000);
  CHECK(result.stats.evaluations <= 10 * static_cast<std::size_t>(length));
}

TEST_CASE("the order of a finder's edges, where all are of one class") {
  SingleGuideGraph env{{{.goals = {3}, .predicts = true, .predicts_exactly = true}}};
  env.predicts_failures = false;
  env.guide = [](int state) { return state == 2 ? 1.5 : 0; };
  const auto first_edges = [&](gepase::Algorithm algorithm, std::vector<Arc> from_start) {
    env.arcs = {std::move(from_start), {{3, 1}}, {{3, 1}}, {}};
    const EdgeLog log(env);
    gepase::Planner<SingleGuideGraph>({algorithm, 1, 2}).plan(env, 0);
    return std::array{log.edges.at(0), log.edges.at(1)};
  };
  using Edges = std::array<std::pair<int, std::size_t>, 2>;
  constexpr auto speculative = gepase::Algorithm::speculative;
  // The second edge into 1 has the key 1, or 5 with doubt. The edge into 2 has 4.
  CHECK(first_edges(speculative, {{1, infinity}, {1, 1}, {2, 1}}) == Edges{{{0, 0}, {0, 2}}});
  // The keys are 3 and 4. If the edges were put off by ε, they would be 6 and 5.
  CHECK(first_edges(speculative, {{1, 3}, {2, 1}}) == Edges{{{0, 0}, {1, 0}}});
  env.guide = [](int state) { return state == 0 ? 9 : 0; };
  CHECK(first_edges(gepase::Algorithm::gepase, {{1, 1}, {2, 1}}) == Edges{{{0, 0}, {0, 1}}});
  CHECK(first_edges(gepase::Algorithm::epase, {{1, 1, false}, {2, 1}}) == Edges{{{0, 0}, {0, 1}}});
}

TEST_CASE("a finder goes on along an edge that costs at most w times its prediction") {
  SingleGuideGraph env{{{.goals = {3}, .predicts = true}}};
  env.guide = [](int state) { return state == 3 ? 0 : 20; };
  // The edge into 1 is predicted to cost 5, so it goes ahead of its rival.
  const auto second_edge = [&](double cost, double weight) {
    env.arcs = {{{2, 6}, {1, cost}}, {{3, 1}}, {{3, 1}}, {}};
    const EdgeLog log(env);
    gepase::Planner<SingleGuideGraph>({gepase::Algorithm::speculative, 1, weight, 9}).plan(env, 0);
    return log.edges.at(1);
  };
  const std::pair<int, std::size_t> onward{1, 0};
  const std::pair<int, std::size_t> rival{0, 0};
  CHECK(second_edge(10, 2) == onward);
  CHECK(second_edge(11, 2) == rival);
  CHECK(second_edge(11, 3) == onward);

  // The edge from 1 ties with 1's true key of 50. It must not inherit 45, and pass the rival's 46.
  env.guide = [](int state) { return state == 3 ? 19.5 : 20; };
  env.goals = {2};
  env.arcs = {{{3, 7}, {1, 10}}, {{3, 1}}, {}, {{2, 1}}};
  const EdgeLog log(env);
  gepase::Planner<SingleGuideGraph>({gepase::Algorithm::speculative, 1, 2}).plan(env, 0);
  CHECK(log.edges.at(1) == rival);
}

TEST_CASE("with a guide, best_first on one thread takes the same edges however quick they are") {
  Tally reached;
  for (std::uint32_t seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    Problem<SingleGuideGraph> problem(seed, gepase::Algorithm::gepase);
    problem.options.schedule = gepase::Schedule::best_first;
    const auto edges_of = [&](auto search) {
      const EdgeLog log(problem.env);
      const gepase::Stats stats = search().stats;
      reached.note(
          "both searches took many edges",
          stats.guided_evaluations > 64 && stats.evaluations > stats.guided_evaluations + 16);
      return log.edges;
    };
    REQUIRE(edges_of([&] { return problem.plan(); }) ==
            edges_of([&] { return simulate(problem, std::nullopt, seed); }));
  }
  CHECK(reached.percent("both searches took many edges") >= 20);
}

TEST_CASE("a finder stops guessing at an action that fails and is dear in turns") {
  // Each state of a road has a trap. It looks cheaper than the road, but it is blocked or dear.
  constexpr int length = 1000;
  SingleGuideGraph env{{chain(length)}};
  env.predicts = true;
  env.arcs.resize(2 * length + 1);
  for (int state = 0; state <= 2 * length; ++state) {
    const auto index = static_cast<std::size_t>(state);
    env.h.push_back(state <= length ? 5 * (length - state) : 5 * (2 * length - state));
    if (state > length) env.arcs[index] = {{length, env.h.back()}};
    if (state >= length) continue;
    env.arcs[index] = {{state + 1, 10}, {length + 1 + state, state % 2 == 0 ? infinity : 1e6}};
  }
  const auto edges_from_traps = [&env](double weight) {
    const EdgeLog log(env);
    const gepase::Options options{gepase::Algorithm::speculative, 2, weight};
    bench::Simulation(static_cast<Graph&>(env), {options}, [](bench::Step, double) {
      return 1e-3;
    }).run(std::array{0});
    return std::ranges::count_if(log.edges, [](auto edge) { return edge.first > length; });
  };
  CHECK(edges_from_traps(3) < length / 4);
  // For a plain search, a dear edge counts as feasible. So it runs ahead into each dear trap.
  CHECK(edges_from_traps(1) >= length / 2 - 1);
}

TEST_CASE("a finder's patience is the edges of eight expansions, and at least 64") {
  const gepase::detail::Turn turn{.first_edge = 0};
  CHECK_FALSE(turn.is_over({.edges = 73, .at_progress = 10, .widest = 2}));
  CHECK(turn.is_over({.edges = 74, .at_progress = 10, .widest = 2}));
  CHECK_FALSE(turn.is_over({.edges = 249, .at_progress = 10, .widest = 30}));
  CHECK(turn.is_over({.edges = 250, .at_progress = 10, .widest = 30}));
}

TEST_CASE("the guide is not asked at a dead end") {
  SingleGuideGraph env{{fan(2)}};
  env.h = {0, infinity, 0};
  env.guide = [](int state) { return state == 1 ? std::nan("") : 0; };
  gepase::Planner<SingleGuideGraph> planner({GENERATE(from_range(algorithms)), 1});
  CHECK(planner.plan(env, 0).status == Status::no_path);
  CHECK(gepase::check_environment(env, 0).findings.empty());
}

TEST_CASE("closest is the state with the lowest guide") {
  const auto algorithm = GENERATE(from_range(algorithms));
  SingleGuideGraph env{{fan(4)}};
  env.h = {1, 0, 1, 1, 1};
  env.arcs[0][1].cost = 2;
  env.guide = [](int state) {
    return std::array{5.0, infinity, -3.0, -3.0, 0.0}.at(static_cast<std::size_t>(state));
  };
  const auto result = gepase::Planner<SingleGuideGraph>({algorithm, 2}).plan(env, 0);
  CHECK(result.status == Status::no_path);
  CHECK(result.closest.value().states == std::vector{0, 3});
}

TEMPLATE_TEST_CASE("a guide that is NaN throws, unless only a wrong prediction leads there", "",
                   SingleGuideGraph, BatchGuideGraph) {
  const auto algorithm = GENERATE(from_range(algorithms));
  const bool throws = GENERATE(false, true);
  CAPTURE(algorithm, throws);
  TestType env{{chain(3)}};
  env.arcs[0].push_back({4, infinity});
  env.arcs.emplace_back();
  env.predicts = env.predicts_exactly = true;
  env.predicts_failures = false;
  int wrong_at = 0;
  env.guide = [&](int state) {
    if (state == wrong_at && throws) throw std::domain_error("the guide has no NaN for this");
    return state == wrong_at ? std::nan("") : 0;
  };
  gepase::Planner<TestType> planner({algorithm, 2});
  for (wrong_at = 0; wrong_at < 3; ++wrong_at) {
    CHECK_THROWS_WITH(planner.plan(env, 0), mentions("guide") && mentions("NaN"));
  }
  wrong_at = 4;
  if (throws && std::is_same_v<TestType, BatchGuideGraph> && algorithm == algorithms.back()) {
    // As from `evaluate_batch`, the exception belongs to no one state.
    CHECK_THROWS_AS(planner.plan(env, 0), std::domain_error);
  } else {
    CHECK(planner.plan(env, 0).path.value().cost == 3);
  }
}

TEST_CASE("where the guide ties, closest goes by the heuristic, and then by the cost") {
  const double guide = GENERATE(infinity, 0.0, -3.0);
  const SingleGuideGraph graph{
      {{.arcs = {{{1, 1}, {2, 3}, {3, 2}, {4, 9}}, {}, {}, {}, {}}, .h = {4, 3, 2, 2, 3}}},
      [guide](int) { return guide; }};
  gepase::Planner<SingleGuideGraph> planner({GENERATE(from_range(algorithms)), 1, 2});
  CHECK(planner.plan(graph, 0).closest.value().states == std::vector{0, 3});
  CHECK(planner.plan_from(graph, {{1, 0}, {2, 5}}).closest.value().states == std::vector{2});
}

TEST_CASE("where the guide ties, closest may be a state that only the proof has reached") {
  // The guided search wanders off along cheap edges. The heuristic leads along a dear road.
  SingleGuideGraph env{{chain(9)}, [](int) { return 0; }};
  env.goals.clear();
  for (int state = 0; state <= 9; ++state) env.h.push_back(100 * (10 - state));
  for (auto& arcs : env.arcs) {
    for (Arc& arc : arcs) arc.cost = 100;
  }
  env.arcs[0].push_back({10, 0.25});
  for (int state = 10; state < 500; ++state) {
    env.arcs.push_back({{std::min(state + 1, 499), 0.25}});
    env.h.push_back(1000);
  }
  gepase::Planner<SingleGuideGraph> planner({GENERATE(from_range(algorithms)), 1, 2});
  const auto result = planner.plan(env, 0, {.max_expansions = 200});
  CHECK(result.status == Status::expansion_limit);
  CHECK(result.closest.value().states.back() == 9);
}
