/// @file
/// The usual way to use a device that evaluates batches: A* that expands its k best states at once.
#pragma once

#include <cstddef>
#include <optional>
#include <queue>
#include <span>
#include <unordered_map>
#include <vector>

#include <gepase/batch_edge.hpp>

namespace bench {

/// Returns the path's cost. It uses `predict` to skip the edges into closed states. It stops at the
/// first goal among the k best and reopens nothing, which saves calls but gives up the bound.
template <class Env>
std::optional<double> batched_astar(const Env& env, const typename Env::State& start, double weight,
                                    std::size_t k) {
  using State = typename Env::State;
  using Action = typename Env::Action;
  struct Record {
    double g;
    bool closed;
  };
  struct Entry {
    double f;
    State state;
    bool operator<(const Entry& other) const { return f > other.f; }
  };
  std::unordered_map<State, Record, typename Env::Hash> records = {{start, {0, false}}};
  std::priority_queue<Entry> open;
  open.push({0, start});
  while (!open.empty()) {
    std::vector<State> best;
    for (; !open.empty() && best.size() < k; open.pop()) {
      Record& record = records.at(open.top().state);
      if (env.is_goal(open.top().state)) return record.g;
      if (!std::exchange(record.closed, true)) best.push_back(open.top().state);
    }
    std::vector<std::pair<State, Action>> wanted;
    for (const State& state : best) {
      for (const Action& action : env.actions(state)) {
        const auto known = records.find(env.predict(state, action).value().state);
        if (known == records.end() || !known->second.closed) wanted.emplace_back(state, action);
      }
    }
    std::vector<gepase::BatchEdge<State, Action>> edges;
    edges.reserve(wanted.size());
    for (const auto& [state, action] : wanted) edges.push_back({state, action});
    if (!edges.empty()) env.evaluate_batch(edges);
    for (const auto& edge : edges) {
      if (!edge.outcome) continue;
      const auto& [next, cost] = *edge.outcome;
      const double g = records.at(edge.state).g + cost;
      const auto [known, is_new] = records.try_emplace(next, Record{g, false});
      if (!is_new && known->second.g <= g) continue;
      known->second.g = g;
      open.push({g + weight * env.heuristic(next), next});
    }
  }
  return std::nullopt;
}

}  // namespace bench
