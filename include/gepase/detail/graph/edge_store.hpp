/// @file
/// The one store of outcomes: behind `EdgeCache`, anytime search and speculative search.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <optional>
#include <utility>
#include <vector>

#include <gepase/detail/graph/edge_lists.hpp>
#include <gepase/detail/graph/stored_states.hpp>
#include <gepase/detail/user/calls.hpp>

namespace gepase::detail {

/// An edge's outcome, by reference.
template <class Env>
struct Arrival {
  const StateOf<Env>* state = nullptr;  ///< Null if the edge is infeasible.
  CostOf<Env> cost = 0;
};

/// A state is referred to by each edge that ends there, and once by its own list of edges. Nothing
/// is erased during a query, so ids and references to states last until `end_query`.
template <class Env>
class EdgeStore {
  using State = StateOf<Env>;
  using Action = ActionOf<Env>;
  using Link = typename EdgeLists<Env>::Link;

 public:
  [[nodiscard]] std::size_t size() const { return edges_.size(); }

  /// The distinct edges from earlier queries that this one has recalled.
  [[nodiscard]] std::size_t recalled() const { return recalled_; }

  [[nodiscard]] const State& state(Id id) const { return states_[id].state; }

  /// Whether some remembered edge leads to the state.
  [[nodiscard]] bool is_reached(const State& state) const {
    const Id id = states_.find(state);
    return id != no_id && states_[id].references > (states_[id].first_edge != no_id ? 1U : 0U);
  }

  /// The id by which to `recall` the state's edges, or `no_id`.
  Id find_source(const State& state) { return use(states_.find(state)); }

  /// Likewise, but adds the state if need be. If no edge is then remembered for it, `abandon` it.
  Id add_source(const State& state) { return use(states_.intern(state, query_)); }

  /// Has the state erased after the query, unless an edge starts or ends there.
  void abandon(Id id) {
    abandoned_.push_back(id);
    states_.hold(id);
  }

  /// The edge's outcome, if it is known. `action` then becomes the one that was evaluated, which
  /// is what a path must hold.
  std::optional<Arrival<Env>> recall(Id source, std::uint32_t action_index, Action& action) {
    if (source == no_id) return std::nullopt;
    Link* const link = edges_.find(source, states_[source].first_edge, action_index);
    if (link == nullptr) return std::nullopt;
    if (link->used == 0) {
      if constexpr (Comparable<Action>) {
        if (!detail::same_value(std::as_const(link->action), std::as_const(action))) return {};
      }
      link->used = 1;
      ++recalled_;
    }
    action = link->action;
    return arrival(*link);
  }

  /// Adds an edge, or replaces the one at its index. `outcome` is unset if it is infeasible.
  Arrival<Env> remember(Id source, std::uint32_t action_index, const Action& action,
                        const std::optional<SuccessorOf<Env>>& outcome) {
    const Id target = outcome ? keep(outcome->state) : no_id;
    const CostOf<Env> cost = outcome ? outcome->cost : 0;
    Id& first = states_[source].first_edge;
    if (Link* const old = edges_.find(source, first, action_index)) {
      if (shares && old->target != no_id) abandon(old->target);
      old->action = action;
      let_go(std::exchange(old->target, target));
      std::memcpy(old->cost_bytes.data(), &cost, sizeof cost);
      old->used = 1;
      return arrival(*old);
    }
    const bool is_first = first == no_id;
    const Link& link = edges_.add(source, first, action_index, action, target, cost);
    if (is_first) {
      states_.hold(source);
      recency_.add_newest(states_, source);
    }
    return arrival(link);
  }

  void end_query() noexcept {
    for (const Id id : abandoned_) states_.release(id);
    abandoned_.clear();
    recalled_ = 0;
    ++query_;
  }

  /// Drops the edges of a few of the states longest unused. Returns whether more must go.
  bool shrink_towards(std::size_t max_edges) {
    for (const std::size_t goal = size() - std::min<std::size_t>(size(), 1024);
         size() > std::max(goal, max_edges);) {
      forget_from(recency_.oldest(), [](const State&, const Action&) { return true; });
    }
    return size() > max_edges;
  }

  /// Returns how many edges went. If the predicate throws, those that it has chosen are gone.
  template <class Predicate>
  std::size_t forget_if(Predicate& predicate) {
    const std::size_t before = size();
    for (Id id = recency_.oldest(); id != no_id;) {
      // The next state has edges of its own, so nothing here erases it.
      forget_from(std::exchange(id, states_[id].neighbours.newer), predicate);
    }
    return before - size();
  }

  void clear() {
    EdgeStore empty;
    states_.swap(empty.states_);
    edges_.swap(empty.edges_);
    successors_.swap(empty.successors_);
    recency_ = {};
  }

  /// As `Pool::release_some`.
  bool release_some() {
    return edges_.release_some() || successors_.release_some() || states_.release_some();
  }

 private:
  /// Opaque successors that are `Equal` may yet differ, so each edge keeps its own.
  static constexpr bool shares = !Opaque<State>;

  struct Unshared {
    State state;
  };

  [[nodiscard]] Arrival<Env> arrival(const Link& link) const {
    if (link.target == no_id) return {};
    return {std::addressof(shares ? state(link.target) : successors_[link.target].state),
            link.cost()};
  }

  Id use(Id source) {
    if (source == no_id) return no_id;
    auto& record = states_[source];
    if (std::exchange(record.query, query_) != query_) edges_.mark_unused(record.first_edge);
    if (record.first_edge != no_id) {
      recency_.remove(states_, source);
      recency_.add_newest(states_, source);
    }
    return source;
  }

  template <class Predicate>
  void forget_from(Id source, Predicate&& predicate) {
    auto& record = states_[source];
    edges_.erase_if(source, record.first_edge, [&](const Link& link) {
      if (!predicate(std::as_const(record.state), link.action)) return false;
      let_go(link.target);
      return true;
    });
    if (record.first_edge != no_id) return;
    recency_.remove(states_, source);
    states_.release(source);
  }

  Id keep(const State& successor) {
    if (!shares) return successors_.add(successor);
    const Id id = states_.intern(successor, query_);
    states_.hold(id);
    return id;
  }

  void let_go(Id target) {
    if (target == no_id) return;
    shares ? states_.release(target) : successors_.erase(target);
  }

  StoredStates<Env> states_;
  EdgeLists<Env> edges_;
  Pool<Unshared> successors_;
  Recency recency_;  ///< Of the states that have edges.
  std::vector<Id> abandoned_;
  std::uint32_t query_ = 1;
  std::size_t recalled_ = 0;
};

}  // namespace gepase::detail
