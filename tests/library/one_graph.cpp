// Speculative search keeps one graph for a whole query, so it asks the environment nothing twice.
#include <map>
#include <ranges>
#include <tuple>

#include "tests/support/latch.hpp"
#include "tests/support/problem.hpp"
#include "tests/support/turnstile.hpp"

using namespace testing;

namespace {

/// Speculative search makes these calls on one thread at a time.
struct Counting : SingleGuideGraph {
  mutable std::map<std::tuple<std::string_view, int, std::size_t>, int> calls{};

  auto actions(int s) const { return ++calls[{"actions", s, 0}], Graph::actions(s); }
  auto predict(int s, Action a) const { return ++calls[{"predict", s, a}], Graph::predict(s, a); }
  double heuristic(int s) const { return ++calls[{"heuristic", s, 0}], Graph::heuristic(s); }
  bool is_goal(int s) const { return ++calls[{"is_goal", s, 0}], Graph::is_goal(s); }
  double guide_heuristic(int s) const { return ++calls[{"guide", s, 0}], guide(s); }
};

/// Each state of a road has a snap into one bin, with a pose of its own. Only the last is feasible.
struct Crowded {
  struct State {
    int bin;
    int pose;
  };
  using Action = int;
  using Outcome = std::optional<gepase::Successor<State>>;
  struct Hash {
    std::size_t operator()(const State& s) const { return static_cast<std::size_t>(s.bin); }
  };
  struct Equal {
    bool operator()(const State& a, const State& b) const { return a.bin == b.bin; }
  };
  struct Identical {
    bool operator()(const State& a, const State& b) const {
      return ++comparisons, a.pose == b.pose;
    }
  };

  static inline std::size_t comparisons = 0;
  int length;
  mutable std::map<std::array<int, 3>, int> evaluations{};

  static std::array<int, 3> actions(const State& /*s*/) { return {0, 1, 2}; }
  Outcome predict(const State& s, int action) const {
    if (s.bin == -1) return {{{-2, 0}, action == 0 ? 50 : infinity}};
    if (action == 0) return {{{s.bin + 1, 0}, s.bin + 1 < length ? 1 : infinity}};
    // The second way to the same pose is cheaper, and a later search takes it.
    return {{{-1, s.bin}, 1.0 * (length - s.bin) + (action == 1 ? 0.5 : 0)}};
  }
  Outcome evaluate(const State& s, int action) const {
    ++evaluations[{s.bin, s.pose, action}];
    return s.bin >= 0 && action > 0 && s.bin + 1 < length ? std::nullopt : predict(s, action);
  }
  static bool is_expensive(int action) { return action == 2; }
  double heuristic(const State& s) const { return s.bin < 0 ? 0 : length - s.bin; }
  static bool is_goal(const State& s) { return s.bin == -2; }
};

}  // namespace

TEST_CASE("in one query, no member but the pairwise heuristic runs twice for one argument") {
  Tally reached;
  for (std::uint32_t seed = 0; seed < count_from("GEPASE_THREAD_SEEDS", 100); ++seed) {
    CAPTURE(seed);
    Problem<Counting> problem(seed, gepase::Algorithm::speculative);
    problem.starts.push_back(problem.starts.front());
    const auto alone = problem.plan();
    problem.vary({1, 3, 12});
    problem.env.calls.clear();
    const Turnstile turnstile(problem.env, problem.options.threads, seed);
    const auto result = problem.plan();
    problem.require_right(result);
    for (const auto& [call, count] : problem.env.calls) {
      if (count > 1) FAIL(std::get<0>(call) << " ran twice for " << std::get<1>(call));
    }
    reached.note("guessed wrong", result.stats.evaluations > alone.stats.evaluations);
    reached.note("batches", result.stats.batches > 0);
    reached.note("several searches",
                 problem.anytime && result.stats.expansions > problem.env.arcs.size());
  }
  CHECK(reached.percent("guessed wrong") >= 40);
  CHECK(reached.percent("batches") >= 25);
  CHECK(reached.percent("several searches") >= 8);
}

TEST_CASE("a bin of many states costs linear time, and no edge from it is evaluated twice") {
  Crowded env{2000};
  const auto result = gepase::Planner<Crowded>({gepase::Algorithm::speculative, 1, 3})
                          .plan_anytime(env, {0, 0}, {}, [](const auto&) {});
  CHECK(result.path.value().cost == 2000 + 50);
  CHECK(std::ranges::max(env.evaluations | std::views::values) == 1);
  CHECK(env.evaluations.contains({-1, 1999, 0}));
  CHECK(Crowded::comparisons < 80'000);
}

TEST_CASE("while one worker is in the search, another can take the mutex for a ready edge") {
  Graph graph = chain(3);
  graph.predicts = true;
  Latch has_run;
  int listings = 0;
  graph.on_call = [&](std::string_view member) {
    if (member == "actions" && ++listings == 2) has_run.wait();
  };
  graph.during = [&](int, std::size_t, const gepase::Context&) {
    return has_run.count_down(), true;
  };
  CHECK(gepase::Planner<Graph>({gepase::Algorithm::speculative, 2}).plan(graph, 0).path->cost == 3);
}
