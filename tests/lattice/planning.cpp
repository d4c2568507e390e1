#include <thread>

#include <gepase/gepase.hpp>

#include "lattice/inflation.hpp"
#include "lattice/parking.hpp"
#include "tests/lattice/samples.hpp"
#include "tests/support/catch.hpp"

using namespace lattice;
using namespace testing;

namespace {

constexpr int random_headings = 3;

World random_world(Dice& dice, int side) {
  World world;
  world.sbpl = dice.below(2) == 0;
  world.turn_time = dice.below(3);
  world.map = {side, side, {}, 254, 253};
  const int clutter = 10 + dice.below(60);
  for (int i = 0; i < side * side; ++i) {
    const int roll = dice.below(clutter);
    world.map.costs.push_back(static_cast<std::uint8_t>(roll < 2   ? 253 + roll
                                                        : roll < 6 ? dice.below(20)
                                                                   : 0));
  }
  return world;
}

/// Nothing that a file could not hold: jumps, detours, slides sideways and motions that cost 0.
PrimitiveSet random_primitives(Dice& dice) {
  PrimitiveSet set{1, "", {0, 2, 4.5}, {}};
  for (int i = 0; i < 24; ++i) {
    Primitive primitive{i % random_headings,
                        {{dice.below(7) - 3, dice.below(7) - 3}, dice.below(random_headings)},
                        1 + dice.below(3),
                        {},
                        ""};
    if (dice.below(40) > 0) primitive.poses.push_back({0, 0, set.angle(primitive.start_heading)});
    if (dice.below(2) == 0) primitive.poses.push_back({dice.within(2), dice.within(2), 1});
    const auto [cell, heading] = primitive.end;
    primitive.poses.push_back({cell.x + dice.within(0.4), 1.0 * cell.y, set.angle(heading)});
    set.primitives.push_back(primitive);
  }
  return set;
}

/// A point, a polygon about its origin, or one beside it.
Robot random_robot(Dice& dice, const World& world) {
  const int kind = dice.below(3);
  const Footprint footprint =
      kind == 0 ? Footprint{} : random_footprint(dice, kind == 1 ? 2.2 : 0.6, {kind - 1.0, 0});
  return {world, random_primitives(dice), footprint};
}

std::vector<State> all_states(const CostMap& map) {
  std::vector<State> states;
  for (int y = 0; y < map.height; ++y) {
    for (int x = 0; x < map.width; ++x) {
      for (int heading = 0; heading < random_headings; ++heading)
        states.push_back({{x, y}, heading});
    }
  }
  return states;
}

/// Checks each edge of the map against the contract, and returns how many are feasible.
int scan_edges(const Environment& env, const std::vector<State>& states) {
  int feasible = 0;
  for (const State& from : states) {
    for (const auto action : env.actions(from)) {
      const auto edge = env.evaluate(from, action);
      if (!edge) continue;
      ++feasible;
      const auto guess = env.predict(from, action);
      const Cost after = env.heuristic(edge->state);
      const bool consistent = after == impossible || env.heuristic(from) <= edge->cost + after;
      const bool predicted = guess && guess->state == edge->state && guess->cost <= edge->cost;
      const bool bounded = env.pairwise_heuristic(from, edge->state) <= edge->cost;
      if (consistent && predicted && bounded) continue;
      CAPTURE(from.cell.x, from.cell.y, action, consistent, predicted, bounded);
      FAIL("an edge breaks the contract");
    }
  }
  return feasible;
}

/// By Bellman and Ford, with no heuristic.
Cost cheapest(const Environment& env, const CostMap& map, const State& start, const State& goal) {
  const std::vector<State> states = all_states(map);
  std::vector<Cost> costs(states.size(), impossible);
  const auto g = [&](const State& s) -> Cost& {
    return costs[map.index(s.cell) * random_headings + static_cast<std::size_t>(s.heading)];
  };
  g(start) = 0;
  for (bool changed = true; std::exchange(changed, false);) {
    for (const State& from : states) {
      for (const auto action : env.actions(from)) {
        const auto edge = g(from) == impossible ? std::nullopt : env.evaluate(from, action);
        if (!edge || g(from) + edge->cost >= g(edge->state)) continue;
        g(edge->state) = g(from) + edge->cost;
        changed = true;
      }
    }
  }
  return g(goal);
}

}  // namespace

TEST_CASE("on every edge of small maps, with any primitives, the heuristic is consistent") {
  int feasible = 0;
  int solved = 0;
  for (unsigned seed = 0; seed < 150; ++seed) {
    CAPTURE(seed);
    Dice dice{std::mt19937(seed)};
    World world = random_world(dice, 16);
    if (seed % 3 == 0) inflate(world, {0.5, 3, 0.7});
    const Robot robot = random_robot(dice, world);
    std::vector<State> states = all_states(world.map);
    std::shuffle(states.begin(), states.end(), dice.bits);  // The order of asking must not matter.
    const State start{{4, 5}, 0};
    const State goal{{11, 9}, 1};
    const Environment env(world.map, robot.lattice(), start, goal);
    feasible += scan_edges(env, states);

    const Environment fresh(world.map, robot.lattice(), start, goal);
    const auto algorithm =
        seed % 2 == 0 ? gepase::Algorithm::gepase : gepase::Algorithm::speculative;
    const auto result = gepase::Planner<Environment>({algorithm, 3}).plan(fresh, start);
    CHECK(result.stats.mispredictions + result.stats.inconsistent_edges == 0);
    REQUIRE((result.path ? result.path->cost : impossible) ==
            cheapest(env, world.map, start, goal));
    if (!result.path) continue;
    ++solved;
    CHECK(env.heuristic(goal) == 0);
    CHECK(worst_overlap(world.map, robot.footprint(),
                        poses_of(robot, start, result.path->actions)) < 1e-8);
  }
  CHECK(feasible > 100'000);
  CHECK(solved > 40);
}

TEST_CASE("past its deadline the heuristic stops searching, and stays consistent") {
  Dice dice{std::mt19937(1)};
  const World world = random_world(dice, 80);
  const Robot robot(world, random_primitives(dice), {});
  const State goal{{70, 70}, 0};
  const Environment exact(world.map, robot.lattice(), {}, goal);
  const Environment late(world.map, robot.lattice(), {}, goal, CostToGoal::Deadline::min());
  const std::vector<State> states = all_states(world.map);
  CHECK(scan_edges(late, states) > 10'000);
  CHECK(std::ranges::count_if(states, [&](const State& state) {
          return late.heuristic(state) < exact.heuristic(state);
        }) > 10'000);
}

TEST_CASE("threads that ask the heuristic at once get what one thread gets") {
  const World world = street();
  const Robot robot(world, car_primitives(), car_footprint());
  const State goal = state_at(robot, world.goal.value_or(End{}), "goal");
  const auto total = [](const Environment& env) {
    Cost sum = 0;
    for (int x = 20; x < 280; ++x) sum += env.heuristic({{x, 50}, 0});
    return sum;
  };
  const Environment shared(world.map, robot.lattice(), {}, goal);
  Cost other = 0;
  std::thread thread([&] { other = total(shared); });
  const Cost own = total(shared);
  thread.join();
  CHECK(own == other);
  CHECK(own == total(Environment(world.map, robot.lattice(), goal, goal)));
}

TEST_CASE("an edge whose outcome changes with some cells depends on them") {
  int changed_edges = 0;
  for (unsigned seed = 0; seed < 30; ++seed) {
    Dice dice{std::mt19937(seed)};
    const World world = random_world(dice, 16);
    const Robot robot = random_robot(dice, world);
    const Cell cell{dice.below(16), dice.below(16)};
    CostMap map = world.map;
    map.costs[map.index(cell)] = seed % 2 == 0 ? 254 : 30;
    const Environment before(world.map, robot.lattice(), {}, {});
    const Environment after(map, robot.lattice(), {}, {});
    for (const State& from : all_states(map)) {
      for (const auto action : before.actions(from)) {
        const auto cost_in = [&](const Environment& env) {
          return env.evaluate(from, action).value_or(Environment::Successor{{}, -1}).cost;
        };
        if (cost_in(before) == cost_in(after)) continue;
        ++changed_edges;
        REQUIRE(after.depends_on({cell, cell}, from, action));
      }
    }
  }
  CHECK(changed_edges > 1000);
}

TEST_CASE("with a cache, the car replans round a new obstacle and reuses the other edges") {
  World world = street();
  const Robot robot(world, car_primitives(), car_footprint());
  const State start = state_at(robot, {{9.05, 4.05, 0}, ""}, "start");
  const State goal = state_at(robot, {{20.05, 5.05, 0.79}, ""}, "goal");
  CostMap& map = world.map;
  const Lattice& lattice = robot.lattice();

  gepase::EdgeCache<Environment> cache;
  gepase::Planner<Environment> planner({.threads = 1}, cache);
  const auto first = planner.plan(Environment(map, lattice, start, goal), start);

  const Cell cone{130, 40};
  map.costs[map.index(cone)] = 100;
  const Environment changed(map, lattice, start, goal);
  cache.forget_if([&](const State& from, Environment::Action action) {
    return changed.depends_on({cone, cone}, from, action);
  });
  const auto second = planner.plan(changed, start);

  const auto fresh = gepase::Planner<Environment>({.threads = 1}).plan(changed, start);
  const auto cost = [](const auto& result) { return result.path ? result.path->cost : -1; };
  const auto overlap = [&](const auto& result) {
    const auto actions = result.path ? result.path->actions : std::vector<Environment::Action>{};
    return worst_overlap(map, robot.footprint(), poses_of(robot, start, actions));
  };
  CHECK(overlap(first) > 0.5);
  CHECK(overlap(second) < 1e-8);
  CHECK(cost(second) >= cost(first));
  CHECK(cost(second) == cost(fresh));
  CHECK(second.stats.remembered_edges > 1000);
  CHECK(second.stats.evaluations + second.stats.remembered_edges == fresh.stats.evaluations);
}

TEST_CASE("the built-in car never turns tighter than 3.5 m, and never slides sideways") {
  for (const Primitive& primitive : car_primitives().primitives) {
    for (std::size_t i = 1; i < primitive.poses.size(); ++i) {
      const Pose& a = primitive.poses[i - 1];
      const Pose& b = primitive.poses[i];
      const Point move = b.position() - a.position();
      CHECK(move.length() >= 3.499 * std::abs(turn_between(a.theta, b.theta)));
      CHECK(std::abs(cross(move, Pose{0, 0, between(a, b, 0.5).theta}.place({1, 0}))) < 1e-6);
    }
  }
}
