/// @file
/// The sequential search that defines the answer of `Algorithm::speculative`. It knows nothing of
/// guesses: speculation.hpp makes those, and undoes them. docs/algorithm.md has the proof.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include <gepase/detail/graph/edge_store.hpp>
#include <gepase/detail/graph/round.hpp>
#include <gepase/detail/speculative/edge_queues.hpp>
#include <gepase/detail/speculative/start_bound.hpp>

namespace gepase::detail {

/// All that a step changes, besides the queues and the table of expanded states.
struct Progress {
  PerClass<std::size_t> taken{};
  std::size_t expansions = 0;
  std::size_t skipped = 0;
  Id closest = no_id;
  Id goal = no_id;
  std::optional<Status> limit = std::nullopt;
  bool overflowed = false;
};

/// Until it has `ended()`, a step is `take()` and then what that edge's outcome calls for:
///
/// - infeasible: nothing;
/// - known already, or `is_as_predicted`: `expand`;
/// - anything else: `requeue`.
template <class Env>
class LazySearch {
  using State = StateOf<Env>;
  using Cost = CostOf<Env>;
  using Entry = QueueKeyOf<Env>;
  static constexpr bool consistent = declares_consistent_heuristic<Env>();

 public:
  struct Taken {
    Entry ticket;
    /// A further cheap edge would have changed the choice only if it were ahead of this.
    std::optional<Entry> bar;
  };

  /// `stops` may be empty. It is asked between calls into the environment, and once it says yes
  /// the step is left half done.
  LazySearch(const Env& env, const SearchSettings<Env>& given, std::function<bool()> stops)
      : settings(given),
        env_(env),
        stops_(std::move(stops)),
        epsilon_(epsilon_of(settings.options)),
        priority_(settings.options.weight, epsilon_ - 1) {}

  void add_start(const State& state, Cost g, Estimate<Env> estimate) {
    const Cost h = estimate.is_goal ? 0 : estimate.h;
    start_bound_.add(state, g, h);
    Node<Env> start{state, no_id, no_id, std::nullopt, g, h, Cost{0}};
    if (!estimate.is_goal && (!closest_start || detail::is_closer(start, *closest_start))) {
      closest_start = std::move(start);
    }
    QueuedEdge<Env> edge{.known = true,
                         .is_goal = estimate.is_goal,
                         .target = state,
                         .tag = nodes.tag_of(state),
                         .g = g,
                         .h = h};
    if (const auto ticket = ticket_for(edge, no_id, start_count_++, {})) {
      queues.push_unrecorded(*ticket, std::move(edge));
    }
  }

  [[nodiscard]] bool ended() const {
    return progress.goal != no_id || progress.limit || queues.empty();
  }

  /// The lower of the two fronts, or the cheap one if it may jump. Unset if no edge is left, or
  /// if the step went on dropping edges.
  std::optional<Taken> take() {
    if (!drop_dead_edges(EdgeClass::cheap) || !drop_dead_edges(EdgeClass::expensive))
      return std::nullopt;
    const Entry* const cheap = queues.front(EdgeClass::cheap);
    const Entry* const expensive = queues.front(EdgeClass::expensive);
    if (cheap == nullptr && expensive == nullptr) return std::nullopt;
    const bool wants_cheap =
        static_cast<double>(progress.taken.expensive + 1) * settings.options.expensive_ratio >
        static_cast<double>(progress.taken.cheap);
    if (cheap != nullptr &&
        (expensive == nullptr || *cheap < *expensive || (wants_cheap && is_safe(queues[*cheap])))) {
      if (!queues[*cheap].known) ++progress.taken.cheap;
      const Entry ticket = queues.pop(EdgeClass::cheap);
      return Taken{ticket, ticket};
    }
    ++progress.taken.expensive;
    const Entry* const bar = wants_cheap ? cheap : expensive;
    Taken taken{*expensive, bar != nullptr ? std::optional(*bar) : std::nullopt};
    queues.pop(EdgeClass::expensive);
    return taken;
  }

  [[nodiscard]] static bool is_as_predicted(const QueuedEdge<Env>& edge, Arrival<Env> arrival) {
    return edge.target && arrival.state != nullptr && arrival.cost == edge.cost &&
           detail::is_identical<Env>(*edge.target, *arrival.state);
  }

  /// Expands the target of a taken edge. A goal ends the search.
  void expand(const Entry& ticket) {
    const QueuedEdge<Env>& edge = queues[ticket];
    if (!edge.is_goal && progress.expansions >= settings.expansion_limit()) {
      progress.limit = Status::expansion_limit;
    } else if (nodes.size() >= settings.state_limit()) {
      progress.limit = Status::state_limit;
    }
    if (progress.limit) return;
    const Id id = nodes.emplace(edge.tag, *edge.target, ticket.source, no_id, edge.action, edge.g,
                                edge.h, edge.cost);
    if (edge.is_goal) {
      progress.goal = id;
      return;
    }
    ++progress.expansions;
    if (progress.closest == no_id || detail::is_closer(nodes[id], nodes[progress.closest])) {
      progress.closest = id;
    }
    const PlateauOf<Env> plateau = plateau_of(ticket);
    detail::list_edges(env_, nodes[id].state, listed_, [this] { return stops(); });
    for (Edge<Env>& listed : listed_) {
      if (stops()) return;
      queue(id, listed, plateau);
    }
  }

  /// Queues a taken edge again, among the cheap ones, as known. Returns its ticket, which the
  /// caller must `withdraw` to undo this, or nothing if the edge is of no use.
  std::optional<Entry> requeue(const Entry& ticket, Arrival<Env> arrival, Cost g, HashTag tag) {
    // Not by `set_target`: GCC 12 then warns that the empty target is used uninitialised.
    const auto [h, is_goal] = detail::estimate_of(env_, *arrival.state, [this] { return stops(); });
    QueuedEdge<Env> edge{.action = queues[ticket].action,
                         .known = true,
                         .is_goal = is_goal,
                         .target = std::optional<State>(std::in_place, *arrival.state),
                         .tag = tag,
                         .cost = arrival.cost,
                         .g = g,
                         .h = is_goal ? Cost{0} : h};
    const auto again = ticket_for(edge, ticket.source, ticket.action_index, plateau_of(ticket));
    if (!again) return std::nullopt;
    return queues.push_unrecorded(*again, std::move(edge));
  }

  /// Whether a state is among the first `count` that were expanded. A goal never is, though a
  /// coarse `Equal` may put it in the bin of one that was.
  [[nodiscard]] bool is_expanded(const State& state, HashTag tag, std::size_t count) const {
    const Id id = nodes.find(state, tag);
    return id < count && (detail::identity_of<Env>(nodes[id].state, state) == Identity::same ||
                          !env_.is_goal(state));
  }

  /// The node of the edge's target, or `no_id` if that is not expanded.
  [[nodiscard]] Id expansion_of(const QueuedEdge<Env>& edge) const {
    if (!edge.target || edge.is_goal) return no_id;
    return unless_prediction_fails(edge, no_id, [&] { return nodes.find(*edge.target, edge.tag); });
  }

  [[nodiscard]] bool stops() const { return stops_ && stops_(); }

  // These are open to the undoing.
  const SearchSettings<Env> settings;
  std::optional<Node<Env>> closest_start;
  NodeTable<Env> nodes;  ///< The expanded states, in that order, and perhaps a goal.
  EdgeQueues<Env> queues;
  Progress progress;

 private:
  /// `ask()`, which calls user code on the edge's target. If that state is only predicted, an error
  /// is nobody's fault, and gives `otherwise`.
  template <class Value, class Ask>
  static Value unless_prediction_fails(const QueuedEdge<Env>& edge, Value otherwise, Ask ask) {
    try {
      return ask();
    } catch (...) {
      if (edge.known) throw;
      return otherwise;
    }
  }

  /// Drops the edges at a queue's front whose target is expanded. There may be millions, and a step
  /// must be short, so it returns false if it has left some.
  bool drop_dead_edges(EdgeClass queue) {
    for (int left = 256; left > 0; --left) {
      const Entry* const front = queues.front(queue);
      if (front == nullptr || expansion_of(queues[*front]) == no_id) return true;
      if (!queues[*front].known) ++progress.skipped;
      queues.pop(queue);
    }
    return false;
  }

  /// Whether the edge keeps the bound even out of turn: it expands nothing, or its target's g is
  /// within ε of the least that any start could pay.
  [[nodiscard]] bool is_safe(const QueuedEdge<Env>& edge) const {
    return !edge.target || unless_prediction_fails(edge, false, [&] {
      return start_bound_.admits(env_, edge, epsilon_, [this] { return stops(); });
    });
  }

  void queue(Id source, Edge<Env>& listed, const PlateauOf<Env>& plateau) {
    const Node<Env>& node = nodes[source];
    auto guess = detail::predict(env_, node.state, listed.action);
    if (guess && stops()) return;
    QueuedEdge<Env> edge{
        .action = std::move(listed.action), .queue = listed.kind, .g = node.g, .h = node.h};
    const bool is_needed = !guess || aim(edge, std::move(*guess), source);
    if (const auto ticket =
            is_needed ? ticket_for(edge, source, listed.index, plateau) : std::nullopt) {
      queues.push(*ticket, std::move(edge));
    } else {
      ++progress.skipped;
    }
  }

  /// Gives an edge its predicted target. Returns false if the prediction shows it to be of no use.
  ///
  /// The edge stays without a target if user code fails on that state, as a table does in a wall,
  /// or if the route overflows. Then its outcome decides, and any error comes again if it is real.
  bool aim(QueuedEdge<Env>& edge, SuccessorOf<Env>&& guess, Id source) {
    if (detail::is_infinite(guess.cost)) return false;
    return unless_prediction_fails(edge, true, [&] {
      const HashTag tag = nodes.tag_of(guess.state);
      if (is_expanded(guess.state, tag, source + 1)) return false;
      if (const std::optional<Cost> g = checked_sum(edge.g, guess.cost)) {
        set_target(edge, std::move(guess.state), tag, guess.cost, *g);
      }
      return true;
    });
  }

  /// If user code throws, the edge is as it was.
  void set_target(QueuedEdge<Env>& edge, State target, HashTag tag, Cost cost, Cost g) const {
    const auto [h, is_goal] = detail::estimate_of(env_, target, [this] { return stops(); });
    edge.target.emplace(std::move(target));
    edge.tag = tag;
    edge.cost = cost;
    edge.g = g;
    edge.h = is_goal ? Cost{0} : h;
    edge.is_goal = is_goal;
  }

  /// The key is g(s) + α ĉ + w h(target), where α is ε for an expensive edge. Unset if the edge
  /// leads to a dead end, or cannot beat the path of an earlier round.
  std::optional<Entry> ticket_for(const QueuedEdge<Env>& edge, Id source,
                                  std::uint32_t action_index, const PlateauOf<Env>& plateau) const {
    const Entry ticket{priority_(edge.g, edge.h, plateau, deferred(edge)), tie_breaker(edge.h),
                       source, action_index, no_id};
    const std::optional<Cost>& incumbent = settings.incumbent;
    const bool futile = consistent ? detail::is_infinite(edge.h) ||
                                         (incumbent && !(ticket.key < priority_(*incumbent, 0)))
                                   : incumbent && edge.g > *incumbent;
    return futile ? std::nullopt : std::optional(ticket);
  }

  static Cost deferred(const QueuedEdge<Env>& edge) {
    return edge.queue == EdgeClass::expensive ? edge.cost : 0;
  }

  PlateauOf<Env> plateau_of(const Entry& ticket) {
    const QueuedEdge<Env>& edge = queues[ticket];
    return priority_.plateau(ticket.key, edge.g, edge.h, deferred(edge));
  }

  const Env& env_;
  std::function<bool()> stops_;
  double epsilon_;
  PriorityOf<Env> priority_;
  StartBound<Env> start_bound_;
  std::uint32_t start_count_ = 0;
  std::vector<Edge<Env>> listed_;
};

}  // namespace gepase::detail
