#include <cstdint>
#include <list>
#include <string>

#include "tests/support/random_graph.hpp"

using namespace testing;

namespace {

/// Steps of 1 or 3 along a line to 10. Neither states nor actions have a default constructor, the
/// actions come by reference from a list, and the environment can be neither copied nor moved.
struct Awkward {
  struct State {
    explicit State(int position) : x(position) {}
    int x;
    bool operator==(const State&) const = default;
  };
  struct Action {
    explicit Action(int length) : step(length) {}
    int step;
  };
  struct Hash {
    std::size_t operator()(const State& state) const {
      if (state.x == 100) throw std::domain_error("from Hash");
      return 7;
    }
  };
  struct Equal {
    bool operator()(const State& a, const State& b) const {
      if (a.x == 200) throw std::domain_error("from Equal");
      return a == b;
    }
  };

  std::mutex pinned;
  std::list<Action> steps = {Action(1), Action(3)};

  const std::list<Action>& actions(const State&) const { return steps; }
  std::optional<gepase::Successor<State>> evaluate(const State& state, const Action& action) const {
    return gepase::Successor<State>{State(state.x + action.step), 1};
  }
  int heuristic(const State&) const { return 0; }
  bool is_goal(const State& state) const { return state.x == 10; }
};

/// Each state carries the route that led to it, which `Equal` ignores.
struct Trails {
  using State = std::vector<int>;
  using Action = std::size_t;
  struct Hash {
    std::size_t operator()(const State& trail) const { return std::hash<int>{}(trail.back()); }
  };
  struct Equal {
    bool operator()(const State& a, const State& b) const { return a.back() == b.back(); }
  };
  const Graph& graph;

  auto actions(const State& trail) const { return graph.actions(trail.back()); }
  std::optional<gepase::Successor<State>> evaluate(State trail, Action action) const {
    const auto next = graph.evaluate(trail.back(), action, {});
    if (!next) return std::nullopt;
    trail.push_back(next->state);
    return gepase::Successor<State>{trail, next->cost};
  }
  double heuristic(const State& trail) const { return graph.heuristic(trail.back()); }
  bool is_goal(const State& trail) const { return graph.is_goal(trail.back()); }
};

/// Two routes from 0 to the goal 3, through 1 and through 2. Its types come from `EnvTraits`.
template <class Number>
struct Diamond {
  std::array<Number, 2> out;
  std::array<Number, 2> in;

  std::vector<std::size_t> actions(std::size_t state) const {
    return state == 0 ? std::vector<std::size_t>{1, 2} : std::vector<std::size_t>{3};
  }
  std::optional<gepase::Successor<std::size_t, Number>> evaluate(std::size_t from,
                                                                 std::size_t to) const {
    return {{to, from == 0 ? out.at(to - 1) : in.at(from - 1)}};
  }
  Number heuristic(std::size_t state) const {
    return state == 3 ? Number{0} : state == 0 ? std::min(in[0], in[1]) : in.at(state - 1);
  }
  bool is_goal(std::size_t state) const { return state == 3; }

  // Switched off for every `Cost`, so these count as absent.
  static constexpr bool on = std::is_void_v<Number>;
  bool is_expensive(std::size_t) const requires on;
  Number pairwise_heuristic(const auto&, const auto&) const requires on;
  std::optional<gepase::Successor<std::size_t, Number>> predict(std::size_t,
                                                                std::size_t) const requires on;
};

struct GuidedGraph : Graph {
  static constexpr bool heuristic_is_consistent = false;
};

struct NotConst : Graph {
  bool is_expensive(std::size_t) { return true; }
};

}  // namespace

/// Outside the unnamed namespace, where members without a body draw warnings.
template <bool on>
struct Switches {
  using State = int;
  using Action = int;
  std::array<int, 1> actions(int) const;
  std::optional<gepase::Successor<int>> evaluate(int, int) const;
  double heuristic(int) const;
  bool is_goal(int) const;
  std::optional<gepase::Successor<int>> predict(int, int) const requires on;
  void on_edge_start(const gepase::EdgeEvent<Switches>&) const;
  void on_edge_end(const gepase::EdgeEvent<Switches>&) const requires on;
};
struct InheritsSwitches : Switches<false> {};
struct FinalSwitches final : Switches<false> {};

template <class Number>
struct gepase::EnvTraits<Diamond<Number>> {
  using State = std::size_t;
  using Action = std::size_t;
  using Cost = Number;
};

static_assert(gepase::Environment<Awkward> && gepase::Environment<Diamond<float>>);
static_assert(!gepase::Environment<int> && !gepase::Environment<NotConst>);
static_assert(!gepase::Environment<Diamond<unsigned>>);
static_assert(gepase::Environment<Switches<true>> && gepase::detail::HasPredict<Switches<true>>);
static_assert(gepase::Environment<Switches<false>> && !gepase::detail::HasPredict<Switches<false>>);
static_assert(gepase::Environment<InheritsSwitches> && gepase::Environment<FinalSwitches>);
static_assert(gepase::detail::explain_observer<Switches<false>, Switches<false>>());
static_assert(!std::is_constructible_v<bool, gepase::Result<Graph>>);

TEST_CASE("a start that is a goal is a path of one state") {
  const auto result = gepase::Planner<Graph>().plan(chain(2), 2);
  REQUIRE(result.status == gepase::Status::solved);
  CHECK(result.path->states == std::vector{2});
  CHECK(result.path->actions.empty());
  CHECK(result.path->cost == 0);
  CHECK(result.stats.evaluations == 0);
}

TEST_CASE("a hash that always collides and types without default constructors work") {
  gepase::Planner<Awkward> planner({.threads = 4});
  const Awkward env;
  const auto result = planner.plan(env, Awkward::State(-290));
  CHECK(result.path->cost == 100);
  CHECK(result.stats.cheap_evaluations == 0);
  CHECK_THROWS_WITH(planner.plan(env, Awkward::State(90)), "from Hash");
  CHECK_THROWS_WITH(planner.plan(env, Awkward::State(190)), "from Equal");
  CHECK(planner.plan(env, Awkward::State(0)).path->cost == 4);
}

TEST_CASE("under a coarse Equal, each state of a path is exactly what evaluate returned") {
  for (std::uint32_t seed = 0; seed < 150; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const Graph graph = random_graph(dice);
    const Trails env{graph};
    gepase::Planner<Trails> planner({.threads = 4, .weight = seed % 2 == 0 ? 1.0 : 20.0});
    const auto result = seed % 2 == 0 ? planner.plan(env, {0})
                                      : planner.plan_anytime(env, {0}, {}, [](const auto&) {});
    REQUIRE((result.path ? result.path->cost : infinity) == optimum(graph));
    const auto& path = result.path ? *result.path : *result.closest;
    for (std::size_t i = 0; i < path.actions.size(); ++i) {
      REQUIRE(env.evaluate(path.states[i], path.actions[i])->state == path.states[i + 1]);
    }
  }
}

TEMPLATE_TEST_CASE("costs near their type's maximum neither overflow nor round", "", std::int16_t,
                   std::int64_t, double) {
  using Env = Diamond<TestType>;
  constexpr TestType most = std::numeric_limits<TestType>::max();
  // The least difference that is sure to tell.
  constexpr auto tick = static_cast<TestType>(std::integral<TestType> ? 1 : most / 1000);
  constexpr auto half = static_cast<TestType>(most / 2 - 4 * tick);
  constexpr auto more = static_cast<TestType>(half + tick);
  constexpr auto huge = static_cast<TestType>(most - tick);

  gepase::Planner<Env> exact({.threads = 2});
  CHECK(exact.plan({{half, half}, {more, half}}, 0).path->states[1] == 2);
  CHECK(exact.plan({{half, more}, {half, half}}, 0).path->states[1] == 1);

  // At w = 50 the lower h goes first, which an f that overflowed would not show.
  gepase::Planner<Env> greedy({.algorithm = gepase::Algorithm::wastar, .weight = 50});
  CHECK(greedy.plan({{0, more}, {more, static_cast<TestType>(half / 2)}}, 0).path->states[1] == 2);

  CHECK(exact.plan({{huge, half}, {half, half}}, 0).path->cost == half + half);
  CHECK_THROWS_AS(exact.plan({{huge, huge}, {half, half}}, 0), std::overflow_error);
}

TEST_CASE("a heuristic that only guides proves no bound and prunes nothing") {
  // The heuristic calls the only short way a dead end.
  GuidedGraph graph{{.arcs = {{{1, 1}, {2, 1}}, {{3, 1}}, {{1, infinity}}, {}},
                     .goals = {3},
                     .h = {9, infinity, 100, 7}}};
  gepase::Planner<GuidedGraph> planner({.threads = 2, .weight = 4});
  const auto result = planner.plan(graph, 0);
  CHECK(result.status == gepase::Status::solved);
  CHECK(result.bound == infinity);
  CHECK(result.path->cost == 2);
  CHECK(gepase::Planner<Graph>().plan(graph, 0).status == gepase::Status::no_path);

  // At w = 4 it leads the long way; at w = 1 it does not, though it overestimates everywhere.
  graph.arcs = {{{1, 1}, {2, 9}}, {{3, 1}}, {{3, 1}}, {}};
  graph.h = {50, 15, 11, 0};
  std::vector<double> costs;
  const auto last = gepase::Planner<GuidedGraph>({gepase::Algorithm::wastar, 1, 4})
                        .plan_anytime(graph, 0, {}, [&](const auto& round) {
                          CHECK(round.bound == infinity);
                          costs.push_back(round.path->cost);
                        });
  CHECK(costs.front() == 10);
  CHECK(last.path->cost == 2);
  CHECK(last.bound == infinity);
}
