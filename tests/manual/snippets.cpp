// The manual's code that no tutorial shows. pages.cpp checks that the pages quote it exactly.
#include <atomic>
#include <cmath>

#include "tests/support/catch.hpp"
#include "tests/support/files.hpp"
#include "tests/support/graph.hpp"

namespace {

using Env = testing::Graph;
using State = Env::State;

struct BlockedEdges {
  std::atomic<int> count = 0;  // several workers call the hook concurrently

  void on_edge_end(const gepase::EdgeEvent<Env>& edge) {
    if (!edge.discarded && edge.successor == nullptr) ++count;
  }
};

// Nav2's exceptions for a planner plugin have these names.
struct PlannerCancelled {};
struct PlannerTimedOut {};
struct NoValidPathCouldBeFound {};

std::vector<State> create_plan(gepase::Planner<Env>& planner, const Env& env, State start,
                               const std::function<bool()>& cancel_checker) {
  // Several workers poll `cancel` concurrently, after every edge. One at a time is enough here.
  std::mutex polling;
  const auto cancel = [&] {
    const std::unique_lock turn(polling, std::try_to_lock);
    return turn.owns_lock() && cancel_checker();
  };
  auto result = planner.plan(env, start, {.timeout = std::chrono::seconds(5), .cancel = cancel});
  if (result.status == gepase::Status::cancelled) throw PlannerCancelled{};
  if (result.path) return std::move(result.path->states);
  if (result.status == gepase::Status::timeout) throw PlannerTimedOut{};
  throw NoValidPathCouldBeFound{};
}

/// Steps of 0.25 m and 1 m along a rail.
struct Rail {
  struct State {
    double x;
    long bin;
    bool operator==(const State&) const = default;
  };
  struct Equal {
    bool operator()(State a, State b) const { return a.bin == b.bin; }
  };
  struct Hash {
    std::size_t operator()(State s) const { return std::hash<long>{}(s.bin); }
  };

  double bin_size;
  State at(double x) const { return {x, std::lround(x / bin_size)}; }

  using Action = double;
  std::array<double, 2> actions(State) const { return {0.25, 1}; }
  std::optional<gepase::Successor<State>> evaluate(State s, double step) const {
    return {{at(s.x + step), step}};
  }
  double heuristic(State) const { return 0; }
  bool is_goal(State s) const { return s.x >= 10; }
};

struct SmallProblem {
  Env env{.arcs = {{{2, testing::infinity, false}, {1, 9}}, {{2, 1}}, {}}, .goals = {2}};
  State start = 0;
  gepase::Planner<Env> planner{{.threads = 4}};
};

}  // namespace

TEST_CASE_METHOD(SmallProblem, "the manual's second start wins despite its cost") {
  const State other_start = 1;
  // From `start` at no cost, or from `other_start` at a cost of 7.
  const auto result = planner.plan_from(env, {{start, 0}, {other_start, 7}});
  CHECK(result.path.value().states.front() == other_start);
}

TEST_CASE_METHOD(SmallProblem, "the manual's anytime search and its paused search find the path") {
  std::vector<double> costs;
  const auto follow = [&](const gepase::Path<Env>& path) { costs.push_back(path.cost); };
  SECTION("anytime") {
    const auto on_improvement = [&](const gepase::Result<Env>& best) { follow(*best.path); };
    planner.plan_anytime(env, start, {.timeout = std::chrono::seconds(5)}, on_improvement);
  }
  SECTION("paused") {
    gepase::Search<Env> search = planner.search(env, start);
    while (!search.finished()) {
      const auto result = search.run({.timeout = std::chrono::milliseconds(5)});
      if (result.path) follow(*result.path);
    }
  }
  REQUIRE(!costs.empty());
  CHECK(costs.back() == 10);
}

TEST_CASE_METHOD(SmallProblem, "the manual's queries to many goals evaluate each edge once") {
  std::atomic<int> evaluations = 0;
  env.during = [&](auto&&...) { return ++evaluations > 0; };
  const std::vector<State> goals = {2, 1, 0, 2, 3};  // Nothing leads to 3.
  std::vector<double> costs;
  gepase::EdgeCache<Env> cache;
  gepase::Planner<Env> cached({}, cache);
  for (const State& goal : goals) {
    env.goals = {goal};
    const auto result = cached.plan(env, start, {.timeout = std::chrono::seconds(5)});
    const double without_path = result.status == gepase::Status::no_path ? INFINITY : NAN;
    costs.push_back(result.status == gepase::Status::solved ? result.path->cost : without_path);
  }
  CHECK(costs == std::vector<double>{10, 9, 0, 10, testing::infinity});
  CHECK(evaluations == 3);
}

TEST_CASE_METHOD(SmallProblem, "the manual's observers record the search") {
  BlockedEdges blocked;
  planner.plan(env, start, {}, blocked);
  CHECK(blocked.count == 1);

  const testing::ScratchFolder folder;
  const std::string file_name = folder.path("trace.json");
  gepase::ChromeTrace trace;
  planner.plan(env, start, {}, trace);
  std::ofstream file(file_name);
  trace.write(file);
  file.close();
  CHECK_THAT(testing::contents_of(file_name), mentions("\"cheap\""));
}

TEST_CASE_METHOD(SmallProblem, "the manual's Nav2 plugin plans and can be cancelled") {
  CHECK(create_plan(planner, env, start, [] { return false; }).back() == 2);
  CHECK_THROWS_AS(create_plan(planner, env, start, [] { return true; }), PlannerCancelled);
}

TEST_CASE("the manual's bins take their size at run time") {
  gepase::Planner<Rail> planner({.algorithm = gepase::Algorithm::wastar});
  for (const auto& [bin_size, bins] : {std::pair(0.25, 40U), std::pair(1.0, 10U)}) {
    const Rail rail{bin_size};
    CHECK(planner.plan(rail, rail.at(0)).stats.expansions == bins);
  }
}
