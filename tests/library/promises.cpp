// A rough `predict`, and promises that an edge contradicts.
#include "tests/support/driving.hpp"
#include "tests/support/schedules.hpp"
#include "tests/support/turnstile.hpp"

using namespace testing;
using gepase::Status;

namespace {

enum class Flaw { state, cost, blocked, rare };

/// Its `predict` is wrong, and it does not say so.
struct Flawed : SingleGuideGraph {
  Flaw flaw = Flaw::state;

  Outcome predict(int state, std::size_t action) const {
    const Arc arc = arc_of(state, action);
    gepase::Successor<int> guess{arc.to, arc.cost < infinity ? arc.cost : 3};
    const std::uint32_t noise = scramble(7, state, action);
    if (noise % (flaw == Flaw::rare ? 25 : 3) != 0) return guess;
    const Flaw how = flaw == Flaw::rare ? static_cast<Flaw>(noise / 25 % 3) : flaw;
    if (how == Flaw::state) guess.state = std::max(0, arc.to - 1 - static_cast<int>(noise % 7));
    if (how == Flaw::cost) guess.cost = 4 * guess.cost + 1;
    if (how == Flaw::blocked) guess.cost = infinity;
    return guess;
  }
};

struct Rough : Flawed {
  static constexpr bool predict_is_exact = false;
};

/// With no guide. `EnvTraits` says that it is rough.
struct RoughByTraits : Graph {
  Outcome predict(int state, std::size_t action) const {
    return {{action == 0 ? state : arc_of(state, action).to, 1}};
  }
};

struct RoughAndUnbounded : RoughByTraits {
  static constexpr bool predict_is_exact = false;
  static constexpr bool heuristic_is_consistent = false;
};

/// An endless line. The model has a wall at 5 that is not there.
struct FalseWall {
  using State = int;
  using Action = int;
  using Outcome = gepase::Successor<int>;
  static constexpr bool predict_is_exact = false;
  static constexpr bool heuristic_is_consistent = false;

  static std::array<int, 2> actions(int /*x*/) { return {-1, 1}; }
  static std::optional<Outcome> evaluate(int x, int step) { return {{x + step, 1}}; }
  static Outcome predict(int x, int step) { return {x + step, x + step == 5 ? infinity : 1}; }
  static double heuristic(int x) { return std::abs(9 - x); }
  static bool is_goal(int x) { return x == 9; }
};

struct GuidedToFalseWall : FalseWall {
  static double guide_heuristic(int x) { return heuristic(x); }
};

/// A real wall follows the false one. Only the guide knows the way.
struct TwoWalls : GuidedToFalseWall {
  static std::array<int, 1> actions(int /*x*/) { return {1}; }
  static std::optional<Outcome> evaluate(int x, int step) {
    return x == 7 ? std::nullopt : FalseWall::evaluate(x, step);
  }
  static double heuristic(int /*x*/) { return 0; }
};

/// It says that its `predict` is exact, but that is too dear at 50.
struct LateSlip {
  using State = int;
  using Action = int;
  using Outcome = gepase::Successor<int>;

  static std::array<int, 1> actions(int /*x*/) { return {1}; }
  static std::optional<Outcome> evaluate(int x, int step) { return {{x + step, 1}}; }
  static Outcome predict(int x, int step) { return {x + step, x == 50 ? 2.0 : 1.0}; }
  static double heuristic(int x) { return 100 - x; }
  static bool is_goal(int x) { return x == 100; }
};

/// A walk through bins of 1 m, whose heuristic is the difference of two large `float`s.
struct Drift {
  using State = double;
  using Action = double;
  using Outcome = std::optional<gepase::Successor<double>>;
  struct Hash {
    std::size_t operator()(double x) const { return static_cast<std::size_t>(x); }
  };
  struct Equal {
    bool operator()(double a, double b) const { return Hash{}(a) == Hash{}(b); }
  };

  static std::array<double, 3> actions(double /*x*/) { return {1.1, 1.37, 2.03}; }
  static Outcome evaluate(double x, double step) { return {{x + step, (x + step) - x}}; }
  static Outcome predict(double x, double step) { return {{x + step, step}}; }
  static double heuristic(double x) { return std::max(1300 - static_cast<float>(x), 0.0F); }
  static bool is_goal(double x) { return x >= 1300; }
};

template <class Env>
Problem<Env> flawed_problem(std::uint32_t seed) {
  Problem<Env> problem(seed, algorithm_for(seed));
  problem.env.flaw = static_cast<Flaw>(problem.dice.below(4));
  return problem;
}

}  // namespace

template <>
struct gepase::EnvTraits<RoughByTraits> {
  using State = int;
  using Action = std::size_t;
  static constexpr bool predict_is_exact = false;
};

TEST_CASE("a rough predict never harms the bound, and speculative search keeps one answer") {
  Tally reached;
  for (std::uint32_t seed = 0; seed < count_from("GEPASE_THREAD_SEEDS", 120); ++seed) {
    CAPTURE(seed);
    Problem<Rough> problem = flawed_problem<Rough>(seed);
    const auto alone = problem.plan();
    problem.require_right(alone);
    if (!problem.is_speculative()) REQUIRE(alone.stats.skipped_edges == 0);
    const auto judge = [&](const gepase::Result<Rough>& result) {
      problem.require_right(result);
      if (problem.is_speculative()) REQUIRE((one_answer(result) == one_answer(alone)));
    };
    problem.vary({3, 12});
    gepase::EdgeCache<Rough> cache(problem.dice.pick<std::size_t>({0, 30, 1000}));
    gepase::Planner planner(problem.options, cache);
    {
      const Turnstile turnstile(problem.env, problem.options.threads, seed);
      const EdgeLog log(problem.env);
      judge(problem.plan(planner));
      REQUIRE_FALSE(log.has_repeat());
    }
    judge(Slicer(problem, problem.search(planner)).finish());
    if (!problem.is_speculative()) continue;
    cache.clear();
    auto search = problem.search(planner);
    judge(Teller(problem, search, 20).finish());
    reached.note("the model saved edges", alone.stats.skipped_edges > 0);
    reached.note("the prover had work", alone.stats.guided_evaluations < alone.stats.evaluations);
  }
  CHECK(reached.percent("the model saved edges") >= 60);
  CHECK(reached.percent("the prover had work") >= 40);
}

TEST_CASE("once an edge contradicts predict, the result is as true as with a rough one") {
  Tally reached;
  for (std::uint32_t seed = 0; seed < count_from("GEPASE_SCHEDULES", 1500) / 5; ++seed) {
    CAPTURE(seed);
    Problem<Flawed> problem = flawed_problem<Flawed>(seed);
    const auto judge = [&](gepase::Result<Flawed> result) {
      // A prediction that is never tried, such as "blocked", stays believed.
      const bool was_seen = std::exchange(result.stats.mispredictions, 0) > 0;
      if (problem.env.flaw == Flaw::state) reached.note("a wrong state was seen", was_seen);
      if (problem.env.flaw == Flaw::cost) reached.note("a wrong cost was seen", was_seen);
      if (problem.env.flaw == Flaw::rare) reached.note("a rare flaw was seen", was_seen);
      if (was_seen) problem.require_right(result);
      if (result.path) REQUIRE(result.path->cost >= problem.best);
    };
    const auto alone = problem.plan();
    judge(alone);
    problem.vary({2, 8, 40});
    const EdgeLog log(problem.env);
    const auto result = simulate(problem, std::nullopt, seed);
    judge(result);
    if (!problem.is_speculative()) continue;
    REQUIRE_FALSE(log.has_repeat());
    REQUIRE((one_answer(result) == one_answer(alone)));
    REQUIRE(result.stats.mispredictions == alone.stats.mispredictions);
    gepase::Planner<Flawed> planner(problem.options);
    auto search = problem.search(planner);
    while (!search.finished()) search.run({.max_evaluations = 3});
    REQUIRE((one_answer(search.result()) == one_answer(alone)));
  }
  CHECK(reached.percent("a wrong state was seen") >= 60);
  CHECK(reached.percent("a wrong cost was seen") >= 60);
  CHECK(reached.percent("a rare flaw was seen") >= 25);
}

TEST_CASE("a rough predict that hides the only path does not end in no_path") {
  const gepase::Options options{GENERATE(from_range(algorithms)), 1, GENERATE(1.0, 3.0)};
  const RoughByTraits bounded{chain(5)};
  const auto result = gepase::Planner<RoughByTraits>(options).plan(bounded, 0);
  CHECK(result.path.value().cost == 5);
  CHECK(result.bound <= options.weight);
  CHECK(gepase::Planner<RoughAndUnbounded>(options).plan({bounded}, 0).path.value().cost == 5);

  const auto report = gepase::check_environment(bounded, 0);
  CHECK(report.findings.empty());
  CHECK(report.predictions == 5);
  CHECK(report.mispredictions == 5);
}

TEST_CASE("once an edge contradicts the heuristic, there is a path but no bound") {
  Tally reached;
  for (std::uint32_t seed = 0; seed < count_from("GEPASE_SCHEDULES", 1000) / 5; ++seed) {
    CAPTURE(seed);
    Problem<Flawed> problem(seed, algorithm_for(seed));
    problem.env.flaw = Flaw::blocked;
    problem.options.threads = 1;
    for (std::size_t state = 0; state < problem.env.h.size(); ++state) {
      if (scramble(seed, static_cast<int>(state)) % 5 == 0) problem.env.h[state] *= 3;
    }
    const auto alone = problem.plan();
    reached.note("contradicted", alone.stats.inconsistent_edges > 0);
    if (alone.stats.inconsistent_edges == 0 || !alone.path) continue;
    REQUIRE(alone.status == Status::solved);
    REQUIRE(alone.bound == infinity);
    REQUIRE(alone.lower_bound == 0);
    if (!problem.is_speculative()) continue;
    problem.vary({2, 8, 40});
    const auto result = simulate(problem, std::nullopt, seed);
    REQUIRE((one_answer(result) == one_answer(alone)));
    REQUIRE(result.stats.inconsistent_edges == alone.stats.inconsistent_edges);
  }
  CHECK(reached.percent("contradicted") >= 30);
}

TEST_CASE("a contradiction takes back the lower bound, and max_cost then ends nothing") {
  Graph graph = chain(30);
  graph.h.assign(31, 0);
  graph.h[1] = 10;
  gepase::Planner<Graph> planner({GENERATE(from_range(algorithms)), 1});
  auto search = planner.search_from(graph, {{0, 2}});
  const auto before = search.run({.max_cost = 12});
  CHECK(before.status == Status::cost_limit);
  CHECK(before.lower_bound == Approx(13));
  const auto after = search.run({.max_cost = 14});
  CHECK(after.status == Status::solved);
  CHECK(after.lower_bound == 2);
  CHECK(after.bound == infinity);
  CHECK(after.stats.inconsistent_edges == 1);
  CHECK(after.stats.evaluations == 30);
}

TEST_CASE("rounding, a float heuristic and bins contradict nothing, and give one answer") {
  const auto algorithm = GENERATE(from_range(algorithms));
  const auto answer_on = [&](std::size_t threads) {
    const auto result = gepase::Planner<Drift>({algorithm, threads, 2})
                            .plan_anytime({}, 1000.1, {}, [](const auto&) {});
    CHECK(result.bound == 1);
    CHECK(result.stats.mispredictions == 0);
    CHECK(result.stats.inconsistent_edges == 0);
    return result.path.value().states;
  };
  const auto alone = answer_on(1);
  if (algorithm == gepase::Algorithm::speculative) CHECK(answer_on(4) == alone);
}

TEST_CASE("an inconsistent edge into a state that has been expanded counts too") {
  const Graph graph{
      .arcs = {{{1, 1}, {2, 5}}, {{2, 1}}, {{3, 10}}, {}}, .goals = {3}, .h = {0, 10, 0, 0}};
  const auto result = gepase::Planner<Graph>({GENERATE(from_range(algorithms)), 1}).plan(graph, 0);
  CHECK(result.stats.inconsistent_edges == 1);
  CHECK(result.bound == infinity);
}

TEST_CASE("with no prover, a rough predict cannot hide the way in an endless world either") {
  const gepase::Options options{gepase::Algorithm::speculative, GENERATE(1U, 3U), 3};
  const gepase::Limits limits{.max_expansions = 100'000};
  const auto check = [&]<class Env>(const Env& env) {
    gepase::Planner<Env> planner(options);
    CHECK(planner.plan(env, 0, limits).path.value().cost == 9);
    const auto improved = planner.plan_anytime(env, 0, limits, [](const auto&) {});
    CHECK(improved.status == Status::solved);
    CHECK(improved.path.value().cost == 9);
  };
  check(FalseWall{});
  check(GuidedToFalseWall{});
}

TEST_CASE("the closest state stays when a misprediction makes the search begin again") {
  gepase::Planner<LateSlip> planner({GENERATE(from_range(algorithms)), 1, GENERATE(1.0, 2.0)});
  const LateSlip env;
  auto search = planner.search(env, 0);
  int furthest = 0;
  for (auto result = search.run({.max_expansions = 1}); !result.path;
       result = search.run({.max_expansions = 1})) {
    REQUIRE(result.closest.value().states.back() >= furthest);
    furthest = result.closest->states.back();
  }
  CHECK(search.result().stats.mispredictions == 1);
}

TEST_CASE("with no prover, the closest state may lie behind a wall that only the model has") {
  gepase::Planner<TwoWalls> planner({gepase::Algorithm::speculative, GENERATE(1U, 3U), 2});
  const auto result = planner.plan({}, 0);
  CHECK(result.status == Status::no_path);
  CHECK(result.closest.value().states.back() == 7);
}
