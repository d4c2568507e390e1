/// @file
/// How edges enter the lazy search's queues: their keys, and which of them are left out.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <utility>
#include <vector>

#include <gepase/detail/graph/explicit_graph.hpp>
#include <gepase/detail/speculative/layer.hpp>

namespace gepase::detail {

template <class Env>
class Queueing {
  using Cost = CostOf<Env>;
  using Layer = LayerOf<Env>;
  using Entry = typename Layer::Entry;

 public:
  /// A way to a vertex. For a blind edge, that is its source.
  struct Route {
    Id target;
    Cost g;
    Cost deferred = 0;  ///< The cost that the key counts ε times.
  };

  Queueing(Abort& abort, const Policy<Env>& policy, ExplicitGraph<Env>& graph)
      : abort_(abort),
        graph_(graph),
        vertices_(graph.vertices),
        policy_(policy),
        priority_(policy.options.weight, !policy.proves(), epsilon_of(policy.options) - 1) {}

  /// No key from here up can beat a known path.
  [[nodiscard]] KeyOf<Env> cut() const { return cut_; }
  void cut_at(Cost cost) { cut_ = std::min(cut_, priority_(cost, 0)); }

  /// The lowest key is at most ε times the optimum, at any step.
  [[nodiscard]] double lower_bound(const Layer& at) const {
    const double epsilon = epsilon_of(policy_.options);
    return policy_.proves() ? priority_.over(at.progress.highest, epsilon) : 0;
  }

  [[nodiscard]] Cost to_go(Id vertex) const { return policy_.to_go(vertices_[vertex].estimate()); }

  [[nodiscard]] Route route_of(const Layer& at, const Entry& entry) const {
    if (entry.source == no_id) return starts_[entry.edge];
    const auto& from = at.node(entry.source);
    if (entry.keyed == Keyed::blind) return {from.vertex, from.g};
    const auto arc = entry.is_known() ? graph_.outcome(entry.edge) : graph_.prediction(entry.edge);
    return {arc.target, static_cast<Cost>(from.g + arc.cost),
            entry.keyed == Keyed::deferred ? arc.cost : Cost{0}};
  }

  /// With one class, a finder neither jumps nor defers. That gave longer paths, which then
  /// needed a proof.
  [[nodiscard]] bool has_two_classes(const Layer& at) const {
    return !policy_.is_finder() || at.progress.has_cheap_edges;
  }

  /// Whether an edge that was dearer than predicted keeps the predicted cost in its key. With the
  /// true cost, other edges would be evaluated first. The footsteps then take a sixth longer.
  static bool forgives(const Policy<Env>& policy, Cost predicted, Cost cost) {
    return policy.is_finder() && predicted < cost &&
           detail::is_within(cost, policy.options.weight, predicted);
  }

  /// Returns the start's number.
  Id queue_start(Layer& at, Id vertex, Cost g) {
    const Id number = starts_.add(vertex, g);
    if (drops(vertex, g)) return number;
    queue_known(at, {no_id, number, Keyed::known}, {vertex, g}, g, {});
    return number;
  }

  /// An edge is blind if user code fails on its predicted state, as a table does in a wall, or if
  /// the route overflows. Then its outcome decides, and the error is thrown if it is real.
  void queue_edges(Layer& at, Id source, const Entry& head, const Route& into) {
    const PlateauOf<Env> plateau = plateau_of(head, into);
    const auto from = at.node(source);
    if (policy_.is_finder()) prepare_finder(at, from);
    const bool defers = has_two_classes(at);
    for (const Id edge : graph_.edges_of(from.vertex)) {
      const EdgeClass kind = graph_[edge].kind;
      const Arc<Cost> arc = policy_.believes_predict ? graph_.prediction(edge) : Arc<Cost>{};
      Entry entry(source, edge, Keyed::blind);
      Route route{from.vertex, from.g};
      bool is_needed = !(policy_.believes_predict && graph_[edge].is_ruled_out);
      if (arc.target != no_id && vertices_.learn(arc.target, Fact::is_goal)) {
        is_needed = !is_closed(at, arc.target);
        const std::optional<Cost> g = checked_sum(from.g, arc.cost);
        const auto learn = [&](Fact fact) { return vertices_.learn(arc.target, fact); };
        const Verdict verdict = is_needed && g ? judge(arc.target, *g, learn) : Verdict::unknown;
        if (verdict == Verdict::dropped) is_needed = false;
        if (verdict == Verdict::kept) {
          const bool is_deferred = defers && kind == EdgeClass::expensive;
          entry.keyed = is_deferred ? Keyed::deferred : Keyed::predicted;
          route = {arc.target, *g, is_deferred ? arc.cost : Cost{0}};
        }
      }
      if (!is_needed || !set_key(entry, route, route.g, plateau)) {
        ++at.progress.skipped;
        continue;
      }
      cursors_[kind].push_back(entry);
      if (cursors_[kind].size() < tuning::edges_in_a_cursor) continue;
      at.push_cursor(kind, cursors_[kind]);
      if (abort_.poll()) return;
    }
    for (const EdgeClass kind : edge_classes) at.push_cursor(kind, cursors_[kind]);
  }

  /// The head is feasible, but not as predicted. It joins the cheap edges as known.
  /// Returns whether its target's heuristic is now known, whatever was guessed.
  bool requeue(Layer& at) {
    const Entry head = *std::exchange(at.progress.head, std::nullopt);
    const Route expected = route_of(at, head);
    const Arc<Cost> arc = graph_.outcome(head.edge);
    const std::optional<Cost> g = checked_sum(at.node(head.source).g, arc.cost);
    if (!g) return at.progress.overflowed = true, false;
    const auto knows = [&](Fact fact) {
      return at.is_overlay() ? vertices_.learn(arc.target, fact)
                             : vertices_.require(arc.target, fact);
    };
    if (!knows(Fact::is_goal)) return false;
    if (is_closed(at, arc.target))
      return Policy<Env>::consistent && !at.is_overlay() && knows(Fact::heuristic);
    const Verdict verdict = judge(arc.target, *g, knows);
    if (verdict != Verdict::kept) return verdict == Verdict::dropped;
    const bool is_forgiven = head.keyed != Keyed::blind &&
                             forgives(policy_, graph_.prediction(head.edge).cost, arc.cost);
    queue_known(at, {head.source, head.edge, is_forgiven ? Keyed::forgiven : Keyed::known},
                {arc.target, *g}, is_forgiven ? expected.g : *g, plateau_of(head, expected));
    return true;
  }

  /// Doubt: queues a front again, with a key that counts the edges into its target that failed.
  void put_off(Layer& at, EdgeClass queue, Entry entry, std::uint32_t failures) {
    const Route route = route_of(at, entry);
    entry.f = priority_.penalised(route.g, to_go(route.target), route.deferred,
                                  graph_.prediction(entry.edge).cost, tuning::doubt * failures);
    entry.failures = failures & Entry::most_failures;
    entry.next = no_id;
    at.pop(queue);
    at.push(queue, entry);
  }

  /// As `Pool::release_some`.
  bool release_some() { return starts_.release_some(); }

 private:
  enum class Verdict { kept, dropped, unknown };

  [[nodiscard]] bool drops(Id vertex, Cost g) const {
    return policy_.drops(g, vertices_[vertex].h);
  }

  /// `knows(fact)` gets each estimate that the key needs. A dropped route needs no guide.
  template <class Knows>
  Verdict judge(Id target, Cost g, Knows knows) const {
    if (policy_.needs_heuristic() && !knows(Fact::heuristic)) return Verdict::unknown;
    if (drops(target, g)) return Verdict::dropped;
    return !policy_.needs_guide() || knows(Fact::guide) ? Verdict::kept : Verdict::unknown;
  }

  [[nodiscard]] PlateauOf<Env> plateau_of(const Entry& entry, const Route& route) const {
    if (entry.failures > 0 || entry.keyed == Keyed::forgiven) return {};
    return priority_.plateau(entry.f, route.g, to_go(route.target), route.deferred);
  }

  void queue_known(Layer& at, Entry entry, const Route& route, Cost keyed_g,
                   const PlateauOf<Env>& plateau) {
    if (set_key(entry, route, keyed_g, plateau)) at.push(EdgeClass::cheap, entry);
  }

  /// The vertex knows whether it is a goal.
  [[nodiscard]] bool is_closed(const Layer& at, Id vertex) const {
    const Vertex<Env>& target = vertices_[vertex];
    return !target.is_goal && at.mark(target.bin).is_closed;
  }

  /// g(s) + α ĉ + w h(target), where α is ε for an expensive edge. Returns false if the key is past
  /// the cut.
  bool set_key(Entry& entry, const Route& route, Cost keyed_g,
               const PlateauOf<Env>& plateau) const {
    const Vertex<Env>& target = vertices_[route.target];
    const Cost h = policy_.to_go(target.estimate());
    entry.f = priority_(keyed_g, h, plateau, route.deferred);
    entry.h = tie_breaker(h);
    entry.is_goal = target.is_goal;
    if (entry.keyed != Keyed::blind) entry.bin = target.bin;
    return entry.f < cut_;
  }

  /// Looks at all of a state's edges before any is queued. One batch then has all their guides.
  void prepare_finder(Layer& at, const typename Layer::Node& from) {
    auto& progress = at.progress;
    progress.work.widest =
        std::max<std::size_t>(progress.work.widest, vertices_[from.vertex].edge_count);
    if (!HasGuideBatch<Env> && (!HasPartition<Env> || progress.has_cheap_edges)) return;
    for (const Id edge : graph_.edges_of(from.vertex)) {
      if (graph_[edge].kind == EdgeClass::cheap) progress.has_cheap_edges = true;
      if (!HasGuideBatch<Env> || !policy_.believes_predict) continue;
      const auto [target, cost] = graph_.prediction(edge);
      if (target == no_id || !vertices_.learn(target, Fact::is_goal)) continue;
      const std::optional<Cost> g = checked_sum(from.g, cost);
      if (!g || is_closed(at, target)) continue;
      judge(target, *g, [&, to = target](Fact fact) {
        return fact == Fact::guide ? (vertices_.request_guide(to), true)
                                   : vertices_.learn(to, fact);
      });
    }
  }

  Abort& abort_;
  ExplicitGraph<Env>& graph_;
  Vertices<Env>& vertices_;
  const Policy<Env>& policy_;
  PriorityOf<Env> priority_;
  KeyOf<Env> cut_ = std::numeric_limits<KeyOf<Env>>::max();
  Pool<Route> starts_;
  PerClass<std::vector<Entry>> cursors_;  ///< While they are made.
};

}  // namespace gepase::detail
