#include "arm/search/paper.hpp"

#include <algorithm>

namespace arm {
namespace {

WorkspaceDistance distance_to_goal(const Problem& problem, const Setup& setup, const Mount& tip) {
  const Arm& arm = problem.arm;
  Eigen::AlignedBox3d volume(Vector(arm.pose(tip, problem.start).translation()));
  std::vector<Vector> ends;
  for (const Joints& pose : setup.goal_poses()) {
    ends.emplace_back(arm.pose(tip, pose).translation());
    volume.extend(ends.back());
  }
  // Room for a detour, in proportion to the arm and to the motion.
  double size = std::max(0.1, volume.diagonal().norm() / 2);
  for (std::size_t variable = 0; variable < arm.size(); ++variable) {
    size = std::max(size, setup.model().lever(variable));
  }
  const Vector room = Vector::Constant(size / 2);
  const double hand_room = 0.08 * size;
  return {problem.scene.objects, {volume.min() - room, volume.max() + room}, ends, hand_room};
}

}  // namespace

PaperSearch::PaperSearch(const Problem& problem, const Setup& setup)
    : problem_(problem),
      setup_(setup),
      tip_(tip_of(problem)),
      workspace_(distance_to_goal(problem, setup, tip_)) {}

Environment PaperSearch::environment(std::size_t threads) const {
  return {setup_.model(), problem_.goals, workspace_, tip_, threads};
}

Environment::State PaperSearch::start(const Environment& environment) const {
  Environment::State state = environment.state_at(problem_.start);
  const std::vector<Joints>& goals = setup_.goal_poses();
  state.at_goal = std::any_of(goals.begin(), goals.end(), [&](const Joints& pose) {
    return problem_.arm.distance(problem_.start, pose) < 1e-12;
  });
  return state;
}

}  // namespace arm
