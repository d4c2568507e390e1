/// @file
/// A graph whose states fall into bins, as the poses of hybrid A* do.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>

#include "tests/support/graph.hpp"

namespace testing {

struct WithEquality {
  int vertex;
  std::size_t trail;
  bool operator==(const WithEquality&) const = default;
};

/// No `==`. Its bytes tell it apart.
struct PlainPose {
  std::ptrdiff_t vertex;
  std::size_t trail;
};

/// Nothing but `Equal` can compare it.
struct OpaquePose {
  int vertex;
  std::size_t trail;
  std::shared_ptr<int> baggage{};
};

/// A state carries a digest of its route, on which its edges and its heuristic depend. `Equal` sees
/// only the vertex, and the heuristic only guides.
template <class Pose>
struct Binned {
  using State = Pose;
  using Action = std::size_t;
  using Outcome = std::optional<gepase::Successor<State>>;
  struct Hash {
    std::size_t operator()(const State& s) const { return static_cast<std::size_t>(s.vertex); }
  };
  struct Equal {
    bool operator()(const State& a, const State& b) const { return a.vertex == b.vertex; }
  };
  static constexpr bool heuristic_is_consistent = false;

  const Graph& graph;
  std::size_t trails = 64;  ///< With 1, each bin has one state, and so `Equal` is exact.
  std::optional<std::size_t> goal_trail = std::nullopt;  ///< Of the goals' bins, only this counts.

  static int vertex(const State& s) { return static_cast<int>(s.vertex); }

  Outcome after(const State& s, Action a, const Graph::Outcome& outcome) const {
    if (!outcome) return std::nullopt;
    return {{{outcome->state, (s.trail * 5 + a + 1) % trails}, outcome->cost}};
  }

  auto actions(const State& s) const { return graph.actions(vertex(s)); }
  bool is_expensive(const State& s, Action a) const { return graph.is_expensive(vertex(s), a); }
  Outcome evaluate(const State& s, Action a, const gepase::Context& context) const {
    if (s.trail > 0 && (s.trail + a) % 11 == 0) return std::nullopt;
    // Some land in the predicted bin, but not on the predicted state.
    return after(s, a + (s.trail % 7 == 6 ? 1 : 0), graph.evaluate(vertex(s), a, context));
  }
  Outcome predict(const State& s, Action a) const {
    return after(s, a, graph.predict(vertex(s), a));
  }
  double heuristic(const State& s) const {
    return std::min(graph.heuristic(vertex(s)), 99.0) + static_cast<double>(s.trail % 4);
  }
  bool is_goal(const State& s) const {
    return graph.is_goal(vertex(s)) && s.trail == goal_trail.value_or(s.trail);
  }

  /// Whether each state of the path is exactly what `evaluate` gives.
  template <class Path>
  bool replays(const Path& path) const {
    double cost = 0;
    for (std::size_t i = 0; i < path.actions.size(); ++i) {
      const Outcome next = evaluate(path.states.at(i), path.actions[i], gepase::Context{});
      if (!next || next->cost != path.costs.at(i)) return false;
      const State& claimed = path.states.at(i + 1);
      if (next->state.vertex != claimed.vertex || next->state.trail != claimed.trail) return false;
      cost += next->cost;
    }
    return cost == path.cost && path.states.size() == path.actions.size() + 1;
  }
};

/// Plain data whose `==` compares only the bin.
struct BinnedEquality {
  int vertex;
  std::size_t trail;
  bool operator==(const BinnedEquality& other) const { return vertex == other.vertex; }
};

}  // namespace testing
