/// @file
/// OPEN and BE together, and the choice of the next job from them.
#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>
#include <optional>
#include <span>
#include <vector>

#include <gepase/detail/graph/round.hpp>
#include <gepase/detail/paper/independence.hpp>

namespace gepase::detail {

/// Work for one thread. A dummy edge, with its inline edges, counts as a cheap job, and a real edge
/// as an expensive one.
template <class Env>
struct Job {
  Job(const RankOf<Env>& turn, const Node<Env>& state) : rank(turn), source(&state) {}
  Job(const RankOf<Env>& turn, const Node<Env>& state, Edge<Env>&& real)
      : rank(turn), source(&state), edge(std::move(real)) {}

  RankOf<Env> rank;
  const Node<Env>* source;        ///< Its `state` and `g` may be read without the lock.
  std::optional<Edge<Env>> edge;  ///< Unset for a dummy edge: expand the state.
};

template <class Env>
class Frontier {
  using Key = KeyOf<Env>;

 public:
  Frontier(const Env& env, NodeTable<Env>& nodes, const Options& options)
      : nodes_(nodes),
        dummies_(nodes),
        be_(nodes),
        independence_(env, nodes, epsilon_of(options)),
        algorithm_(options.algorithm),
        max_candidates_(candidates_per_worker * worker_count(options)) {}

  /// Whether the worker that expands a state also evaluates this edge of it.
  [[nodiscard]] bool is_inline(const Edge<Env>& edge) const {
    return algorithm_ == Algorithm::gepase ? !edge.is_expensive() : algorithm_ != Algorithm::epase;
  }

  /// Adds a state's dummy edge to OPEN, or moves it.
  void put(const RankOf<Env>& rank) {
    dummies_.put(rank);
    blocked_ = false;
  }

  /// Leaves all work with an f of `f` or more undone: a goal is known at that cost.
  void cut_at(Key f) { cut_ = std::min(cut_, f); }

  /// The stopping rule: no f in OPEN or BE is below the best goal's g. Without a goal, both are
  /// empty. Waiting edges have the f of their source in BE.
  [[nodiscard]] bool exhausted() const {
    return (be_.empty() || !matters(be_.front())) &&
           (dummies_.empty() || !matters(dummies_.front()));
  }

  /// Whether a real edge could start now.
  [[nodiscard]] bool has_real_edge() const {
    return !waiting_.empty() && matters(waiting_.front());
  }

  /// Whether `take` would return one.
  bool has_job() { return has_real_edge() || choose_dummy(0) != no_id; }

  /// Removes the next edge from OPEN. A dummy edge's state enters BE in the same step, so that it
  /// is never in neither. `jump_walk` is the schedule's `queue_jump_walk`.
  std::optional<Job<Env>> take(std::size_t jump_walk) {
    if (const Id node = choose_dummy(jump_walk); node != no_id) {
      const RankOf<Env> rank = dummies_.take(node);
      be_.insert(rank);
      blocked_ = false;
      return std::optional<Job<Env>>(std::in_place, rank, nodes_[node]);
    }
    if (!has_real_edge()) return std::nullopt;
    const RankOf<Env> rank = waiting_.front();
    return std::optional<Job<Env>>(std::in_place, rank, nodes_[rank.node],
                                   waiting_.pop(be_[rank.node].waiting));
  }

  /// Replaces a taken dummy edge with its state's real edges. Follow it with `queue`.
  void branch(Id node, std::size_t edges) {
    be_[node].unfinished = static_cast<std::uint32_t>(edges);
    if (edges == 0) close(node);
  }

  /// Puts those of a state's edges that are not inline into OPEN.
  void queue(const RankOf<Env>& rank, std::span<const Edge<Env>> edges) {
    for (auto edge = edges.rbegin(); edge != edges.rend(); ++edge) {
      if (!is_inline(*edge)) waiting_.push_front(rank, be_[rank.node].waiting, *edge);
    }
  }

  /// Whether a real edge of this rank would be ahead of all of OPEN.
  [[nodiscard]] bool leads(const RankOf<Env>& rank) const {
    return matters(rank) && (dummies_.empty() || rank < dummies_.front()) &&
           (waiting_.empty() || rank < waiting_.front());
  }

  void finish_edge(Id node) {
    if (--be_[node].unfinished == 0) close(node);
  }

  bool release_some() { return dummies_.release_some(); }

 private:
  // These bound the time under the lock. When nothing is independent, a full scan of OPEN would
  // be quadratic; its front passes once BE drains, so a short scan still makes progress.
  static constexpr std::size_t candidates_per_worker = 2;
  static constexpr std::size_t queue_jump_candidates = 4;
  static constexpr std::size_t any_walk = std::numeric_limits<std::size_t>::max();

  [[nodiscard]] bool matters(const RankOf<Env>& rank) const { return rank.f < cut_; }

  void close(Id node) {
    be_.close(node);
    blocked_ = false;
  }

  /// The state to expand next, or `no_id` if a real edge comes first or nothing is independent.
  Id choose_dummy(std::size_t jump_walk) {
    if (blocked_ || dummies_.empty()) return no_id;
    if (be_.empty()) return matters(dummies_.front()) ? dummies_.front().node : no_id;
    if (!has_real_edge()) {
      const Id node = first_independent(max_candidates_, any_walk, nullptr);
      blocked_ = node == no_id;
      return node;
    }
    if (jump_walk > 0) {
      const Id node = first_independent(queue_jump_candidates, jump_walk, nullptr);
      if (node != no_id) return node;
    }
    if (waiting_.front() < dummies_.front()) return no_id;
    // Ahead of every waiting edge, each state of BE with a lower f occupies a worker, which
    // bounds the walk.
    return first_independent(max_candidates_, any_walk, &waiting_.front());
  }

  /// The first independent dummy edge among the first `count` that stand ahead of `barrier`.
  Id first_independent(std::size_t count, std::size_t max_walk, const RankOf<Env>* barrier) {
    Id found = no_id;
    ahead_.clear();
    dummies_.scan(count, [&](const RankOf<Env>& candidate) {
      if (!matters(candidate) || (barrier != nullptr && *barrier < candidate)) return false;
      if (independence_.of_be(candidate, be_, max_walk) &&
          independence_.of_open(candidate, ahead_)) {
        found = candidate.node;
        return false;
      }
      ahead_.push_back(candidate);
      return true;
    });
    return found;
  }

  NodeTable<Env>& nodes_;
  DummyEdges<Env> dummies_;
  WaitingEdges<Env> waiting_;
  BeingExpanded<Env> be_;
  Independence<Env> independence_;
  Algorithm algorithm_;
  std::size_t max_candidates_;
  Key cut_ = std::numeric_limits<Key>::max();
  bool blocked_ = false;  ///< The last full scan found nothing, and nothing has changed since.
  std::vector<RankOf<Env>> ahead_;
};

}  // namespace gepase::detail
