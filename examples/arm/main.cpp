/// @file
/// Plans a motion for the PR2 of the paper, or for a robot and a scene in MoveIt's files.

#include <iostream>
#include <limits>

#include <CLI/CLI.hpp>

#include "arm/assembly.hpp"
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
  int problem = 5;
  int seed = 1;
  bool shortcut = false;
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
  urdf->needs(
      add_file("--request", flags.request, "A MoveIt MotionPlanRequest in YAML")->needs(urdf));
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
  app.add_flag("--shortcut", flags.shortcut,
               "Leave out the poses that a straight line can pass by");
  flags.common.options = arm::default_options();
  example::add_common_flags(app, flags.common);
  app.final_callback([&app, &flags] {
    const auto is_given = [&app](const char* name) { return app.count(name) > 0; };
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

arm::Request load(const Flags& flags) {
  if (!flags.urdf) {
    const auto index = static_cast<std::size_t>(flags.problem);
    const auto task =
        arm::assembly_task(static_cast<unsigned>(flags.seed), index / arm::blocks_per_task);
    return {task[index % arm::blocks_per_task], std::nullopt, "the PR2's task", 0, 0};
  }
  const auto load_if = [](const std::optional<std::string>& file) {
    return file ? std::optional(arm::Source::load(*file)) : std::nullopt;
  };
  const arm::Sources sources{
      arm::Source::load(*flags.urdf),           load_if(flags.srdf),         load_if(flags.scene),
      arm::Source::load(flags.request.value()), load_if(flags.joint_limits), flags.package_paths};
  arm::Warnings warnings;
  const auto show_warnings = [&warnings] {
    for (const std::string& line : warnings.lines()) example::warn(line);
  };
  try {
    arm::Request request = arm::read_request(sources, warnings);
    show_warnings();
    return request;
  } catch (const example::InputError&) {
    show_warnings();
    throw;
  }
}

void print(const arm::Arm& robot, const arm::Plan& plan, const std::vector<example::Round>& rounds,
           bool json) {
  std::vector<std::string> names;
  for (std::size_t variable = 0; variable < robot.size(); ++variable) {
    names.push_back(robot.joint(variable).name);
  }
  const double length = arm::path_length(robot, plan.path);
  if (json) {
    example::Json line = example::to_json(plan.result, rounds);
    line["path"] = plan.path;
    line["joints"] = names;
    line["length"] = plan.path.empty() ? example::Json() : example::Json(length);
    std::cout << example::json_line(line) << '\n';
    return;
  }
  std::cout << example::describe(plan.result, rounds) << '\n';
  if (plan.path.empty()) return;
  std::cout << plan.path.size() << (plan.path.size() == 1 ? " pose" : " poses") << ", length "
            << length << " in joint space, with no bound on the cost. The columns are:\n";
  for (const std::string& name : names) std::cout << "  " << name;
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
  std::vector<example::Round> rounds;
  if (common.anytime) {
    settings.on_improvement = [&rounds](double cost, double seconds) {
      rounds.push_back({cost, std::numeric_limits<double>::infinity(), seconds});
    };
  }
  arm::Plan plan;
  try {
    const example::Progress progress(1);
    plan = planner.plan(problem, settings);
  } catch (const arm::InvalidProblem& fault) {
    throw request.locate(fault);
  }
  if (flags.shortcut && plan.result.path) {
    plan.path = arm::shortcut({problem.arm, problem.scene}, plan.path);
    plan.result.path->cost = static_cast<double>(plan.path.size() - 1);
  }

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
  return example::run_program(app, argc, argv, [&flags] { return run(flags); });
}
