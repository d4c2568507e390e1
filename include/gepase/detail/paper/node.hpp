/// @file
/// What the search keeps for each state.
#pragma once

#include <algorithm>
#include <cstdint>

#include <gepase/detail/basics/state_table.hpp>
#include <gepase/detail/user/calls.hpp>
#include <gepase/result.hpp>

namespace gepase::detail {

template <class Env>
struct Node {
  StateOf<Env> state;
  CostOf<Env> g;
  CostOf<Env> h;
  CostOf<Env> step;      ///< The cost of the edge from `parent`. A difference of g would round.
  Id parent;             ///< `no_id` for a start.
  std::uint32_t action;  ///< An index into the parent's actions: an `Action` may be large.
  std::uint32_t place;   ///< Its position in OPEN or, once expanded, its slot in BE.
  bool expanded;         ///< In BE or CLOSED. `state` and `g` are then final.
};

template <class Env>
using NodeTable = StateTable<Node<Env>, HashOf<Env>, EqualOf<Env>>;

/// The route from a start to the node `last`.
template <class Env>
Path<Env> backtrack(const Env& env, const NodeTable<Env>& nodes, Id last) {
  std::vector<Id> route;
  for (Id id = last; id != no_id; id = nodes[id].parent) route.push_back(id);

  Path<Env> path;
  path.cost = nodes[last].g;
  for (auto id = route.rbegin(); id != route.rend(); ++id) {
    const Node<Env>& node = nodes[*id];
    path.states.push_back(node.state);
    if (node.parent == no_id) continue;
    path.actions.push_back(detail::action_at(env, nodes[node.parent].state, node.action));
    path.costs.push_back(node.step);
  }
  return path;
}

}  // namespace gepase::detail
