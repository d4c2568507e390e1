#include "benchmarks/grid/boost_astar.hpp"

#include <memory>
#include <stdexcept>
#include <vector>

#include <boost/graph/astar_search.hpp>
#include <boost/graph/compressed_sparse_row_graph.hpp>

namespace bench {
namespace {

using Graph = boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, double,
                                                 boost::no_property, unsigned, unsigned>;

/// Boost's way to end a search is an exception from a visitor.
struct ReachedGoal {};

struct StopAtGoal : boost::default_astar_visitor {
  unsigned goal;
  void examine_vertex(unsigned vertex, const Graph& /*graph*/) const {
    if (vertex == goal) throw ReachedGoal{};
  }
};

}  // namespace

std::function<double()> prepare_boost_astar(const grid::Environment& env, grid::Cell start) {
  const int width = env.world().width();
  const auto vertex_of = [width](grid::Cell c) { return static_cast<unsigned>(c.y * width + c.x); };
  const auto cell_of = [width](unsigned vertex) {
    return grid::Cell{static_cast<int>(vertex) % width, static_cast<int>(vertex) / width};
  };
  const unsigned vertices = vertex_of({0, env.world().height()});
  std::vector<std::pair<unsigned, unsigned>> edges;
  std::vector<double> costs;
  for (unsigned vertex = 0; vertex < vertices; ++vertex) {
    for (const auto action : env.actions(cell_of(vertex))) {
      if (const auto next = env.evaluate(cell_of(vertex), action)) {
        edges.emplace_back(vertex, vertex_of(next->state));
        costs.push_back(next->cost);
      }
    }
  }
  const auto graph = std::make_shared<Graph>(boost::edges_are_sorted, edges.begin(), edges.end(),
                                             costs.begin(), vertices);
  return [=, &env] {
    std::vector<double> g(vertices);
    std::vector<unsigned> parents(vertices);
    const unsigned goal = vertex_of(env.goal());
    try {
      boost::astar_search(
          *graph, vertex_of(start), [&](unsigned vertex) { return env.heuristic(cell_of(vertex)); },
          boost::weight_map(boost::get(boost::edge_bundle, *graph))
              .distance_map(g.data())
              .predecessor_map(parents.data())
              .visitor(StopAtGoal{{}, goal}));
    } catch (const ReachedGoal&) {
      return g[goal];
    }
    throw std::runtime_error("Boost's A* found no path");
  };
}

}  // namespace bench
