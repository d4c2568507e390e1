/// @file
/// What a search keeps for each state, and the path that those records make.
#pragma once

#include <algorithm>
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
struct NoCost {
  constexpr NoCost(auto /*cost*/) {}
};

template <class Env>
struct Node {
  StateOf<Env> state;
  Id parent;  ///< `no_id` for a start.
  Id handle;  ///< The search's own. Read it through `NodeStatus` or `store_id_of`.
  /// The one that was evaluated, unset for a start. Asking `actions` again would take time after
  /// the deadline, and might not give the same answer.
  std::optional<ActionOf<Env>> action;
  CostOf<Env> g;
  CostOf<Env> h;
  CostOf<Env> step;  ///< The cost of the edge from `parent`. A difference of g would round.
  /// The heuristic, where `h` is the guide. It only breaks ties for `Result::closest`.
  [[no_unique_address]] std::conditional_t<HasGuide<Env>, CostOf<Env>, NoCost> tie = CostOf<Env>{0};
};

template <class Env>
using NodeTable = StateTable<Node<Env>, HashOf<Env>, EqualOf<Env>>;

/// The order of `Result::closest`.
template <class Env>
bool is_closer(const Node<Env>& a, const Node<Env>& b) {
  if (a.h != b.h) return a.h < b.h;
  if constexpr (HasGuide<Env>) {
    if (a.tie != b.tie) return a.tie < b.tie;
  }
  return a.g < b.g;
}

/// A path, and the initial cost of its start. A difference of costs would round.
template <class Env>
struct TracedPath {
  Path<Env> path;
  CostOf<Env> initial;
};

/// The route from a start to `last`. If it `consumes`, it moves the states and actions out of their
/// nodes.
template <class Env>
TracedPath<Env> trace_path(NodeTable<Env>& nodes, Node<Env>& last, bool consumes) {
  std::vector<Id> before;  // From the last but one back to the start.
  for (Id id = last.parent; id != no_id; id = nodes[id].parent) before.push_back(id);
  TracedPath<Env> traced{{.cost = last.g}, (before.empty() ? last : nodes[before.back()]).g};
  Path<Env>& path = traced.path;
  path.states.reserve(before.size() + 1);
  path.actions.reserve(before.size());
  path.costs.reserve(before.size());
  const auto add = [consumes](auto& list, auto& value) {
    consumes ? list.push_back(std::move(value)) : list.push_back(value);
  };
  for (std::size_t left = before.size() + 1; left-- > 0;) {
    Node<Env>& node = left > 0 ? nodes[before[left - 1]] : last;
    add(path.states, node.state);
    if (!node.action) continue;
    add(path.actions, *node.action);
    path.costs.push_back(node.step);
  }
  return traced;
}

}  // namespace gepase::detail
