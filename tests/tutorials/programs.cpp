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

TEST_CASE("each tutorial is one short file on its own, and examples/run lists it") {
  const std::string run = GEPASE_SOURCE_DIR "/examples/run";
  const testing::Ran list = testing::run({run, "tutorial"});
  CHECK(list.status == 0);
  for (const auto& entry : fs::directory_iterator(GEPASE_SOURCE_DIR "/examples/tutorials")) {
    if (entry.path().extension() != ".cpp") continue;
    CAPTURE(entry.path());
    const std::string text = testing::contents_of(entry.path());
    CHECK(std::count(text.begin(), text.end(), '\n') <= 150);
    CHECK_THAT(text, !mentions("#include \""));
    CHECK_THAT(list.out, mentions(entry.path().filename()));
  }
  const testing::Ran unknown = testing::run({run, "tutorial", "99"});
  CHECK(unknown.status == 2);
  CHECK_THAT(unknown.err, mentions("no tutorial '99'"));
}

TEST_CASE("4: batches find the same path in a tenth of the calls") {
  const testing::Ran ran = testing::run({tutorial(4)});
  REQUIRE(ran.status == 0);
  const auto rows = rows_of(ran.out, R"((\d+) calls.* path of ([\d.]+) m)");
  REQUIRE(rows.size() == 2);
  CHECK(rows[1][0] < rows[0][0] / 10);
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
