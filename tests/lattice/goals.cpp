#include <gepase/gepase.hpp>

#include "benchmarks/common/textbook_astar.hpp"
#include "lattice/inflation.hpp"
#include "tests/lattice/samples.hpp"
#include "tests/support/catch.hpp"

using namespace lattice;
using namespace testing;

namespace {

/// Cells of 1 m, so that a cell takes 1000 ms.
World open_floor(int width, int height) {
  World world;
  world.turn_time = 0;
  world.map = {width, height, std::vector<std::uint8_t>(static_cast<std::size_t>(width * height)),
               100, 100};
  return world;
}

/// On four headings: `stride` cells straight on, and quarter circles of 2 cells.
PrimitiveSet coarse_car(const Steering& steering, int stride = 3) {
  PrimitiveSet set{1, "", {0, full_turn / 4, full_turn / 2, 3 * full_turn / 4}, {}, steering};
  for (int heading = 0; heading < 4; ++heading) {
    const Pose from{0, 0, set.angle(heading)};
    for (const int side : {-1, 0, 1}) {
      Primitive primitive{heading, {{}, (heading + side + 4) % 4}, 1, {from}, ""};
      for (const double part : {0.25, 0.5, 0.75, 1.0}) {
        const double turn = part * full_turn / 4;
        const Point point =
            from.place(side == 0 ? Point{stride * part, 0}
                                 : Point{2 * std::sin(turn), side * 2 * (1 - std::cos(turn))});
        primitive.poses.push_back({point.x, point.y, from.theta + side * turn});
      }
      primitive.end.cell = {static_cast<int>(std::lround(primitive.poses.back().x)),
                            static_cast<int>(std::lround(primitive.poses.back().y))};
      set.primitives.push_back(primitive);
    }
  }
  if (steering.reverses) add_reversing(set);
  return set;
}

constexpr Steering forwards{Steering::Kind::car, 1, false};
constexpr Steering both_ways{Steering::Kind::car, 1, true};
constexpr Steering sideways{Steering::Kind::omni};

End centre_of(Cell cell, double theta = 0) { return {{cell.x + 0.5, cell.y + 0.5, theta}, ""}; }

struct Drive {
  Cost cost = impossible;
  std::vector<Pose> poses;
  gepase::Stats stats;
};

Drive drive(const Query& query, const State& start) {
  const auto result = gepase::Planner<Query>({.threads = 1}).plan(query, start);
  if (!result.path) return {impossible, {}, result.stats};
  return {result.path->cost, query.poses(start, result.path->actions), result.stats};
}

Drive drive(const Robot& robot, const State& start, const End& goal, double tolerance = 0) {
  return drive(Query(robot, start, destination_at(robot, goal, tolerance)), start);
}

}  // namespace

TEST_CASE("a goal straight ahead is driven straight, at any distance") {
  const World world = open_floor(30, 9);
  const Robot robot(world, coarse_car(forwards), {{-1, -0.5}, {1.5, 0}, {-1, 0.5}});
  for (int cells = 1; cells < 24; ++cells) {
    CAPTURE(cells);
    CHECK(drive(robot, {{2, 4}, 0}, centre_of({2 + cells, 4})).cost == Cost{1000} * cells);
  }
}

TEST_CASE("the snap is expensive, backs at twice the cost, and slides only an omni robot") {
  const World world = open_floor(20, 20);
  const State start{{10, 10}, 0};
  const Drive back = drive(Robot(world, coarse_car(both_ways), {}), start, centre_of({9, 10}));
  CHECK(back.cost == 2000);
  CHECK(back.stats.expensive_evaluations > 0);
  CHECK(drive(Robot(world, coarse_car(forwards), {}), start, centre_of({9, 10})).cost > 6000);
  CHECK(drive(Robot(world, coarse_car(sideways), {}), start, centre_of({10, 12})).cost == 2000);
  CHECK(drive(Robot(world, coarse_car(forwards), {}), start, centre_of({10, 12})).cost > 6000);
}

TEST_CASE("a curve that is straight but for a rounded heading stays straight") {
  const CurveFinder find = shortest_curves(10, false);
  for (int error = -20; error <= 20; ++error) {
    const double heading = std::atan2(1, 2) + error * 1e-7;
    double length = 0;
    for (const Arc& arc : find({0, 0, heading}, {52, 26, heading})) length += arc.length;
    CHECK(std::abs(length - std::hypot(52, 26)) < 1e-3);
  }
}

TEST_CASE("with snaps and wide goals, each edge is sound and the path is the cheapest") {
  int snaps = 0;
  int solved = 0;
  for (unsigned seed = 0; seed < 27; ++seed) {
    CAPTURE(seed);
    Dice dice{std::mt19937(seed)};
    World world = open_floor(14, 14);
    world.turn_time = dice.below(2);
    for (std::uint8_t& cost : world.map.costs) {
      const int roll = dice.below(40);
      cost = static_cast<std::uint8_t>(roll == 0 ? 100 : roll < 6 ? dice.below(30) : 0);
    }
    const unsigned body = seed % 3;
    const Footprint footprint =
        body == 0 ? Footprint{} : random_footprint(dice, 0.9, {body - 1.0, 0});
    const Steering steering = std::array{forwards, both_ways, sideways}[seed / 3 % 3];
    const Robot robot(world, coarse_car(steering, 4), footprint);
    End end = centre_of({8, 7}, 1.6);
    end.any_heading = seed / 9 == 1;
    const State start{{2, 3}, 0};
    const Destination destination = destination_at(robot, end, seed / 9 == 2 ? 5.5 : 2.1);
    const Query query(robot, start, destination);
    // The same heuristic, without the test for a dead end.
    const Snap snap(robot);
    const Environment plain(world.map, robot.lattice(), start, destination.goal,
                            CostToGoal::Deadline::max(),
                            snap.shortcuts(destination.targets.front().cell));
    for (int i = 0; i < 14 * 14 * 4; ++i) {
      const State from{{i % 14, i / 14 % 14}, i / 196};
      for (const Query::Action& action : query.actions(from)) {
        const auto edge = query.evaluate(from, action);
        if (!edge) continue;
        CAPTURE(i, action.motion);
        const Cost after = plain.heuristic(edge->state);
        if (after != impossible) REQUIRE(plain.heuristic(from) <= edge->cost + after);
        if (!action.is_snap()) continue;
        REQUIRE(query.is_goal(edge->state));
        REQUIRE(query.predict(from, action).value_or(*edge).cost <= edge->cost);
        REQUIRE(query.pairwise_heuristic(from, edge->state) <= edge->cost);
        if (++snaps % 8 != 0) continue;
        REQUIRE(worst_overlap(world.map, footprint, query.poses(from, {action})) < 1e-8);
      }
    }
    struct Blind : Query {
      using Query::Query;
      Cost heuristic(const State& /*state*/) const { return 0; }
    };
    const Cost cheapest =
        bench::textbook_astar(Blind(robot, start, destination), start).value_or(impossible);
    CHECK(drive(query, start).cost == cheapest);
    if (cheapest != impossible) ++solved;
  }
  CHECK(snaps > 1000);
  CHECK(solved > 12);
}

TEST_CASE("a snap costs its time, times 1 + the highest cell that it passes") {
  World world = open_floor(9, 9);
  world.map.costs[world.map.index({3, 4})] = 7;
  const Robot robot(world, coarse_car(forwards), {});
  CHECK(Snap(robot).cost({{2, 4}, 0}, {{4, 4}, 0}) == 16'000);
  // A quarter circle of 1 m, as 16 chords.
  CHECK(Snap(robot).cost({{5, 5}, 0}, {{6, 6}, 1}) == 1571);
  world.turn_time = 2;
  CHECK(Snap(robot).cost({{5, 5}, 0}, {{6, 6}, 1}) == 4000);
}

TEST_CASE("a cache does not take one goal's snap for another's") {
  const World world = open_floor(12, 9);
  const Robot robot(world, coarse_car(forwards), {});
  const State start{{2, 4}, 0};
  gepase::EdgeCache<Query> cache;
  gepase::Planner<Query> planner({.threads = 1}, cache);
  for (const int cells : {1, 2}) {
    const Query query(robot, start, destination_at(robot, centre_of({2 + cells, 4})));
    const auto result = planner.plan(query, start);
    CHECK((result.path ? result.path->cost : 0) == Cost{1000} * cells);
    const Cell on_the_way{3, 4};
    CHECK(query.depends_on({on_the_way, on_the_way}, start, query.actions(start).back()));
  }
}

TEST_CASE("a goal that faces out of a dead end is given up early, unless a snap can enter") {
  World world = open_floor(120, 120);
  for (int x = 100; x <= 110; ++x) {
    for (const int y : {109, 111}) world.map.costs[world.map.index({x, y})] = 100;
  }
  world.map.costs[world.map.index({110, 110})] = 100;
  const Robot robot(world, coarse_car(forwards), {});
  const Drive shut = drive(robot, {{5, 5}, 0}, centre_of({106, 110}, 3.14));
  CHECK(shut.cost == impossible);
  CHECK(shut.stats.expansions < 120 * 120 * 4 / 10);

  // No primitive fits between this goal and the wall behind it.
  const Robot backing(world, coarse_car(both_ways, 12), {});
  const State start{{5, 5}, 0};
  const Query query(backing, start, destination_at(backing, centre_of({102, 110}, 3.14)));
  for (int call = 0; call < 20'000; ++call) query.heuristic(start);
  CHECK(query.heuristic(start) != impossible);
}

TEST_CASE("a tolerance ends the path early, and allows a goal in an obstacle") {
  World world = open_floor(30, 9);
  world.map.costs[world.map.index({21, 4})] = 100;
  const Robot robot(world, coarse_car(forwards), {});
  CHECK(drive(robot, {{2, 4}, 0}, centre_of({19, 4}), 2).cost == 15'000);
  CHECK(drive(robot, {{2, 4}, 0}, centre_of({19, 4}), 1.9).cost == 17'000);
  CHECK(drive(robot, {{2, 4}, 0}, centre_of({19, 4}), 1e6).cost == 0);
  CHECK(drive(robot, {{2, 4}, 0}, centre_of({21, 4}), 1).cost == 18'000);
  CHECK_THROWS_WITH(destination_at(robot, centre_of({21, 4}), 0.9),
                    mentions("no cell within --goal-tolerance is free"));
}

TEST_CASE("inflation gives each cell Nav2's cost for its distance from the nearest obstacle") {
  for (unsigned seed = 0; seed < 4; ++seed) {
    Dice dice{std::mt19937(seed)};
    World world = open_floor(31, 23);
    world.resolution = 0.1;
    world.sbpl = true;
    world.map.obstacle = world.map.inscribed = 1;
    std::vector<Cell> obstacles;
    for (unsigned i = 0; i < 1 + 8 * seed; ++i) {
      obstacles.push_back({dice.below(31), dice.below(23)});
      world.map.costs[world.map.index(obstacles.back())] = 1;
    }
    inflate(world, {0.22, 0.75, 3});
    for (int i = 0; i < 31 * 23; ++i) {
      const Cell cell{i % 31, i / 31};
      double d = HUGE_VAL;
      for (const Cell obstacle : obstacles) d = std::min(d, 0.1 * (cell - obstacle).length());
      const int graded = d > 0.75 ? 0 : static_cast<int>(252 * std::exp(-3 * (d - 0.22)));
      REQUIRE(world.map.at(cell) == (d == 0 ? 254 : d <= 0.22 ? 253 : graded));
    }
  }
}

TEST_CASE("on a ROS map inflation is in percent, and leaves unknown and costlier cells alone") {
  World world = open_floor(9, 1);
  world.map.costs = {100, 0, 0, 0, 90, 0, 0, 255, 0};
  inflate(world, {1, 5, 0.5});
  CHECK(world.map.costs == std::vector<std::uint8_t>{100, 99, 59, 36, 90, 13, 0, 255, 0});
}
