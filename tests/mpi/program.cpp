#include "tests/mpi/launch.hpp"
#include "tests/push/replay.hpp"

using testing::json_lines;
using testing::require_replay;

TEST_CASE("the quickstart serves two queries") {
  const auto ran = testing::launch("gepase_mpi_quickstart", 3);
  CHECK(ran.status == 0);
  CHECK(ran.out == "to 20 at cost 7\nto 44 at cost 14\n");
}

TEST_CASE("at ε = 1, pushes on other ranks cost what they do in one process, and replay") {
  const std::vector<std::string> flags = {"--json",   "--weight", "1",         "--target",
                                          "0.24,0.5", "--target", "[0.14,0.4]"};
  const auto alone = testing::launch("gepase_mpi", 1, flags);
  const auto spread = testing::launch("gepase_mpi", 4, flags);
  REQUIRE(alone.status == 0);
  REQUIRE(spread.status == 0);
  CHECK(spread.err.empty());
  const auto expected = json_lines(alone.out);
  const auto lines = json_lines(spread.out);
  REQUIRE(lines.size() == 2);
  REQUIRE(expected.size() == 2);
  for (std::size_t i = 0; i < lines.size(); ++i) {
    CHECK(lines[i]["status"] == "solved");
    CHECK(lines[i]["cost"].get<double>() == Approx(expected[i]["cost"].get<double>()));
    require_replay(lines[i]);
  }
}

TEST_CASE("it pushes the box the same way on one rank and on four") {
  const std::vector<std::string> flags = {"--json", "--seed", "3", "--target", "1.02,0.62"};
  const auto spread = json_lines(testing::launch("gepase_mpi", 4, flags).out).at(0);
  CHECK(spread["moves"] == json_lines(testing::launch("gepase_mpi", 1, flags).out).at(0)["moves"]);
  require_replay(spread, 3);
}

TEST_CASE("--anytime, --svg and --trace work across ranks") {
  const testing::ScratchFolder folder;
  const auto ran = testing::launch("gepase_mpi", 3,
                                   {"--json", "--anytime", "--target", "0.24,0.5", "--svg",
                                    folder.path("a b.svg"), "--trace", folder.path("t.json")});
  REQUIRE(ran.status == 0);
  CHECK(json_lines(ran.out).at(0)["rounds"].back()["bound"] == 1);
  CHECK_THAT(testing::contents_of(folder.path("a b.svg")), mentions("box to 0.24,0.5: solved"));
  CHECK_THAT(testing::contents_of(folder.path("t.json")), mentions("\"expensive\""));
}

TEST_CASE("a problem without a path gives status 1 and no noise") {
  const auto ran = testing::launch("gepase_mpi", 2, {"--json", "--timeout", "0"});
  CHECK(ran.status == 1);
  CHECK(json_lines(ran.out).at(2)["status"] == "timeout");
  CHECK(ran.err.empty());
}

TEST_CASE("help is printed once") {
  const auto ran = testing::launch("gepase_mpi", 3, {"--help"});
  CHECK(ran.status == 0);
  CHECK(testing::occurrences(ran.out, "--target") == 1);
}

TEST_CASE("bad input gives status 2 and one line that names the cause") {
  const auto [flag, value, cause] = GENERATE(table<std::string, std::string, std::string>({
      {"--target", "0.46,0.2", "in a wall"},
      {"--start", "0.4,0.2", "too near a wall"},
      {"--ranks", "0", "from 1 to 256"},
  }));
  const auto ran = testing::launch("gepase_mpi", 3, {flag, value});
  CHECK(ran.status == 2);
  CHECK(ran.out.empty());
  CHECK(testing::occurrences(ran.err, "\n") == 1);
  CHECK_THAT(ran.err, mentions(flag) && mentions(cause));
}
