#include <atomic>
#include <string>

#include "tests/support/binned_graph.hpp"
#include "tests/support/random_graph.hpp"

using namespace testing;

namespace {

template <class Env>
auto ask(gepase::Planner<Env>& planner, const Env& env, const typename Env::State& start,
         const gepase::Limits& limits, bool anytime) {
  const auto require_replays = [&](const gepase::Result<Env>& result) {
    REQUIRE(result.path.has_value() != result.closest.has_value());
    REQUIRE(env.replays(result.path ? *result.path : *result.closest));
    if (result.path) REQUIRE(env.is_goal(result.path->states.back()));
    if (result.status == gepase::Status::solved) REQUIRE(result.path);
    REQUIRE(result.stats.evaluations <= limits.max_evaluations.value_or(result.stats.evaluations));
  };
  auto result = anytime ? planner.plan_anytime(env, start, limits, require_replays)
                        : planner.plan(env, start, limits);
  require_replays(result);
  return result;
}

/// Returns how many queries asked for an exact `==`.
template <class Pose>
std::size_t refusals_over_random_queries(std::size_t trails) {
  std::size_t refusals = 0;
  for (std::uint32_t seed = 0; seed < 250; ++seed) {
    Dice dice(seed);
    const Graph graph = random_graph(dice);
    const Binned<Pose> env{graph, trails};
    gepase::Options options = random_options(dice);
    options.threads = std::min<std::size_t>(options.threads, 4);
    gepase::EdgeCache<Binned<Pose>> cache(dice.pick<std::size_t>({0, 1000, 1000}));
    gepase::Planner<Binned<Pose>> planner(options, cache);
    for (int query = 0; query < 6; ++query) {
      CAPTURE(seed, query);
      const int start = dice.below(std::min(3, static_cast<int>(graph.arcs.size())));
      gepase::Limits limits;
      if (dice.one_in(4)) limits.max_evaluations = dice.below(20);
      std::atomic<int> polls_left = dice.below(300);
      const bool may_cancel = dice.one_in(3);
      if (may_cancel) limits.cancel = [&] { return --polls_left < 0; };
      try {
        const auto result = ask(planner, env, {start, static_cast<std::size_t>(query) % trails},
                                limits, dice.one_in(2));
        if (trails == 1 && !limits.max_evaluations && !may_cancel) {
          REQUIRE(result.path.has_value() == (optimum(graph, start) < infinity));
        }
      } catch (const std::invalid_argument& error) {
        REQUIRE_THAT(error.what(), mentions("exact operator=="));
        ++refusals;
      }
    }
  }
  return refusals;
}

/// Along a line in steps of 1, from anywhere in a bin of 1.
struct Ruler {
  struct State {
    double x;
    bool operator==(const State&) const = default;
  };
  using Action = int;
  struct Hash {
    std::size_t operator()(State s) const { return static_cast<std::size_t>(s.x); }
  };
  struct Equal {
    bool operator()(State a, State b) const { return ++comparisons, Hash{}(a) == Hash{}(b); }
  };
  static inline std::size_t comparisons = 0;

  std::array<int, 1> actions(State) const { return {1}; }
  std::optional<gepase::Successor<State>> evaluate(State s, int) const { return {{{s.x + 1}, 1}}; }
  double heuristic(State) const { return 0; }
  bool is_goal(State s) const { return s.x >= 10; }
};

/// A `Ruler` whose states are pointers. Each is made anew, with a serial number that only
/// `Identical` knows to ignore.
struct Stamped {
  struct Pose {
    double x;
    std::uint64_t serial;
  };
  using State = std::shared_ptr<const Pose>;
  using Action = int;
  struct Hash {
    std::size_t operator()(const State& s) const { return static_cast<std::size_t>(s->x); }
  };
  struct Equal {
    bool operator()(const State& a, const State& b) const { return Hash{}(a) == Hash{}(b); }
  };
  struct Identical {
    bool operator()(const State& a, const State& b) const { return a->x == b->x; }
  };
  mutable std::uint64_t serial = 0;

  State at(double x) const { return std::make_shared<const Pose>(Pose{x, ++serial}); }
  std::array<int, 1> actions(const State&) const { return {1}; }
  std::optional<gepase::Successor<State>> evaluate(const State& s, int) const {
    return {{at(s->x + 1), 1}};
  }
  double heuristic(const State&) const { return 0; }
  bool is_goal(const State& s) const { return s->x >= 10; }
};

/// It is not plain data, so only its `==` can compare it.
struct BinnedWithBaggage : OpaquePose {
  BinnedWithBaggage(int at, std::size_t by) : OpaquePose{at, by} {}
  bool operator==(const BinnedWithBaggage& other) const { return vertex == other.vertex; }
};

template <class Pose>
std::string complaint_about(const Graph& graph, std::size_t trails) {
  for (const auto& finding :
       gepase::check_environment(Binned<Pose>{graph, trails}, {0, 0}).findings) {
    if (finding.fault == gepase::Fault::inexact_equality) return finding.message;
  }
  return "none";
}

struct Trail {
  std::vector<double> xs;
  bool operator==(const Trail&) const = default;
};

}  // namespace

template <>
struct std::hash<Trail> {
  std::size_t operator()(const Trail& t) const { return static_cast<std::size_t>(t.xs.back()); }
};
template <>
struct std::equal_to<Trail> {
  bool operator()(const Trail& a, const Trail& b) const {
    return std::hash<Trail>{}(a) == std::hash<Trail>{}(b);
  }
};

namespace {

/// One move, to a goal in the start's own bin.
struct Dock {
  using State = Trail;
  using Action = int;
  std::array<int, 1> actions(const Trail&) const { return {0}; }
  std::optional<gepase::Successor<Trail>> evaluate(const Trail&, int) const {
    return {{Trail{{0.75}}, 0.5}};
  }
  double heuristic(const Trail&) const { return 0; }
  bool is_goal(const Trail& trail) const { return trail.xs.back() == 0.75; }
};

}  // namespace

TEST_CASE("with states in bins, every path replays: under any search, with a cache, at a limit") {
  CHECK(refusals_over_random_queries<WithEquality>(64) == 0);
  CHECK(refusals_over_random_queries<PlainPose>(64) == 0);
  CHECK(refusals_over_random_queries<BinnedEquality>(64) == 0);
  CHECK(refusals_over_random_queries<OpaquePose>(64) > 10);
}

TEST_CASE("an exact Equal needs no ==") {
  CHECK(refusals_over_random_queries<PlainPose>(1) == 0);
  CHECK(refusals_over_random_queries<OpaquePose>(1) == 0);
}

TEST_CASE("only a path that rests on remembered outcomes of opaque states is evaluated again") {
  const Graph graph = chain(5);
  gepase::EdgeCache<Binned<OpaquePose>> cache;
  gepase::Planner<Binned<OpaquePose>> planner({.threads = 2}, cache);
  CHECK(planner.plan({graph, 1}, {0, 0}).stats.evaluations == 5);
  const auto again = planner.plan({graph, 1}, {0, 0});
  CHECK(again.stats.evaluations == 5);
  CHECK(again.stats.remembered_edges == 5);
  const auto cut = planner.plan({graph, 1}, {0, 0}, {.max_evaluations = 3});
  CHECK(cut.status == gepase::Status::evaluation_limit);
  CHECK(cut.closest.value().cost == 3);
}

TEST_CASE("the cache misses where a plain action with no == has changed") {
  struct Striding : Ruler {
    struct Action {
      double by;
    };
    double stride;
    std::array<Action, 1> actions(State) const { return {{{stride}}}; }
    static std::optional<gepase::Successor<State>> evaluate(State s, Action a) {
      return {{{s.x + a.by}, 1}};
    }
  };
  gepase::EdgeCache<Striding> cache;
  gepase::Planner<Striding> planner(
      {GENERATE(gepase::Algorithm::gepase, gepase::Algorithm::speculative), 1}, cache);
  CHECK(planner.plan({{}, 1}, {0}).path.value().cost == 10);
  CHECK(planner.plan({{}, 5}, {0}).path.value().cost == 2);
  CHECK(planner.plan({{}, 5}, {0}).stats.evaluations == 0);
}

TEMPLATE_TEST_CASE("a goal counts though it lands in a bin that was reached before", "",
                   WithEquality, PlainPose, OpaquePose) {
  using gepase::Algorithm;
  const auto algorithm = GENERATE(Algorithm::gepase, Algorithm::epase, Algorithm::pase,
                                  Algorithm::wastar, Algorithm::speculative);
  const bool anytime = GENERATE(false, true);
  // Bin 1 is entered with the trail 1. The goal is its own successor, which has the trail 6.
  const Graph graph{
      .arcs = {{{1, 4}}, {{1, 1.5}}}, .goals = {1}, .predicts = GENERATE(false, true)};
  const Binned<TestType> env{graph, 64, 6};
  gepase::Planner<Binned<TestType>> planner({algorithm, GENERATE(1U, 3U), 2});
  const auto result = ask(planner, env, {0, 0}, {}, anytime);
  CHECK(result.status == gepase::Status::solved);
  CHECK(result.path.value().cost == 5.5);
  CHECK(gepase::check_environment(env, {0, 0}).goals == 1);
}

TEST_CASE("so it does where the bins come from std::equal_to and std::hash") {
  const auto algorithm = GENERATE(gepase::Algorithm::gepase, gepase::Algorithm::speculative);
  CHECK(gepase::Planner<Dock>({algorithm, 1}).plan({}, Trail{{0.25}}).path.value().cost == 0.5);
}

TEST_CASE("a cache keeps every pose of a bin, and a query compares only a few of them") {
  const auto algorithm = GENERATE(gepase::Algorithm::gepase, gepase::Algorithm::speculative);
  gepase::EdgeCache<Ruler> cache;
  gepase::Planner<Ruler> planner({algorithm, 1}, cache);
  const auto comparisons_from = [&](int pose, std::size_t evaluations) {
    Ruler::comparisons = 0;
    REQUIRE(planner.plan({}, {pose / 1024.0}).stats.evaluations == evaluations);
    return Ruler::comparisons;
  };
  std::vector<std::size_t> counts(500);
  for (int pose = 0; pose < 500; ++pose) {
    counts[static_cast<std::size_t>(pose)] = comparisons_from(pose, 10);
  }
  CHECK(counts.back() < 2 * counts[20]);
  for (int pose = 0; pose < 500; pose += 7) CHECK(comparisons_from(pose, 0) < 2 * counts[20]);
  CHECK(cache.forget_if([](auto, int) { return true; }) == 5000);
}

TEST_CASE("Identical decides whether an outcome is reused") {
  const auto algorithm = GENERATE(gepase::Algorithm::gepase, gepase::Algorithm::speculative);
  const Stamped env;
  gepase::EdgeCache<Stamped> cache;
  gepase::Planner<Stamped> planner({algorithm, 1}, cache);
  CHECK(planner.plan(env, env.at(0.25)).stats.evaluations == 10);
  CHECK(planner.plan(env, env.at(0.25)).stats.evaluations == 0);
  CHECK(planner.plan(env, env.at(0.5)).path.value().states.back()->x == 10.5);
  CHECK(gepase::check_environment(env, env.at(0)).findings.empty());
}

TEST_CASE("check_environment reports bins that no exact == tells apart") {
  // The two ways into bin 1 differ in their heuristic or, with the trails 1 and 5, in their edges.
  const bool by_edges = GENERATE(false, true);
  Graph graph{.arcs = {{{1, 1}, {1, 1}}, {}, {}}, .goals = {2}};
  if (by_edges) graph.arcs[0] = {{1, 1}, {2, 1}, {2, 1}, {2, 1}, {1, 1}};
  graph.arcs[1].assign(7, {2, 1});
  const char* const cause = by_edges ? "feasible from only one" : "heuristics differ";
  if (by_edges) graph.arcs[0][1].cost = graph.arcs[0][2].cost = graph.arcs[0][3].cost = infinity;
  CHECK_THAT(complaint_about<PlainPose>(graph, 64), mentions("have no ==") && mentions(cause));
  CHECK_THAT(complaint_about<OpaquePose>(graph, 64), mentions("have no ==") && mentions(cause));
  CHECK_THAT(complaint_about<BinnedWithBaggage>(graph, 64), mentions("== says") && mentions(cause));
  CHECK(complaint_about<BinnedEquality>(graph, 64) == "none");
  CHECK(complaint_about<WithEquality>(graph, 64) == "none");
  CHECK(complaint_about<OpaquePose>(graph, 1) == "none");
}

TEST_CASE("a goal that only the guided search reaches is a path, though the other one runs dry") {
  // Ten states make a bin. Of 31 and 32 only the second goes on, and only the guide leads there.
  struct Forked {
    using State = int;
    using Action = int;
    struct Hash {
      std::size_t operator()(int state) const { return static_cast<std::size_t>(state / 10); }
    };
    struct Equal {
      bool operator()(int a, int b) const { return a / 10 == b / 10; }
    };
    static std::vector<int> actions(int state) {
      if (state == 0) return {10, 20};
      if (state == 10 || state == 20) return {30 + state / 10};
      if (state == 32) return {40, 100};
      return state >= 100 && state < 5000 ? std::vector{state + 10} : std::vector<int>{};
    }
    static std::optional<gepase::Successor<int>> evaluate(int /*from*/, int to) {
      return {{to, to == 40 ? 1000.0 : to == 20 ? 2.0 : 1.0}};
    }
    static double heuristic(int /*state*/) { return 0; }
    static double guide_heuristic(int state) { return state == 10 ? 1e6 : 0; }
    static bool is_goal(int state) { return state == 40; }
  };
  const auto algorithm = GENERATE(gepase::Algorithm::gepase, gepase::Algorithm::wastar);
  const auto result = gepase::Planner<Forked>({algorithm, 1}).plan({}, 0);
  CHECK(result.status == gepase::Status::solved);
  CHECK(result.path.value().cost == 1003);
  CHECK(result.lower_bound <= 1003);
}
