/// @file
/// Sequential A* as most people write it, on std::priority_queue and std::unordered_map.
#pragma once

#include <limits>
#include <optional>
#include <queue>
#include <unordered_map>

#include <gepase/traits.hpp>

namespace bench {

/// Searches the planner's own environment, with its hash, and returns the path's cost. A heuristic
/// of infinity, or of the greatest `Cost`, marks a dead end.
template <class Env>
std::optional<gepase::detail::CostOf<Env>> textbook_astar(const Env& env,
                                                          const gepase::detail::StateOf<Env>& start,
                                                          double weight = 1) {
  using State = gepase::detail::StateOf<Env>;
  using Cost = gepase::detail::CostOf<Env>;
  struct Record {
    Cost g;
    State parent;
    bool closed;
  };
  struct Entry {
    double f;
    State state;
    bool operator<(const Entry& other) const { return f > other.f; }
  };
  std::unordered_map<State, Record, gepase::detail::HashOf<Env>> records;
  std::priority_queue<Entry> open;
  records.emplace(start, Record{0, start, false});
  open.push({0, start});
  while (!open.empty()) {
    const State state = open.top().state;
    open.pop();
    Record& record = records.at(state);
    if (record.closed) continue;
    record.closed = true;
    if (env.is_goal(state)) return record.g;
    for (const auto& action : env.actions(state)) {
      const auto next = env.evaluate(state, action);
      if (!next) continue;
      const Record offer{record.g + next->cost, state, false};
      const auto [known, is_new] = records.try_emplace(next->state, offer);
      if (!is_new && (known->second.closed || known->second.g <= offer.g)) continue;
      known->second = offer;
      const Cost h = env.heuristic(next->state);
      if (h >= std::numeric_limits<Cost>::max()) continue;
      open.push({static_cast<double>(offer.g) + weight * static_cast<double>(h), next->state});
    }
  }
  return std::nullopt;
}

}  // namespace bench
