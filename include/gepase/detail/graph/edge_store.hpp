/// @file
/// The store of outcomes behind `EdgeCache`, and between the paper's searches of one query.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <optional>
#include <utility>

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

/// A state is referred to by each edge that ends there, and once by its own list of edges. No
/// source that a query has used is erased during it, so its id lasts until `end_query`.
template <class Env>
class EdgeStore {
  using State = StateOf<Env>;
  using Action = ActionOf<Env>;
  using Link = typename EdgeLists<Env>::Link;

 public:
  [[nodiscard]] std::size_t size() const { return edges_.size(); }

  /// The distinct edges from earlier queries that this one has recalled.
  [[nodiscard]] std::size_t recalled() const { return recalled_; }

  /// The id by which to `recall` the state's edges, or `no_id` if it has none.
  Id find_source(const State& state) {
    const Id id = states_.find(state);
    return id != no_id && states_[id].first_edge != no_id ? use(id) : no_id;
  }

  /// The edge's outcome, if it is known. `action` then becomes the one that was evaluated, which
  /// is what a path must hold. The outcome is valid until the store next changes.
  std::optional<Arrival<Env>> recall(Id source, std::uint32_t action_index, Action& action) {
    Link* const link = find(source, action_index, action);
    if (link == nullptr) return std::nullopt;
    if (link->used == 0) ++recalled_;
    link->used = 1;
    action = link->action;
    return arrival(*link);
  }

  /// Adds an edge, or replaces the one at its index. `outcome` is unset if it is infeasible.
  /// `source` is from `find_source`, and is set if it was `no_id`.
  void remember(Id& source, const State& from, std::uint32_t action_index, const Action& action,
                const std::optional<SuccessorOf<Env>>& outcome) {
    if (excess_ > 0) drop_excess(2);
    const Id id = source != no_id ? source : use(states_.intern(from, query_));
    states_.hold(id);
    Id target = no_id;
    try {
      if (outcome) target = keep(outcome->state);
      link(id, action_index, action, target, outcome ? outcome->cost : 0);
    } catch (...) {
      let_go(target);
      states_.release(id);
      throw;
    }
    states_.release(source = id);
  }

  /// The edges beyond `max_edges` are the *excess*. The next query drops two of them for each edge
  /// that it adds, so the excess never outgrows the largest query.
  void end_query(std::size_t max_edges) noexcept {
    recalled_ = 0;
    excess_ = size() - std::min(size(), max_edges);
    ++query_;
  }

  /// Drops about this many edges of the excess, from the states longest unused. Returns whether
  /// more must go.
  bool drop_excess(std::size_t count) {
    const std::size_t before = size();
    while (before - size() < std::min(count, excess_) &&
           states_[recency_.oldest()].query != query_) {
      forget_from(recency_.oldest(), [](const State&, const Action&) { return true; });
    }
    excess_ -= std::min(excess_, before - size());
    return excess_ > 0;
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
    excess_ = 0;
  }

  /// As `Pool::release_some`.
  bool release_some() {
    return edges_.release_some() || successors_.release_some() || states_.release_some();
  }

 private:
  /// Opaque successors that are `Equal` may yet differ, so each edge keeps its own.
  static constexpr bool shares = !Opaque<Env>;

  struct Unshared {
    State state;
  };

  [[nodiscard]] Arrival<Env> arrival(const Link& link) const {
    if (link.target == no_id) return {};
    return {std::addressof(shares ? states_[link.target].state : successors_[link.target].state),
            link.cost()};
  }

  /// Null also if an earlier query had another action at that index.
  Link* find(Id source, std::uint32_t action_index, const Action& action) {
    if (source == no_id) return nullptr;
    Link* const link = edges_.find(source, states_[source].first_edge, action_index);
    if (link == nullptr || link->used != 0) return link;
    return detail::is_same_action(link->action, action) ? link : nullptr;
  }

  /// If it throws, no edge leads to `target`.
  void link(Id source, std::uint32_t action_index, const Action& action, Id target,
            CostOf<Env> cost) {
    Id& first = states_[source].first_edge;
    if (Link* const old = edges_.find(source, first, action_index)) {
      old->action = action;
      let_go(std::exchange(old->target, target));
      std::memcpy(old->cost_bytes.data(), &cost, sizeof cost);
      old->used = 1;
      return;
    }
    const bool is_first = first == no_id;
    edges_.add(source, first, action_index, action, target, cost);
    if (is_first) {
      states_.hold(source);
      recency_.add_newest(states_, source);
    }
  }

  Id use(Id source) {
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
  std::uint32_t query_ = 1;
  std::size_t recalled_ = 0;
  std::size_t excess_ = 0;
};

}  // namespace gepase::detail
