// Speculative search keeps one graph for a whole query, so it asks the environment nothing twice.
#include <map>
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
    reached.note("rounds", problem.anytime && result.stats.expansions > problem.env.arcs.size());
  }
  CHECK(reached.percent("guessed wrong") >= 40);
  CHECK(reached.percent("batches") >= 25);
  CHECK(reached.percent("rounds") >= 8);
}

TEST_CASE("while one worker is in the search, another takes an edge and leaves its outcome") {
  Graph graph = chain(3);
  graph.predicts = true;
  struct Watcher {
    Latch ended;
    void on_edge_end(const gepase::EdgeEvent<Graph>& edge) {
      if (edge.state == 0) ended.count_down();
    }
  } watcher;
  int listings = 0;
  graph.on_call = [&](std::string_view member) {
    if (member == "actions" && ++listings == 2) watcher.ended.wait();
  };
  gepase::Planner<Graph> planner({gepase::Algorithm::speculative, 2});
  CHECK(planner.plan(graph, 0, {}, watcher).path.value().cost == 3);
}
