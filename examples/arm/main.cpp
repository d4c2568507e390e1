/// @file
/// Plans a motion for the PR2 of the paper, or for a robot and a scene in MoveIt's files.

#include <algorithm>
#include <iomanip>
#include <iostream>
#include <limits>

#include <CLI/CLI.hpp>

#include "arm/assembly.hpp"
#include "arm/describe.hpp"
#include "arm/input/request.hpp"
#include "arm/motion_planner.hpp"
#include "arm/picture.hpp"
#include "common/progress.hpp"
#include "common/solver.hpp"

namespace {

/// MoveIt's default, in seconds.
constexpr double default_timeout = 5;

struct Flags {
  example::CommonFlags common;
  std::optional<std::string> urdf;
  std::optional<std::string> srdf;
  std::optional<std::string> scene;
  std::optional<std::string> request;
  std::optional<std::string> joint_limits;
  std::vector<std::filesystem::path> package_paths;
  arm::TypedRequest typed;
  bool describe = false;
  int problem = 5;
  int seed = 1;
  bool shortcut = false;
  bool raw = false;
};

void add_flags(CLI::App& app, Flags& flags) {
  const auto add_file = [&app](const char* name, std::optional<std::string>& file,
                               const char* what) {
    const auto assign = [&file](const std::string& text) { file = text; };
    return app.add_option_function<std::string>(name, assign, what)->type_name("FILE");
  };
  CLI::Option* urdf = add_file("--urdf", flags.urdf, "Your robot; for a xacro file, <(xacro FILE)");
  add_file("--srdf", flags.srdf, "Its groups, and the links that may touch")->needs(urdf);
  add_file("--scene", flags.scene, "A MoveIt PlanningScene in YAML, or RViz's .scene export")
      ->needs(urdf);
  add_file("--joint-limits", flags.joint_limits, "MoveIt's joint_limits.yaml")->needs(urdf);
  CLI::Option* request =
      add_file("--request", flags.request, "A MoveIt MotionPlanRequest in YAML")->needs(urdf);
  const auto set_start = [&flags](const std::string& text) { flags.typed.start = text; };
  CLI::Option* start = app.add_option_function<std::string>(
      "--start", set_start,
      "Instead of --request: an SRDF group_state, or joint values with commas between them");
  CLI::Option* goal =
      app.add_option("--goal", flags.typed.goal, "The same, for the goal")->needs(start);
  for (CLI::Option* pose : {start, goal}) pose->type_name("POSE")->needs(urdf)->excludes(request);
  app.add_option("--group", flags.typed.group, "The SRDF's group for these, if it has several")
      ->type_name("NAME")
      ->needs(urdf)
      ->excludes(request);
  CLI::Option* describe =
      app.add_flag("--describe", flags.describe,
                   "List the groups, joints, named poses and overlapping links, and do not plan")
          ->needs(urdf);
  const auto add_folders = [&flags](const std::vector<std::string>& folders) {
    flags.package_paths.assign(folders.begin(), folders.end());
  };
  app.add_option_function<std::vector<std::string>>(
         "--package-path", add_folders,
         "A package, or a folder of them, for package:// meshes; repeatable")
      ->type_name("DIR")
      ->check(CLI::ExistingDirectory.description(""))
      ->needs(urdf);
  const auto add_integer = [&](const char* name, int& value, int most, const char* what) {
    example::add_integer_flag(app, name, 0, most, what, [&value](int n) { value = n; })
        ->default_str(std::to_string(value))
        ->excludes(urdf);
  };
  add_integer("--problem", flags.problem, arm::assembly_tasks * arm::blocks_per_task - 1,
              "Which of the PR2's 240 place motions, from 0");
  add_integer("--seed", flags.seed, std::numeric_limits<int>::max(), "For the PR2's tasks");
  CLI::Option* shortcut =
      app.add_flag("--shortcut", flags.shortcut, "Shorten the path, as is the default with --urdf");
  CLI::Option* raw =
      app.add_flag("--raw", flags.raw, "Do not shorten the path")->excludes(shortcut);
  flags.common.options = arm::default_options();
  example::add_common_flags(app, flags.common);
  CLI::Option* anytime = app.get_option("--anytime");
  anytime->description("Go on shortening until the timeout; for the PR2, until w = 1")
      ->excludes(raw);
  describe->excludes("--json", "--svg", "--trace");
  app.final_callback([&app, &flags] {
    const auto is_given = [&app](const char* name) { return app.count(name) > 0; };
    if (flags.urdf && !flags.request && !flags.describe && !is_given("--goal")) {
      throw example::InputError("--urdf requires --request, or --start and --goal, or --describe");
    }
    const gepase::Options paper = arm::default_options(arm::Method::paper);
    gepase::Options& options = flags.common.options;
    if (!is_given("--algorithm") && (!flags.urdf || is_given("--schedule"))) {
      options.algorithm = paper.algorithm;
    }
    if (!flags.urdf && !is_given("--expensive-ratio")) {
      options.expensive_ratio = paper.expensive_ratio;
    }
  });
  app.footer(
      "Without --timeout, the request's allowed_planning_time holds, or else 5 s.\n"
      "For the PR2, and with --schedule, the default algorithm is gepase.");
}

std::optional<arm::Source> load_if(const std::optional<std::string>& file) {
  return file ? std::optional(arm::Source::load(*file)) : std::nullopt;
}

/// Calls `read` with the user's robot and scene, and shows the warnings even if it throws.
template <class Read>
auto read_files(const Flags& flags, const Read& read) {
  const arm::Sources sources{arm::Source::load(flags.urdf.value()),
                             load_if(flags.srdf),
                             load_if(flags.scene),
                             load_if(flags.request).value_or(arm::Source()),
                             load_if(flags.joint_limits),
                             flags.package_paths};
  arm::Warnings warnings;
  const auto show_warnings = [&warnings] {
    for (const std::string& line : warnings.lines()) example::warn(arm::brief(line));
  };
  try {
    auto result = read(arm::read_description(sources, warnings), sources, warnings);
    show_warnings();
    return result;
  } catch (const example::InputError&) {
    show_warnings();
    throw;
  }
}

arm::Request load(const Flags& flags) {
  if (!flags.urdf) {
    const auto index = static_cast<std::size_t>(flags.problem);
    const auto task =
        arm::assembly_task(static_cast<unsigned>(flags.seed), index / arm::blocks_per_task);
    const arm::Origin origin{"the PR2's task"};
    return {task[index % arm::blocks_per_task], std::nullopt, origin, origin};
  }
  return read_files(flags, [&flags](const arm::Description& robot, const arm::Sources& sources,
                                    arm::Warnings& warnings) {
    return flags.request ? arm::read_request(robot, sources.scene, sources.request, warnings)
                         : arm::read_request(robot, sources.scene, flags.typed, warnings);
  });
}

int describe(const Flags& flags) {
  std::cout << read_files(flags, [&flags](const arm::Description& robot,
                                          const arm::Sources& sources, arm::Warnings& warnings) {
    if (!flags.request) {
      return arm::describe_robot(robot,
                                 arm::read_start(robot, sources.scene, flags.typed, warnings));
    }
    const arm::Arm asked =
        arm::read_request(robot, sources.scene, sources.request, warnings).problem.arm;
    return arm::describe_robot(robot, {asked.robot(), asked.state()});
  });
  return example::exit_all_solved;
}

/// Names the few pairs that blocked most motions.
void explain_failure(const arm::Robot& robot, const arm::Blocks& blocks, bool has_urdf) {
  std::vector<std::pair<arm::NamePair, std::size_t>> pairs(blocks.begin(), blocks.end());
  std::stable_sort(pairs.begin(), pairs.end(),
                   [](const auto& a, const auto& b) { return a.second > b.second; });
  std::size_t total = 0;
  for (const auto& pair : pairs) total += pair.second;
  std::string text;
  bool is_own = false;
  // Three at most, and no more once they account for nine in ten.
  for (std::size_t index = 0, named = 0; index < 3 && 10 * named < 9 * total; ++index) {
    const auto& [names, count] = pairs[index];
    named += count;
    text += (index == 0 ? "" : ", ") + example::in_quotes(names.first) + " with " +
            example::in_quotes(names.second) + " (" + std::to_string(100 * count / total) + "%)";
    is_own = is_own || (robot.find_link(names.first) && robot.find_link(names.second));
  }
  if (text.empty()) return;
  if (is_own && has_urdf) {
    text +=
        ". If two of the robot's own links may touch, list them in --srdf as <disable_collisions>";
  }
  example::warn(
      arm::brief("no path was found; the collisions that blocked most edges were " + text));
}

void print(const arm::Arm& robot, const arm::Plan& plan,
           const std::vector<arm::Improvement>& rounds, bool json) {
  std::vector<std::string> names;
  names.reserve(robot.size());
  for (std::size_t variable = 0; variable < robot.size(); ++variable) {
    names.push_back(robot.joint(variable).name);
  }
  const double length = arm::path_length(robot, plan.path);
  if (json) {
    example::Json line = example::to_json(plan.result, {});
    line.erase("lower_bound");  // The arm's search proves none.
    for (const arm::Improvement& round : rounds) {
      line["rounds"].push_back({{"cost", round.cost},
                                {"bound", nullptr},
                                {"seconds", round.seconds},
                                {"length", round.length}});
    }
    line["path"] = plan.path;
    line["joints"] = names;
    line["length"] = plan.path.empty() ? example::Json() : example::Json(length);
    std::cout << example::json_line(line) << '\n';
    return;
  }
  std::cout << example::describe(plan.result, {}) << '\n';
  for (const arm::Improvement& round : rounds) {
    std::cout << "  after " << std::fixed << std::setprecision(2) << 1e3 * round.seconds
              << std::defaultfloat << std::setprecision(6) << " ms: cost " << round.cost
              << ", length " << round.length << '\n';
  }
  if (plan.path.empty()) return;
  std::cout << plan.path.size() << (plan.path.size() == 1 ? " pose" : " poses") << ", length "
            << length << " in joint space, with no bound on the cost. The columns are:\n";
  for (const std::string& name : names) std::cout << "  " << example::printable(name);
  std::cout << '\n' << std::fixed << std::setprecision(4);
  for (const arm::Joints& pose : plan.path) {
    for (const double value : pose) std::cout << ' ' << std::setw(8) << value;
    std::cout << '\n';
  }
}

int run(const Flags& flags) {
  const example::CommonFlags& common = flags.common;
  arm::MotionPlanner planner(common.options);
  example::check_outputs(common);
  const arm::Request request = load(flags);
  const arm::Problem& problem = request.problem;

  arm::PlanSettings settings;
  if (!flags.urdf) settings.method = arm::Method::paper;
  settings.timeout = common.timeout.value_or(request.allowed_time.value_or(default_timeout));
  gepase::ChromeTrace trace;
  if (!common.trace.empty()) settings.trace = &trace;
  settings.shorten = flags.urdf ? !flags.raw : flags.shortcut;
  std::vector<arm::Improvement> rounds;
  if (common.anytime) {
    settings.on_improvement = [&rounds](const arm::Improvement& round) { rounds.push_back(round); };
  }
  arm::Plan plan;
  try {
    const example::Progress progress(1);
    plan = planner.plan(problem, settings);
  } catch (const arm::InvalidProblem& fault) {
    for (const std::string& line : fault.more()) example::warn(arm::brief(line));
    throw request.locate(fault);
  }
  explain_failure(problem.arm.robot(), plan.blocks, flags.urdf.has_value());

  example::write_trace(common, trace);
  if (!common.svg.empty()) {
    example::write_file(common.svg,
                        arm::draw(problem, plan.path, example::describe(plan.result, {})));
  }
  print(problem.arm, plan, rounds, common.json);
  return plan.path.empty() ? example::exit_some_unsolved : example::exit_all_solved;
}

}  // namespace

int main(int argc, char** argv) {
  CLI::App app("Plans a place motion for a PR2, or with --urdf a motion for your own arm.", "arm");
  Flags flags;
  add_flags(app, flags);
  return example::run_program(app, argc, argv, [&flags] {
    try {
      return flags.describe ? describe(flags) : run(flags);
    } catch (const example::InputError& error) {
      throw example::InputError(arm::brief(error.what()));
    }
  });
}
