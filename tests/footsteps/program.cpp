#include <nlohmann/json.hpp>

#include "tests/support/catch.hpp"
#include "tests/support/files.hpp"

TEST_CASE("the guided path has a proven bound, and is the same on two threads") {
  const auto walk = [](const char* threads) {
    const std::string program = GEPASE_BIN_DIR "/gepase_footsteps";
    const testing::Ran ran = testing::run({program, "--json", "--threads", threads});
    REQUIRE(ran.status == 0);
    return nlohmann::json::parse(ran.out);
  };
  const nlohmann::json line = walk("1");
  const double cost = line.at("cost");
  const double lower_bound = line.at("lower_bound");
  CHECK(lower_bound < cost);
  CHECK(cost <= 2 * lower_bound);
  CHECK(line.at("evaluations").get<int>() < 2000);
  CHECK(line.at("path").size() > 15);
  CHECK(line.at("path") == walk("2").at("path"));
}
