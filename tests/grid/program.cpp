#include <numbers>

#include "common/svg.hpp"
#include "common/text_file.hpp"
#include "grid/world.hpp"
#include "tests/grid/run_grid.hpp"

using namespace testing;

TEST_CASE("with no arguments it compares the algorithms and writes the picture") {
  const ScratchFolder folder;
  const Ran ran = run_grid({}, folder.path());
  CHECK(ran.status == 0);
  for (const char* row : {"\nwastar ", "\npase ", "\nepase ", "\ngepase ", "\nspeculative "}) {
    CHECK_THAT(ran.out, mentions(row));
  }
  CHECK_THAT(ran.out, mentions("\nspeculative      1 ") && mentions("The optimum is 1613."));
  CHECK_THAT(contents_of(folder.path("gepase-demo.svg")),
             mentions("<polyline") && mentions("optimal path"));
  CHECK_THAT(run_grid({"--help"}).out, mentions("Exit status:"));
}

TEST_CASE("--json gives a line for each problem, and the exit status says whether all have paths") {
  const ScratchFolder folder;
  const std::string map = folder.write("small.map", small_map);
  const std::string scen = folder.write("small.scen", small_scenarios);
  const auto lines = grid_json({"--map", map, "--scen", scen, "--every", "2"});
  REQUIRE(lines.size() == 2);
  CHECK(lines[0]["status"] == "solved");
  CHECK(lines[0]["cost"].get<double>() == Approx(4 + 2 * std::numbers::sqrt2));
  CHECK(lines[0]["evaluations"] > 0);
  CHECK(lines[0]["seconds"] > 0);
  CHECK(lines[1]["path"].dump() == "[[0,3],[1,3],[2,3],[3,3]]");

  const auto shut_in = grid_json({"--map", map, "--start", "0,0", "--goal", "5,3"}, 1).at(0);
  CHECK(shut_in["status"] == "no_path");
  CHECK(shut_in["cost"].is_null());
  CHECK(shut_in["path"].empty());
  CHECK(grid_json({"--map", map, "--scen", scen, "--timeout", "0"}, 1).at(0)["status"] ==
        "timeout");
}

TEST_CASE("a wrong flag, start or goal is refused in one line") {
  const ScratchFolder folder;
  const std::string map = folder.write("small.map", small_map);
  const auto check = [&](const std::string& start, const std::string& goal, const Words& more,
                         const Words& parts) {
    Words words = {"--map", map, "--start", start, "--goal", goal};
    words.insert(words.end(), more.begin(), more.end());
    check_refused(words, parts);
  };
  check("2,0", "0,0", {}, {"start (2, 0)", "blocked"});
  check("0,0", "2,1", {}, {"goal (2, 1)", "tree"});
  check("-1,0", "0,0", {}, {"start", "off the map"});
  check("0,0", "0,1e30", {}, {"goal", "off the map"});
  check("0,0", "1,1", {"--footprint", "3"}, {"start", "footprint"});
  check("0,5,1,5", "0,0", {}, {"--start", "X,Y"});
  check("0.5,1", "0,0", {}, {"--start", "whole"});
  check("0,0", "1,1", {"--threads", "-1"}, {"--threads", "4096"});
  check("0,0", "1,1", {"--weight", "3", "--epsilon", "2"}, {"epsilon"});
  check("0,0", "1,1", {"--weight", "1,5"}, {"--weight", "decimal comma"});
  check("0,0", "1,1", {"--expensive-ratio", "0.5"}, {"expensive_ratio", "at least 1"});
  check("0,0", "1,1", {"--drive"}, {"--drive", "--map"});
  check("0,0", "1,1", {"--scale", "1001"}, {"--scale", "1000"});
  check("0,0", "1,1", {"--algorithm", "rrt"}, {"--algorithm", "rrt"});
  check("0,0", "1,1", {"--svg", folder.path("absent/a.svg")}, {"a.svg", "cannot write"});
  check_refused({"--map", map}, {"--scen"});
  check_refused({"--map", folder.path(), "--start", "0,0", "--goal", "1,1"}, {"cannot read"});
  CHECK(run_grid({"--help"}).status == 0);
}

TEST_CASE("a slip on the command line is named, and a position may be typed as it is printed") {
  const ScratchFolder folder;
  const std::string map = folder.write("small.map", small_map);
  check_refused({"--svg", "--json"}, {"--svg", "needs a value", "--json"});
  check_refused({"--trace=", "--threads=2"}, {"--trace", "needs a value"});
  check_refused({"--map", "--start", "0,0", "--goal", "1,1"}, {"--map", "needs a value"});
  for (const Words& start : {Words{"0,", "0"}, {"0", "0"}, {"0", ",0"}, {"[0,", "0]"}}) {
    check_refused({"--map", map, "--start", start[0], start[1], "--goal", "1,1"},
                  {"--start", "a space splits"});
  }
  CHECK(grid_json({"--map", map, "--start", "[0,3]", "--goal", "(1, 3)"}).at(0)["path"].dump() ==
        "[[0,3],[1,3]]");
  check_refused({"--map", folder.write("x.pgm", "P2 1 1 255 0"), "--start", "0,0", "--goal", "0,0"},
                {"is an image", "x.yaml"});
}

TEST_CASE("an output that is an input, under any name, is refused and the input kept") {
  namespace fs = std::filesystem;
  const ScratchFolder folder;
  const std::string map = folder.write("small.map", small_map);
  const std::string scen = folder.write("in/small.scen", small_scenarios);
  fs::create_symlink(map, folder.path("soft"));
  fs::create_hard_link(scen, folder.path("hard"));
  for (const char* flag : {"--svg", "--trace"}) {
    for (const char* name : {"small.map", "in/../small.map", "soft", "hard"}) {
      check_refused({"--map", map, "--scen", scen, flag, folder.path(name)},
                    {flag, "would overwrite"});
    }
  }
  CHECK(contents_of(map) == small_map);
  CHECK(contents_of(scen) == small_scenarios);
  check_refused({"--svg", folder.path("out"), "--trace", folder.path("in/../out")}, {"both write"});
  CHECK(grid_json({"--map", map, "--scen", scen, "--svg", "/dev/null", "--trace", "/dev/null"})
            .size() == 3);
}

TEST_CASE("messages show control characters and stray bytes as escapes") {
  CHECK(example::printable("é\x1B[31m\n\x7F\xC2\x9B\xFF") == R"(é\x1B[31m \x7F\xC2\x9B\xFF)");
}

TEST_CASE("--anytime improves to the optimum, and --predict reaches it with fewer evaluations") {
  const Words free_edges = {"--edge-time", "0", "--threads", "1"};
  const auto solve = [&](Words words) {
    words.insert(words.end(), free_edges.begin(), free_edges.end());
    return grid_json(words).at(0);
  };
  const auto optimal = solve({"--weight", "1"});
  const auto anytime = solve({"--anytime"});
  const auto predicted = solve({"--weight", "1", "--predict"});
  CHECK(anytime["rounds"].front()["cost"] > anytime["cost"]);
  CHECK(anytime["cost"].get<double>() == Approx(optimal["cost"].get<double>()));
  CHECK(predicted["cost"].get<double>() == Approx(optimal["cost"].get<double>()));
  CHECK(predicted["evaluations"] < optimal["evaluations"]);
}

TEST_CASE("speculative prints one path at any thread count, and heeds --expensive-ratio") {
  const auto solve = [](const char* threads, const char* ratio) {
    return grid_json({"--algorithm", "speculative", "--predict", "--edge-time", "20", "--ratio",
                      "3", "--wait", "--threads", threads, "--expensive-ratio", ratio})
        .at(0);
  };
  const auto alone = solve("1", "30");
  CHECK(solve("8", "30")["path"] == alone["path"]);
  CHECK(solve("1", "1")["expensive_evaluations"] > alone["expensive_evaluations"]);
}

TEST_CASE("on an empty map, rounding does not make the search fan out") {
  const ScratchFolder folder;
  std::string empty = "height 1000\nwidth 1000\nmap\n";
  for (int row = 0; row < 1000; ++row) empty += std::string(1000, '.') + '\n';
  const std::string map = folder.write("empty.map", empty);
  for (const char* algorithm : {"gepase", "wastar", "speculative"}) {
    for (const char* goal : {"999,400", "999,613", "250,999"}) {
      CAPTURE(algorithm, goal);
      const auto line = grid_json({"--map", map, "--start", "0,0", "--goal", goal, "--threads", "1",
                                   "--algorithm", algorithm})
                            .at(0);
      CHECK(line["path"].size() == 1000);
      // Some 200,000 states tie with those of the path.
      CHECK(line["expansions"] < 10'000);
    }
  }
}

TEST_CASE("--drive goes round the boxes that it has seen, and the cache changes only the work") {
  const ScratchFolder folder;
  const std::string algorithm = GENERATE("gepase", "speculative");
  const auto plans =
      grid_json({"--drive", "--algorithm", algorithm, "--svg", folder.path("a.svg")});
  REQUIRE(plans.size() > 3);
  double warm = 0;
  double cold = 0;
  for (const auto& plan : plans) {
    const auto& without = plan["without_cache"];
    CHECK(plan["cost"].get<double>() == Approx(without["cost"].get<double>()));
    if (algorithm == "speculative") CHECK(plan["path"] == without["path"]);
    for (const auto& corners : plan["boxes"]) {
      const grid::Box box{{corners[0], corners[1]}, {corners[2], corners[3]}};
      for (const auto& at : plan["path"]) REQUIRE_FALSE(box.is_within(16, {at[0], at[1]}));
    }
    if (plan["plan"] == 0) continue;
    warm += plan["evaluations"].get<double>();
    cold += without["evaluations"].get<double>();
  }
  CHECK(warm < cold / 4);
  CHECK_THAT(contents_of(folder.path("a.svg")), mentions("Arrived") && mentions("box seen"));
}

TEST_CASE("--trace writes JSON in which each worker's slices meet and every evaluation appears") {
  const ScratchFolder folder;
  const auto result = grid_json({"--trace", folder.path("trace.json"), "--threads", "3"}).at(0);
  const auto trace = nlohmann::json::parse(contents_of(folder.path("trace.json")));
  std::map<int, double> busy_until;
  int evaluations = 0;
  for (const auto& event : trace["traceEvents"]) {
    if (event["ph"] != "X") continue;
    double& until = busy_until[event["tid"]];
    REQUIRE(event["ts"].get<double>() == Approx(until).epsilon(0).margin(1e-4));
    until += event["dur"].get<double>();
    evaluations += event["name"] == "idle" ? 0 : 1;
  }
  CHECK(evaluations == result["evaluations"]);
}

TEST_CASE("a map's name stays text in the picture and in JSON") {
  const ScratchFolder folder;
  const std::string map = folder.write("<b>\"é&\xFF\x01.map", small_map);
  const auto line =
      grid_json({"--map", map, "--start", "0,0", "--goal", "4,0", "--svg", folder.path("a.svg")});
  CHECK(line.at(0)["map"] == "<b>\"é&\uFFFD\x01.map");
  CHECK_THAT(contents_of(folder.path("a.svg")), mentions("&lt;b&gt;&quot;é&amp;\uFFFD\uFFFD.map"));
  CHECK(example::xml_escaped("\xED\xA0\x80") == "\uFFFD\uFFFD\uFFFD");
}
