#include <gepase/gepase.hpp>

#include "tests/lattice/samples.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/files.hpp"

using namespace lattice;
using namespace testing;

TEST_CASE("a point robot's optimal costs are SBPL's") {
  const auto folder = public_data("lattice");
  if (!folder) return;
  // Measured with SBPL 1.3.1.
  std::ifstream table(*folder / "sbpl-costs.tsv");
  int rows = 0;
  for (std::string line; std::getline(table, line);) {
    if (line.starts_with('#')) continue;
    CAPTURE(line);
    std::string map, primitives, cost;
    State start, goal;
    std::istringstream(line) >> map >> primitives >> start.cell.x >> start.cell.y >>
        start.heading >> goal.cell.x >> goal.cell.y >> goal.heading >> cost;
    const World world = read_world(*folder / map);
    const Robot robot(world, read_primitives(*folder / primitives), {});
    const Environment env(world.map, robot.lattice(), start, goal);
    const auto result = gepase::Planner<Environment>().plan(env, start);
    CHECK((result.path ? std::to_string(result.path->cost) : "none") == cost);
    CHECK(robot.warning().empty());
    ++rows;
  }
  CHECK(rows >= 9);
}

TEST_CASE("Nav2's primitives take a footprint across its depot without touching anything") {
  const auto folder = public_data("lattice");
  if (!folder) return;
  const World world = read_world(*folder / "../ros-maps/depot.yaml");
  for (const char* primitives : {"nav2_ackermann.json", "nav2_diff.json"}) {
    const Robot robot(world, read_primitives(*folder / primitives),
                      parse_footprint("[[0.5,0.25],[-0.2,0.25],[-0.2,-0.25],[0.5,-0.25],[0.3,0]]"));
    const State start = state_at(robot, {{2, 2, 0}, ""}, "start");
    const Query query(robot, start, destination_at(robot, {{28, 13, 0}, ""}));
    const auto result = gepase::Planner<Query>({.weight = 1.5}).plan(query, start);
    CHECK(result.stats.mispredictions + result.stats.inconsistent_edges == 0);
    REQUIRE(result.status == gepase::Status::solved);
    const auto actions = result.path ? result.path->actions : std::vector<Query::Action>{};
    CHECK(worst_overlap(world.map, robot.footprint(), query.poses(start, actions)) < 1e-8);
  }
}

TEST_CASE("with Nav2's primitives, a goal straight ahead costs its distance") {
  const auto folder = public_data("lattice");
  if (!folder) return;
  World world;
  world.resolution = 0.05;
  world.map = {120, 24, std::vector<std::uint8_t>(std::size_t{120} * 24), 100, 100};
  const Robot robot(world, read_primitives(*folder / "nav2_ackermann.json"), disc_footprint(0.22));
  const State start{{10, 12}, 0};
  for (const int cells : {1, 2, 19, 20, 21, 100}) {
    const End goal{{0.525 + 0.05 * cells, 0.625, 0}, ""};
    const Query query(robot, start, destination_at(robot, goal));
    const auto result = gepase::Planner<Query>({.threads = 1}).plan(query, start);
    CHECK(result.stats.mispredictions + result.stats.inconsistent_edges == 0);
    CHECK((result.path ? result.path->cost : 0) == Cost{50} * cells);
  }
}

TEST_CASE("every public file of primitives loads, though some miss their headings") {
  const auto folder = public_data("lattice");
  if (!folder) return;
  for (const char* name : {"pr2.mprim", "pr2_10cm.mprim", "unicycle_noturninplace.mprim",
                           "non_uniform_res0025_rad1_err005.mprim", "nav2_diff.json"}) {
    CHECK_NOTHROW(read_primitives(*folder / name));
  }
}
