#include <array>
#include <atomic>

#include "tests/support/schedules.hpp"
#include "tests/support/turnstile.hpp"

using namespace testing;

namespace {

template <class Env>
auto simulate(const Env& env, const gepase::Options& options, std::uint32_t order) {
  return bench::Simulation(env, {options}, random_timing(order)).run(std::array{0}).result;
}

bool is_one_search(const gepase::Options& options) {
  return options.algorithm != gepase::Algorithm::speculative || options.weight == 1;
}

/// With no edge evaluated twice, a second expansion of a state would show in the count.
template <class Result>
void require_no_work_twice(const Graph& graph, const gepase::Options& options, const EdgeLog& log,
                           const Result& result) {
  REQUIRE_FALSE(log.has_repeat());
  REQUIRE(result.stats.evaluations == log.edges.size());
  if (!is_one_search(options)) return;
  REQUIRE(result.stats.expansions <= result.stats.states);
  REQUIRE(result.stats.states <= graph.arcs.size());
}

struct ExpansionCounter {
  std::array<std::atomic<int>, 128> counts{};

  template <class Event>
  void on_expansion(const Event& event) {
    ++counts.at(static_cast<std::size_t>(event.state));
  }
};

}  // namespace

TEST_CASE("the search keeps its promise through any order of completions") {
  Tally reached;
  for (std::uint32_t seed = 0; seed < count_from("GEPASE_SCHEDULES", 4000) / 8; ++seed) {
    Dice dice(seed);
    Graph graph = random_graph(dice);
    const double best = optimum(graph);
    for (std::uint32_t order = 0; order < 8; ++order) {
      CAPTURE(seed, order);
      const gepase::Options options = random_options(dice);
      const EdgeLog log(graph);
      const auto judge = [&](const auto& result) {
        require_right_answer(graph, result, *options.epsilon);
        require_no_work_twice(graph, options, log, result);
        reached.note("no path", !result.path);
        reached.note("five steps", result.path && result.path->actions.size() >= 5);
        reached.note("twenty edges", result.stats.evaluations >= 20);
        reached.note("above the optimum", result.path && result.path->cost > best);
        reached.note("skipped", result.stats.skipped_edges > 0);
      };
      if (order % 4 == 0) {
        judge(simulate(BatchOnlyGraph{{graph}}, options, seed * 8 + order));
      } else {
        judge(simulate(graph, options, seed * 8 + order));
      }
    }
  }
  CHECK(reached.percent("no path") >= 5);
  CHECK(reached.percent("five steps") >= 70);
  CHECK(reached.percent("twenty edges") >= 70);
  CHECK(reached.percent("above the optimum") >= 10);
  CHECK(reached.percent("skipped") >= 30);
}

TEST_CASE("real threads keep the promise, and one search expands no state twice") {
  Tally reached;
  for (std::uint32_t seed = 0; seed < count_from("GEPASE_THREAD_SEEDS", 150); ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    Graph graph = random_graph(dice);
    gepase::Options options = random_options(dice);
    options.threads = dice.pick<std::size_t>({2, 3, 8, 12, 16, 64});
    const Turnstile turnstile(graph, options.threads, seed);
    const EdgeLog log(graph);
    ExpansionCounter counter;
    const auto result = gepase::Planner<Graph>(options).plan(graph, 0, {}, counter);
    require_right_answer(graph, result, *options.epsilon);
    require_no_work_twice(graph, options, log, result);
    if (is_one_search(options)) REQUIRE(*std::ranges::max_element(counter.counts) <= 1);
    if (options.threads >= 8 && options.algorithm != gepase::Algorithm::wastar) {
      reached.note("eight running", turnstile.most_running() >= 8);
    }
  }
  CHECK(reached.percent("eight running") >= 20);
}

TEST_CASE("a limit that falls among running edges leaves a true result, and a usable planner") {
  using gepase::Status;
  constexpr std::array endings = {Status::timeout, Status::cancelled, Status::evaluation_limit,
                                  Status::state_limit, Status::expansion_limit};
  Tally reached;
  for (std::uint32_t seed = 0; seed < count_from("GEPASE_THREAD_SEEDS", 200); ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    Graph graph = random_graph(dice);
    gepase::Options options = random_options(dice);
    options.threads = dice.pick<std::size_t>({2, 4, 16});
    const Status ending = endings.at(seed % endings.size());
    const auto amount = static_cast<std::size_t>(dice.below(16));
    std::atomic<std::size_t> edges = 0;
    graph.during = [&](int, std::size_t, const gepase::Context& context) {
      // An edge that gives up must not count as infeasible.
      return ++edges, !context.stop_requested();
    };
    gepase::Limits limits;
    if (ending == Status::timeout) limits.timeout = std::chrono::microseconds(100 * amount);
    if (ending == Status::cancelled) limits.cancel = [&] { return edges >= amount; };
    if (ending == Status::evaluation_limit) limits.max_evaluations = amount;
    if (ending == Status::state_limit) limits.max_states = amount;
    if (ending == Status::expansion_limit) limits.max_expansions = amount;
    gepase::Planner<Graph> planner(options);
    {
      const Turnstile turnstile(graph, options.threads, seed);
      const EdgeLog log(graph);
      const auto result = planner.plan(graph, 0, limits);
      require_no_work_twice(graph, options, log, result);
      REQUIRE(result.stats.evaluations <= limits.max_evaluations.value_or(log.edges.size()));
      REQUIRE(result.stats.states <= limits.max_states.value_or(graph.arcs.size()));
      REQUIRE(result.stats.expansions <= limits.max_expansions.value_or(graph.arcs.size()));
      if (result.status == ending) {
        REQUIRE(result.path.has_value() != result.closest.has_value());
        REQUIRE(replays(graph, result.path ? *result.path : *result.closest));
        reached.note("overlap at the limit", turnstile.most_running() > 1);
      } else {
        require_right_answer(graph, result, *options.epsilon);
      }
      reached.note(to_string(ending), result.status == ending);
    }
    require_right_answer(graph, planner.plan(graph, 0), *options.epsilon);
  }
  for (const Status ending : endings) {
    CAPTURE(ending);
    CHECK(reached.percent(to_string(ending)) >= 40);
  }
  CHECK(reached.percent("overlap at the limit") >= 20);
}

TEST_CASE("GePA*SE is PA*SE with every action cheap, and ePA*SE with every action expensive") {
  Tally reached;
  for (std::uint32_t seed = 0; seed < 200; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    Graph graph = random_graph(dice);
    const bool expensive = seed % 2 == 0;
    for (auto& arcs : graph.arcs) {
      for (Arc& arc : arcs) arc.expensive = expensive;
    }
    gepase::Options options = random_options(dice);
    const auto edges_under = [&](gepase::Algorithm algorithm) {
      options.algorithm = algorithm;
      const EdgeLog log(graph);
      const auto result = simulate(graph, options, seed);
      return std::pair(log.edges, result.stats.elapsed.count());
    };
    const auto general = edges_under(gepase::Algorithm::gepase);
    REQUIRE(general == edges_under(expensive ? gepase::Algorithm::epase : gepase::Algorithm::pase));
    reached.note("twenty edges", general.first.size() >= 20);
  }
  CHECK(reached.percent("twenty edges") >= 70);
}

TEST_CASE("balanced lets cheap edges pass the expensive ones that best_first waits for") {
  // A cheap line to the goal. Each of its states also has three expensive edges that fail.
  Graph graph = chain(20);
  for (int state = 0; state <= 20; ++state) {
    auto& arcs = graph.arcs[static_cast<std::size_t>(state)];
    for (Arc& arc : arcs) arc.expensive = false;
    arcs.insert(arcs.end(), 3, {1, infinity});
    graph.h.push_back((20 - state) / 4.0);
    graph.pairwise.push_back(dijkstra(chain(20), state));
  }
  const auto early_expensive_edges = [&](gepase::Schedule schedule) {
    const EdgeLog log(graph);
    const auto timing = [](bench::Step step, double) {
      return step == bench::Step::expensive_edge ? 1.0 : 0.001;
    };
    bench::Simulation(graph, {{.threads = 2, .schedule = schedule}}, timing).run(std::array{0});
    const auto last = std::find(log.edges.begin(), log.edges.end(), std::pair(19, std::size_t{0}));
    return std::count_if(log.edges.begin(), last, [](auto edge) { return edge.second > 0; });
  };
  CHECK(early_expensive_edges(gepase::Schedule::best_first) > 50);
  CHECK(early_expensive_edges(gepase::Schedule::balanced) < 3);
}

TEST_CASE("balanced tries a snap to the goal that best_first leaves until a dead end is full") {
  // A cheap line leads almost to the goal, and ends. Only the start's expensive edge gets there.
  constexpr int length = 200;
  Graph graph = chain(length);
  for (int state = 0; state <= length; ++state) {
    for (Arc& arc : graph.arcs[static_cast<std::size_t>(state)]) arc.expensive = false;
    graph.h.push_back(length + 1 - state);
  }
  // The first expensive edge is tried at once. The snap then waits for cheap edges that take eight
  // times as long, which are 80.
  graph.arcs[0].insert(graph.arcs[0].end(), {{1, infinity}, {length + 1, length + 1}});
  graph.arcs.emplace_back();
  graph.h.push_back(0);
  graph.goals = {length + 1};
  const auto edges_before_the_snap = [&](gepase::Schedule schedule) {
    const EdgeLog log(graph);
    const auto timing = [](bench::Step step, double) {
      return step == bench::Step::expensive_edge ? 0.01 : 0.001;
    };
    bench::Simulation(graph, {{.threads = 1, .weight = 3, .schedule = schedule}}, timing)
        .run(std::array{0});
    return std::ranges::find(log.edges, std::pair(0, std::size_t{2})) - log.edges.begin();
  };
  CHECK(edges_before_the_snap(gepase::Schedule::best_first) == length + 1);
  CHECK(edges_before_the_snap(gepase::Schedule::balanced) == Approx(82).margin(2));
}

TEST_CASE("wA*, and best_first on one thread, do the same on every run") {
  Tally reached;
  for (std::uint32_t seed = 0; seed < 50; ++seed) {
    Dice dice(seed);
    Graph graph = random_graph(dice);
    gepase::Planner<Graph> planner(
        seed % 2 == 0
            ? gepase::Options{.algorithm = gepase::Algorithm::wastar, .threads = 8, .weight = 3}
            : gepase::Options{.threads = 1, .weight = 3, .schedule = gepase::Schedule::best_first});
    const auto run = [&] {
      const EdgeLog log(graph);
      const auto result = planner.plan(graph, 0);
      return std::pair(log.edges, (result.path ? result.path : result.closest)->states);
    };
    const auto first = run();
    REQUIRE(first == run());
    reached.note("twenty edges", first.first.size() >= 20);
  }
  CHECK(reached.percent("twenty edges") >= 60);
}
