#include "lattice/query.hpp"

namespace lattice {

static_assert(2 * max_primitives < Query::Action::snap, "with --reverse too");

Query::Query(const Robot& robot, const State& start, const Destination& destination,
             CostToGoal::Deadline deadline)
    : robot_(robot),
      snap_(robot),
      targets_(robot.steering().kind == Steering::Kind::none ? std::vector<State>{}
                                                             : destination.targets),
      primitives_(
          robot.world().map, robot.lattice(), start, destination.goal, deadline,
          targets_.empty() ? std::vector<Shortcut>{} : snap_.shortcuts(targets_.front().cell)) {
  for (const auto& motions : robot.lattice().by_heading) {
    std::vector<Action> actions;
    actions.reserve(motions.size() + targets_.size());
    for (const Environment::Action motion : motions) actions.push_back({motion, 0, {}});
    without_snaps_.push_back(actions);
    for (const State& target : targets_) {
      actions.push_back({Action::snap, static_cast<std::uint16_t>(target.heading), target.cell});
    }
    with_snaps_.push_back(std::move(actions));
  }
}

std::vector<Pose> Query::poses(const State& start, const std::vector<Action>& path) const {
  std::vector<Pose> all = {robot_.pose_of(start)};
  State state = start;
  for (const Action& action : path) {
    if (action.is_snap()) {
      append_route(all, snap_.route(state, action.target()));
      state = action.target();
    } else {
      append_route(all, robot_.route(action.motion));
      const State& end = primitives_.motion_of(action.motion).end;
      state = {state.cell + end.cell, end.heading};
    }
  }
  return all;
}

}  // namespace lattice
