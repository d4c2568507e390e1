/// @file
/// OPEN and BE together, and the choice of the next job from them.
#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>
#include <span>
#include <vector>

#include <gepase/detail/graph/search_context.hpp>
#include <gepase/detail/paper/independence.hpp>
#include <gepase/detail/paper/schedule.hpp>

namespace gepase::detail {

template <class Env>
class Frontier {
  using Key = KeyOf<Env>;

 public:
  Frontier(const Env& env, NodeTable<Env>& nodes, const Policy<Env>& policy)
      : dummies_(nodes),
        be_(nodes),
        independence_(env, nodes, epsilon_of(policy.options)),
        algorithm_(policy.options.algorithm),
        checks_(!policy.is_finder()),
        max_candidates_(tuning::candidates_per_worker * worker_count(policy.options)) {}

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
  [[nodiscard]] bool matters(const RankOf<Env>& rank) const { return rank.f < cut_; }

  /// The lowest f in OPEN and BE, or the best goal's g if that is lower. Waiting edges have the f
  /// of their source in BE.
  [[nodiscard]] Key lowest() const {
    return be_.lowest(dummies_.empty() ? cut_ : std::min(cut_, dummies_.front().f));
  }

  /// The stopping rule: no f in OPEN or BE is below the best goal's g. Without a goal, both are
  /// empty.
  [[nodiscard]] bool exhausted() const { return lowest() == cut_; }

  /// Whether a real edge could start now.
  [[nodiscard]] bool has_real_edge() const {
    return !waiting_.empty() && matters(waiting_.front());
  }

  /// The state to expand next, or `no_id` if a real edge comes first or nothing is independent.
  Id choose_dummy(Preference preference) {
    if (blocked_ || dummies_.empty()) return no_id;
    if (be_.empty()) return matters(dummies_.front()) ? dummies_.front().node : no_id;
    if (!has_real_edge()) {
      const Id node = first_independent(max_candidates_, any_walk, nullptr);
      blocked_ = node == no_id;
      return node;
    }
    if (preference.expensive) return no_id;
    if (preference.cheap_walk > 0) {
      const Id node =
          first_independent(tuning::queue_jump_candidates, preference.cheap_walk, nullptr);
      if (node != no_id) return node;
    }
    if (waiting_.front() < dummies_.front()) return no_id;
    // Ahead of every waiting edge, each state of BE with a lower f occupies a worker, which
    // bounds the walk.
    return first_independent(max_candidates_, any_walk, &waiting_.front());
  }

  /// Moves a state from OPEN to BE in one step, so that it is never in neither.
  RankOf<Env> take_dummy(Id node) {
    const RankOf<Env> rank = dummies_.take(node);
    be_.insert(rank);
    blocked_ = false;
    return rank;
  }

  /// Adds the first real edge of OPEN to `edges`, and returns its source's rank.
  RankOf<Env> take_real_edge(std::vector<Edge<Env>>& edges) {
    const RankOf<Env> rank = waiting_.front();
    waiting_.pop(be_[rank.node].waiting, edges);
    return rank;
  }

  /// Puts those of a state's edges that are not inline into OPEN. Each will be a job.
  void queue(const RankOf<Env>& rank, std::span<const Edge<Env>> edges) {
    for (auto edge = edges.rbegin(); edge != edges.rend(); ++edge) {
      if (is_inline(*edge)) continue;
      waiting_.push_front(rank, be_[rank.node].waiting, *edge);
      ++be_[rank.node].jobs;
    }
  }

  /// Whether a real edge of this rank would be ahead of all of OPEN.
  [[nodiscard]] bool leads(const RankOf<Env>& rank) const {
    return matters(rank) && (dummies_.empty() || rank < dummies_.front()) &&
           (waiting_.empty() || rank < waiting_.front());
  }

  void finish_job(Id node) {
    if (be_.finish_job(node)) blocked_ = false;
  }

  /// As `Pool::release_some`.
  bool release_some() {
    return waiting_.release_some() || dummies_.release_some() || be_.release_some();
  }

 private:
  static constexpr std::size_t any_walk = std::numeric_limits<std::size_t>::max();

  /// The first independent dummy edge among the first `count` that stand ahead of `barrier`.
  Id first_independent(std::size_t count, std::size_t max_walk, const RankOf<Env>* barrier) {
    Id found = no_id;
    ahead_.clear();
    dummies_.scan(count, [&](const RankOf<Env>& candidate) {
      if (!matters(candidate) || (barrier != nullptr && *barrier < candidate)) return false;
      if (!checks_ || (independence_.of_be(candidate, be_, max_walk) &&
                       independence_.of_open(candidate, ahead_))) {
        found = candidate.node;
        return false;
      }
      ahead_.push_back(candidate);
      return true;
    });
    return found;
  }

  DummyEdges<Env> dummies_;
  WaitingEdges<Env> waiting_;
  BeingExpanded<Env> be_;
  Independence<Env> independence_;
  Algorithm algorithm_;
  bool checks_;  ///< A finder proves nothing, so it needs no independence.
  std::size_t max_candidates_;
  Key cut_ = std::numeric_limits<Key>::max();
  bool blocked_ = false;  ///< The last full scan found nothing, and nothing has changed since.
  std::vector<RankOf<Env>> ahead_;
};

}  // namespace gepase::detail
