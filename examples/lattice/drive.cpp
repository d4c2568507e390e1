#include "lattice/drive.hpp"

namespace lattice {

// A flood from the start and one from the destinations take turns, so the smaller side sets the
// time. Whatever leads to an unreachable destination is unreachable too, and is not tried again.
gepase::Status advance_to_reachable(Destinations& destinations, const Robot& robot,
                                    const State& start, CostToGoal::Deadline deadline) {
  const Goal goal = destinations.current().goal;
  const Environment env(robot.world().map, robot.lattice(), start, goal);
  Flood reached(env, robot.lattice(), Flood::Direction::forwards, goal.cell);
  Flood leading(env, robot.lattice(), Flood::Direction::backwards, start.cell);
  reached.add(start);
  unsigned steps = 0;
  const auto is_late = [&] {
    return ++steps % 256 == 0 && std::chrono::steady_clock::now() > deadline;
  };
  while (destinations.advance()) {
    const std::vector<State>& targets = destinations.current().targets;
    for (const State& target : targets) leading.add(target);
    while (!leading.is_complete() && !reached.is_complete()) {
      if (is_late()) return gepase::Status::timeout;
      if (reached.contains(leading.step())) return gepase::Status::solved;
      reached.step();
    }
    const auto is_reached = [&](const State& target) { return reached.contains(target); };
    if (std::ranges::any_of(targets, is_reached)) return gepase::Status::solved;
    if (is_late()) return gepase::Status::timeout;
  }
  return gepase::Status::no_path;
}

}  // namespace lattice
