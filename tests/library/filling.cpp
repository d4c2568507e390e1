// The rest of a batch is filled with edges that the search may come to need.
#include <cmath>

#include "benchmarks/common/virtual_time.hpp"
#include "tests/support/batched_graph.hpp"
#include "tests/support/random_graph.hpp"

using namespace testing;

namespace {

/// Along a line, in bins of 1. A step of 0 is infeasible.
struct Rail {
  using State = double;
  struct Action {
    int step;
    bool operator==(const Action& other) const { return ++calls, step == other.step; }
  };
  struct Hash {
    std::size_t operator()(double x) const { return ++calls, std::hash<long>{}(std::lround(x)); }
  };
  struct Equal {
    bool operator()(double a, double b) const { return std::lround(a) == std::lround(b); }
  };
  /// Of `Hash`, `cancel` and the actions' `==`: a measure of the search's own work.
  static inline std::size_t calls = 0;

  long length;
  std::vector<Action> steps;
  std::optional<double> error = std::nullopt;  ///< Of `predict`. Unset: it predicts nothing.

  const std::vector<Action>& actions(double /*x*/) const { return steps; }
  std::optional<gepase::Successor<double>> predict(double x, Action action) const {
    if (!error) return std::nullopt;
    return {{x + action.step + *error, 1}};
  }
  void evaluate_batch(std::span<gepase::BatchEdge<double, Action>> edges) const {
    for (auto& edge : edges) {
      if (edge.action.step != 0) edge.outcome = {edge.state + edge.action.step, 1};
    }
  }
  double heuristic(double x) const {
    return static_cast<double>(std::abs(length - std::lround(x)));
  }
  bool is_goal(double x) const { return std::lround(x) == length; }
};

/// Eight moves on a square grid, from corner to corner. `predict` knows nothing of the obstacles.
BatchedGraph obstacle_field(std::uint32_t seed, int side = 30) {
  BatchedGraph field{{.goals = {side * side - 1}}};
  field.predicts = field.predicts_exactly = true;
  field.predicts_failures = false;
  for (int cell = 0; cell < side * side; ++cell) {
    std::vector<Arc>& arcs = field.arcs.emplace_back();
    for (const int move : {0, 1, 2, 3, 5, 6, 7, 8}) {
      const int x = cell % side + move % 3 - 1;
      const int y = cell / side + move / 3 - 1;
      if (std::min(x, y) < 0 || std::max(x, y) >= side) continue;
      const bool blocked = scramble(seed, y * side + x) % 100 < 15 && x + y < 2 * side - 3;
      arcs.push_back({y * side + x, blocked ? infinity : move % 2 == 1 ? 1 : 1.5});
    }
    const auto [less, more] = std::minmax({side - 1 - cell % side, side - 1 - cell / side});
    field.h.push_back(more + less / 2.0);
  }
  return field;
}

}  // namespace

TEST_CASE("a guessed path goes into one call, and the filler fills the rest of it") {
  BatchedGraph graph = predicted_chain(10);
  CHECK(gepase::Planner<BatchedGraph>(in_batches(4)).plan(graph, 0).stats.batches == 3);

  // The straight way is blocked at its end. Only the filler looks at the detour in time.
  graph.arcs[9][0].cost = infinity;
  graph.arcs[0].push_back({11, 40});
  graph.arcs.push_back({{10, 1}});
  graph.h.assign(12, 0);
  graph.h[11] = 1;
  const auto result = gepase::Planner<BatchedGraph>(in_batches(64, 1, 50)).plan(graph, 0);
  CHECK(result.path.value().cost == 41);
  CHECK(result.stats.batches == 1);
}

TEST_CASE("the filler keeps within max_states") {
  BatchedGraph graph = predicted_chain(500);
  graph.goals = {2};
  graph.arcs[0].push_back({3, 50});
  // A planner's first call is filled to a quarter, whatever the clock says.
  using Planner = gepase::Planner<BatchedGraph>;
  CHECK(Planner(in_batches(1024)).plan(graph, 0).stats.evaluations == 256);
  CHECK(Planner(in_batches(1024)).plan(graph, 0, {.max_states = 10}).stats.evaluations <= 12);
}

TEST_CASE("what the filler's calls throw is dropped") {
  BatchedGraph graph = predicted_chain(2);
  graph.arcs[0].push_back({3, 50});
  graph.arcs.push_back({{4, 1}});  // State 4 has no list of arcs, so `actions` throws there.
  const EdgeLog log(graph);
  CHECK(gepase::Planner<BatchedGraph>(in_batches(64)).plan(graph, 0).path.value().cost == 2);
  CHECK(log.edges.back() == std::pair(3, std::size_t{0}));
}

TEST_CASE("the filler leaves the search enough of max_evaluations") {
  const std::size_t size = GENERATE(256U, 4096U);
  for (std::uint32_t seed = 0; seed < 12; ++seed) {
    CAPTURE(size, seed);
    const BatchedGraph field = obstacle_field(seed);
    const auto alone = gepase::Planner<BatchedGraph>(in_batches(1, 1, 2)).plan(field, 0);
    const auto result = gepase::Planner<BatchedGraph>(in_batches(size, 1, 2))
                            .plan(field, 0, {.max_evaluations = 5 * alone.stats.evaluations});
    REQUIRE(result.status == gepase::Status::solved);
    REQUIRE(result.stats.batches < alone.stats.evaluations);
  }
}

TEST_CASE("a predict that always just misses does not fill every call with useless edges") {
  const auto stats_with = [](std::optional<double> error) {
    const auto result = gepase::Planner<Rail>(in_batches(256)).plan({200, {{1}, {-1}}, error}, 0);
    REQUIRE(result.path.value().cost == 200);
    return result.stats;
  };
  CHECK(stats_with(0).batches == 1);
  // It may take a few full calls to find out.
  CHECK(stats_with(1e-12).evaluations < stats_with(std::nullopt).evaluations + 16UL * 256);
}

TEST_CASE("without predict, the work for each step of a corridor does not grow with its length") {
  const std::size_t size = GENERATE(256U, 65536U);
  const auto calls_along = [size](long length) {
    Rail rail{length, std::vector<Rail::Action>(8, {0})};
    rail.steps[0].step = 1;
    Rail::calls = 0;
    gepase::EdgeCache<Rail> cache;  // Without one, actions are not compared.
    const auto poll = [] { return ++Rail::calls, false; };
    REQUIRE(gepase::Planner(in_batches(size), cache).plan(rail, 0, {.cancel = poll}).path);
    return Rail::calls;
  };
  CHECK(calls_along(400) < 15 * calls_along(40));
}

TEST_CASE("batches are filled where calls are slow, and stay small where they are quick") {
  const BatchedGraph field = obstacle_field(1);
  const auto stats_with = [&](double seconds) {
    const auto timing = [seconds](bench::Step, double) { return seconds; };
    return bench::Simulation(field, {in_batches(256, 1, 2)}, timing)
        .run(std::array{0})
        .result.stats;
  };
  const gepase::Stats slow = stats_with(1e3);
  const gepase::Stats quick = stats_with(0);
  CHECK(slow.evaluations > 128 * slow.batches);
  CHECK(quick.evaluations < 32 * quick.batches);
  CHECK(slow.batches < quick.batches);
}

TEST_CASE("a long search with a wide front fills its batches even where calls are quick") {
  BatchedGraph field = obstacle_field(1, 100);
  field.h.assign(field.h.size(), 0);
  const auto timing = [](bench::Step, double) { return 0.0; };
  const gepase::Stats stats =
      bench::Simulation(field, {in_batches(256, 1, 1)}, timing).run(std::array{0}).result.stats;
  CHECK(stats.evaluations > 24 * stats.batches);
}

TEST_CASE("guessed states do not use up the room that max_states leaves another search") {
  for (std::uint32_t seed = 0; seed < 8; ++seed) {
    CAPTURE(seed);
    const BatchedGraph field = obstacle_field(seed, 40);
    const auto plan = [&](std::size_t size, const gepase::Limits& limits) {
      return gepase::Planner<BatchedGraph>(in_batches(size, 1, 1.02)).plan(field, 0, limits);
    };
    const auto alone = plan(1, {});
    const auto batched = plan(16, {.max_states = alone.stats.states + 1});
    CHECK(batched.status == alone.status);
    CHECK(batched.stats.states <= alone.stats.states + 1);
  }
}

TEST_CASE("where both classes take equally long, no edge waits for the cheap guesses behind it") {
  BatchedGraph field = obstacle_field(1);
  field.h.assign(field.h.size(), 0);
  for (std::vector<Arc>& arcs : field.arcs) {
    for (Arc& arc : arcs) arc.expensive = arc.cost > 1;
  }
  const auto timing = [](bench::Step, double) { return 1.0; };
  const auto [result, work] =
      bench::Simulation(field, {in_batches(1, 2, 1)}, timing).run(std::array{0});
  CHECK(result.stats.cheap_evaluations > result.stats.evaluations / 4);
  CHECK(result.stats.expensive_evaluations > result.stats.evaluations / 4);
  CHECK(work > 1.9 * result.stats.elapsed.count());
}
