#include "grid/flags.hpp"

#include <cmath>
#include <limits>
#include <memory>
#include <string>

#include <CLI/CLI.hpp>

#include "common/coordinates.hpp"
#include "grid/generated.hpp"
#include "grid/paper.hpp"
#include "grid/scenarios.hpp"

namespace grid {
namespace {

constexpr std::uint32_t demo_seed = 4;

/// What was typed. An unset member takes its value from the preset.
struct Typed {
  std::string map, scen, paper, start, goal;
  std::optional<int> every, scale, step;
  std::optional<double> footprint, goal_radius;
  example::DelayFlags delay;
  bool drive = false;
  bool predict = false, free_trees = false, free_unknown = false, cut_corners = false;
};

void add_count_flag(CLI::App& app, const std::string& name, std::optional<int>& value, int most,
                    const std::string& description) {
  example::add_integer_flag(app, name, 1, most, description, [&value](int n) { value = n; });
}

void add_grid_flags(CLI::App& app, Typed& typed) {
  auto* map = app.add_option("--map", typed.map, "A MovingAI .map, or a ROS map's .yaml");
  auto* scen = app.add_option("--scen", typed.scen, "A MovingAI scenario file")->needs(map);
  auto* paper = app.add_option("--paper", typed.paper, "The paper's problems, with its settings");
  auto* start = app.add_option("--start", typed.start, "In scaled cells, or metres on a ROS map");
  auto* goal = app.add_option("--goal", typed.goal, "Likewise");
  map->type_name("FILE");
  scen->type_name("FILE");
  paper->type_name("FOLDER")->excludes(map);
  start->type_name("X,Y")->needs(goal)->excludes(scen, paper);
  goal->type_name("X,Y")->needs(start);
  app.add_flag("--drive", typed.drive, "Replan among unseen boxes, with and without an EdgeCache")
      ->excludes(map, paper);
  add_count_flag(app, "--every", typed.every, std::numeric_limits<int>::max(),
                 "Take problems 0, N, 2N and so on");
  add_count_flag(app, "--scale", typed.scale, max_scale, "Split each cell into N by N");
  add_count_flag(app, "--step", typed.step, 1'000'000, "Cells along each axis in one move");
  using example::add_number_flag;
  add_number_flag(app, "--footprint", typed.footprint, 0, 1e9, "The side of the square robot");
  add_number_flag(app, "--goal-radius", typed.goal_radius, 0, 1e9, "The goal disc's radius");
  example::add_delay_flags(app, typed.delay);
  app.add_flag("--predict", typed.predict, "Skip edges that cannot improve their successor");
  app.add_flag("--free-trees", typed.free_trees, "Trees (T) are passable");
  app.add_flag("--free-unknown", typed.free_unknown, "A ROS map's unknown cells are passable");
  app.add_flag("--cut-corners", typed.cut_corners, "A diagonal may touch an obstacle's corner");
}

Given parse_position(const std::string& flag, std::string_view text, const World& world) {
  const std::vector<double> xy = example::parse_coordinates(text, "X,Y", flag);
  const Point point{xy[0], xy[1]};
  if (!world.map().frame && (point.x != std::floor(point.x) || point.y != std::floor(point.y))) {
    throw example::InputError(flag, 0, example::in_quotes(text) + " is not in whole cells");
  }
  return {point, flag};
}

std::vector<Problem> read_scenarios(const Typed& typed, const Map& map,
                                    const WorldSettings& settings, double goal_radius) {
  if (map.frame) {
    throw example::InputError("--scen is for MovingAI maps; on a ROS map give --start and --goal");
  }
  const std::string text = example::read_text(typed.scen, max_list_bytes);
  Scenarios read = parse_scenarios(text, typed.scen, map, settings, goal_radius);
  if (!read.warning.empty()) example::warn(read.warning);
  return std::move(read.problems);
}

std::vector<Problem> read_problems(const CLI::App& app, const Typed& typed,
                                   const WorldSettings& settings, double goal_radius) {
  if (app.count("--paper") > 0) {
    return read_paper_problems(typed.paper, settings, goal_radius, typed.scale.has_value());
  }
  if (app.count("--scen") > 0)
    return read_scenarios(typed, read_map(typed.map), settings, goal_radius);
  const bool has_map = app.count("--map") > 0;
  const auto world =
      std::make_shared<World>(has_map ? read_map(typed.map) : generate_rooms(demo_seed), settings);
  if (app.count("--start") > 0) {
    const Given start = parse_position("--start", typed.start, *world);
    return {make_problem(world, start, parse_position("--goal", typed.goal, *world), goal_radius)};
  }
  if (has_map) throw example::InputError("--map needs --scen, or --start and --goal");
  return {make_problem(world, scaled({first_room(), "the demo"}, *world),
                       scaled({last_room(), "the demo"}, *world), goal_radius)};
}

/// Fills in what was not typed: from the paper's settings unless there is a --map.
void complete(Request& request, const CLI::App& app, const Typed& typed) {
  const bool preset = app.count("--map") == 0;
  const bool demo = preset && app.count("--paper") == 0 && !typed.drive;
  gepase::Options& options = request.flags.options;
  if (preset && !typed.drive && app.count("--weight") == 0) {
    options.weight = std::min(paper_weight, options.epsilon.value_or(paper_weight));
  }
  if (demo && app.count("--threads") == 0) options.threads = 8;
  request.compare =
      demo && !request.flags.json && !request.flags.anytime && app.count("--algorithm") == 0;
  if (request.compare && request.flags.svg.empty()) request.flags.svg = "gepase-demo.svg";
  request.drive = typed.drive;
  if (typed.drive && app.count("--threads") == 0) options.threads = 1;
  if (typed.drive && !request.flags.json && request.flags.svg.empty()) {
    request.flags.svg = "gepase-drive.svg";
  }
  request.every = static_cast<std::size_t>(typed.every.value_or(1));

  Motion& motion = request.motion = preset ? paper_motion : Motion{};
  motion.step = typed.step.value_or(motion.step);
  motion.goal_radius = typed.goal_radius.value_or(motion.goal_radius);
  motion.cut_corners = motion.cut_corners || typed.cut_corners;
  motion.predict = typed.predict;
  example::DelayFlags delay = typed.delay;
  if (demo && !delay.edge_time) {
    delay.edge_time = 100;
    delay.wait = true;
  }
  motion.delay = delay.calibrated(preset ? 30 : 1);

  WorldSettings settings = preset ? paper_world : WorldSettings{};
  settings.scale = typed.scale.value_or(settings.scale);
  settings.footprint = typed.footprint.value_or(settings.footprint);
  settings.free_trees = settings.free_trees || typed.free_trees;
  settings.free_unknown = typed.free_unknown;
  request.problems = read_problems(app, typed, settings, motion.goal_radius);
  if (typed.drive) request.boxes = generate_boxes(demo_seed, request.problems.front());
}

}  // namespace

int run_with_request(int argc, char** argv, const std::function<int(const Request&)>& run) {
  CLI::App app(
      "Plans for a square robot on a grid; diagonal moves are the expensive ones.\n"
      "On a --map the defaults are a point robot, steps of one cell and weight 1. Otherwise they\n"
      "are the paper's. With neither --map nor --paper, it compares the algorithms on a\n"
      "built-in map. Lengths are in scaled cells, or metres on a ROS map.",
      "grid");
  Request request;
  Typed typed;
  add_grid_flags(app, typed);
  example::add_common_flags(app, request.flags);
  return example::run_program(app, argc, argv, [&] {
    complete(request, app, typed);
    return run(request);
  });
}

}  // namespace grid
