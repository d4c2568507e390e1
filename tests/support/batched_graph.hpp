/// @file
/// Graphs that evaluate their edges in batches.
#pragma once

#include <functional>
#include <span>

#include "tests/support/graph.hpp"

namespace testing {

using GraphBatch = std::span<gepase::BatchEdge<int, std::size_t>>;

/// Has both members. `evaluate_batch` asks `evaluate` for each edge.
struct BatchedGraph : Graph {
  /// Runs at the end of `evaluate_batch`.
  std::function<void(GraphBatch, const gepase::Context&)> after_batch{};

  void evaluate_batch(GraphBatch edges, const gepase::Context& context) const {
    for (auto& edge : edges) {
      if (edge.outcome) throw std::logic_error("an outcome was set on entry");
      edge.outcome = evaluate(edge.state, edge.action, context);
    }
    if (after_batch) after_batch(edges, context);
  }
};

/// The same with no `evaluate`, no `predict` and no context.
struct BatchOnlyGraph {
  using State = int;
  using Action = std::size_t;
  BatchedGraph graph;

  auto actions(int s) const { return graph.actions(s); }
  bool is_expensive(int s, Action a) const { return graph.is_expensive(s, a); }
  void evaluate_batch(GraphBatch edges) const { graph.evaluate_batch(edges, gepase::Context{}); }
  double heuristic(int s) const { return graph.heuristic(s); }
  bool is_goal(int s) const { return graph.is_goal(s); }
};

inline gepase::Options in_batches(std::size_t size, std::size_t threads = 1, double weight = 1) {
  return {.algorithm = gepase::Algorithm::speculative,
          .threads = threads,
          .weight = weight,
          .batch_size = size};
}

/// A chain whose every edge is predicted, and expensive.
inline BatchedGraph predicted_chain(int length) {
  BatchedGraph graph{chain(length)};
  graph.predicts = true;
  graph.predicts_failures = false;
  return graph;
}

}  // namespace testing
