/// @file
/// Finds the edges that the lazy search will probably need next, while it waits for an outcome.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include <gepase/detail/speculative/guesser.hpp>
#include <gepase/detail/speculative/lazy_search.hpp>

namespace gepase::detail {

/// It takes the search's own steps on an overlay, and guesses the outcome of each edge that is out.
/// It never undoes: after a wrong guess it is dropped, and begins again where the search then is.
/// Nothing here can reach the answer, since the search hands out the edge that it needs by itself.
template <class Env>
class LookAhead {
  using Layer = LayerOf<Env>;

 public:
  LookAhead(ExplicitGraph<Env>& graph, const Guesser& learnt) : guesser(learnt), graph_(graph) {}

  /// The search must stand still meanwhile, because the overlay rests on it.
  [[nodiscard]] bool is_running() const { return phase_ == Phase::running; }

  /// Null if the search has moved since the last step, or a guess has failed.
  [[nodiscard]] const Layer* overlay() const { return is_fresh_ ? &layer_ : nullptr; }

  /// Until then there is no use in learning, as with one thread.
  [[nodiscard]] bool has_ever_run() const { return layer_.is_overlay(); }
  [[nodiscard]] bool has_been_wrong() const { return has_been_wrong_; }

  /// Whether an edge of this class rests only on cheap guesses, which are soon decided.
  [[nodiscard]] bool is_behind_cheap_guesses(EdgeClass kind) const {
    return !is_stale_ && kind == EdgeClass::expensive && open_.cheap > 0 && open_.expensive == 0;
  }

  /// It may begin again at once.
  void drop() {
    stop();
    steps_ = 0;
  }

  void note_search_has_moved() {
    is_fresh_ = false;
    if (phase_ == Phase::capped) phase_ = Phase::dropped;
  }

  /// The search waits for an edge that is out, or stands still. `stopped` means that the overlay's
  /// head is unknown, and should be handed out.
  Move step(LazySearch<Env>& search) {
    if (phase_ == Phase::dropped && is_worth_beginning()) begin(search);
    if (phase_ != Phase::running) return Move::halted;
    if (is_far_ahead(search)) return rest(Phase::capped);
    Move move = search.step(layer_);
    if (move == Move::stopped) {
      if (graph_[layer_.progress.head->edge].is_unknown()) return move;
      move = guess(search);
    }
    ++steps_;
    if (move == Move::halted) return rest(Phase::ended);
    if (move == Move::expanded) {
      const Id vertex = layer_.node(layer_.node_count() - 1).vertex;
      steps_ += graph_.vertices[vertex].edge_count / tuning::edges_like_a_step;
      search.note_states(layer_.node_count());
    }
    return move;
  }

  /// Notes the clues of a layer's head, so that its outcome can teach the guesser.
  Clues note_clues(const Layer& at) {
    const Id parent = at.node(at.progress.head->source).parent;
    const EdgeId id = LazySearch<Env>::head_of(at);
    const Clues clues =
        Guesser::clues_of(graph_, id, parent == no_id ? no_id : at.node(parent).vertex);
    graph_[id.edge].clues = static_cast<std::uint8_t>(clues.mix() + 1);
    return clues;
  }

  /// An edge is out no more. `policy` is that of the search whose turn it is.
  void note_outcome(EdgeId id, const Policy<Env>& policy) {
    auto& edge = graph_[id.edge];
    const std::uint8_t guessed = edge.guess;
    edge.guess = no_guess;
    if (guessed != no_guess) --open_[edge.kind];
    if (edge.is_unknown()) return drop();
    if (!has_ever_run()) return;
    ++outcomes_;
    is_crowded_ =
        is_crowded_ || (graph_.edges_out() > 2 * tuning::crowd && policy.options.batch_size == 1);
    learn_from(id, policy);
    const auto foreseen = guessed == feasible ? EdgeStatus::as_predicted : EdgeStatus::blocked;
    if (guessed != no_guess && edge.status != foreseen) {
      has_been_wrong_ = is_stale_ = true;
      // What follows an edge that was not blocked after all is second best, but still of use.
      if (guessed == feasible || !is_running()) stop();
    }
    if (is_stale_ && is_worth_beginning()) stop();
    // The search catches up. That costs no more than the steps which it has fallen behind.
    if (is_running() && graph_[awaited_].status != EdgeStatus::out &&
        outcomes_ >= open_.cheap + open_.expensive) {
      drop();
    }
  }

  /// As `Pool::release_some`.
  bool release_some() { return layer_.release_some(); }

  Guesser guesser;
  bool goes_wide = false;  ///< It takes the next best edges, and expands no state on a guess.

 private:
  enum class Phase {
    dropped,
    running,
    capped,  ///< Until the search moves.
    ended,   ///< Until a guess fails.
  };

  // The values of an edge's `guess`.
  static constexpr std::uint8_t no_guess = 0, feasible = 1, blocked = 2;

  Move rest(Phase phase) {
    phase_ = is_stale_ ? Phase::dropped : phase;
    return Move::halted;
  }

  void stop() {
    phase_ = Phase::dropped;
    is_fresh_ = false;
  }

  [[nodiscard]] bool is_worth_beginning() const {
    const std::size_t out = graph_.edges_out();
    const std::size_t in_crowd = std::min(steps_, out - std::min(out, tuning::crowd));
    return outcomes_ >= std::min(steps_ / tuning::steps_for_each_outcome,
                                 out / tuning::edges_out_for_each_outcome) +
                            in_crowd / tuning::crowded_edges_for_each_outcome;
  }

  void begin(const LazySearch<Env>& search) {
    for (const Id edge : guessed_) graph_[edge].guess = no_guess;
    guessed_.clear();
    layer_.lay_over(search.own);
    awaited_ = search.own.progress.head->edge;
    open_ = {};
    blind_at_.reset();
    steps_ = outcomes_ = 0;
    phase_ = Phase::running;
    is_fresh_ = true;
    is_stale_ = false;
  }

  /// However many actions a state has, each edge that is out allows one more.
  [[nodiscard]] bool is_far_ahead(const LazySearch<Env>& search) const {
    const std::size_t out = graph_.edges_out();
    if (blind_at_ && steps_ >= *blind_at_ + tuning::steps_past_a_blind_guess + 2 * out) return true;
    return steps_ >= tuning::steps_ahead + tuning::steps_for_each_edge_out * out &&
           layer_.progress.work.edges - search.own.progress.work.edges > out;
  }

  /// With no prediction there is nothing to expand, so the guess is "blocked".
  Move guess(LazySearch<Env>& search) {
    const auto& head = *layer_.progress.head;
    const bool expands = !goes_wide && head.keyed != Keyed::blind && guesser.trusts_predictions() &&
                         !guesser.expects_failure(note_clues(layer_), is_crowded_) &&
                         search.may_expand(layer_);
    blind_at_ = head.keyed == Keyed::blind ? std::optional(steps_) : std::nullopt;
    guessed_.push_back(head.edge);
    graph_[head.edge].guess = expands ? feasible : blocked;
    ++open_[graph_[head.edge].kind];
    return expands ? search.expand(layer_) : search.pass_blocked(layer_);
  }

  /// A finder does not follow an edge that is far dearer than predicted, so that counts as a
  /// failure. Elsewhere it does not, so that a `predict` that is always low is still followed.
  void learn_from(EdgeId id, const Policy<Env>& policy) {
    const Arc<CostOf<Env>> predicted = graph_.prediction(id.edge);
    if (predicted.target == no_id) return;
    const Arc<CostOf<Env>> found = graph_.outcome(id.edge);
    const bool is_blocked = found.target == no_id;
    if (!is_blocked) {
      const auto& vertices = graph_.vertices;
      guesser.note_prediction(Opaque<Env>
                                  ? vertices[found.target].bin == vertices[predicted.target].bin
                                  : found.target == predicted.target);
    }
    Guesser::leave_clues(graph_, id, predicted.target, is_blocked);
    const bool is_dear = policy.is_finder() && found.cost > predicted.cost &&
                         !Queueing<Env>::forgives(policy, predicted.cost, found.cost);
    std::uint8_t& clues = graph_[id.edge].clues;
    if (clues != 0) guesser.learn(static_cast<std::uint8_t>(clues - 1), is_blocked || is_dear);
    if (is_dear) clues = Guesser::was_too_dear;
  }

  ExplicitGraph<Env>& graph_;
  Layer layer_;
  Phase phase_ = Phase::dropped;
  bool is_fresh_ = false;
  bool is_stale_ = false;  ///< A guess has failed since it began.
  bool has_been_wrong_ = false;
  bool is_crowded_ = false;     ///< It has had workers for very many edges at once.
  Id awaited_ = no_id;          ///< The search's head.
  std::vector<Id> guessed_;     ///< Since it began, as are the three below.
  PerClass<std::size_t> open_;  ///< The guessed edges that are still out.
  std::size_t steps_ = 0;
  std::size_t outcomes_ = 0;
  std::optional<std::size_t> blind_at_;  ///< The step of the last guess, if that had no prediction.
};

}  // namespace gepase::detail
