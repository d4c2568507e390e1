#include <gepase/gepase.hpp>

#include "benchmarks/common/textbook_astar.hpp"
#include "lattice/drive.hpp"
#include "lattice/inflation.hpp"
#include "tests/lattice/samples.hpp"
#include "tests/support/catch.hpp"

using namespace lattice;
using namespace testing;

namespace {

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

struct Driven {
  Cost cost = impossible;
  gepase::Status status;
  gepase::Stats stats;
  Destination destination;
  double lower_bound;
};

Driven drive(const Robot& robot, const State& start, const End& goal, double tolerance = 0,
             CostToGoal::Deadline deadline = CostToGoal::Deadline::max()) {
  Destinations destinations(robot, goal, tolerance, start.cell);
  const auto search = [&](const Query& query, const gepase::Limits& limits) {
    return gepase::Planner<Query>({.threads = 1}).plan(query, start, limits);
  };
  const auto result = drive_near<Query>(destinations, robot, start, deadline, search).result;
  return {result.path ? result.path->cost : impossible, result.status, result.stats,
          destinations.current(), result.lower_bound};
}

void block(World& world, const Box& box) {
  for (Cell cell = box.low; cell.y <= box.high.y; ++cell.y) {
    for (cell.x = box.low.x; cell.x <= box.high.x; ++cell.x) {
      world.map.costs[world.map.index(cell)] = 100;
    }
  }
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
  const Driven back = drive(Robot(world, coarse_car(both_ways), {}), start, centre_of({9, 10}));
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

TEST_CASE("with snaps and inflation, each edge is sound and the path is the cheapest") {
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
    if (seed % 2 == 0) inflate(world, {0.5, 3, 0.7});
    world.map.cost_penalty = 0.5 + dice.below(5);
    const unsigned body = seed % 3;
    const Footprint footprint =
        body == 0 ? Footprint{} : random_footprint(dice, 0.9, {body - 1.0, 0});
    const Steering steering = std::array{forwards, both_ways, sideways}[seed / 3 % 3];
    const Robot robot(world, coarse_car(steering, 4), footprint);
    End end = centre_of({8, 7}, 1.6);
    end.any_heading = seed / 9 == 1;
    const State start{{2, 3}, 0};
    const Destination destination = Destinations(robot, end, 2.1, start.cell).current();
    const Query query(robot, start, destination);
    for (int i = 0; i < 14 * 14 * 4; ++i) {
      const State from{{i % 14, i / 14 % 14}, i / 196};
      for (const Query::Action& action : query.actions(from)) {
        const auto edge = query.evaluate(from, action);
        if (!edge) continue;
        CAPTURE(i, action.motion);
        const Cost after = query.heuristic(edge->state);
        if (after != impossible) REQUIRE(query.heuristic(from) <= edge->cost + after);
        REQUIRE(query.predict(from, action).value_or(*edge).cost <= edge->cost);
        if (!action.is_snap()) continue;
        REQUIRE(query.is_goal(edge->state));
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
    CHECK(drive(robot, start,
                {{destination.goal.cell.x + 0.5, destination.goal.cell.y + 0.5, 1.6},
                 "",
                 end.any_heading})
              .cost == cheapest);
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
  const State start{{5, 5}, 0};
  const End outwards = centre_of({106, 110}, 3.14);
  const Driven shut = drive(robot, start, outwards);
  CHECK(shut.status == gepase::Status::no_path);
  CHECK(std::isinf(shut.lower_bound));
  CHECK(shut.stats.expansions < 120 * 120 * 4 / 10);

  // The heuristic takes no part in that: however often it is asked, it gives one answer.
  const Query query(robot, start, destination_at(robot, outwards));
  const Cost estimate = query.heuristic(start);
  for (int call = 0; call < 20'000; ++call) query.heuristic(start);
  CHECK(query.heuristic(start) == estimate);
  CHECK(estimate != impossible);

  // The nearest place where the car can face that way is outside the dead end.
  const Driven near = drive(robot, start, outwards, 20);
  CHECK(near.status == gepase::Status::solved);
  CHECK(near.destination.goal.cell.x < 100);
  CHECK(near.lower_bound == static_cast<double>(near.cost));
  CHECK(near.stats.expansions > shut.stats.expansions);
  CHECK(drive(robot, start, outwards, 3).status == gepase::Status::no_path);

  // The time is up while it looks for a fallback, which may yet have a path.
  const Robot stuck(world, {1, "", {0, 1, 2}, {}}, {});
  Destinations destinations(stuck, outwards, 1e6, start.cell);
  const auto unlimited = [&](const Query& asked, const gepase::Limits& /*limits*/) {
    return gepase::Planner<Query>({.threads = 1}).plan(asked, start);
  };
  const auto late =
      drive_near<Query>(destinations, stuck, start, CostToGoal::Deadline(), unlimited);
  CHECK(late.result.status == gepase::Status::timeout);
  CHECK(late.result.lower_bound == 0);

  // No primitive fits between this goal and the wall behind it.
  const Robot backing(world, coarse_car(both_ways, 12), {});
  const Destination backed_into = destination_at(backing, centre_of({102, 110}, 3.14));
  const Query by_snap(backing, start, backed_into);
  WayIn way_in(by_snap, backing, start, backed_into);
  for (int call = 0; call < 200'000; ++call) way_in.poll();
  CHECK(!way_in.is_shut());
}

TEST_CASE("a tolerance is used only if the goal has no path, and does not reach through a wall") {
  World world = open_floor(44, 24);
  block(world, {{21, 0}, {21, 12}});
  const Robot point(world, coarse_car(forwards), {});
  const State start{{2, 4}, 0};
  for (const double tolerance : {0.0, 2.0, 1e6}) {
    const Driven free = drive(point, start, centre_of({19, 4}), tolerance);
    CHECK(free.cost == 17'000);
    CHECK(!free.destination.short_by);
  }
  const Driven in_wall = drive(point, start, centre_of({21, 4}), 1);
  CHECK(in_wall.cost == 18'000);
  CHECK(in_wall.destination.short_by == 1);
  CHECK_THROWS_WITH(Destinations(point, centre_of({21, 4}), 0.9, {}),
                    mentions("no cell within --goal-tolerance is free"));

  // Its tail needs three cells. So in a straight line, the start's side of the wall is nearer.
  const Robot tailed(world, coarse_car(both_ways), {{-3.4, -0.4}, {0.4, -0.4}, {0.4, 0.4}});
  const Driven behind = drive(tailed, {{5, 4}, 0}, centre_of({22, 4}), 3);
  CHECK(behind.status == gepase::Status::solved);
  CHECK(behind.destination.goal.cell == Cell{25, 4});

  block(world, {{21, 0}, {21, 23}});
  CHECK(drive(point, start, centre_of({23, 4}), 1e6).status == gepase::Status::no_path);
}

TEST_CASE("at a timeout the path ends at the nearest state reached, if within the tolerance") {
  World world = open_floor(44, 24);
  const Robot robot(world, coarse_car({}), {});
  const State start{{2, 4}, 0};
  const auto algorithm = GENERATE(gepase::Algorithm::gepase, gepase::Algorithm::speculative);
  // A count of expansions stands for the clock.
  const auto cut_off = [&](double tolerance, std::size_t expansions) {
    Destinations destinations(robot, centre_of({32, 4}), tolerance, start.cell);
    const auto search = [&](const Query& query, const gepase::Limits& /*limits*/) {
      auto result =
          gepase::Planner<Query>({algorithm, 1}).plan(query, start, {.max_expansions = expansions});
      REQUIRE(result.status == gepase::Status::expansion_limit);
      result.status = gepase::Status::timeout;
      return result;
    };
    return drive_near<Query>(destinations, robot, start, CostToGoal::Deadline::max(), search);
  };
  const Drive<Query> near = cut_off(15, 6);
  CHECK(near.result.status == gepase::Status::timeout);
  REQUIRE(near.result.path);
  const int left = 32 - near.result.path->states.back().cell.x;
  CHECK(near.short_by == left);
  CHECK(near.result.path->cost == Cost{1000} * (30 - left));
  CHECK(near.poses.back().x == Approx(32 - left));
  CHECK(near.result.lower_bound == 0);
  CHECK(std::isinf(near.result.bound));
  CHECK(cut_off(left, 6).result.path);
  CHECK_FALSE(cut_off(left - 0.1, 6).result.path);
  CHECK_FALSE(cut_off(100, 0).result.path);  // The start alone is no path.
}

TEST_CASE("a state is within the tolerance only round walls, and if a car can turn in it") {
  World world = open_floor(20, 20);
  block(world, {{11, 0}, {11, 6}});
  const Robot car(world, coarse_car(forwards), {});
  const Destinations within_3(car, centre_of({10, 4}), 3, {});
  CHECK(within_3.short_by({{8, 4}, 0}) == 2);
  CHECK(within_3.short_by({{8, 4}, 1}) == 2);
  CHECK_FALSE(within_3.short_by({{8, 4}, 2}));  // Half a circle is 3.14 m.
  CHECK_FALSE(within_3.short_by({{12, 4}, 0}));
  CHECK(Destinations(car, centre_of({10, 4}), 9, {}).short_by({{12, 4}, 0}) > 6);
  const Robot omni(world, coarse_car(sideways), {});
  CHECK(Destinations(omni, centre_of({10, 4}), 1, {}).short_by({{10, 4}, 2}) == 0);
  CHECK_FALSE(Destinations(omni, centre_of({10, 4}), 0, {}).short_by({{10, 4}, 2}));
}

TEST_CASE("the fallback is the first destination that a plain search reaches") {
  int skipped = 0;
  int hopeless = 0;
  for (unsigned seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    Dice dice{std::mt19937(seed)};
    World world = open_floor(20, 20);
    for (std::uint8_t& cost : world.map.costs) cost = dice.below(14) == 0 ? 100 : 0;
    const Robot robot(world, coarse_car({}), {});
    const State start{{1, 9}, 0};
    End end = centre_of({8 + dice.below(10), dice.below(20)}, dice.within(3));
    end.any_heading = seed % 4 == 0;
    Destinations each(robot, end, 3, start.cell);
    std::optional<Cost> cost;
    for (double last = 0;;) {
      REQUIRE(std::exchange(last, each.current().short_by.value_or(0)) <=
              each.current().short_by.value_or(0));
      cost = bench::textbook_astar(Query(robot, start, each.current()), start);
      if (cost || !each.advance()) break;
      ++skipped;
    }
    const Driven driven = drive(robot, start, end, 3);
    REQUIRE(driven.cost == cost.value_or(impossible));
    if (cost) CHECK(driven.destination.goal.cell == each.current().goal.cell);
    if (!cost) ++hopeless;
  }
  CHECK(skipped > 100);
  CHECK(hopeless > 3);
  CHECK(hopeless < 40);
}

TEST_CASE("inflation does not turn a robot away from a door, unless the penalty is high") {
  World world = open_floor(24, 40);
  block(world, {{12, 0}, {12, 3}});
  block(world, {{12, 5}, {12, 25}});
  inflate(world, {0.5, 2, 0.1});
  const Robot robot(world, coarse_car(forwards), {});
  const Cost through = drive(robot, {{3, 4}, 0}, centre_of({21, 4})).cost;
  CHECK(through > 18'000);
  CHECK(through < 18'000 + 2 * 6'000);
  world.map.cost_penalty = 0;
  CHECK(drive(robot, {{3, 4}, 0}, centre_of({21, 4})).cost == 18'000);
  world.map.cost_penalty = 100;
  const Cost round = drive(robot, {{3, 4}, 0}, centre_of({21, 4})).cost;
  CHECK(round > 48'000);
  CHECK(round < 100'000);
}
