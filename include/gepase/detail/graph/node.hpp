/// @file
/// What a search keeps for each state, and the path that those records make.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <type_traits>
#include <utility>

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
};

template <class Env>
using NodeTable = StateTable<Node<Env>, HashOf<Env>, EqualOf<Env>>;

/// The order of `Result::closest`.
template <class Env>
bool is_closer(const Node<Env>& a, const Node<Env>& b) {
  return a.h < b.h || (a.h == b.h && a.g < b.g);
}

/// The route from a start to `last`. It moves the states and actions out of their nodes.
template <class Env>
Path<Env> take_path(NodeTable<Env>& nodes, Node<Env>& last) {
  std::size_t edges = 0;
  for (Id id = last.parent; id != no_id; id = nodes[id].parent) ++edges;
  Path<Env> path;
  path.cost = last.g;
  path.states.reserve(edges + 1);
  path.actions.reserve(edges);
  path.costs.reserve(edges);

  // Turns the links round, so as to need no list of the route.
  Node<Env>* node = &last;
  Id child = no_id;
  for (Id id = last.parent; id != no_id;) {
    node = &nodes[id];
    child = std::exchange(id, std::exchange(node->parent, child));
  }
  for (;; node = node->parent == no_id ? &last : &nodes[node->parent]) {
    path.states.push_back(std::move(node->state));
    if (node->action) {
      path.actions.push_back(std::move(*node->action));
      path.costs.push_back(node->step);
    }
    if (node == &last) return path;
  }
}

}  // namespace gepase::detail
