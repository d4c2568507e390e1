#include <atomic>
#include <string>

#include "tests/support/binned_graph.hpp"
#include "tests/support/latch.hpp"
#include "tests/support/plain_lazy_search.hpp"
#include "tests/support/schedules.hpp"
#include "tests/support/turnstile.hpp"

using namespace testing;

namespace {

constexpr gepase::Algorithm speculative = gepase::Algorithm::speculative;

using Trailed = Binned<WithEquality>;

gepase::Options speculative_options(Dice& dice) {
  gepase::Options options = random_options(dice);
  options.algorithm = speculative;
  return options;
}

struct Trial {
  explicit Trial(std::uint32_t seed) : dice(seed) {
    for (int more = dice.pick({0, 0, 2}); more > 0; --more) {
      starts.push_back({distant_state(graph, dice), 1.0 * dice.below(9)});
    }
    if (dice.one_in(5)) max_expansions = dice.below(20);
  }

  Dice dice;
  Graph graph = random_graph(dice);
  gepase::Options options = speculative_options(dice);
  std::vector<gepase::Start<int>> starts = {{0, 0}};
  std::optional<std::size_t> max_expansions;
};

/// `plain` is `env` as the plain search can read it.
template <class Equal = std::equal_to<>, class Plain, class Env, class Starts>
void require_one_answer(Trial& trial, const Plain& plain, const Env& env, const Starts& starts,
                        int schedules, Tally& reached) {
  const auto expected =
      expected_answer<Equal>(plain, env, trial.options, starts, trial.max_expansions, reached);
  std::size_t needed = 0;
  for (int schedule = 0; schedule < schedules; ++schedule) {
    gepase::Options options = trial.options;
    options.threads =
        schedule == 0 ? 1U : 2U + static_cast<unsigned>(trial.dice.below(trial.dice.pick({3, 63})));
    const auto timing = random_timing(static_cast<std::uint32_t>(trial.dice.below(1 << 30)));
    const auto simulated =
        bench::Simulation(env, {.options = options, .max_expansions = trial.max_expansions}, timing)
            .run(starts);
    const auto& result = simulated.result;
    if (!(answer_of(result) == expected)) FAIL("schedule " << schedule << " gives another answer");
    if (schedule == 0) {
      needed = result.stats.evaluations;
      reached.note("ten edges", needed >= 10);
      reached.note("the limit", result.status == gepase::Status::expansion_limit);
    } else {
      // A second edge starts only behind a guess, and a needless one only behind a wrong guess.
      reached.note("guessed", simulated.work > 1.001 * result.stats.elapsed.count());
      reached.note("guessed wrong", result.stats.evaluations > needed);
    }
  }
}

struct ExpansionList {
  std::vector<int> states;  // Speculative search reports one at a time.
  void on_expansion(const gepase::ExpansionEvent<Graph>& event) { states.push_back(event.state); }
};

/// The integers from 0, each predicted to lead to the next two. Past `wall`, every edge fails.
Graph endless(int wall) {
  return {.predicts = true,
          .predicts_failures = false,
          .predicts_exactly = true,
          .beyond = [wall](int x) {
            return std::vector<Arc>{{x + 1, x + 1 > wall ? infinity : 1, false},
                                    {x + 2, x + 2 > wall ? infinity : 1}};
          }};
}

}  // namespace

TEST_CASE("speculative search gives the plain search's answer under any schedule") {
  constexpr int each = 10;
  const std::uint32_t trials = count_from("GEPASE_SCHEDULES", 4000) / each;
  Tally reached;
  for (std::uint32_t seed = 0; seed < trials; ++seed) {
    CAPTURE(seed);
    Trial trial(seed);
    if (seed % 4 == 0) {
      require_one_answer(trial, PlainGraph{trial.graph}, BatchOnlyGraph{{trial.graph}},
                         trial.starts, each, reached);
    } else if (seed % 4 == 1) {
      std::vector<gepase::Start<Trailed::State>> starts;
      starts.reserve(trial.starts.size());
      for (const auto& start : trial.starts) starts.push_back({{start.state, 1}, start.cost});
      const Trailed env{trial.graph};
      require_one_answer<Trailed::Equal>(trial, env, env, starts, each, reached);
    } else {
      require_one_answer(trial, trial.graph, trial.graph, trial.starts, each, reached);
    }
  }
  CHECK(reached.percent("the plain search") >= 80);
  CHECK(reached.percent("ten edges") >= 70);
  CHECK(reached.percent("the limit") >= 8);
  CHECK(reached.percent("guessed") >= 85);
  CHECK(reached.percent("guessed wrong") >= 55);
}

TEST_CASE("on real threads it gives that answer too, and reports only confirmed expansions") {
  Tally reached;
  for (std::uint32_t seed = 0; seed < count_from("GEPASE_THREAD_SEEDS", 120); ++seed) {
    CAPTURE(seed);
    Trial trial(seed);
    const auto expected = expected_answer(trial.graph, trial.graph, trial.options, trial.starts,
                                          trial.max_expansions, reached);
    const auto run = [&](const gepase::Options& options) {
      const EdgeLog log(trial.graph);
      ExpansionList seen;
      const auto result = gepase::Planner<Graph>(options).plan_from(
          trial.graph, trial.starts, {.max_expansions = trial.max_expansions}, seen);
      REQUIRE(answer_of(result) == expected);
      REQUIRE_FALSE(log.has_repeat());
      REQUIRE(log.edges.size() == result.stats.evaluations);
      REQUIRE(seen.states.size() == expected.expansions);
      return std::pair(seen.states, log.edges.size());
    };
    trial.options.threads = 1;
    const auto [order, needed] = run(trial.options);
    trial.options.threads = trial.dice.pick<std::size_t>({2, 3, 8, 12, 16, 64});
    const Turnstile turnstile(trial.graph, trial.options.threads, seed);
    const auto [shared_order, evaluated] = run(trial.options);
    REQUIRE(shared_order == order);
    if (trial.graph.predicts) reached.note("guessed", turnstile.saw_guess(trial.starts));
    reached.note("guessed wrong", evaluated > needed);
    if (trial.options.threads >= 8) reached.note("eight running", turnstile.most_running() >= 8);
  }
  CHECK(reached.percent("guessed") >= 40);
  CHECK(reached.percent("guessed wrong") >= 40);
  CHECK(reached.percent("eight running") >= 20);
}

TEST_CASE("the reports of an anytime speculative search are the same at any thread count") {
  Tally reached;
  for (std::uint32_t seed = 0; seed < 50; ++seed) {
    CAPTURE(seed);
    Trial trial(seed);
    const auto rounds_on = [&](std::size_t threads) {
      std::vector<std::pair<Answer<Graph>, double>> rounds;
      const auto note = [&](const auto& best) { rounds.emplace_back(answer_of(best), best.bound); };
      note(gepase::Planner<Graph>({speculative, threads, 20})
               .plan_anytime_from(trial.graph, trial.starts, {.max_expansions = 6 * seed}, note));
      return rounds;
    };
    const auto expected = rounds_on(1);
    const Turnstile turnstile(trial.graph, 8, seed);
    REQUIRE(rounds_on(8) == expected);
    reached.note("several rounds", expected.size() > 2);
    reached.note("the limit", expected.back().first.status == gepase::Status::expansion_limit);
    if (trial.graph.predicts) reached.note("guessed", turnstile.saw_guess(trial.starts));
  }
  CHECK(reached.percent("several rounds") >= 50);
  CHECK(reached.percent("the limit") >= 15);
  CHECK(reached.percent("guessed") >= 40);
}

TEST_CASE("what goes wrong at an unreachable state is held back, and at a reachable one is not") {
  // The edge from 0 to 1 is predicted. Whether it is feasible comes out only after state 1 has
  // gone wrong.
  const std::string fault = GENERATE("evaluate", "actions", "NaN cost", "negative heuristic");
  const bool reachable = GENERATE(false, true);
  CAPTURE(fault, reachable);
  Graph graph{.arcs = {{{1, reachable ? 1 : infinity}, {3, 50}}, {{2, 1}}, {}, {}},
              .goals = {3},
              .h = {0, 0, fault == "negative heuristic" ? -1.0 : 0.0, 0},
              .predicts = true,
              .predicts_failures = false};
  Latch gone_wrong;
  int listings = 0;
  graph.on_call = [&](std::string_view member) {
    if (member != "actions" || ++listings < 2) return;
    if (fault == "actions" || fault == "negative heuristic") gone_wrong.count_down();
    if (fault == "actions") throw std::domain_error("no actions here");
  };
  graph.during = [&](int state, std::size_t action, const gepase::Context&) {
    if (state == 0 && action == 0) gone_wrong.wait();
    if (state != 1) return true;
    gone_wrong.count_down();
    if (fault == "evaluate") throw std::domain_error("off the map");
    graph.arcs[1][0].cost = std::nan("");
    return true;
  };
  gepase::Planner<Graph> planner({speculative, 2});
  if (reachable) {
    CHECK_THROWS_AS(planner.plan(graph, 0), std::logic_error);
  } else {
    CHECK(planner.plan(graph, 0).path->cost == 50);
  }
}

TEST_CASE("under any schedule, evaluate may throw from every state that cannot be reached") {
  Tally reached;
  for (std::uint32_t seed = 0; seed < 100; ++seed) {
    CAPTURE(seed);
    Trial trial(seed);
    trial.graph.predicts = true;
    trial.graph.predicts_failures = false;
    const std::vector<double> cost = dijkstra(trial.graph, 0);
    bool thrown = false;
    trial.graph.during = [&](int state, std::size_t, const gepase::Context&) {
      if (Graph::at(cost, state) < infinity) return true;
      thrown = true;
      throw std::domain_error("unreachable");
    };
    trial.starts.resize(1);
    require_one_answer(trial, trial.graph, trial.graph, trial.starts, 4, reached);
    reached.note("thrown", thrown);
  }
  CHECK(reached.percent("thrown") >= 50);
}

TEST_CASE("a long run of edges into expanded states changes no answer") {
  Trial trial(0);
  trial.graph = {.arcs = {{{1, 1, false}}, {{2, 100}}, {}}, .goals = {2}, .predicts = true};
  trial.graph.arcs[0].insert(trial.graph.arcs[0].end(), 900, {1, 4});
  trial.options = {speculative};
  trial.starts = {{0, 0}};
  trial.max_expansions.reset();
  Tally reached;
  require_one_answer(trial, trial.graph, trial.graph, trial.starts, 4, reached);
}

TEST_CASE("a finite graph whose predictions go on for ever has no path") {
  const std::size_t threads = GENERATE(1U, 4U, 64U);
  const Graph env = endless(50);
  const auto result = gepase::Planner<Graph>({speculative, threads}).plan(env, 0);
  CHECK(result.status == gepase::Status::no_path);
  CHECK(result.stats.expansions == 51);
  for (std::uint32_t order = 0; order < 20; ++order) {
    bench::Simulation simulation(env, {{speculative, threads}}, random_timing(order));
    REQUIRE(answer_of(simulation.run(std::array{0}).result) == answer_of(result));
  }
}

TEST_CASE("however long one edge takes, the search goes only so far ahead of it") {
  const Graph env = endless(std::numeric_limits<int>::max() - 2);
  const auto states_behind = [&](double slow) {
    const auto timing = [slow, first = true](bench::Step step, double) mutable {
      return step == bench::Step::expensive_edge && std::exchange(first, false) ? slow : 1;
    };
    const auto result =
        bench::Simulation(env, {{.algorithm = speculative, .threads = 8, .expensive_ratio = 1}},
                          timing)
            .run(std::array{0}, slow - 1)
            .result;
    REQUIRE(result.status == gepase::Status::timeout);
    REQUIRE(result.stats.expansions <= 2);
    return std::pair(result.stats.states, result.stats.evaluations);
  };
  const auto thousandfold = states_behind(1e3);
  CHECK(thousandfold.first > 100);
  CHECK(thousandfold.first < 2000);
  CHECK(states_behind(1e6) == thousandfold);
}

TEST_CASE("where states have many actions, the search goes fewer steps ahead") {
  Graph graph = chain(200);
  graph.predicts = true;
  for (int state = 0; state < 200; ++state) {
    auto& arcs = graph.arcs[static_cast<std::size_t>(state)];
    arcs.insert(arcs.end(), 2000, {201, infinity});
    graph.h.push_back(200 - state);
  }
  graph.predicts_failures = false;
  graph.arcs.emplace_back();
  graph.h.insert(graph.h.end(), {0, 1e6});
  const auto timing = [first = true](bench::Step, double) mutable {
    return std::exchange(first, false) ? 1e9 : 1;
  };
  const auto result =
      bench::Simulation(graph, {{speculative, 2, 2}}, timing).run(std::array{0}, 1e6).result;
  CHECK(result.stats.states > 2);
  CHECK(result.stats.states < 20);
}

TEST_CASE("the edges of a guessed path run at once, each on a thread") {
  const int threads = GENERATE(2, 16);
  Graph graph = chain(threads);
  graph.predicts = true;
  Latch all_running(threads);
  graph.during = [&](int, std::size_t, const gepase::Context&) {
    all_running.arrive_and_wait();
    return true;
  };
  gepase::Planner<Graph> planner({speculative, static_cast<std::size_t>(threads)});
  CHECK(planner.plan(graph, 0).path->cost == threads);
}

TEST_CASE("an expensive edge does not wait for ever behind a cheap guess that turns out slow") {
  Graph graph = chain(2);
  graph.predicts = true;
  graph.arcs[0][0].expensive = false;
  Latch both_running(2);
  graph.during = [&](int, std::size_t, const gepase::Context&) {
    both_running.arrive_and_wait();
    return true;
  };
  CHECK(gepase::Planner<Graph>({speculative, 2}).plan(graph, 0).path->cost == 2);
}

TEST_CASE("a wrong guess that is still running is asked to stop") {
  Graph graph{.arcs = {{{1, infinity}, {3, 9}}, {{2, 1}}, {}, {}},
              .goals = {3},
              .predicts = true,
              .predicts_failures = false};
  Latch guess_running;
  graph.during = [&](int state, std::size_t action, const gepase::Context& context) {
    if (state == 0 && action == 0) guess_running.wait();
    if (state == 1) {
      guess_running.count_down();
      wait_for_stop(context);
    }
    return true;
  };
  const auto result = gepase::Planner<Graph>({speculative, 2}).plan(graph, 0);
  CHECK(result.status == gepase::Status::solved);
  CHECK(result.path->cost == 9);
}
