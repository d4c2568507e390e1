/// @file
/// The edges between a query's vertices. Each is listed and predicted once, and evaluated at most
/// once, for all the lazy searches of the query.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <optional>
#include <utility>
#include <vector>

#include <gepase/detail/basics/sparse.hpp>
#include <gepase/detail/graph/edge_store.hpp>
#include <gepase/detail/graph/search_context.hpp>

namespace gepase::detail {

/// An edge does not store its source, so they go about together.
struct EdgeId {
  Id source;
  Id edge;
};

/// For a loop. Clang before 16 cannot compile libstdc++'s `views::iota`.
struct IdRange {
  Id at;
  Id last;

  [[nodiscard]] IdRange begin() const { return *this; }
  [[nodiscard]] Id end() const { return last; }
  bool operator==(Id id) const { return at == id; }
  Id operator*() const { return at; }
  void operator++() { ++at; }
};

enum class EdgeStatus : std::uint8_t {
  unknown,
  missed,  ///< Unknown, and the cache does not have it.
  out,
  failed,  ///< With an error, which is held back.
  blocked,
  as_predicted,
  unpredicted,   ///< Feasible.
  mispredicted,  ///< Feasible, with another target or cost.
};

/// Where an edge leads, or is predicted to.
template <class Cost>
struct Arc {
  Id target = no_id;  ///< Or none.
  Cost cost = 0;
};

template <class Env>
class ExplicitGraph {
  using Cost = CostOf<Env>;

 public:
  /// Most of a query's memory is these. So one place holds both the prediction and the outcome,
  /// unless they differ.
  struct Record {
    ActionOf<Env> action;  ///< Workers read it while the search goes on.
    EdgeClass kind;
    EdgeStatus status = EdgeStatus::unknown;
    std::uint8_t clues = 0;         ///< The `Guesser`'s.
    std::uint8_t guess : 2 = 0;     ///< The `LookAhead`'s.
    bool was_taken : 1 = false;     ///< By a search of this query.
    bool is_ruled_out : 1 = false;  ///< By `predict`.
    /// Against the `Promises`. So a contradiction counts once, however many searches take the edge.
    bool is_prediction_checked : 1 = false;
    bool is_heuristic_checked : 1 = false;
    Id target = no_id;  ///< If it is `mispredicted`, an id among the `corrections_`.
    std::array<unsigned char, sizeof(Cost)> cost_bytes{};  ///< Bytes need no padding.

    [[nodiscard]] bool is_unknown() const { return status <= EdgeStatus::missed; }
  };

  /// `cache` may be null.
  ExplicitGraph(SearchContext<Env>& context, EdgeStore<Env>* cache)
      : vertices(context.vertices), env_(context.env), abort_(context.abort), cache_(cache) {}

  Record& operator[](Id edge) { return edges_[edge]; }
  const Record& operator[](Id edge) const { return edges_[edge]; }

  [[nodiscard]] std::size_t listed_states() const { return listed_; }
  [[nodiscard]] std::size_t edges_out() const { return out_; }

  /// In the order of the actions. It is empty until the state has been listed.
  [[nodiscard]] IdRange edges_of(Id source) const {
    const Vertex<Env>& from = vertices[source];
    return {from.first_edge, from.first_edge + from.edge_count};
  }

  /// As `Vertices::learn`, for a state's edges.
  bool list(Id source) { return vertices[source].has(Fact::edges) || list_now(source); }

  [[nodiscard]] Arc<Cost> prediction(Id edge) const {
    const Record& record = edges_[edge];
    if (!HasPredict<Env> || record.status == EdgeStatus::unpredicted) return {};
    if (record.status != EdgeStatus::mispredicted) return arc_in(record);
    return corrections_[record.target].predicted;
  }

  /// Of an edge that `has_outcome`. It has no target if the edge is blocked, or has failed.
  [[nodiscard]] Arc<Cost> outcome(Id edge) const {
    const Record& record = edges_[edge];
    if (record.status < EdgeStatus::as_predicted) return {};
    if (record.status != EdgeStatus::mispredicted) return arc_in(record);
    return corrections_[record.target].found;
  }

  /// Looks in the cache, the first time.
  bool has_outcome(EdgeId id) {
    const Record& record = edges_[id.edge];
    if (cache_ != nullptr && record.status == EdgeStatus::unknown) recall(id);
    return record.status > EdgeStatus::out;
  }

  /// Hands out an edge that `is_unknown`. It is out until it lands, fails or is withdrawn.
  void hand_out(Id edge) {
    edges_[edge].status = EdgeStatus::out;
    ++out_;
  }

  void withdraw(Id edge) {
    edges_[edge].status = EdgeStatus::missed;
    --out_;
  }

  void fail(Id edge, const std::exception_ptr& error) {
    withdraw(edge);
    hold(edge, error);
  }

  /// Takes in what `evaluate` gave. The edge fails if its cost is bad, or if `Hash` or `Equal`
  /// throws on its successor.
  void land(EdgeId id, std::optional<SuccessorOf<Env>>& given) {
    withdraw(id.edge);
    try {
      if (!detail::is_feasible(given)) given.reset();
      Record& record = edges_[id.edge];
      if (cache_ != nullptr) {
        cache_->remember(stored(id.source), vertices[id.source].state, index_of(id), record.action,
                         given);
      }
      given ? arrive(record, std::move(given->state), given->cost)
            : void(record.status = EdgeStatus::blocked);
    } catch (...) {
      hold(id.edge, hold_back());
    }
  }

  /// As `Pool::release_some`.
  bool release_some() {
    return edges_.release_some() || corrections_.release_some() || stored_.release_some();
  }

  Vertices<Env>& vertices;

 private:
  struct Correction {
    Arc<Cost> predicted;
    Arc<Cost> found;
  };

  struct Stored {
    Id id = no_id;
    bool is_looked_up = false;
  };

  static Arc<Cost> arc_in(const Record& record) {
    Arc<Cost> arc{record.target};
    std::memcpy(&arc.cost, record.cost_bytes.data(), sizeof(Cost));
    return arc;
  }

  static void put(Record& record, Arc<Cost> arc) {
    record.target = arc.target;
    std::memcpy(record.cost_bytes.data(), &arc.cost, sizeof(Cost));
  }

  [[nodiscard]] std::uint32_t index_of(EdgeId id) const {
    return id.edge - vertices[id.source].first_edge;
  }

  void hold(Id edge, const std::exception_ptr& error) {
    vertices.errors.add(edge, Fact::outcome, error);
    edges_[edge].status = EdgeStatus::failed;
  }

  [[gnu::noinline]] bool list_now(Id source) {
    Vertex<Env>& from = vertices[source];
    if (from.has_failed(Fact::edges) || abort_.has_come) return false;
    const auto first = static_cast<Id>(edges_.size());
    try {
      if (const Id twin = vertices.lister_of(source); twin != source) return share(from, twin);
      const StateOf<Env>& state = from.state;
      for (auto&& element : env_.actions(state)) {
        if ((HasPartition<Env> || !HasPredict<Env>)&&abort_.poll()) return false;
        const ActionOf<Env>& action = std::forward<decltype(element)>(element);
        Record& record = edges_[edges_.add(action, detail::class_of(env_, state, action))];
        if (HasPredict<Env> && abort_.poll()) return false;
        predict(state, record);
      }
    } catch (...) {
      vertices.fail(source, Fact::edges, hold_back());
      return false;
    }
    from.first_edge = first;
    from.edge_count = static_cast<Id>(edges_.size()) - first;
    from.known |= Vertex<Env>::bit(Fact::edges);
    ++listed_;
    return !abort_.poll();
  }

  bool share(Vertex<Env>& from, Id twin) {
    if (!list(twin) && vertices[twin].has_failed(Fact::edges))
      vertices.errors.raise(twin, Fact::edges);
    if (abort_.has_come) return false;
    from.first_edge = vertices[twin].first_edge;
    from.edge_count = vertices[twin].edge_count;
    from.known |= Vertex<Env>::bit(Fact::edges);
    return true;
  }

  /// If `Hash` or `Equal` fails on the predicted state, the edge has no prediction.
  void predict(const StateOf<Env>& from, Record& record) {
    const auto guess = detail::predict(env_, from, std::as_const(record.action));
    if (!guess) return;
    if (detail::is_infinite(guess->cost)) {
      record.is_ruled_out = true;
    } else {
      detail::error_on_prediction([&] {
        put(record, {vertices.intern(guess->state), guess->cost});
      });
    }
  }

  /// An `Opaque` state that is `Equal` to the predicted one counts as that one.
  template <class Given>
  void arrive(Record& record, Given&& state, Cost cost) {
    const Arc<Cost> predicted = arc_in(record);
    const bool is_hit = HasPredict<Env> && predicted.target != no_id &&
                        (!Opaque<Env> || cost == predicted.cost) &&
                        detail::is_identical<Env>(vertices[predicted.target].state, state);
    if (is_hit && cost == predicted.cost) return void(record.status = EdgeStatus::as_predicted);
    const Arc<Cost> found{is_hit ? predicted.target : vertices.intern(std::forward<Given>(state)),
                          cost};
    if (predicted.target == no_id) {
      put(record, found);
      record.status = EdgeStatus::unpredicted;
    } else {
      record.target = corrections_.add(predicted, found);
      record.status = EdgeStatus::mispredicted;
    }
  }

  /// The source's id in the cache, or `no_id`.
  Id& stored(Id source) {
    Stored& entry = stored_[source];
    if (!entry.is_looked_up) entry = {cache_->find_source(vertices[source].state), true};
    return entry.id;
  }

  void recall(EdgeId id) {
    Record& record = edges_[id.edge];
    record.status = EdgeStatus::missed;
    try {
      const auto known = cache_->recall(stored(id.source), index_of(id), record.action);
      if (!known) return;
      known->state != nullptr ? arrive(record, *known->state, known->cost)
                              : void(record.status = EdgeStatus::blocked);
    } catch (...) {
      hold(id.edge, hold_back());
    }
  }

  const Env& env_;
  Abort& abort_;
  EdgeStore<Env>* cache_;
  Pool<Record> edges_;
  Pool<Correction> corrections_;
  Sparse<Stored> stored_;
  std::size_t listed_ = 0;
  std::size_t out_ = 0;
};

}  // namespace gepase::detail
