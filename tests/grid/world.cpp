#include <gepase/gepase.hpp>

#include "grid/generated.hpp"
#include "grid/movingai.hpp"
#include "grid/paper.hpp"
#include "tests/support/random_graph.hpp"

TEST_CASE("the footprint check agrees with a look at every cell") {
  testing::Dice dice(3);
  grid::Map map{"random", 14, 11, {}, std::nullopt};
  while (map.cells.size() < map.index(0, map.height)) {
    map.cells.push_back(dice.one_in(25) ? grid::Terrain::wall : grid::Terrain::land);
  }
  const int scale = GENERATE(1, 3);
  const int side = GENERATE(0, 3, 4);
  const grid::World world(map, {.scale = scale, .footprint = static_cast<double>(side)});
  const auto is_free = [&](int x, int y) {
    return x >= 0 && y >= 0 && x < world.width() && y < world.height() &&
           map.at(x / scale, y / scale) == grid::Terrain::land;
  };
  for (int y = -1; y <= world.height(); ++y) {
    for (int x = -1; x <= world.width(); ++x) {
      bool fits = true;
      for (int dy = -side / 2; dy <= side / 2; ++dy) {
        for (int dx = -side / 2; dx <= side / 2; ++dx) fits = fits && is_free(x + dx, y + dy);
      }
      REQUIRE(world.fits({x, y}, false) == fits);
    }
  }
}

TEST_CASE("water can be left but not entered, and a long step checks every cell on its way") {
  const grid::World world(grid::parse_movingai_map("height 1\nwidth 7\nmap\nWW...@.", "a"), {});
  constexpr grid::Environment::Action east = 2;
  constexpr grid::Environment::Action west = 6;
  const grid::Environment env(world, {}, {0, 0});
  CHECK(env.evaluate({0, 0}, east));
  CHECK(env.evaluate({1, 0}, east));
  CHECK_FALSE(env.evaluate({2, 0}, west));
  const grid::Environment strides(world, {.step = 2}, {0, 0});
  CHECK(strides.evaluate({2, 0}, east)->cost == 2);
  CHECK_FALSE(strides.evaluate({4, 0}, east));
}

TEST_CASE("the grid keeps the environment's contract") {
  const grid::Problem problem = grid::generate_problems(1).front();
  grid::Motion motion = GENERATE(false, true) ? grid::paper_motion : grid::Motion{.step = 8};
  motion.predict = true;
  const auto report = gepase::check_environment(problem.environment(motion), problem.start,
                                                {.max_evaluations = 30'000});
  CAPTURE(report);
  CHECK(report.findings.empty());
}

TEST_CASE("an edge may touch a box exactly if the box would block it") {
  const grid::Map map{"empty", 40, 40, std::vector(1600, grid::Terrain::land), std::nullopt};
  grid::World world(map, {.footprint = GENERATE(0.0, 3.0)});
  const grid::Box box{{18, 19}, {20, 20}};
  world.boxes().push_back(box);
  const grid::Environment env(world, {.step = GENERATE(1, 4), .cut_corners = GENERATE(false, true)},
                              {0, 0});
  int blocked = 0;
  for (int place = 0; place < 20 * 20; ++place) {
    const grid::Cell from{10 + place % 20, 10 + place / 20};
    for (const auto action : env.actions(from)) {
      REQUIRE(env.may_touch(from, action, box) == !env.evaluate(from, action));
      blocked += env.may_touch(from, action, box) ? 1 : 0;
    }
  }
  CHECK(blocked >= 8 * 6);
}
