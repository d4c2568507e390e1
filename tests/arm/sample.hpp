/// @file
/// The sample robot of examples/arm/sample, for tests to vary.
#pragma once

#include <string>
#include <vector>

#include "arm/input/request.hpp"
#include "arm/motion_planner.hpp"
#include "tests/arm/recheck.hpp"
#include "tests/support/catch.hpp"

namespace testing {

inline const std::filesystem::path sample_folder = GEPASE_SOURCE_DIR "/examples/arm/sample";

inline arm::Sources sample() {
  const auto load = [](const char* name) {
    return arm::Source{name, example::read_text(sample_folder / name)};
  };
  return {load("robot.urdf"), load("robot.srdf"), load("scene.yaml"), load("request.yaml")};
}

/// Replaces the first `from`, which must be there.
inline void edit(arm::Source& source, const std::string& from, const std::string& to) {
  const std::size_t at = source.text.find(from);
  if (at == std::string::npos) throw std::logic_error(source.file.string() + " has no " + from);
  source.text.replace(at, from.size(), to);
}

/// The sample with other items for its `goal_constraints`.
inline arm::Sources sample_with_goal(const std::string& goal) {
  arm::Sources sources = sample();
  std::string& text = sources.request.text;
  text.replace(text.find("goal_constraints:"), std::string::npos,
               "goal_constraints: [" + goal + "]\n");
  return sources;
}

/// The sample with one more item, in flow style, for the scene's `collision_objects`.
inline arm::Sources sample_with_object(const std::string& object) {
  arm::Sources sources = sample();
  sources.scene->text += "    - " + object + "\n";
  return sources;
}

inline arm::Problem problem_of(const arm::Sources& sources) {
  return arm::read_request(sources).problem;
}

inline std::vector<std::string> warnings_of(const arm::Sources& sources) {
  arm::Warnings warnings;
  arm::read_request(sources, warnings);
  return warnings.lines();
}

/// The message that the program would print, or "".
inline std::string refusal_of(const arm::Sources& sources) {
  try {
    const arm::Request request = arm::read_request(sources);
    try {
      const arm::Setup setup(request.problem);
    } catch (const arm::InvalidProblem& fault) {
      throw request.locate(fault);
    }
  } catch (const example::InputError& error) {
    return error.what();
  }
  return "";
}

inline arm::Pose link_pose(const arm::Arm& robot, const std::string& link,
                           const arm::Joints& joints) {
  return robot.pose(robot.mount(robot.robot().find_link(link).value()), joints);
}

/// One thread, and for the paper's search the paper's order, give the same path on every run.
inline arm::Plan plan_repeatably(const arm::Problem& problem,
                                 const arm::PlanSettings& settings = {}) {
  gepase::Options options = arm::default_options(settings.method);
  options.threads = 1;
  options.schedule = gepase::Schedule::best_first;
  return arm::MotionPlanner(options).plan(problem, settings);
}

/// From the exact start, within the limits, never the long way round, and free when re-checked.
inline void check_path(const arm::Problem& problem, const std::vector<arm::Joints>& path) {
  REQUIRE_FALSE(path.empty());
  CHECK(path.front() == problem.start);
  bool within_limits = true;
  double widest_turn = 0;
  for (std::size_t index = 1; index < path.size(); ++index) {
    for (std::size_t variable = 0; variable < problem.arm.size(); ++variable) {
      const double value = path[index][variable];
      const arm::Range& limits = problem.arm.joint(variable).limits;
      within_limits = within_limits && value >= limits.lower && value <= limits.upper;
      if (!problem.arm.wraps(variable)) continue;
      widest_turn = std::max(widest_turn, std::abs(value - path[index - 1][variable]));
    }
  }
  CHECK(within_limits);
  CHECK(widest_turn <= 3.1416);
  CHECK(recheck::deepest_overlap(problem, path) < 0.001);
}

}  // namespace testing
