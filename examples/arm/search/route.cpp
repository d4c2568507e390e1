#include "arm/search/route.hpp"

#include <algorithm>
#include <optional>
#include <utility>

namespace arm {
namespace {

/// None if a pose between two legs is in collision, or if nothing has to move.
std::optional<Route> branch_by_branch(const std::vector<Variables>& order, Joints from,
                                      const Joints& goal, const Checkers& checkers, unsigned seed) {
  std::vector<Trees> legs;
  for (const Variables branch : order) {
    Space space(checkers.model(), branch);
    Joints to = space.with_joints_of(from, goal);
    if (to == from) continue;
    if (checkers.of(0).find_contact(to)) return std::nullopt;
    legs.emplace_back(std::move(space), checkers, from, std::vector<Joints>(1, to), seed);
    from = std::move(to);
  }
  if (legs.empty()) return std::nullopt;
  return Route(std::move(legs));
}

/// The few poses that the set-up found may all lie where the arm cannot get to.
Trees::GoalFinder goal_finder(const Problem& problem, const Checkers& checkers) {
  const auto is_one_pose = [&](const Goal& goal) {
    return goal.joints.size() == problem.arm.size();
  };
  if (std::all_of(problem.goals.begin(), problem.goals.end(), is_one_pose)) return nullptr;
  return [&problem, &checkers, next = std::size_t{0}](const Joints& seed) mutable {
    const Goal& goal = problem.goals[next++ % problem.goals.size()];
    std::optional<Joints> pose;
    if (goal.joints.size() < seed.size()) pose = IkSolver(problem.arm).solve(goal, seed);
    if (pose && checkers.of(0).find_contact(*pose)) pose.reset();
    return pose;
  };
}

}  // namespace

std::vector<Joints> Route::path() const {
  std::vector<Joints> poses;
  for (const Trees& leg : legs_) {
    if (!poses.empty()) poses.pop_back();
    poses.insert(poses.end(), leg.path().begin(), leg.path().end());
  }
  return poses;
}

Strategy Route::needed() const {
  Strategy last = Strategy::line;
  for (const Trees& leg : legs_) last = std::max(last, leg.needed());
  return last;
}

std::size_t Route::finished_legs() const {
  std::size_t count = 0;
  while (count < legs_.size() && !legs_[count].path().empty()) ++count;
  return count;
}

std::vector<Route> routes(const Problem& problem, const std::vector<Joints>& goals,
                          const Checkers& checkers, bool by_branch, unsigned seed) {
  std::vector<Route> found;
  if (std::vector<Variables> order = branches(problem.arm); by_branch && order.size() > 1) {
    for (const Joints* goal : {&goals.front(), &goals.back()}) {
      if (auto route = branch_by_branch(order, problem.start, *goal, checkers, seed)) {
        // Where only one branch moves, the order makes no difference.
        if (found.empty() || route->legs() > 1) found.push_back(std::move(*route));
      }
      std::reverse(order.begin(), order.end());
    }
  }
  std::vector<Trees> whole;
  whole.emplace_back(Space(checkers.model(), Arm::all_variables), checkers, problem.start, goals,
                     seed, goal_finder(problem, checkers));
  found.emplace_back(std::move(whole));
  return found;
}

}  // namespace arm
