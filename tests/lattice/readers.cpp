#include <csignal>

#include "common/text_file.hpp"
#include "tests/lattice/samples.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/files.hpp"
#include "tests/support/resaved.hpp"

using namespace lattice;
using namespace testing;

TEST_CASE("each kind of file reads the same however it was saved") {
  const ScratchFolder folder;
  for (const auto& [how, bytes] :
       resaved(replaced(small_cfg, "\nobsthresh: ", " # cells\n# costs\nObsThresh:"))) {
    CAPTURE(how);
    const World world = read_world(folder.write("map", bytes));
    CHECK(world.map.costs == std::vector<std::uint8_t>{0, 0, 254, 253, 0, 3, 0, 0, 0, 0, 0, 0});
    CHECK(world.map.obstacle == 254);
    CHECK(world.resolution == 0.5);
    CHECK(world.turn_time == 2);
  }
  const World world = parse_cfg(small_cfg, "map");
  for (const std::string& text : {small_mprim, small_json}) {
    for (const auto& [how, bytes] : resaved(text)) {
      CAPTURE(how, text);
      const Robot robot(world, read_primitives(folder.write("primitives", bytes)), {});
      const std::vector<Motion>& motions = robot.lattice().motions;
      REQUIRE(motions.size() == 3);
      CHECK(motions[1].end == State{{0, 0}, 1});
      CHECK(motions[1].cost == 4000);
      CHECK(motions[2].end == State{{0, 1}, 1});
      CHECK(motions[2].cost == 500);
    }
  }
}

TEST_CASE("a file that is cut anywhere is refused with its name and a line") {
  const auto check_cuts = [](const std::string& text, std::size_t spare, auto parse) {
    for (std::size_t size = 0; size + spare < text.size(); ++size) {
      CHECK_THROWS_WITH(parse(text.substr(0, size), "cut"), mentions("cut:"));
    }
    CHECK_THROWS_WITH(parse(text.substr(0, text.rfind('\n', text.size() - 2)), "cut"),
                      mentions("cut short"));
  };
  check_cuts(small_cfg, 1, parse_cfg);
  check_cuts(small_mprim, 6, parse_mprim);  // What is left of the last number is a number.
  check_cuts(small_json, 1, parse_nav2_primitives);
}

TEST_CASE("a slip in a file is refused with its place and its cause") {
  const auto cfg = [](const char* from, const char* to, const char* message) {
    CHECK_THROWS_WITH(parse_cfg(replaced(small_cfg, from, to), "f"), mentions(message));
  };
  cfg("0.5", "0,5", "f:5: cellsize(meters) is '0,5', with a decimal comma");
  cfg("0 3 0", "0 300 0", "f:12: a cost in row 2 of 3 rows of 4 is '300'");
  cfg("4 3", "4 2", "f:13: '0' follows the 2 rows of 4");
  cfg("4 3", "3 4", "f:11: this row has 4 costs");
  cfg("4 3", "50000 50000", "f:1: a map of 50000 by 50000 cells is past the limits");
  cfg("1.0", "0", "f:6: nominalvel(mpersecs) is '0'");
  cfg("obsthresh: 254\n", "", "f:2: expected 'obsthresh:'");

  const auto mprim = [](const char* from, const char* to, const char* message) {
    CHECK_THROWS_WITH(parse_mprim(replaced(small_mprim, from, to), "f"), mentions(message));
  };
  mprim("startangle_c: 1", "startangle_c: 4", "f:19: startangle_c is '4'");
  mprim("1 0 0", "2 0 0", "f:4: the last pose of primID 0 of startangle_c 0 is 1 cells off");
  mprim("0.5 0 0", "0.5 0.1 0", "is 0.2 cells off the lattice");
  mprim("1 0 0", "1 0 1", "nearer to heading 0 than to its own heading 1");
  mprim("0 0 1.5708\n0 0.5", "0 0 0\n0 0.5", "f:18: the first pose of primID 0 of startangle_c 1");
  CHECK_NOTHROW(parse_mprim(replaced(small_mprim, "0.5 0 0", "0.501 0 0.78"), "f"));
  mprim("primitives: 3", "primitives: 2", "f:18: 'primID:' follows the 2 primitives");
  mprim("mult: 1", "mult: -1", "f:7: additionalactioncostmult is '-1'");
  mprim("0.5 0 0", "nan 0 0", "f:10: a value of pose 2 of 2 is 'nan'");

  const auto nav2 = [](const std::string& from, const std::string& to, const char* message) {
    CHECK_THROWS_WITH(parse_nav2_primitives(replaced(small_json, from, to), "f"),
                      mentions(message));
  };
  nav2("[0.5, 0, 0]", "[0,5, 0, 0]", "f: primitives[0].poses[0] has 4 items and needs 3");
  nav2("[0.5, 0, 0]", "[0.5 0, 0]", "f:4: this is not JSON");
  nav2("[0.5, 0, 0]", "[1e999, 0, 0]", "too large");
  nav2("[0.5, 0, 0]", "[1e5, 0, 0]", "primitives[0].poses[0][0] is 100000.0; it must be from");
  nav2("[0.5, 0, 0]", std::string(100'000, '['), "nested too deeply");
  nav2("end_angle_index\": 0", "end_angle_index\": 2", "primitives[0].end_angle_index is '2'");
  nav2("end_angle_index\": 0", "start_angle_index\": 0", "'start_angle_index' twice");
  nav2("[0.5, 0, 0]", "[0.5, 0.2, 0]", "primitives[0]: the last pose of this primitive is 0.4");
  nav2("[0.5, 0, 0]", "[0.5, 0, 0.8]", "nearer to heading 1 than to its own heading 0");
  nav2("grid_resolution", "resolution", "lattice_metadata has no \"grid_resolution\"");
}

TEST_CASE("Nav2's metadata chooses the snap, and a bad radius only loses it") {
  const auto read = [](const std::string& keys) {
    return parse_nav2_primitives(replaced(small_json, "\"grid", keys + "\"grid"), "f");
  };
  CHECK(read("").steering.kind == Steering::Kind::none);
  CHECK(read(R"("motion_model": "omni",)").steering.kind == Steering::Kind::omni);
  CHECK(read(R"("motion_model": "diff", "turning_radius": 0.4,)").steering.turning_radius == 0.4);
  const PrimitiveSet bad = read(R"("turning_radius": -1,)");
  CHECK(bad.steering.kind == Steering::Kind::none);
  CHECK_THAT(bad.warning, mentions("f: lattice_metadata.turning_radius"));
}

TEST_CASE("reading a ROS map installs no signal handler") {
  const ScratchFolder folder;
  folder.write("dot.pgm", "P2 1 1 255 255");
  read_world(folder.write("dot.yaml",
                          "image: dot.pgm\nresolution: 1\norigin: [0, 0, 0]\n"
                          "occupied_thresh: 0.6\nfree_thresh: 0.2\n"));
  // Catch2 itself handles SIGINT and SIGTERM, which GraphicsMagick would take along with these.
  for (const int signal : {SIGHUP, SIGQUIT, SIGXCPU}) {
    struct sigaction action {};
    REQUIRE(sigaction(signal, nullptr, &action) == 0);
    if (action.sa_handler != SIG_IGN) CHECK(action.sa_handler == SIG_DFL);
  }
}

TEST_CASE("a footprint is a simple polygon, open or closed") {
  CHECK(parse_footprint(" [ [0, 0], [1,0],[2,0], [2,0], [.5, 1], [0,0] ]") ==
        Footprint{{0, 0}, {1, 0}, {2, 0}, {0.5, 1}});
  const auto refused = [](const char* text, const char* message) {
    CHECK_THROWS_WITH(parse_footprint(text), mentions("--footprint") && mentions(message));
  };
  refused("[[0,0],[1,1],[1,0],[0,1]]", "the side from corner 1 meets the side from corner 3");
  refused("[[0,0],[2,0],[2,2],[1,0],[0,2]]", "touches itself");
  refused("[[0,0],[1,0],[2,0]]", "touches itself");
  refused("[[0,0],[1,0]]", "three");
  refused("[[0,0],[1,0],[0,0,5]]", "corner 3");
  refused("[[0,0],[1,0],[0,y]]", "corner 3");
  refused("[[0,0],[1,0],[1,1]],[0,1]", "corner 4");
  refused("[[0,0],[1,0],[1,1]],[0,1]]", "corner 4");
  refused("0.3", "is not [[X,Y],...]");
}

TEST_CASE("a robot that would take too long to sweep is refused at once") {
  World world;
  PrimitiveSet set{1, "spins:1", {0}, std::vector<Primitive>(100)};
  for (Primitive& primitive : set.primitives) {
    for (int i = 0; i < 10; ++i) primitive.poses.push_back({0, 0, 3.0 * i});
  }
  CHECK_THROWS_WITH(Robot(world, set, {{-200, -9}, {200, 0}, {0, 200}}),
                    mentions("past the limit"));
}
