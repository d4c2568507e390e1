#include <array>
#include <iostream>

#include <CLI/CLI.hpp>

#include "common/coordinates.hpp"
#include "common/progress.hpp"
#include "common/solver.hpp"
#include "lattice/parking.hpp"
#include "lattice/picture.hpp"
#include "lattice/robot.hpp"
#include "lattice/slow_environment.hpp"

namespace lattice {
namespace {

struct Flags {
  example::CommonFlags common;
  example::DelayFlags delay;
  std::optional<std::string> map, primitives, footprint, start, goal;
  std::optional<double> speed, turn_time;
  bool reverse = false;
  bool free_unknown = false;
};

void add_flags(CLI::App& app, Flags& flags) {
  const auto add_text = [&app](const char* name, std::optional<std::string>& value,
                               const char* form, const char* description) {
    const auto assign = [&value](const std::string& text) { value = text; };
    return app.add_option_function<std::string>(name, assign, description)->type_name(form);
  };
  auto* map = add_text("--map", flags.map, "FILE", "A ROS map's .yaml, or an SBPL .cfg");
  map->needs(add_text("--primitives", flags.primitives, "FILE", "SBPL's .mprim, or Nav2's JSON"));
  add_text("--footprint", flags.footprint, "[[X,Y],...]", "A simple polygon; without it, a point");
  add_text("--start", flags.start, "X,Y,THETA", "On an SBPL map, the default is the file's");
  add_text("--goal", flags.goal, "X,Y,THETA", "Likewise");
  app.add_flag("--reverse", flags.reverse,
               "Also drive each primitive backwards, at twice the cost");
  app.add_flag("--free-unknown", flags.free_unknown, "A ROS map's unknown cells are passable");
  example::add_number_flag(app, "--speed", flags.speed, 1e-6, 1e6,
                           "Metres a second (default: the .cfg's, or 1)");
  example::add_number_flag(app, "--turn-time", flags.turn_time, 0, 1e6,
                           "Seconds to turn by 45 degrees (default: the .cfg's, or 0.5)");
  example::add_delay_flags(app, flags.delay);
  example::add_common_flags(app, flags.common);
}

End end_of(const std::string& flag, const std::optional<std::string>& typed,
           const std::optional<End>& preset) {
  if (!typed && preset) return *preset;
  if (!typed) throw example::InputError("a ROS map needs --start and --goal");
  const std::vector<double> values = example::parse_coordinates(*typed, "X,Y,THETA", flag);
  return {{values[0], values[1], values[2]}, flag};
}

Robot make_robot(const World& world, const Flags& flags) {
  PrimitiveSet set = flags.primitives ? read_primitives(*flags.primitives) : car_primitives();
  if (flags.reverse && flags.primitives) add_reversing(set);
  if (flags.footprint) return {world, set, parse_footprint(*flags.footprint)};
  return {world, set, flags.map ? Footprint{} : car_footprint()};
}

CostToGoal::Deadline deadline_of(const std::optional<double>& timeout) {
  // The clock cannot count centuries.
  if (!timeout || *timeout > 1e9) return CostToGoal::Deadline::max();
  return std::chrono::steady_clock::now() +
         std::chrono::ceil<std::chrono::nanoseconds>(std::chrono::duration<double>(*timeout));
}

example::Json pose_json(const Pose& pose) {
  // To nine places, so that 0.175 is not written as 0.17500000000000002.
  const auto tidy = [](double value) { return std::round(value * 1e9) / 1e9 + 0.0; };
  return {tidy(pose.x), tidy(pose.y), tidy(pose.theta)};
}

int run(Flags& flags) {
  example::CommonFlags& common = flags.common;
  const bool demo_picture = !flags.map && !common.json && common.svg.empty();
  if (demo_picture) common.svg = "gepase-lattice.svg";
  World world = flags.map ? read_world(*flags.map, flags.free_unknown) : street();
  world.speed = flags.speed.value_or(world.speed);
  world.turn_time = flags.turn_time.value_or(world.turn_time);
  const Robot robot = make_robot(world, flags);
  const State start = robot.state_at(end_of("--start", flags.start, world.start), "start");
  const State goal = robot.state_at(end_of("--goal", flags.goal, world.goal), "goal");
  example::Solver<SlowEnvironment> solver(common);
  if (!robot.warning().empty()) example::warn(robot.warning());

  const example::EdgeDelay delay = flags.delay.calibrated(1);
  SlowEnvironment env(world.map, robot.lattice(), start, goal, deadline_of(common.timeout));
  env.delay = delay;
  const auto result = [&] {
    const example::Progress progress(1);
    return solver.solve(env, std::array{start});
  }();
  const auto path = result.path ? robot.poses(start, result.path->actions) : std::vector<Pose>{};

  solver.write_trace();
  if (!common.svg.empty()) {
    const std::string caption = world.name + ": " + example::describe(result, {});
    example::write_file(common.svg, draw(world.map, robot.footprint(), robot.pose_of(start),
                                         robot.pose_of(goal), path, caption));
  }
  if (common.json) {
    example::Json line = example::to_json(result, solver.rounds());
    for (const Pose& pose : path) line["path"].push_back(pose_json(robot.in_metres(pose)));
    std::cout << example::json_line(line) << '\n';
  } else {
    std::cout << pose_json(robot.in_metres(robot.pose_of(start))) << " to "
              << pose_json(robot.in_metres(robot.pose_of(goal))) << ": "
              << example::describe(result, solver.rounds()) << '\n';
    if (demo_picture) std::cout << "The picture is in " << common.svg << '\n';
  }
  return result.path ? example::exit_all_solved : example::exit_some_unsolved;
}

}  // namespace
}  // namespace lattice

int main(int argc, char** argv) {
  CLI::App app(
      "Plans a drivable path in (x, y, theta), from motion primitives and a footprint.\n"
      "Without --map, a car parks in a built-in street. Lengths are in metres, angles in radians,\n"
      "and a cost is milliseconds of driving times 1 + the cells' cost. With --ratio, turns are\n"
      "the expensive edges.\n"
      "Exit status: 0 there is a path, 1 there is none, 2 bad input.",
      "lattice");
  lattice::Flags flags;
  lattice::add_flags(app, flags);
  return example::run_program(app, argc, argv, [&] { return lattice::run(flags); });
}
