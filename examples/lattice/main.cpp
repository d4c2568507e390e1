#include <array>
#include <iostream>

#include <CLI/CLI.hpp>

#include "common/coordinates.hpp"
#include "common/progress.hpp"
#include "common/solver.hpp"
#include "lattice/drive.hpp"
#include "lattice/inflation.hpp"
#include "lattice/parking.hpp"
#include "lattice/picture.hpp"
#include "lattice/slow_environment.hpp"

namespace lattice {
namespace {

struct Flags {
  example::CommonFlags common;
  example::DelayFlags delay;
  std::optional<std::string> map, primitives, footprint, start, goal;
  std::optional<double> speed, turn_time, radius, padding, goal_tolerance, inflation_radius;
  std::optional<double> cost_scaling_factor = 3;  // As in Nav2's sample settings.
  std::optional<double> cost_penalty = CostMap{}.cost_penalty;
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
  auto* footprint = add_text("--footprint", flags.footprint, "[[X,Y],...]",
                             "A simple polygon; without it, a point");
  example::add_number_flag(app, "--radius", flags.radius, 0, 1e6,
                           "A round robot, instead of --footprint");
  footprint->excludes("--radius");
  example::add_number_flag(app, "--padding", flags.padding, 0, 1e6,
                           "Grow the robot by this much on every side");
  add_text("--start", flags.start, "X,Y,THETA", "On an SBPL map, the default is the file's");
  add_text("--goal", flags.goal, "X,Y[,THETA]", "Likewise; without THETA, any heading");
  example::add_number_flag(
      app, "--goal-tolerance", flags.goal_tolerance, 0, 1e6,
      "If the goal has no path, or time runs out, end at most this far from it (default: 0)");
  example::add_number_flag(app, "--inflation-radius", flags.inflation_radius, 0, 1e6,
                           "Cells this near to an obstacle cost more, as in Nav2");
  example::add_number_flag(app, "--cost-scaling-factor", flags.cost_scaling_factor, 0, 1e6,
                           "How fast that cost falls with the distance");
  // No more than a map's own costs can add, which is what keeps a path's cost from overflowing.
  example::add_number_flag(app, "--cost-penalty", flags.cost_penalty, 0, 255,
                           "The most inflated metre costs 1 + this many free ones");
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
  const bool any_heading = flag == "--goal" && std::ranges::count(*typed, ',') == 1;
  const auto values = example::parse_coordinates(*typed, any_heading ? "X,Y" : "X,Y,THETA", flag);
  return {{values[0], values[1], any_heading ? 0 : values[2]}, flag, any_heading};
}

PrimitiveSet primitives_of(const Flags& flags) {
  if (!flags.primitives) return car_primitives();
  PrimitiveSet set = read_primitives(*flags.primitives);
  if (flags.reverse) add_reversing(set);
  return set;
}

/// The robot's outline in metres, with its padding.
struct Body {
  Footprint footprint;
  double inscribed_radius;
  std::string flags;  ///< That gave it.
};

Body body_of(const Flags& flags) {
  const double padding = flags.padding.value_or(0);
  Footprint bare = flags.map ? Footprint{} : car_footprint();
  if (flags.footprint) bare = parse_footprint(*flags.footprint);
  if (flags.radius) bare = disc_footprint(*flags.radius);
  std::string names = flags.footprint ? "--footprint" : flags.radius ? "--radius" : "";
  if (flags.padding) names += names.empty() ? "--padding" : " with --padding";
  const std::optional<double> inner = inner_radius(bare);
  return {padded(bare, padding), inner ? *inner + padding : 0,
          names.empty() ? "the built-in car" : names};
}

/// Returns a warning, or nothing.
std::string add_inflation(World& world, const Body& body, const Flags& flags) {
  const double radius = flags.inflation_radius.value_or(0);
  if (radius == 0) return "";
  inflate(world, {body.inscribed_radius, radius, flags.cost_scaling_factor.value_or(0)});
  world.map.cost_penalty = flags.cost_penalty.value_or(0);
  if (inflation_cells(world, radius) * world.resolution > body.inscribed_radius + 1e-9) return "";
  return "--inflation-radius changes no cost of a path: it counts from the robot's centre, and "
         "ends inside the robot";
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
  const PrimitiveSet set = primitives_of(flags);
  const Body body = body_of(flags);
  const Robot robot(world, set, body.footprint, body.flags);
  const std::string inflation_warning = add_inflation(world, body, flags);
  const State start = state_at(robot, end_of("--start", flags.start, world.start), "start");
  Destinations destinations(robot, end_of("--goal", flags.goal, world.goal),
                            flags.goal_tolerance.value_or(0), start.cell);
  const State first_choice = destinations.current().targets.front();
  example::Solver<SlowEnvironment> solver(common);
  for (const std::string& warning : {set.warning, robot.warning(), inflation_warning}) {
    if (!warning.empty()) example::warn(warning);
  }

  const example::EdgeDelay delay = flags.delay.calibrated(1);
  const auto search = [&](SlowEnvironment& env, const gepase::Limits& limits) {
    env.delay = delay;
    return solver.solve_within(limits, env, std::array{start});
  };
  const auto [result, path, short_by] = [&] {
    const example::Progress progress(1);
    return drive_near<SlowEnvironment>(destinations, robot, start, deadline_of(common.timeout),
                                       search);
  }();
  const Pose goal = path.empty() ? robot.pose_of(first_choice) : path.back();

  solver.write_trace();
  if (!common.svg.empty()) {
    const std::string caption = world.name + ": " + example::describe(result, {});
    example::write_file(
        common.svg, draw(world.map, robot.footprint(), robot.pose_of(start), goal, path, caption));
  }
  if (common.json) {
    example::Json line = example::to_json(result, solver.rounds());
    line["goal_tolerance_used"] = short_by.has_value();
    if (short_by) line["goal_distance"] = std::round(*short_by * 1e6) / 1e6;
    for (const Pose& pose : path) line["path"].push_back(pose_json(robot.in_metres(pose)));
    std::cout << example::json_line(line) << '\n';
  } else {
    std::cout << pose_json(robot.in_metres(robot.pose_of(start))) << " to "
              << pose_json(robot.in_metres(goal)) << ": "
              << example::describe(result, solver.rounds()) << '\n';
    if (short_by) {
      std::cout << (result.status == gepase::Status::timeout ? "The goal was not reached in time"
                                                             : "The goal has no path")
                << ", so --goal-tolerance was used: the path ends " << *short_by << " m from it\n";
    }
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
      "and a cost is milliseconds of driving, or more in costly cells. The snap to the goal is\n"
      "the expensive edge; with --ratio, turns are too.",
      "lattice");
  lattice::Flags flags;
  lattice::add_flags(app, flags);
  return example::run_program(app, argc, argv, [&] { return lattice::run(flags); });
}
