/// @file
/// The path that a lazy search has to show.
#pragma once

#include <optional>
#include <utility>
#include <vector>

#include <gepase/detail/graph/explicit_graph.hpp>
#include <gepase/detail/speculative/layer.hpp>

namespace gepase::detail {

/// Follows the node for `Result::closest`. An expanded one wins a tie with a start.
template <class Env>
class Closest {
  using Node = typename LayerOf<Env>::Node;

 public:
  Closest(Vertices<Env>& vertices, const Policy<Env>& policy)
      : vertices_(vertices), policy_(policy) {}

  void offer_start(const Node& start) {
    if (!start_ || order(start) < order(*start_)) start_ = start;
  }

  /// A search that needs no heuristic asks for it only where it may break a tie.
  void offer(const Node& node) {
    if (expanded_ && order(*expanded_)[0] < order(node)[0]) return;
    if (!vertices_.require(node.vertex, Fact::heuristic)) return;
    if (!expanded_ || order(node) < order(*expanded_)) expanded_ = node;
  }

  [[nodiscard]] std::optional<Node> node() const {
    return start_ && (!expanded_ || order(*start_) < order(*expanded_)) ? start_ : expanded_;
  }

  [[nodiscard]] Distance<Env> order(const Node& node) const {
    const Estimate<Env> estimate = policy_.seen(vertices_[node.vertex].estimate());
    return {estimate.guide, estimate.h, node.g};
  }

 private:
  Vertices<Env>& vertices_;
  const Policy<Env>& policy_;
  std::optional<Node> start_;
  std::optional<Node> expanded_;
};

/// The route from a start to `last`. If it `consumes`, it moves the states and actions out of the
/// graph.
template <class Env>
TracedPath<Env> trace_path(ExplicitGraph<Env>& graph, const LayerOf<Env>& layer,
                           const typename LayerOf<Env>::Node& last, bool consumes) {
  std::vector<const typename LayerOf<Env>::Node*> nodes = {&last};
  while (nodes.back()->parent != no_id) nodes.push_back(&layer.node(nodes.back()->parent));
  TracedPath<Env> traced(last.g, nodes.back()->g, nodes.size() - 1, consumes);
  for (; !nodes.empty(); nodes.pop_back()) {
    const auto& node = *nodes.back();
    traced.add_state(graph.vertices[node.vertex].state);
    if (node.parent != no_id)
      traced.add_edge(graph[node.edge].action, graph.outcome(node.edge).cost);
  }
  return traced;
}

}  // namespace gepase::detail
