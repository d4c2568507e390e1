#include <regex>

#include "tests/support/catch.hpp"
#include "tests/support/files.hpp"

TEST_CASE("8: the guide saves edges in either form, and only a tight bound needs a proof") {
  const testing::Ran ran = testing::run({GEPASE_BIN_DIR "/gepase_tutorial_8"});
  REQUIRE(ran.status == 0);
  const std::regex row(R"(([\d.]+) +(\d+) +(\d+) +(\d+) +([\d.]+) +([\d.]+)\n)");
  const std::vector<std::smatch> rows(std::sregex_iterator(ran.out.begin(), ran.out.end(), row),
                                      std::sregex_iterator());
  REQUIRE(rows.size() == 4);
  CHECK_THAT(ran.out, !mentions("Contradicted"));
  enum Column : std::size_t { weight = 1, edges, guided, batches, cost, lower_bound };
  const auto at = [&](std::size_t step, Column column) {
    return std::stod(rows[step - 1].str(column));
  };
  CHECK(at(2, edges) < at(1, edges) / 4);
  CHECK(at(2, guided) == at(2, edges));
  CHECK(at(3, edges) == at(2, edges));
  CHECK(at(3, batches) > 0);
  CHECK(at(4, guided) < at(4, edges));
  const double rounding = 0.15;
  for (std::size_t step = 1; step <= rows.size(); ++step) {
    CHECK(at(step, lower_bound) <= at(4, cost));
    CHECK(at(step, cost) <= at(step, weight) * at(step, lower_bound) + rounding);
  }
}
