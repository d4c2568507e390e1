#include "lattice/inflation.hpp"

#include "tests/lattice/samples.hpp"
#include "tests/support/catch.hpp"

using namespace lattice;
using namespace testing;

TEST_CASE("inflation gives each cell Nav2's cost for its distance from the nearest obstacle") {
  for (unsigned seed = 0; seed < 4; ++seed) {
    Dice dice{std::mt19937(seed)};
    World world = open_floor(31, 23);
    world.resolution = 0.1;
    world.sbpl = seed % 2 == 0;
    std::vector<Cell> obstacles;
    for (unsigned i = 0; i < 1 + 8 * seed; ++i) {
      obstacles.push_back({dice.below(31), dice.below(23)});
      world.map.costs[world.map.index(obstacles.back())] = world.sbpl && i % 2 == 0 ? 255 : 100;
    }
    const std::vector<std::uint8_t> own = world.map.costs;
    inflate(world, {0.22, seed < 2 ? 0.71 : 0.8, 3});  // Both are 8 cells.
    CHECK(world.map.costs == own);
    for (int i = 0; i < 31 * 23; ++i) {
      const Cell cell{i % 31, i / 31};
      double d = HUGE_VAL;
      for (const Cell obstacle : obstacles) d = std::min(d, 0.1 * (cell - obstacle).length());
      const int graded = d > 0.8 ? 0 : static_cast<int>(252 * std::exp(-3 * (d - 0.22)));
      REQUIRE(world.map.inflation_at(cell) == (d <= 0.22 ? 252 : graded));
    }
  }
}

TEST_CASE("unknown cells are not inflated, and a cell's own cost counts where it is higher") {
  World world = open_floor(9, 1);
  world.map.costs = {100, 0, 0, 1, 90, 0, 0, 255, 0};
  inflate(world, {1, 5, 0.5});
  CHECK(world.map.inflation == std::vector<std::uint8_t>{252, 252, 152, 92, 56, 34, 0, 0, 0});
  std::vector<Cost> prices;
  for (int x = 1; x < 7; ++x) prices.push_back(world.map.price(252, {x, 0}));
  CHECK(prices == std::vector<Cost>{756, 252 + 304, 504, 22'932, 252 + 68, 252});
}
