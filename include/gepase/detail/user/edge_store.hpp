/// @file
/// The one store of outcomes: behind `EdgeCache`, anytime search and speculative search.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <optional>
#include <utility>
#include <vector>

#include <gepase/detail/basics/state_table.hpp>
#include <gepase/detail/user/calls.hpp>

namespace gepase::detail {

/// An edge's outcome, by reference.
template <class Env>
struct Arrival {
  const StateOf<Env>* state = nullptr;  ///< Null if the edge is infeasible.
  CostOf<Env> cost = 0;
};

/// Keeps each distinct state once, and for each edge its action, its cost and three numbers.
///
/// States are told apart exactly. Under a coarse `Equal`, a later search may enter a bin at another
/// state, whose edges lead elsewhere; the old ones would give a path that does not replay.
///
/// Nothing is erased during a query, so ids and references to states last until `end_query`.
template <class Env>
class EdgeStore {
  using State = StateOf<Env>;
  using Action = ActionOf<Env>;
  using Cost = CostOf<Env>;

 public:
  [[nodiscard]] std::size_t size() const { return links_.size(); }

  /// The distinct edges from earlier queries that this one has recalled.
  [[nodiscard]] std::size_t recalled() const { return recalled_; }

  /// The state's id, or `no_id`.
  [[nodiscard]] Id find(const State& state) const { return vertices_.find(state); }
  [[nodiscard]] const State& state(Id id) const { return vertices_[id].state; }

  /// Whether some remembered edge leads to the state.
  [[nodiscard]] bool is_reached(const State& state) const {
    const Id id = find(state);
    return id != no_id && vertices_[id].arrivals > 0;
  }

  /// The state's id. If no edge is then remembered for it, `abandon` it.
  Id intern(const State& state) {
    const HashTag tag = vertices_.tag_of(state);
    const Id id = vertices_.find(state, tag);
    return id != no_id ? id : vertices_.emplace(tag, state, tag);
  }

  /// Has the state erased after the query, unless an edge starts or ends there.
  void abandon(Id id) {
    abandoned_.push_back(id);
    ++vertices_[id].arrivals;
  }

  /// The outcome of the edge at `place` among the actions of `source`, if it is known. `action`
  /// then becomes the one that was evaluated, which is what a path must hold.
  std::optional<Arrival<Env>> recall(Id source, std::uint32_t place, Action& action) {
    if (source == no_id || vertices_[source].cursor == no_id) return std::nullopt;
    Link& link = links_[seek(source, place)];
    if (link.place() != place) return std::nullopt;
    if (!link.is_used()) {
      if constexpr (Comparable<Action>) {
        if (!detail::same_value(std::as_const(link.action), std::as_const(action)))
          return std::nullopt;
      }
      link.place_and_use |= used;
      ++recalled_;
    }
    action = link.action;
    return arrival(link);
  }

  /// Adds an edge, or replaces the one in its place. `outcome` is unset if it is infeasible.
  Arrival<Env> remember(Id source, std::uint32_t place, const Action& action,
                        const std::optional<SuccessorOf<Env>>& outcome) {
    const Id target = outcome ? keep(outcome->state) : no_id;
    Vertex& vertex = vertices_[source];
    const Id before = vertex.cursor == no_id ? no_id : seek(source, place, true);
    Id old = before == no_id ? no_id : links_[before].next;
    if (old != no_id && links_[old].place() != place) old = no_id;
    if (shares && old != no_id && links_[old].target != no_id) abandon(links_[old].target);

    // Nothing after this can throw, so a failure leaves every edge as it was.
    const Id id = links_.add(action, no_id, target, place | used);
    Link& link = links_[id];
    if (outcome) {
      std::memcpy(link.cost.data(), &outcome->cost, sizeof(Cost));
      if constexpr (shares) ++vertices_[target].arrivals;
    }
    if (before == no_id) {
      link.next = id;
      vertex.query = query_;
      make_newest(source);
    } else if (old == no_id) {
      link.next = std::exchange(links_[before].next, id);
    } else {
      links_[before].next = id;
      link.next = links_[old].next;
      drop_arrival(source, links_[old].target);
      links_.erase(old);
    }
    vertex.cursor = id;
    return arrival(link);
  }

  void end_query() noexcept {
    for (const Id id : abandoned_) release(id);
    abandoned_.clear();
    recalled_ = 0;
    ++query_;
  }

  /// Drops the edges of a few of the states longest unused. Returns whether more must go.
  bool shrink_towards(std::size_t max_edges) {
    for (const std::size_t goal = size() - std::min<std::size_t>(size(), 1024);
         size() > std::max(goal, max_edges);) {
      forget_from(oldest_, [](const State&, const Action&) { return true; });
    }
    return size() > max_edges;
  }

  /// Returns how many edges went. If the predicate throws, those that it has chosen are gone.
  template <class Predicate>
  std::size_t forget_if(Predicate& predicate) {
    const std::size_t before = size();
    for (Id id = oldest_; id != no_id;) {
      // The next state has edges of its own, so nothing here erases it.
      forget_from(std::exchange(id, vertices_[id].newer), predicate);
    }
    return before - size();
  }

  void clear() {
    EdgeStore empty;
    vertices_.swap(empty.vertices_);
    links_.swap(empty.links_);
    successors_.swap(empty.successors_);
    oldest_ = newest_ = no_id;
  }

  /// As `Pool::release_some`.
  bool release_some() {
    return links_.release_some() || successors_.release_some() || vertices_.release_some();
  }

 private:
  /// Without `==`, successors that are `Equal` may yet differ, so each edge keeps its own.
  static constexpr bool shares = Comparable<State>;
  static constexpr std::uint32_t used = std::uint32_t{1} << 31U;

  struct Vertex {
    State state;
    HashTag tag;
    /// Its edges form a ring in the order of their places, and this is the one touched last.
    /// Searches mostly go through them in order, which then takes one step for each.
    Id cursor = no_id;
    std::uint32_t arrivals = 0;  ///< Edges that end here, and its entries in `abandoned_`.
    std::uint32_t query = 0;     ///< The last to use its edges.
    /// The states that have edges are listed in the order of that use.
    Id older = no_id;
    Id newer = no_id;
  };

  struct Unshared {
    State state;
  };

  struct Link {
    Action action;
    Id next;
    Id target;                    ///< `no_id` if the edge is infeasible.
    std::uint32_t place_and_use;  ///< The top bit: the source's `query` has used this edge.
    std::array<unsigned char, sizeof(Cost)> cost{};  ///< As bytes, which need no padding.

    [[nodiscard]] std::uint32_t place() const { return place_and_use & ~used; }
    [[nodiscard]] bool is_used() const { return (place_and_use & used) != 0; }
  };

  [[nodiscard]] Arrival<Env> arrival(const Link& link) const {
    if (link.target == no_id) return {};
    Arrival<Env> found{
        std::addressof(shares ? state(link.target) : successors_[link.target].state)};
    std::memcpy(&found.cost, link.cost.data(), sizeof(Cost));
    return found;
  }

  /// The link after which `place` belongs or, unless `before`, the one after that.
  Id seek(Id source, std::uint32_t place, bool before = false) {
    Vertex& vertex = vertices_[source];
    if (vertex.query != query_) clear_uses(vertex);
    if (source != newest_) {
      unlist(source);
      make_newest(source);
    }
    for (;;) {
      const Link& link = links_[vertex.cursor];
      // How far round the ring from this link, by unsigned wrap-around. Its own place is last.
      if (place - link.place() - 1 <= links_[link.next].place() - link.place() - 1) {
        return before ? vertex.cursor : link.next;
      }
      vertex.cursor = link.next;
    }
  }

  void clear_uses(Vertex& vertex) {
    vertex.query = query_;
    Id id = vertex.cursor;
    do {
      links_[id].place_and_use &= ~used;
      id = links_[id].next;
    } while (id != vertex.cursor);
  }

  void make_newest(Id id) {
    vertices_[id].older = newest_;
    vertices_[id].newer = no_id;
    (newest_ == no_id ? oldest_ : vertices_[newest_].newer) = id;
    newest_ = id;
  }

  void unlist(Id id) {
    const Vertex& vertex = vertices_[id];
    (vertex.older == no_id ? oldest_ : vertices_[vertex.older].newer) = vertex.newer;
    (vertex.newer == no_id ? newest_ : vertices_[vertex.newer].older) = vertex.older;
  }

  template <class Predicate>
  void forget_from(Id source, Predicate&& predicate) {
    Vertex& vertex = vertices_[source];
    const Id last = vertex.cursor;
    for (Id before = last, id = no_id; id != last;) {
      id = links_[before].next;
      const Link& link = links_[id];
      if (!predicate(std::as_const(vertex.state), link.action)) {
        before = id;
        continue;
      }
      const Id target = link.target;
      links_[before].next = link.next;
      links_.erase(id);
      if (id == last) vertex.cursor = id == before ? no_id : before;
      drop_arrival(source, target);
    }
    if (vertex.cursor != no_id) return;
    unlist(source);
    erase_if_idle(source);
  }

  Id keep(const State& successor) {
    return shares ? intern(successor) : successors_.add(successor);
  }

  /// The source's own record is the caller's to erase.
  void drop_arrival(Id source, Id target) {
    if (target == no_id) return;
    if constexpr (!shares) {
      successors_.erase(target);
    } else if (target == source) {
      --vertices_[source].arrivals;
    } else {
      release(target);
    }
  }

  void release(Id id) {
    --vertices_[id].arrivals;
    erase_if_idle(id);
  }

  void erase_if_idle(Id id) {
    const Vertex& vertex = vertices_[id];
    if (vertex.cursor == no_id && vertex.arrivals == 0) vertices_.erase(id, vertex.tag);
  }

  StateTable<Vertex, HashOf<Env>, Identical<Env>> vertices_;
  Pool<Link> links_;
  Pool<Unshared> successors_;
  Id oldest_ = no_id;
  Id newest_ = no_id;
  std::vector<Id> abandoned_;
  std::uint32_t query_ = 0;
  std::size_t recalled_ = 0;
};

}  // namespace gepase::detail
