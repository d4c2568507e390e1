#include "arm/problem.hpp"

#include <algorithm>
#include <optional>
#include <sstream>

namespace arm {
namespace {

/// Why a joint cannot be anywhere from `position - below` to `position + above`, if it cannot.
std::optional<std::string> limit_fault(const Arm& arm, const JointConstraint& wanted) {
  const Joint& joint = arm.joint(wanted.variable);
  if (wanted.position + wanted.above >= joint.limits.lower - limit_slack &&
      wanted.position - wanted.below <= joint.limits.upper + limit_slack) {
    return std::nullopt;
  }
  std::ostringstream text;
  text << "out of limits: joint '" << joint.name << "' is at " << wanted.position
       << ", and its limits are " << joint.limits.lower << " to " << joint.limits.upper;
  return text.str();
}

std::optional<std::string> limit_fault(const Arm& arm, const Goal& goal) {
  for (const JointConstraint& wanted : goal.joints) {
    if (auto fault = limit_fault(arm, wanted)) return fault;
  }
  return std::nullopt;
}

std::vector<std::string> contact_lines(InvalidProblem::End end,
                                       const std::vector<NamePair>& contacts) {
  constexpr std::size_t width = 360;
  const std::string subject = end == InvalidProblem::End::start ? "the start" : "the goal";
  std::vector<std::string> lines;
  for (const auto& [a, b] : contacts) {
    std::string pair = "'";
    pair.append(a).append("' overlaps '").append(b).append("'");
    if (lines.empty() || lines.back().size() + pair.size() > width) {
      lines.push_back(subject + (lines.empty() ? " is in collision: " : " also has: "));
    } else {
      lines.back() += "; ";
    }
    lines.back() += pair;
  }
  if (lines.size() > 1) {
    lines[0] += "; and the pairs above, " + std::to_string(contacts.size()) + " in all";
  }
  return lines;
}

}  // namespace

InvalidProblem::InvalidProblem(End end, const std::vector<NamePair>& contacts)
    : InvalidProblem(end, contact_lines(end, contacts)) {}

InvalidProblem::InvalidProblem(End end, std::vector<std::string> lines)
    : std::runtime_error(lines.at(0)), end_(end), more_(std::move(lines)) {
  more_.erase(more_.begin());
}

Mount tip_of(const Problem& problem) {
  for (const Goal& goal : problem.goals) {
    if (!goal.positions.empty()) return goal.positions.front().point;
  }
  const Arm& arm = problem.arm;
  Mount tip{arm.frames().size() - 1, Pose::Identity()};
  Eigen::AlignedBox3d carried;
  for (std::size_t link = 0; link < arm.robot().links.size(); ++link) {
    if (arm.mount(link).frame != tip.frame) continue;
    for (const Sphere& sphere : arm.robot().links[link].spheres) {
      carried.extend(arm.mount(link).offset * sphere.centre);
    }
    for (const Shape& shape : arm.robot().links[link].shapes) {
      carried.extend(arm.mount(link).offset * shape.pose.translation());
    }
  }
  if (!carried.isEmpty()) tip.offset.translation() = carried.center();
  return tip;
}

Setup::Setup(const Problem& problem) : problem_(problem), model_(problem.arm, problem.scene) {
  CollisionChecker checker(model_);
  if (const auto fault = limit_fault(problem.arm, Goal::at_joints(problem.start))) {
    throw InvalidProblem(InvalidProblem::End::start, "the start is " + *fault);
  }
  if (checker.find_contact(problem.start)) {
    throw InvalidProblem(InvalidProblem::End::start, checker.contacts(problem.start));
  }
  find_goal_poses(checker);
}

void Setup::find_goal_poses(CollisionChecker& checker) {
  // A few solutions are plenty, but a problem is refused only after a long look for the first.
  constexpr std::size_t plenty = 8;
  constexpr std::size_t short_look = 40;
  constexpr std::size_t long_look = 2000;

  const Arm& arm = problem_.arm;
  const std::vector<Goal>& goals = problem_.goals;
  IkSolver ik(arm);
  std::mt19937 random(1);
  std::optional<std::string> fault;
  std::vector<NamePair> contacts;
  for (std::size_t trial = 0; !goals.empty(); ++trial) {
    const bool first_round = trial < goals.size();
    const std::size_t look = goal_poses_.empty() ? long_look : short_look;
    if (!first_round && (trial >= look || goal_poses_.size() >= plenty)) break;
    const Goal& goal = goals[trial % goals.size()];
    const bool is_one_pose = !goal.needs_ik() && goal.joints.size() == arm.size();
    // The joints' tolerances are used only if their exact values will not do, and then more and
    // more.
    const bool aside = !first_round && goal_poses_.empty() && (is_one_pose || trial >= short_look);
    if (!first_round && is_one_pose && !aside) continue;
    const double share = std::min(1.0, 4 * static_cast<double>(trial) / long_look);
    const Joints seed = first_round ? problem_.start : arm.sample(random);
    const auto pose =
        ik.solve(aside && random() % 4 != 0 ? goal.aimed_aside(arm, share, random) : goal, seed);
    if (!pose) {
      if (!fault) fault = limit_fault(arm, goal);
    } else if (checker.find_contact(*pose)) {
      if (!fault && contacts.empty()) contacts = checker.contacts(*pose);
    } else {
      goal_poses_.push_back(*pose);
    }
  }
  if (!goal_poses_.empty()) return;
  if (!contacts.empty()) throw InvalidProblem(InvalidProblem::End::goal, contacts);
  throw InvalidProblem(InvalidProblem::End::goal,
                       "the goal is " + fault.value_or("out of reach: inverse kinematics found no "
                                                       "solution within the joint limits"));
}

}  // namespace arm
