#include "lattice/way_in.hpp"

namespace lattice {

WayIn::WayIn(const Query& query, const Robot& robot, const State& start,
             const Destination& destination, CostToGoal::Deadline deadline)
    : query_(query),
      start_(start),
      headings_(static_cast<int>(robot.headings().size())),
      area_(robot.world().map.clipped(
          Box{destination.goal.cell, destination.goal.cell}.grown(query.snap_range()))),
      deadline_(deadline),
      next_{area_.low, 0},
      flood_(query.primitives(), robot.lattice(), Flood::Direction::backwards, start.cell) {
  for (const State& state : destination.targets) flood_.add(state);
}

void WayIn::take_turn() {
  // A turn takes a few milliseconds at most. Every long query steps back, so that gets one state
  // for about eight of the search. Entrances are tried only once the steps have run out, when a
  // dead end is likely, so they go faster.
  constexpr unsigned entrances_per_turn = 4096;
  constexpr unsigned price_of_a_step = 32;
  const std::unique_lock lock(mutex_, std::try_to_lock);
  if (!lock) return;
  for (unsigned spent = 0; spent < entrances_per_turn && verdict_ == Verdict::unknown;) {
    if (flood_.contains(start_)) {
      verdict_ = Verdict::open;
    } else if (!flood_.is_complete()) {
      flood_.step();
      spent += price_of_a_step;
    } else if (next_.cell.y > area_.high.y) {
      verdict_ = Verdict::shut;
    } else {
      if (std::chrono::steady_clock::now() > deadline_) return;
      try_next_entrance();
      ++spent;
    }
  }
}

void WayIn::try_next_entrance() {
  if (!flood_.contains(next_) && (query_.is_goal(next_) || query_.can_snap(next_))) {
    flood_.add(next_);
  }
  if (++next_.heading < headings_) return;
  next_.heading = 0;
  if (++next_.cell.x <= area_.high.x) return;
  next_.cell = {area_.low.x, next_.cell.y + 1};
}

}  // namespace lattice
