/// @file
/// An environment over an explicit graph, which records what the planner does with it.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>
#include <limits>
#include <mutex>
#include <optional>
#include <vector>

#include <gepase/gepase.hpp>

namespace testing {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

/// A number that looks random, and is always the same for these three.
inline std::uint32_t scramble(std::uint32_t seed, int state, std::size_t action = 0) {
  std::uint32_t bits = seed;
  for (const auto part : {static_cast<std::uint32_t>(state), static_cast<std::uint32_t>(action)}) {
    bits = (bits + part + 1) * 2654435761U;
    bits ^= bits >> 15U;
  }
  return bits;
}

struct Arc {
  int to;
  double cost;  ///< Infinity: infeasible, which `evaluate` says in both ways, by the target.
  bool expensive = true;
};

/// A state is a vertex, and an action is an index into its arcs.
struct Graph {
  using State = int;
  using Action = std::size_t;
  using Outcome = std::optional<gepase::Successor<int>>;

  std::vector<std::vector<Arc>> arcs{};
  std::vector<int> goals{};
  std::vector<double> h{};                      ///< Empty for zero.
  std::vector<std::vector<double>> pairwise{};  ///< Empty for zero.
  bool predicts = false;
  bool predicts_failures = true;  ///< Otherwise an infeasible arc is predicted to cost 1.
  bool predicts_exactly = false;  ///< Otherwise exactly, loosely or not at all, by the action.

  /// Runs inside `evaluate`. If it returns false, `evaluate` gives up early.
  std::function<bool(int, std::size_t, const gepase::Context&)> during{};

  /// Runs at the start of every member, with that member's name.
  std::function<void(std::string_view)> on_call{};

  /// If set, the graph goes on without end: these are the arcs of a state past `arcs`. Its h is 0.
  std::function<std::vector<Arc>(int)> beyond{};

  template <class T>
  static const T& at(const std::vector<T>& list, int index) {
    return list.at(static_cast<std::size_t>(index));
  }

  bool is_beyond(int state) const { return beyond && state >= static_cast<int>(arcs.size()); }

  Arc arc_of(int state, std::size_t action) const {
    return is_beyond(state) ? beyond(state)[action] : at(arcs, state)[action];
  }

  std::vector<std::size_t> actions(int state) const {
    called("actions");
    std::vector<std::size_t> indices(is_beyond(state) ? beyond(state).size()
                                                      : at(arcs, state).size());
    for (std::size_t i = 0; i < indices.size(); ++i) indices[i] = i;
    return indices;
  }

  bool is_expensive(int state, std::size_t action) const {
    called("is_expensive");
    return arc_of(state, action).expensive;
  }

  Outcome evaluate(int state, std::size_t action, const gepase::Context& context) const {
    called("evaluate");
    if (during && !during(state, action, context)) return std::nullopt;
    const Arc arc = arc_of(state, action);
    if (arc.cost == infinity && arc.to % 2 == 1) return std::nullopt;
    return gepase::Successor<int>{arc.to, arc.cost};
  }

  Outcome predict(int state, std::size_t action) const {
    called("predict");
    const Arc arc = arc_of(state, action);
    const std::size_t kind = predicts_exactly ? 0 : action % 3;
    if (!predicts || kind == 2) return std::nullopt;
    if (arc.cost == infinity && !predicts_failures) return gepase::Successor<int>{arc.to, 1};
    return gepase::Successor<int>{arc.to, kind == 0 ? arc.cost : std::min(arc.cost / 2, 5.0)};
  }

  double heuristic(int state) const {
    called("heuristic");
    return h.empty() || is_beyond(state) ? 0 : at(h, state);
  }

  double pairwise_heuristic(int from, int to) const {
    called("pairwise_heuristic");
    return pairwise.empty() ? 0 : at(at(pairwise, from), to);
  }

  bool is_goal(int state) const {
    called("is_goal");
    return std::find(goals.begin(), goals.end(), state) != goals.end();
  }

  void called(std::string_view member) const {
    if (on_call) on_call(member);
  }
};

/// The same graph with only the required members and the partition.
struct PlainGraph {
  using State = int;
  using Action = std::size_t;
  const Graph& graph;

  auto actions(int s) const { return graph.actions(s); }
  bool is_expensive(int s, Action a) const { return graph.is_expensive(s, a); }
  auto evaluate(int s, Action a, const gepase::Context& c) const { return graph.evaluate(s, a, c); }
  double heuristic(int s) const { return graph.heuristic(s); }
  bool is_goal(int s) const { return graph.is_goal(s); }
};

/// A line of `length` edges of cost 1 whose last state is the goal.
inline Graph chain(int length) {
  Graph graph{.goals = {length}};
  for (int state = 0; state < length; ++state) graph.arcs.push_back({{state + 1, 1}});
  graph.arcs.emplace_back();
  return graph;
}

/// From 0, `width` edges of cost 1 to dead ends. Nothing is a goal.
inline Graph fan(int width) {
  Graph graph;
  graph.arcs.resize(static_cast<std::size_t>(width) + 1);
  for (int leaf = 1; leaf <= width; ++leaf) graph.arcs[0].push_back({leaf, 1});
  return graph;
}

/// The edges that a graph was asked to evaluate, in order. It takes over `Graph::during`.
class EdgeLog {
 public:
  explicit EdgeLog(Graph& graph) : graph_(graph), before_(graph.during) {
    graph.during = [this](int state, std::size_t action, const gepase::Context& context) {
      {
        const std::lock_guard lock(mutex_);
        edges.emplace_back(state, action);
      }
      return !before_ || before_(state, action, context);
    };
  }
  EdgeLog(const EdgeLog&) = delete;
  EdgeLog& operator=(const EdgeLog&) = delete;
  ~EdgeLog() { graph_.during = before_; }

  [[nodiscard]] bool has_repeat() const {
    auto sorted = edges;
    std::sort(sorted.begin(), sorted.end());
    return std::adjacent_find(sorted.begin(), sorted.end()) != sorted.end();
  }

  std::vector<std::pair<int, std::size_t>> edges;

 private:
  Graph& graph_;
  decltype(Graph::during) before_;
  std::mutex mutex_;
};

}  // namespace testing
