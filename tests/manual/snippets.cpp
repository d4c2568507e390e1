// The code that the manual shows. pages.cpp checks that the pages quote it exactly.
#include <sstream>

#include <gepase/gepase.hpp>

#include "tests/support/catch.hpp"
#include "tests/support/files.hpp"

namespace {

/// Stands for a collision checker that one thread at a time may use.
struct Checker {
  bool is_free(int x, int y) {
    ++calls;
    return x >= 0 && x < 20 && y >= 0 && y < 20 && (x != 5 || y > 12) &&
           !(door_is_shut && x == 5 && y < 16);
  }
  int calls = 0;
  bool door_is_shut = false;
};

struct Cell {
  int x, y;
  bool operator==(const Cell&) const = default;
};

struct Rover {
  using State = Cell;
  using Action = Cell;  // a move
  using Cost = int;
  struct Hash {
    std::size_t operator()(Cell c) const { return std::hash<int>{}(c.y * 65536 + c.x); }
  };

  Cell goal;
  std::vector<Checker>& checkers;  // one for each thread

  std::array<Cell, 6> actions(Cell) const {
    return {{{1, 0}, {-1, 0}, {0, 1}, {0, -1}, {4, 0}, {0, 4}}};
  }
  bool is_expensive(Cell move) const { return move.x + move.y == 4; }

  std::optional<gepase::Successor<Cell, int>> evaluate(Cell from, Cell move,
                                                       const gepase::Context& context) const {
    Checker& checker = checkers[context.worker()];
    const int length = std::abs(move.x + move.y);
    for (int i = 1; i <= length; ++i) {
      if (context.stop_requested()) return std::nullopt;  // discarded, not taken as infeasible
      if (!checker.is_free(from.x + move.x * i / length, from.y + move.y * i / length)) {
        return std::nullopt;
      }
    }
    return predict(from, move);
  }

  std::optional<gepase::Successor<Cell, int>> predict(Cell from, Cell move) const {
    return {{{from.x + move.x, from.y + move.y}, std::abs(move.x + move.y)}};
  }

  int pairwise_heuristic(Cell a, Cell b) const { return std::abs(a.x - b.x) + std::abs(a.y - b.y); }
  int heuristic(Cell c) const { return pairwise_heuristic(c, goal); }
  bool is_goal(Cell c) const { return c == goal; }
};

struct BlockedEdges {
  std::atomic<int> count = 0;  // workers call the hook at once

  void on_edge_end(const gepase::EdgeEvent<Rover>& edge) {
    if (!edge.discarded && edge.successor == nullptr) ++count;
  }
};

// Nav2's exceptions for a planner plugin have these names.
struct PlannerCancelled {};
struct PlannerTimedOut {};
struct NoValidPathCouldBeFound {};

std::vector<Cell> create_plan(gepase::Planner<Rover>& planner, const Rover& env, Cell start,
                              const std::function<bool()>& cancel_checker) {
  // Workers poll `cancel` at once and after every edge. One at a time is enough here.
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

struct RoverProblem {
  std::vector<Checker> checkers{4};
  Rover env{{10, 0}, checkers};
  Cell start{0, 0};
  gepase::Planner<Rover> planner{{.threads = 4, .weight = 3}};
  static constexpr int optimum = 36;
};

}  // namespace

TEST_CASE_METHOD(RoverProblem, "the manual's anytime search ends at the optimum") {
  std::ostringstream log;
  const auto report = [&](const gepase::Result<Rover>& best) {
    log << "cost " << best.path->cost << ", at most " << best.bound << " times the optimum\n";
  };
  const auto result =
      planner.plan_anytime(env, start, {.timeout = std::chrono::minutes(1)}, report);
  CHECK(result.path->cost == optimum);
  CHECK_THAT(log.str(), mentions("cost 36, at most 1 times"));
}

TEST_CASE_METHOD(RoverProblem, "the manual's second start wins despite its cost") {
  // From (0, 0) at no cost, or from (8, 0) at a cost of 7.
  const auto result = planner.plan_from(env, {{Cell{0, 0}, 0}, {Cell{8, 0}, 7}});
  CHECK(result.path->states.front() == Cell{8, 0});
}

TEST_CASE("the manual's rover replans round a door that shuts") {
  std::vector<Checker> checkers(4);
  const Rover env{{10, 0}, checkers};
  const Cell start{0, 0};
  std::vector<Cell> route;
  const auto drive_to = [&](Cell next) { return route.emplace_back(next); };
  const auto sense = [&](Cell at) {
    if (at.y < 8 || checkers[0].door_is_shut) return std::vector<Cell>{};
    for (Checker& checker : checkers) checker.door_is_shut = true;
    return std::vector<Cell>{{5, 13}, {5, 14}, {5, 15}};
  };
  const auto crosses = [](Cell from, Cell move, Cell cell) {
    return std::abs(2 * (cell.x - from.x) - move.x) <= std::abs(move.x) &&
           std::abs(2 * (cell.y - from.y) - move.y) <= std::abs(move.y);
  };

  gepase::EdgeCache<Rover> cache;
  gepase::Planner<Rover> planner({.threads = 4}, cache);  // the cache must outlive it
  for (Cell at = start; !env.is_goal(at);) {
    for (const Cell changed : sense(at)) {  // this updates the map that `evaluate` reads
      cache.forget_if([&](Cell from, Cell move) { return crosses(from, move, changed); });
    }
    const auto result = planner.plan(env, at);
    if (!result.path) break;
    at = drive_to(result.path->states[1]);
  }
  CHECK(route.back() == env.goal);
  CHECK(std::any_of(route.begin(), route.end(), [](Cell cell) { return cell.y == 16; }));
}

TEST_CASE_METHOD(RoverProblem, "the manual's observers record the search") {
  BlockedEdges blocked;
  planner.plan(env, start, {}, blocked);
  CHECK(blocked.count > 0);

  const testing::ScratchFolder folder;
  const std::string file_name = folder.path("trace.json");
  gepase::ChromeTrace trace;
  planner.plan(env, start, {}, trace);
  std::ofstream file(file_name);
  trace.write(file);
  file.close();
  CHECK_THAT(testing::contents_of(file_name), mentions("\"cheap\""));
}

TEST_CASE_METHOD(RoverProblem, "the manual's environment is sound") {
  std::ostringstream log;
  const auto report = gepase::check_environment(env, start, {.max_evaluations = 20'000});
  log << report;
  const bool sound = report.findings.empty();
  CHECK(sound);
  CHECK(report.complete);
}

TEST_CASE_METHOD(RoverProblem, "the manual's Nav2 plugin plans and can be cancelled") {
  CHECK(create_plan(planner, env, start, [] { return false; }).back() == env.goal);
  CHECK_THROWS_AS(create_plan(planner, env, start, [] { return true; }), PlannerCancelled);
}
