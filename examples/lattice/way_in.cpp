#include "lattice/way_in.hpp"

#include <utility>

namespace lattice {

WayIn::WayIn(const Environment& env, const Lattice& lattice, const State& start,
             Entrances entrances, CostToGoal::Deadline deadline)
    : env_(env),
      start_(start),
      entrances_(std::move(entrances)),
      deadline_(deadline),
      arrivals_(lattice.by_heading.size()),
      next_{entrances_.area.low, 0} {
  for (int heading = 0; std::cmp_less(heading, arrivals_.size()); ++heading) {
    for (const Environment::Action action : env.actions({{}, heading})) {
      const auto end = static_cast<std::size_t>(env.motion_of(action).end.heading);
      arrivals_[end].push_back({heading, action});
    }
  }
  for (const State& state : entrances_.known) add(state);
}

void WayIn::take_turn() {
  // Every long query steps back, so that gets one state for each eight of the search. Entrances
  // are tried only once the steps have run out, when a dead end is likely, so they go faster.
  constexpr unsigned entrances_per_call = 4;
  constexpr unsigned price_of_a_step = 8 * entrances_per_call;
  const std::unique_lock lock(mutex_, std::try_to_lock);
  if (!lock) return;
  for (unsigned spent = 0;
       spent < calls_per_turn * entrances_per_call && verdict_ == Verdict::unknown;) {
    if (!pending_.empty()) {
      step_back();
      spent += price_of_a_step;
    } else if (next_.cell.y > entrances_.area.high.y) {
      verdict_ = Verdict::shut;
    } else {
      if (std::chrono::steady_clock::now() > deadline_) return;
      try_next_entrance();
      ++spent;
    }
  }
}

void WayIn::add(const State& state) {
  if (state == start_) verdict_ = Verdict::open;
  if (found_.insert(state).second) pending_.push({(state.cell - start_.cell).length(), state});
}

void WayIn::step_back() {
  const State to = pending_.top().state;
  pending_.pop();
  for (const auto& [heading, action] : arrivals_[static_cast<std::size_t>(to.heading)]) {
    const State from{to.cell - env_.motion_of(action).end.cell, heading};
    if (!found_.contains(from) && env_.evaluate(from, action)) add(from);
  }
}

void WayIn::try_next_entrance() {
  if (!found_.contains(next_) && entrances_.includes(next_)) add(next_);
  if (std::cmp_less(++next_.heading, arrivals_.size())) return;
  next_.heading = 0;
  if (++next_.cell.x <= entrances_.area.high.x) return;
  next_.cell = {entrances_.area.low.x, next_.cell.y + 1};
}

}  // namespace lattice
