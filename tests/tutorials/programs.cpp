#include <regex>

#include "tests/support/catch.hpp"
#include "tests/support/files.hpp"

namespace {

namespace fs = std::filesystem;

std::string tutorial(int number) {
  return GEPASE_BIN_DIR "/gepase_tutorial_" + std::to_string(number);
}

/// The numbers that the groups of `pattern` match, for each match in `text`.
std::vector<std::vector<double>> rows_of(const std::string& text, const char* pattern) {
  const std::regex row(pattern);
  std::vector<std::vector<double>> rows;
  for (std::sregex_iterator found(text.begin(), text.end(), row), end; found != end; ++found) {
    std::vector<double>& numbers = rows.emplace_back();
    for (std::size_t group = 1; group < found->size(); ++group) {
      numbers.push_back(std::stod(found->str(group)));
    }
  }
  return rows;
}

}  // namespace

TEST_CASE("each tutorial is one short file on its own, sets a limit, and examples/run lists it") {
  const std::string run = GEPASE_SOURCE_DIR "/examples/run";
  const testing::Ran list = testing::run({run, "tutorial"});
  CHECK(list.status == 0);
  for (const auto& entry : fs::directory_iterator(GEPASE_SOURCE_DIR "/examples/tutorials")) {
    if (entry.path().extension() != ".cpp") continue;
    CAPTURE(entry.path());
    const std::string text = testing::contents_of(entry.path());
    CHECK(std::count(text.begin(), text.end(), '\n') <= 150);
    CHECK_THAT(text, !mentions("#include \""));
    // Ask and tell take no limits, so there the loop must have one.
    CHECK_THAT(text, mentions(".timeout = ") || mentions(".cancel = ") ||
                         mentions("!search.finished() && Clock::now() < deadline"));
    CHECK_THAT(list.out, mentions(entry.path().filename()));
  }
  const testing::Ran unknown = testing::run({run, "tutorial", "99"});
  CHECK(unknown.status == 2);
  CHECK_THAT(unknown.err, mentions("no tutorial '99'"));
}

TEST_CASE("1: the later steps save expensive edges, and each path keeps the bound") {
  const testing::Ran ran = testing::run({tutorial(1)});
  REQUIRE(ran.status == 0);
  const auto rows = rows_of(ran.out, R"( (\d+) +(\d+) +([\d.]+)\n)");
  REQUIRE(rows.size() == 5);
  CHECK_THAT(ran.out, !mentions("Contradicted"));
  CHECK(rows[1][1] == rows[1][0]);
  CHECK(rows[2][1] < rows[2][0]);
  CHECK(rows[3][1] < rows[0][1] / 2);
  CHECK(rows[4][1] < rows[0][1] / 2);
  for (const auto& row : rows) {
    CHECK(row[2] > 42);  // The straight line.
    CHECK(row[2] < 3 * 50);
  }
}

TEST_CASE("2: the check finds no fault in the car, and its path ends exactly at the goal") {
  const testing::Ran ran = testing::run({tutorial(2)});
  CHECK(ran.status == 0);
  CHECK_THAT(ran.out, mentions("no fault") && mentions("to exactly (27.3, 7.7)"));
  const auto rows = rows_of(ran.out, R"(path is ([\d.]+) m)");
  REQUIRE(rows.size() == 1);
  CHECK(rows[0][0] == Approx(37).margin(9));  // The straight line, through both walls, is 25.9.
}

TEST_CASE("3: the robot forgets edges as it sees walls, remembers the others, and arrives") {
  const testing::Ran ran = testing::run({tutorial(3)});
  CHECK(ran.status == 0);
  CHECK_THAT(ran.out, mentions("Arrived at (30, 0)"));
  double forgotten = 0;
  double remembered = 0;
  double furthest_aside = 0;
  for (const auto& row : rows_of(ran.out, R"(, *(-?\d+)\) +(\d+) +(\d+))")) {
    furthest_aside = std::max(furthest_aside, std::abs(row[0]));
    forgotten += row[1];
    remembered += row[2];
  }
  CHECK(furthest_aside >= 3);
  CHECK(forgotten > 0);
  CHECK(remembered > 50);
}

TEST_CASE("4: batches find the same path in fewer calls") {
  const testing::Ran ran = testing::run({tutorial(4)});
  REQUIRE(ran.status == 0);
  const auto rows = rows_of(ran.out, R"((\d+) calls.* path of ([\d.]+) m)");
  REQUIRE(rows.size() == 2);
  CHECK(rows[1][0] < rows[0][0] / 2);
  CHECK(rows[1][1] == rows[0][1]);
  CHECK(rows[0][1] > 150);  // The trees are in the way.
}

TEST_CASE("4: without an OpenCL device it says so") {
  const testing::ScratchFolder no_drivers;
  const testing::Ran ran =
      testing::run({"env", "OCL_ICD_VENDORS=" + no_drivers.path(), tutorial(4)});
  CHECK(ran.status == 2);
  CHECK_THAT(ran.err, mentions("no OpenCL device"));
}

TEST_CASE("5: OMPL accepts the roadmap planner's paths, which go through the door") {
  const testing::Ran ran = testing::run({tutorial(5)});
  CHECK(ran.status == 0);
  const auto rows = rows_of(ran.out, R"(gepase on \d+ .* ([\d.]+)  valid)");
  REQUIRE(rows.size() == 2);
  for (const auto& row : rows) CHECK(row[0] > 1.5);
}

TEST_CASE("6: Python evaluates the same path in fewer calls") {
  const testing::Ran ran = testing::run(
      {GEPASE_BIN_DIR "/gepase_python", GEPASE_SOURCE_DIR "/examples/tutorials/6_python.py"});
  REQUIRE(ran.status == 0);
  const auto rows = rows_of(ran.out, R"((\d+) calls.* path of ([\d.]+) m)");
  REQUIRE(rows.size() == 2);
  // How far a batch is filled depends on the time of a call. Its first four edges do not.
  CHECK(rows[1][0] < rows[0][0] / 2);
  CHECK(rows[1][1] == rows[0][1]);
}

TEST_CASE("9: the rough model saves simulations, and only an undeclared one is contradicted") {
  const testing::Ran ran = testing::run({tutorial(9)});
  REQUIRE(ran.status == 0);
  enum Column : std::size_t { simulations, cost, bound, contradictions };
  const auto rows = rows_of(ran.out, R"(\d\.\d +(\d+) +(\d+) +([\d.]+) +(\d+)\n)");
  REQUIRE(rows.size() == 4);
  CHECK(rows[2][simulations] < rows[0][simulations] / 3);
  CHECK(rows[3][bound] == 1);
  for (std::size_t step = 0; step < rows.size(); ++step) {
    CHECK((rows[step][contradictions] > 0) == (step == 1));
    CHECK(rows[step][cost] <= rows[step][bound] * rows[3][cost]);
  }
}
