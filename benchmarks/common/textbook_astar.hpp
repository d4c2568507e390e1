/// @file
/// Sequential A* as most people write it, on std::priority_queue and std::unordered_map.
#pragma once

#include <cstddef>
#include <queue>
#include <stdexcept>
#include <unordered_map>

#include <gepase/traits.hpp>

namespace bench {

struct TextbookResult {
  double cost = 0;
  std::size_t expansions = 0;
};

/// Searches the planner's own environment, with its hash. Throws if there is no path.
template <class Env>
TextbookResult textbook_astar(const Env& env, const gepase::detail::StateOf<Env>& start) {
  using State = gepase::detail::StateOf<Env>;
  using Cost = gepase::detail::CostOf<Env>;
  struct Record {
    Cost g;
    State parent;
    bool closed;
  };
  struct Entry {
    Cost f;
    State state;
    bool operator<(const Entry& other) const { return f > other.f; }
  };
  std::unordered_map<State, Record, gepase::detail::HashOf<Env>> records;
  std::priority_queue<Entry> open;
  records.emplace(start, Record{0, start, false});
  open.push({static_cast<Cost>(env.heuristic(start)), start});
  for (std::size_t expansions = 0; !open.empty();) {
    const State state = open.top().state;
    open.pop();
    Record& record = records.at(state);
    if (record.closed) continue;
    record.closed = true;
    if (env.is_goal(state)) return {static_cast<double>(record.g), expansions};
    ++expansions;
    for (const auto& action : env.actions(state)) {
      const auto next = env.evaluate(state, action);
      if (!next) continue;
      const Record offer{record.g + next->cost, state, false};
      const auto [known, is_new] = records.try_emplace(next->state, offer);
      if (!is_new && (known->second.closed || known->second.g <= offer.g)) continue;
      known->second = offer;
      open.push({offer.g + static_cast<Cost>(env.heuristic(next->state)), next->state});
    }
  }
  throw std::runtime_error("the textbook A* found no path");
}

}  // namespace bench
