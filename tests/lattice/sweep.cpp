#include <set>

#include "tests/lattice/samples.hpp"
#include "tests/support/catch.hpp"

using namespace lattice;
using namespace testing;

namespace {

std::set<Cell> swept_cells(const Footprint& footprint, const std::vector<Pose>& poses) {
  std::set<Cell> cells;
  for (const Box& row : sweep(footprint, poses)) {
    for (int x = row.low.x; x <= row.high.x; ++x) cells.insert({x, row.low.y});
  }
  return cells;
}

}  // namespace

TEST_CASE("a sweep has every cell that the robot overlaps, and none a fifth of a cell away") {
  for (unsigned seed = 0; seed < 40; ++seed) {
    Dice dice{std::mt19937(seed)};
    const Footprint footprint = random_footprint(dice, 3, {dice.within(2), dice.within(2)});
    std::vector<Pose> poses;
    for (int i = 0; i <= dice.below(3); ++i) {
      poses.push_back({dice.within(2), dice.within(2), dice.within(seed % 4 == 0 ? 0.02 : 7)});
    }
    const std::set<Cell> cells = swept_cells(footprint, poses);
    const std::vector<Pose> fine = finely(poses, 200);
    for (int y = -9; y <= 9; ++y) {
      for (int x = -9; x <= 9; ++x) {
        const bool swept = cells.contains({x, y});
        const bool overlapped = std::ranges::any_of(fine, [&](const Pose& pose) {
          return shared_area(footprint, pose, {1.0 * x, 1.0 * y}, swept ? 0.7 : 0.5) > 1e-12;
        });
        CAPTURE(seed, x, y);
        REQUIRE(swept == overlapped);
      }
    }
  }
}

TEST_CASE("a corner that enters a cell only at the top of its arc is seen") {
  const Footprint needle = {{0, -0.1}, {3.5001, 0}, {0, 0.1}};
  CHECK(swept_cells(needle, {{0, 0, -0.03}, {0, 0, 0.03}}).contains({4, 0}));
}

TEST_CASE("a footprint may slide along a cell's side, but a point may not pass a cell's corner") {
  const Footprint square = {{-0.5, -0.5}, {0.5, -0.5}, {0.5, 0.5}, {-0.5, 0.5}};
  CHECK(swept_cells(square, {{0, 0, 0}, {2, 0, 0}}) == std::set<Cell>{{0, 0}, {1, 0}, {2, 0}});
  CHECK(swept_cells({}, {{0, 0, 0}, {1, 1, 0}}) == std::set<Cell>{{0, 0}, {0, 1}, {1, 0}, {1, 1}});
}

TEST_CASE("the notch of a concave footprint stays free, and its origin may lie there") {
  const Footprint fork =
      parse_footprint("[[2,2],[-2,2],[-2,-2],[2,-2],[2,-1],[-1,-1],[-1,1],[2,1]]");
  const std::set<Cell> cells = swept_cells(fork, {{-3, 0, 0}, {-1, 0, 0}});
  CHECK(cells.contains({-2, 0}));
  CHECK_FALSE(cells.contains({-1, 0}));
  CHECK(cells.contains({0, 1}));
  CHECK(!inner_radius(fork));
  CHECK(inner_radius({{-1, -2}, {3, -2}, {3, 2}, {-1, 2}}) == 1);
}

TEST_CASE("a padded footprint covers all that is within the padding, and little more") {
  for (unsigned seed = 0; seed < 6; ++seed) {
    Dice dice{std::mt19937(seed)};
    const Footprint bare = random_footprint(dice, 8, {dice.within(3), dice.within(3)});
    const double padding = 3 + dice.within(2.5);
    const std::set<Cell> cells = swept_cells(padded(bare, padding), {{}});
    for (int i = 0; i < 41 * 41; ++i) {
      const Cell cell{i % 41 - 20, i / 41 - 20};
      const auto within = [&](double half) {
        return shared_area(bare, {}, {1.0 * cell.x, 1.0 * cell.y}, 0.5 + half) > 1e-9;
      };
      CAPTURE(seed, i);
      REQUIRE(cells.contains(cell) ==
              within(cells.contains(cell) ? 1.42 * padding : 0.7 * padding));
    }
  }
  CHECK(swept_cells(padded({{-1, -1}, {2, -1}, {2, 1}, {-1, 1}}, 2), {{}}) ==
        swept_cells({{-3, -3}, {4, -3}, {4, 3}, {-3, 3}}, {{}}));
}
