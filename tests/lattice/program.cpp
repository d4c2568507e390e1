#include <nlohmann/json.hpp>

#include "lattice/parking.hpp"
#include "tests/lattice/samples.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/files.hpp"
#include "tests/support/resaved.hpp"

using namespace lattice;
using namespace testing;

namespace {

using Words = std::vector<std::string>;

struct Program {
  ScratchFolder folder;

  Program() {
    folder.write("small.cfg", small_cfg);
    folder.write("small.mprim", small_mprim);
    folder.write("small.json", small_json);
  }

  /// One row of four cells of 0.5 m.
  void write_ros_map(const std::string& greys, const std::string& mode,
                     const std::string& origin = "[0, 0, 0]") const {
    folder.write("row.pgm", "P2\n4 1\n255\n" + greys + "\n");
    folder.write("row.yaml",
                 "image: row.pgm\nresolution: 0.5\noccupied_thresh: 0.8\n"
                 "free_thresh: 0.2\nmode: " +
                     mode + "\norigin: " + origin + "\n");
  }

  /// `line` is split at spaces.
  [[nodiscard]] Ran operator()(const std::string& line) const {
    Words words = {GEPASE_BIN_DIR "/gepase_lattice"};
    std::istringstream in(line);
    for (std::string word; in >> word;) words.push_back(word);
    return run(words, folder.path());
  }

  [[nodiscard]] nlohmann::json json(const std::string& line, int status = 0) const {
    const Ran ran = (*this)(line + " --json");
    CAPTURE(line, ran.err);
    REQUIRE(ran.status == status);
    nlohmann::json parsed = nlohmann::json::parse(ran.out);
    CHECK((parsed.at("mispredictions") == 0 && parsed.at("inconsistent_edges") == 0));
    return parsed;
  }
};

const std::string on_cfg = "--map small.cfg --primitives small.mprim ";
const std::string on_row = "--map row.yaml --primitives small.json ";

}  // namespace

TEST_CASE("with no arguments a car parks without touching anything, and is drawn") {
  const Program program;
  CHECK(program("").status == 0);
  CHECK_THAT(contents_of(program.folder.path("gepase-lattice.svg")), mentions("<polygon"));
  const World world = street();
  const nlohmann::json path = program.json("")["path"];
  CHECK(path.back().dump() == "[12.85,1.75,0.0]");
  std::vector<Pose> poses;
  for (const auto& pose : path) {
    poses.push_back({pose[0].get<double>() * 10 - 0.5, pose[1].get<double>() * 10 - 0.5, pose[2]});
  }
  const Robot robot(world, car_primitives(), car_footprint());
  CHECK(worst_overlap(world.map, robot.footprint(), poses) < 1e-6);
}

TEST_CASE("an SBPL map gives the ends, and takes either kind of primitives") {
  const Program program;
  for (const std::string primitives : {"small.mprim", "small.json"}) {
    const auto line = program.json("--map small.cfg --primitives " + primitives);
    CHECK(line["cost"].dump() == "4500");
    CHECK(line["path"].dump() ==
          "[[0.25,0.75,0.0],[0.75,0.75,0.0],[1.25,0.75,0.0],[1.75,0.75,0.0]]");
  }
  CHECK(program.json(on_cfg + "--speed 2")["cost"] == 2250);
  CHECK(program.json(on_cfg + "--goal 0.2,1.2,1.4 --turn-time 1")["cost"] == 2500);
  CHECK(program.json(on_cfg + "--goal [0.2,0.7,6.2]")["path"].dump() == "[[0.25,0.75,0.0]]");
  CHECK(program.json(on_cfg + "--edge-time 2000 --wait --threads 1")["seconds"] >= 0.006);
  CHECK(program.json(on_cfg + "--timeout 0", 1)["status"] == "timeout");
}

TEST_CASE("--reverse lets a robot back up, facing forwards, at twice the cost") {
  const Program program;
  const std::string back = on_cfg + "--start 1.7,0.7,0 --goal 1.2,0.7,0";
  CHECK(program.json(back, 1)["status"] == "no_path");
  const auto line = program.json(back + " --reverse");
  CHECK(line["cost"] == 1000);
  CHECK(line["path"].dump() == "[[1.75,0.75,0.0],[1.25,0.75,0.0]]");
}

TEST_CASE("a ROS map's scale and raw values are costs, and its origin places the path") {
  const Program program;
  const std::string along = on_row + "--start 0.2,0.2,0 --goal 1.7,0.2,0";
  program.write_ros_map("255 128 255 255", "scale");
  CHECK(program.json(along)["cost"] == 500 * (51 + 51 + 1));
  program.write_ros_map("0 90 0 0", "raw");
  CHECK(program.json(along)["cost"] == 500 * (91 + 91 + 1));
  program.write_ros_map("0 99 0 0", "raw");
  CHECK(program.json(along, 1)["status"] == "no_path");
  program.write_ros_map("0 100 0 0", "raw");
  CHECK(program.json(along + " --free-unknown", 1)["status"] == "no_path");
  program.write_ros_map("255 128 255 255", "trinary");
  CHECK(program.json(along, 1)["status"] == "no_path");
  CHECK(program.json(along + " --free-unknown")["cost"] == 1500);
  program.write_ros_map("255 255 255 255", "trinary", "[10, -5, 1.5707963267948966]");
  CHECK(program.json(on_row + "--start 9.8,-4.8,1.6 --goal 9.8,-4.3,1.6")["path"].dump() ==
        "[[9.75,-4.75,1.570796327],[9.75,-4.25,1.570796327]]");
}

TEST_CASE("a goal may have any heading or a tolerance, and a turn in place repeats no pose") {
  const Program program;
  CHECK(program.json(on_cfg + "--goal 0.2,1.2")["path"].back()[2] == 1.570796327);
  const auto exact = program.json(on_cfg + "--goal 1.75,0.75,0 --goal-tolerance 0.5");
  CHECK(exact["cost"] == 4500);
  CHECK(exact["goal_tolerance_used"] == false);
  const std::string blocked = on_cfg + "--goal 1.75,0.25,0 --goal-tolerance 0.5";
  const auto near = program.json(blocked + " --anytime --weight 2");
  CHECK(near["cost"] == 4500);
  CHECK(near["rounds"].back()["cost"] == 4500);
  CHECK(near["goal_tolerance_used"] == true);
  CHECK(near["goal_distance"] == 0.5);
  CHECK_THAT(program(blocked + " --trace t.json").out, mentions("ends 0.5 m from it"));
  CHECK_THAT(contents_of(program.folder.path("t.json")), mentions("cheap"));
  program.folder.write("small.json",
                       replaced(small_json, "[[0, 0, 1.5708]]", "[[0, 0, 0], [0, 0, 1.5708]]"));
  CHECK(program.json("--map small.cfg --primitives small.json --goal 0.2,0.7,1.6")["path"].dump() ==
        "[[0.25,0.75,0.0],[0.25,0.75,1.570796327]]");
}

TEST_CASE("a radius and padding widen the robot, and inflation prices its clearance") {
  const Program program;
  program.write_ros_map("255 255 255 0", "trinary");
  const std::string step = on_row + "--start 0.2,0.2,0 --goal 0.7,0.2,0 ";
  CHECK(program.json(step + "--radius 0.25")["cost"] == 500);
  CHECK(program(step + "--radius 0.26").status == 2);
  CHECK(program(step + "--radius 0.2 --padding 0.06").status == 2);
  CHECK(program(step + "--padding 0.26").status == 2);
  // The goal is 1 m from the obstacle: 252 exp(-3 * 0.75) is 26.
  const std::string inflated = step + "--radius 0.2 --padding 0.05 --inflation-radius 1 ";
  CHECK(program.json(inflated)["cost"] == 500 + 500 * 2 * 26 / 252);
  CHECK(program.json(inflated + "--cost-penalty 0.5")["cost"] == 500 + 250 * 26 / 252);
  CHECK(program.json(inflated + "--cost-scaling-factor 0")["cost"] == 500 * 3);
  CHECK(program(step + "--radius 0.2 --inflation-radius 0.1").err.empty());  // A whole cell.
  CHECK_THAT(program("--inflation-radius 0.1 --json --timeout 0").err, mentions("changes no cost"));
}

TEST_CASE("poses that skip cells take no robot through a wall in silence") {
  const Program program;
  program.folder.write("small.json", replaced(small_json, "[0.5, 0, 0]", "[1.5, 0, 0]"));
  program.write_ros_map("255 0 255 255", "trinary");
  CHECK(program(on_row + "--start 0.2,0.2,0 --goal 1.7,0.2,0").status == 1);
  CHECK_THAT(program("--map small.cfg --primitives small.json").err,
             mentions("small.json: primitives[0]: its poses skip cells"));
}

TEST_CASE("bad input gets one line with the place and the cause") {
  const Program program;
  program.write_ros_map("255 255 255 128", "trinary");
  program.folder.write("fine.cfg", replaced(small_cfg, "0.5", "0.25"));
  program.folder.write("dirs.cfg", replaced(small_cfg, "obsthresh", "NumThetaDirs: 8 obsthresh"));
  program.folder.write("stuck.cfg", replaced(small_cfg, "1.7 0.7", "1.7 0.2"));
  const std::string box = "--footprint [[-0.2,-0.4],[0.2,-0.4],[0.2,0.2],[-0.2,0.2]] ";
  for (const auto& [line, message] : std::vector<std::pair<std::string, std::string>>{
           {"--map fine.cfg --primitives small.mprim",
            "small.mprim:1: the primitives' resolution is 0.5 m, but that of fine.cfg is 0.25 m; "
            "generate the primitives again"},
           {on_row + "--start 1.7,0.2,0 --goal 1,0,0", "is on an unknown cell; --free-unknown"},
           {on_row + "--start 0.2,0.2,0 --goal 1.7,0.2", "(1.7, 0.2) is on an unknown cell"},
           {on_row + "--start 1.2,0.2,0 --goal 1,0,0 --footprint [[-0.1,0.1],[-0.1,-0.1],[0.4,0]]",
            "the unknown cell at (1.75, 0.25); --free-unknown"},
           {on_cfg + box + "--radius 0.1", "excludes"},
           {on_cfg + "--radius 220", "--radius: it reaches"},
           {on_cfg + "--goal-tolerance -1", "--goal-tolerance"},
           {on_cfg + "--cost-penalty -1", "--cost-penalty"},
           {"--map dirs.cfg --primitives small.mprim", "NumThetaDirs is 8"},
           {"--map stuck.cfg --primitives small.mprim",
            "stuck.cfg:9: the goal (1.7, 0.2, 0) is in collision"},
           {on_cfg + box + "--start 1.2,0.7,0", "overlaps the blocked cell at (1.25, 0.25)"},
           {on_cfg + box + "--start 0.2,0.2,0", "--start: the start (0.2, 0.2, 0) puts the foot"},
           {on_cfg + "--start=-0.1,0,0", "off the map"},
           {on_cfg + "--goal 1e300,0,0", "off the map"},
           {on_cfg + "--start 1,1", "X,Y,THETA"},
           {on_cfg + "--footprint [[0,0],[400,0],[0,300]]", "is it in metres?"},
           {on_cfg + "--svg small.mprim", "small.mprim"},
           {on_row + "--start 0,0,0 --goal 1,0,0 --trace row.pgm", "row.pgm"},
           {on_row, "needs --start and --goal"},
           {"--map row.pgm --primitives small.json", "YAML"},
           {"--map small.mprim --primitives small.cfg", "small.mprim:1: this is neither"},
           {"--map small.cfg", "--primitives"}}) {
    const Ran ran = program(line);
    CAPTURE(line);
    CHECK(ran.status == 2);
    CHECK(ran.out.empty());
    CHECK(std::ranges::count(ran.err, '\n') == 1);
    CHECK_THAT(ran.err, mentions(message));
  }
}
