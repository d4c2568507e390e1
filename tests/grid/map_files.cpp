#include "grid/movingai.hpp"
#include "grid/paper.hpp"
#include "grid/scenarios.hpp"
#include "tests/grid/run_grid.hpp"
#include "tests/support/resaved.hpp"

using namespace testing;

namespace {

grid::Map map_from(const std::string& bytes) {
  return grid::parse_movingai_map(example::decode_text(bytes, "a.map"), "a.map");
}

std::vector<double> scenario_numbers(const std::string& bytes) {
  std::vector<double> numbers;
  const std::string text = example::decode_text(bytes, "a.scen");
  for (const grid::Problem& problem :
       grid::parse_scenarios(text, "a.scen", map_from(small_map), {}, 0).problems) {
    for (const grid::Cell cell : {problem.start, problem.goal}) {
      numbers.insert(numbers.end(), {1.0 * cell.x, 1.0 * cell.y});
    }
    numbers.push_back(problem.published_length.value());
  }
  return numbers;
}

}  // namespace

TEST_CASE("a map reads the same however it was saved") {
  const grid::Map clean = map_from(small_map);
  REQUIRE(clean.width == 6);
  REQUIRE(clean.at(2, 1) == grid::Terrain::tree);
  auto forms = resaved(small_map);
  forms.emplace_back("tabs", replaced(small_map, " ", "\t"));
  forms.emplace_back("another header", replaced(small_map, "type octile\nheight 4\nwidth 6\nmap",
                                                "WIDTH 6\nHeight  4\nType Octile\nMAP"));
  for (const auto& form : forms) {
    CAPTURE(form.first);
    const grid::Map map = map_from(form.second);
    CHECK(map.width == clean.width);
    CHECK(map.cells == clean.cells);
  }
}

TEST_CASE("scenarios and position lists read the same however they were saved") {
  auto forms = resaved(small_scenarios);
  forms.emplace_back("spaces", replaced(small_scenarios, "\t", " "));
  forms.emplace_back("another header", replaced(small_scenarios, "version 1", "Version\t1.0"));
  for (const auto& form : forms) {
    CAPTURE(form.first);
    CHECK(scenario_numbers(form.second) ==
          std::vector<double>{0, 0, 4, 0, 6.82843, 1, 1, 1, 1, 0, 0, 3, 3, 3, 3});
  }
  for (const auto& form : resaved("1.5 2 300.1 4\n3\t4.25\n")) {
    CAPTURE(form.first);
    const auto list = grid::parse_position_list(example::decode_text(form.second, "a"), "a");
    REQUIRE(list.size() == 2);
    CHECK(list[0].point.x == 1.5);
    CHECK(list[1].point.y == 4.25);
  }
}

TEST_CASE("a damaged map is refused with its file, line and cause") {
  const ScratchFolder folder;
  const auto check = [&](const std::string& text, const std::string& line,
                         const std::string& cause) {
    check_refused({"--map", folder.write("my café.map", text), "--start", "0,0", "--goal", "1,0"},
                  {"my café.map:" + line + ": ", cause});
  };
  check(replaced(small_map, "....@.\n", ""), "7", "truncated");
  check(replaced(small_map, ".GT.S.", ".GT.S"), "6", "5 cells");
  check(replaced(small_map, ".GT.S.", ".GT.S.."), "6", "7 cells");
  check(replaced(small_map, ".GT.S.", ".GTéS."), "6", "letter 'é' in column 4");
  check(small_map + "......\n", "9", "more rows");
  check(replaced(small_map, "height 4", "height 2000000000"), "2", "50000");
  check("height 50000\nwidth 50000\nmap\n", "2", "past the limits");
  check(replaced(small_map, "height 4", "height 4,0"), "2", "decimal comma");
  check(replaced(small_map, "height 4\n", ""), "3", "no height");
  check(replaced(small_map, "octile", "hex"), "1", "octile");
  check("", "1", "ends before");
  check(std::string("\xFF\xFEt\0\n\0y", 7), "1", "if it is UTF-16, save it as UTF-8");
  check(std::string("type\n\0\0", 7), "2", "zero byte");
}

TEST_CASE("a damaged scenario is refused before any problem is solved") {
  const ScratchFolder folder;
  const std::string map = folder.write("small.map", small_map);
  const auto check = [&](const std::string& last_line, const std::string& cause) {
    check_refused({"--map", map, "--scen", folder.write("a.scen", small_scenarios + last_line)},
                  {"a.scen:5: ", cause});
  };
  check("0 m 6 4 0 0 1 1 1,41", "decimal comma");
  check("0 m 0 4 0 0 1 1 1.41", "width is '0'");
  check("0 m 50000 50000 0 0 1 1 1.41", "past the limit");
  check("0 m 6 4 3 0 1 1 1 7", "more than a scenario's 9 fields");
  check("0 m 6 4 0 0 1", "7 of a scenario's 9 fields");
  check("0 m 6 4 0 0 6 1 6", "off the map");
  check("0 m 6 4 0 0 1e99 1 6", "whole number");
}

TEST_CASE("a blocked start or goal costs its own problem and no other") {
  const ScratchFolder folder;
  const std::string scen = folder.write("a.scen",
                                        "0 small.map 6 4 2 0 0 0 2\n"
                                        "0 small.map 6 4 0 0 1 0 1\n"
                                        "0 small.map 6 4 0 0 2 1 2\n");
  const Words words = {"--map",    folder.write("small.map", small_map),
                       "--scen",   scen,
                       "--svg",    folder.path("a.svg"),
                       "--anytime"};
  const auto lines = grid_json(words, 1);
  REQUIRE(lines.size() == 3);
  CHECK_THAT(lines[0]["cause"].get<std::string>(),
             mentions("a.scen:1: the start (2, 0) is blocked"));
  CHECK(lines[1]["cost"] == 1);
  CHECK_FALSE(lines[1].contains("cause"));
  CHECK(lines[2]["status"] == "no_path");
  CHECK(lines[2]["path"].empty());
  CHECK_FALSE(lines[2].contains("rounds"));
  CHECK_THAT(run_grid(words).out,
             mentions("a.scen:3: the goal (2, 1) is blocked") && mentions("1 of 3"));
}

TEST_CASE("the map is stretched to the size that a scenario gives") {
  const ScratchFolder folder;
  const auto lines =
      grid_json({"--map", folder.write("a.map", "height 2\nwidth 3\nmap\n.@.\n...\n"), "--scen",
                 folder.write("a.scen",
                              "0 a.map 6 4 1 0 4 0 7\n"
                              "0 a.map 3 2 0 0 2 0 4\n"
                              "0 a.map 3 6 0 0 2 0 8\n")});
  REQUIRE(lines.size() == 3);
  for (const auto& line : lines) CHECK(line["cost"] == line["published_length"]);
  CHECK(lines[0]["path"].back().dump() == "[4,0]");
}

TEST_CASE("scenarios that name another map get one warning") {
  const ScratchFolder folder;
  const std::string map = folder.write("small.map", small_map);
  const auto warnings = [&](const std::string& more) {
    const Ran ran = run_grid({"--map", map, "--scen", folder.write("a", small_scenarios + more)},
                             folder.path());
    CHECK(ran.status == 0);
    return replaced(ran.err, folder.path(), "");
  };
  CHECK(warnings("0 maps\\Small.MAP 6 4 0 0 1 0 1\n0 small 6 4 0 0 1 0 1\n").empty());
  CHECK(warnings("0 \x1B[2J.map 6 4 0 0 1 0 1\n0 third.map 6 4 0 0 1 0 1\n") ==
        "grid: warning: a:5: this line names the map '\\x1B[2J.map', but every problem is planned "
        "on small.map\n");
}

TEST_CASE("--paper reads each subfolder's map and lists, scales and truncates") {
  const ScratchFolder folder;
  std::string open_map = "type octile\nheight 30\nwidth 30\nmap\n";
  for (int row = 0; row < 30; ++row) open_map += std::string(30, 'T') + '\n';
  for (const std::string name : {"a", "ht_chantry"}) {
    const std::filesystem::path subfolder = name;
    folder.write(subfolder / (name + ".map"), open_map);
    folder.write(subfolder / "nav2d_starts.txt", "5.39 6.1 0 0\n");
    folder.write(subfolder / "nav2d_goals.txt", "20 20\n");
  }
  const auto lines = grid_json({"--paper", folder.path()});
  REQUIRE(lines.size() == 2);
  CHECK(lines[0]["path"][0].dump() == "[26,30]");
  CHECK(lines[1]["path"][0].dump() == "[53,61]");

  folder.write("a/nav2d_starts.txt", "1 1\n");
  CHECK(grid_json({"--paper", folder.path()}, 1).at(1)["status"] == "solved");
  folder.write("a/nav2d_goals.txt", "20,5 20\n");
  check_refused({"--paper", folder.path()}, {"nav2d_goals.txt:1: ", "decimal comma"});
  folder.write("a/nav2d_goals.txt", "20 20\n21 21\n");
  check_refused({"--paper", folder.path()}, {"nav2d_starts.txt:1: ", "1 starts and 2 goals"});
}
