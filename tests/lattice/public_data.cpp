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
    const State start = robot.state_at({{2, 2, 0}, ""}, "start");
    const Environment env(world.map, robot.lattice(), start,
                          robot.state_at({{28, 13, 0}, ""}, "goal"));
    const auto result = gepase::Planner<Environment>({.weight = 1.5}).plan(env, start);
    REQUIRE(result.status == gepase::Status::solved);
    const auto actions = result.path ? result.path->actions : std::vector<Environment::Action>{};
    CHECK(worst_overlap(world.map, robot.footprint(), robot.poses(start, actions)) < 1e-8);
  }
}
