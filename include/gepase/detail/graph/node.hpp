/// @file
/// What a search keeps for each state, and the path that those records make.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

#include <gepase/detail/basics/priority.hpp>
#include <gepase/detail/basics/state_table.hpp>
#include <gepase/detail/user/calls.hpp>
#include <gepase/result.hpp>

namespace gepase::detail {

template <class Env>
using HeuristicOf = std::remove_cvref_t<decltype(std::declval<const Env&>().heuristic(
    std::declval<const StateOf<Env>&>()))>;
template <class Env>
using PriorityOf = Priority<CostOf<Env>, HeuristicOf<Env>>;
template <class Env>
using KeyOf = typename PriorityOf<Env>::Key;
template <class Env>
using PlateauOf = typename PriorityOf<Env>::Plateau;

/// Stands in for a cost that an environment with no guide has no use for.
template <class Cost>
struct NoCost {
  constexpr NoCost(Cost /*cost*/) {}
  constexpr operator Cost() const { return 0; }
};

template <class Env>
using GuidedCost = std::conditional_t<HasGuide<Env>, CostOf<Env>, NoCost<CostOf<Env>>>;

/// Of the paper's search.
template <class Env>
struct Node {
  StateOf<Env> state;
  Id parent;  ///< `no_id` for a start.
  Id handle;  ///< Read it through `NodeStatus`.
  /// The one that was evaluated, unset for a start. Asking `actions` again would take time after
  /// the deadline, and might not give the same answer.
  std::optional<ActionOf<Env>> action;
  CostOf<Env> g;
  CostOf<Env> h;
  CostOf<Env> step;  ///< The cost of the edge from `parent`. A difference of g would round.
  [[no_unique_address]] GuidedCost<Env> guide = CostOf<Env>{0};  ///< If its search goes by that.

  [[nodiscard]] Estimate<Env> estimate() const { return {h, false, guide}; }
};

template <class Env>
using NodeTable = StateTable<Node<Env>, HashOf<Env>, EqualOf<Env>>;

/// The order of `Result::closest`: the guide, the heuristic, and g.
template <class Env>
using Distance = std::array<CostOf<Env>, 3>;

template <class Env>
Distance<Env> distance_of(const Node<Env>& node) {
  return {node.guide, node.h, node.g};
}

template <class Env>
bool is_closer(const Node<Env>& a, const Node<Env>& b) {
  return detail::distance_of(a) < detail::distance_of(b);
}

/// A path as it is made, and the initial cost of its start. A difference of costs would round.
template <class Env>
struct TracedPath {
  /// If it `consumes`, it moves the states and actions that it is given.
  TracedPath(CostOf<Env> cost, CostOf<Env> of_start, std::size_t edges, bool consumes)
      : path{.cost = cost}, initial(of_start), consumes_(consumes) {
    path.states.reserve(edges + 1);
    path.actions.reserve(edges);
    path.costs.reserve(edges);
  }

  void add_state(StateOf<Env>& state) { add(path.states, state); }
  void add_edge(ActionOf<Env>& action, CostOf<Env> cost) {
    add(path.actions, action);
    path.costs.push_back(cost);
  }

  Path<Env> path;
  CostOf<Env> initial;

 private:
  void add(auto& list, auto& value) const {
    consumes_ ? list.push_back(std::move(value)) : list.push_back(value);
  }

  bool consumes_;
};

/// The route from a start to `last`. If it `consumes`, it moves the states and actions out of their
/// nodes.
template <class Env>
TracedPath<Env> trace_path(NodeTable<Env>& nodes, Id last, bool consumes) {
  std::vector<Id> ids = {last};
  while (nodes[ids.back()].parent != no_id) ids.push_back(nodes[ids.back()].parent);
  TracedPath<Env> traced(nodes[last].g, nodes[ids.back()].g, ids.size() - 1, consumes);
  for (; !ids.empty(); ids.pop_back()) {
    Node<Env>& node = nodes[ids.back()];
    traced.add_state(node.state);
    if (node.action) traced.add_edge(*node.action, node.step);
  }
  return traced;
}

}  // namespace gepase::detail
