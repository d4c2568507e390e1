#include <regex>

#include "tests/support/catch.hpp"
#include "tests/support/files.hpp"

TEST_CASE("3: a search lasts for several cycles, and the robot never stands in a wall") {
  const testing::Ran ran = testing::run({GEPASE_BIN_DIR "/gepase_tutorial_3"});
  REQUIRE(ran.status == 0);
  const std::regex row(R"(\( *(-?\d+), *(-?\d+)\) +\d+ +\d+ +(\d+) +(new|kept))");
  int kept = 0;
  int begun = 0;
  int evaluations = 0;
  for (std::sregex_iterator at(ran.out.begin(), ran.out.end(), row), end; at != end; ++at) {
    CAPTURE(at->str());
    const int x = std::stoi(at->str(1));
    const int y = std::stoi(at->str(2));
    CHECK_FALSE(((x == 10 && y > -9 && y < 4) || (x == 20 && y > -3 && y < 10)));
    const int before = std::exchange(evaluations, std::stoi(at->str(3)));
    const bool is_kept = at->str(4) == "kept";
    if (is_kept) CHECK(evaluations >= before);
    ++(is_kept ? kept : begun);
  }
  CHECK(kept >= 2);
  CHECK(begun >= 3);
}

TEST_CASE("7: any number of children give one answer, and the deadline ends an endless search") {
  const testing::Ran ran = testing::run({GEPASE_BIN_DIR "/gepase_tutorial_7"});
  REQUIRE(ran.status == 0);
  const std::regex row(R"(\d+ +\d+ +(\d+) +(\d+) +\d+ ms)");
  const std::vector<std::smatch> rows(std::sregex_iterator(ran.out.begin(), ran.out.end(), row),
                                      std::sregex_iterator());
  REQUIRE(rows.size() == 3);
  for (const std::smatch& found : rows) {
    CHECK(found.str(1) == rows[0].str(1));
    CHECK(found.str(2) == rows[0].str(2));
  }
  const int optimum = 48;  // 40 ahead, and 4 to the side and back.
  CHECK(std::stoi(rows[0].str(2)) >= optimum);
  CHECK(std::stoi(rows[0].str(2)) <= 2 * optimum);
  CHECK_THAT(ran.out, mentions("A checker has died"));
  CHECK_THAT(ran.out, mentions("unfinished at the deadline"));
}
