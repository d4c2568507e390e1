/// @file
/// Finds edges for the rest of a batch: those that the search may need if a guess is wrong.
#pragma once

#include <cstddef>
#include <cstdint>

#include <gepase/detail/basics/owned.hpp>
#include <gepase/detail/speculative/look_ahead.hpp>

namespace gepase::detail {

/// First come the other edges of the look-ahead's states. Then an A* at w = 1 takes each unknown
/// edge to be as predicted. It starts where the search waits, and goes on past the goal. It keeps
/// nothing from one batch to the next.
template <class Env>
class Filler {
  using Cost = CostOf<Env>;

 public:
  /// Gets each edge that is found, and must hand it out.
  using Take = FunctionRef<void, EdgeId>;
  using IsDone = FunctionRef<bool>;

  explicit Filler(ExplicitGraph<Env>& graph) : graph_(graph), vertices_(graph.vertices) {}

  /// The search waits for an edge that is out.
  void fill(const LazySearch<Env>& search, const LookAhead<Env>& ahead, std::size_t places,
            Take take, IsDone is_done) {
    believes_ = search.policy().believes_predict;
    const auto& waiting = search.own.node(search.own.progress.head->source);
    if (const LayerOf<Env>* const overlay = ahead.overlay()) {
      take_others(*overlay, waiting.vertex, take, is_done);
      for (Id id = overlay->first_own_node(); id < overlay->node_count() && !is_done(); ++id) {
        take_others(*overlay, overlay->node(id).vertex, take, is_done);
      }
    }
    ++epoch_;
    open_.clear();
    // By the search's own h, unless that is a guide so slow that it needs batches of its own.
    by_guide_ = search.policy().needs_guide() && !HasGuideBatch<Env>;
    reach(waiting.vertex, waiting.g);
    std::size_t looks = tuning::looks_for_each_place * places;
    for (; !open_.empty() && looks > 0 && !is_done(); --looks) {
      const Entry next = open_.front();
      open_.erase(0, Untracked{});
      if (next.g > spots_.get(vertices_[next.vertex].bin).g) continue;
      if (!search.may_list(next.vertex) || !graph_.list(next.vertex)) continue;
      expand(search.own, next, ahead.guesser.trusts_predictions(), take, is_done);
    }
  }

  /// As `Pool::release_some`.
  bool release_some() { return open_.release_some() || spots_.release_some(); }

 private:
  /// Of a bin.
  struct Spot {
    std::uint32_t epoch = 0;
    Cost g = 0;
  };

  struct Entry {
    KeyOf<Env> f;
    Cost g;
    Id vertex;
    bool operator<(const Entry& other) const { return f < other.f; }
  };

  [[nodiscard]] bool is_ruled_out(Id edge) const { return believes_ && graph_[edge].is_ruled_out; }

  bool is_wanted(EdgeId id) {
    return graph_[id.edge].kind == EdgeClass::expensive && !is_ruled_out(id.edge) &&
           !graph_.has_outcome(id) && graph_[id.edge].is_unknown();
  }

  [[nodiscard]] bool is_closed(const LayerOf<Env>& at, Id vertex) const {
    return vertex != no_id && !vertices_[vertex].is_goal &&
           at.mark(vertices_[vertex].bin).is_closed;
  }

  void take_others(const LayerOf<Env>& overlay, Id source, Take take, IsDone is_done) {
    for (const Id edge : graph_.edges_of(source)) {
      if (believes_ && is_closed(overlay, graph_.prediction(edge).target)) continue;
      if (!is_wanted({source, edge})) continue;
      if (is_done()) return;
      take({source, edge});
    }
  }

  void expand(const LayerOf<Env>& at, const Entry& from, bool trusts, Take take, IsDone is_done) {
    for (const Id edge : graph_.edges_of(from.vertex)) {
      if (is_ruled_out(edge)) continue;
      const EdgeId id{from.vertex, edge};
      const bool is_known = graph_.has_outcome(id);
      const Arc<Cost> arc = is_known ? graph_.outcome(edge) : graph_.prediction(edge);
      if (is_closed(at, arc.target)) continue;
      const Spot spot = arc.target == no_id ? Spot{} : spots_.get(vertices_[arc.target].bin);
      // The search seldom asks for an edge that leads back towards the start.
      if (spot.epoch == epoch_ && spot.g <= from.g) continue;
      if (is_wanted(id)) {
        if (is_done()) return;
        take(id);
      }
      if (arc.target == no_id || !(is_known || trusts)) continue;
      const std::optional<Cost> g = checked_sum(from.g, arc.cost);
      if (g && (spot.epoch != epoch_ || *g < spot.g)) reach(arc.target, *g);
    }
  }

  void reach(Id vertex, Cost g) {
    if (!vertices_.learn(vertex, Fact::is_goal) || vertices_[vertex].is_goal) return;
    if (!vertices_.learn(vertex, by_guide_ ? Fact::guide : Fact::heuristic)) return;
    spots_[vertices_[vertex].bin] = {epoch_, g};
    const Cost h = by_guide_ ? vertices_[vertex].estimate().guide : vertices_[vertex].h;
    if (!detail::is_infinite(h)) open_.push({priority_(g, h), g, vertex}, Untracked{});
  }

  ExplicitGraph<Env>& graph_;
  Vertices<Env>& vertices_;
  PriorityOf<Env> priority_{1, true};
  Heap<Entry> open_;
  Sparse<Spot> spots_;
  std::uint32_t epoch_ = 0;
  bool by_guide_ = false;
  bool believes_ = true;
};

}  // namespace gepase::detail
