/// @file
/// Runs the lazy search ahead of its outcomes: guesses them, and undoes the steps after a wrong
/// guess.
#pragma once

#include <algorithm>
#include <cstddef>
#include <exception>
#include <memory>
#include <optional>
#include <utility>

#include <gepase/detail/speculative/lazy_search.hpp>
#include <gepase/detail/speculative/pending_edges.hpp>

namespace gepase::detail {

/// After `add_start`, each free worker does this until the search is finished:
///
///     while (advance()) {}
///     if there is an offer(): id = launch(); evaluate it; land(id, ...) or retake(id)
///
/// So the search goes only as far ahead as there are free workers, and with one it never guesses.
/// The *head* is the edge that was taken last, while nothing has been done about its outcome. The
/// log holds the steps from the oldest open guess up to the head, and is empty without a guess.
///
/// Any member may throw what user code threw at a step whose guesses are now confirmed.
template <class Env>
class Speculation {
  using Lazy = LazySearch<Env>;
  using Taken = typename Lazy::Taken;
  using Outcome = std::optional<SuccessorOf<Env>>;

 public:
  Speculation(SearchContext<Env>& context, const SearchSettings<Env>& settings,
              PendingEdges<Env>& pending)
      : search_(context, settings), pending_(pending), store_(pending.store) {}

  /// Call only while no guess is open, as with `set_incumbent`.
  void set_limits(const SearchLimits& limits) { limits_ = limits; }
  void set_incumbent(CostOf<Env> cost) { search_.set_incumbent(cost); }

  /// How many calls may be out at once, of how many edges each.
  void set_capacity(std::size_t workers, std::size_t batch_size) {
    workers_ = workers;
    most_steps_ = 1024 + workers * (63 + batch_size);
    if (workers > 1 || batch_size > 1) search_.allow_undoing();
  }

  bool add_start(const StateOf<Env>& state, CostOf<Env> g, Estimate<Env> estimate) {
    search_.add_start(state, g, estimate);
    return true;
  }

  /// Takes one step, or makes one guess. Returns false if it must wait for a worker or an outcome,
  /// or has finished or is limited.
  bool advance() {
    if (held_error_ || !can_advance()) return false;
    holding_errors([this] {
      if (stage_ == Stage::launched) return guess();
      if (stage_ == Stage::none && search_.take(head_)) stage_ = Stage::taken;
      if (stage_ == Stage::taken) look_up();
      if (stage_ == Stage::to_expand) expand();
    });
    return true;
  }

  /// The class of the edge that waits for a worker.
  [[nodiscard]] std::optional<EdgeClass> offer() const {
    return stage_ == Stage::offered ? std::optional(search_.edge(head_).queue) : std::nullopt;
  }

  /// Somebody else may have handed out the edge on offer.
  void reconsider_offer() {
    if (stage_ == Stage::offered) stage_ = Stage::taken;
  }

  /// Whether the offer had better wait. Cheap guesses are soon decided, while an expensive edge
  /// that was begun on a wrong one keeps its worker, and the end of the query, waiting for long.
  /// Behind another expensive edge there is no such hurry to be sure, and waiting would only
  /// serialise. Without this, the paper's problems take up to a fifth longer.
  [[nodiscard]] bool is_premature(EdgeClass offered) const {
    constexpr double worth_the_wait = 4;
    return offered == EdgeClass::expensive && open_.cheap > 0 && open_.expensive == 0 &&
           search_.settings().options.expensive_ratio >= worth_the_wait;
  }

  /// Whether the next step, or the offer, rests on no guess.
  [[nodiscard]] bool is_certain() const { return steps_.empty() && stage_ != Stage::launched; }

  /// Hands out the edge on offer, as an id among the pending edges.
  Id launch() {
    const QueuedEdge<Env>& edge = search_.edge(head_);
    Id& source = search_.stored_id(head_.key.source);
    if (source == no_id) source = store_.add_source(node(head_.key.source).state);
    wait_for(pending_.add(source, {*edge.action, head_.key.action_index, edge.queue},
                          edge.target ? std::optional(edge.tag) : std::nullopt));
    return head_pending_;
  }

  /// Takes in the outcome of an edge that a step waits for. `seconds` is 0 if it was not timed.
  void land(Id id, Outcome& outcome, double seconds) {
    const std::optional<Guesser::Clues> clues = pending_[id].clues;
    const std::size_t number = stop_waiting(id);
    const std::optional<Arrival<Env>> arrival = pending_.land(id, outcome);
    // A guess that has been undone teaches nothing: it was often made from inside a wall.
    if (arrival && clues && seconds > 0) {
      const Taken& taken = number == steps_.end() ? head_ : steps_[number].taken;
      if (is_guided() && outcome && arrival->cost != search_.edge(taken).cost) {
        pending_.guesser.learn_dearer(*clues, seconds);
      } else {
        pending_.guesser.learn(*clues, !outcome, seconds);
      }
    }
    if (!arrival) return go_back_to(number);
    if (number == steps_.end()) return holding_errors([&] { resolve(*arrival); });
    std::size_t stands_until = number;
    try {
      stands_until = confirm(number, *arrival);
    } catch (...) {
      hold_back();  // Taking the step again throws it again, in its turn.
    }
    stands_until == no_step ? settle() : go_back_to(stands_until);
  }

  /// The edge that a step waits for has thrown, or has been discarded.
  void retake(Id id) { go_back_to(stop_waiting(id)); }

  /// Instead of `launch` and `land`, where nothing can be guessed and no outcome is of use again.
  /// These leave no trace in the store.
  [[nodiscard]] BatchEdgeOf<Env> offered_edge() const {
    return {node(head_.key.source).state, *search_.edge(head_).action};
  }
  void land_offer(const Outcome& outcome) {
    if (!detail::is_feasible(outcome)) return resolve({});
    resolve({std::addressof(outcome->state), outcome->cost});
  }

  [[nodiscard]] bool is_guided() const { return search_.settings().is_guided(); }
  [[nodiscard]] std::size_t state_limit() const { return limits_.states; }

  /// Expansions behind which no guess is open. They are the nodes from 0 up to this.
  [[nodiscard]] std::size_t confirmed_expansions() const { return confirmed().expansions; }
  [[nodiscard]] std::size_t confirmed_edges() const {
    return confirmed().taken.cheap + confirmed().taken.expensive;
  }
  [[nodiscard]] const Node<Env>& node(Id id) const { return search_.nodes()[id]; }
  [[nodiscard]] bool has_expanded(const StateOf<Env>& state) const {
    return search_.is_expanded(state, search_.nodes().tag_of(state), confirmed_expansions());
  }

  [[nodiscard]] SearchReport<Env> report() const {
    const typename Lazy::Progress& at = confirmed();
    const bool is_settled = steps_.empty() && !search_.is_aborted();
    // Whether dead edges are still queued depends on timing, so the end of a turn comes first.
    const bool finished = is_settled && stage_ == Stage::none && search_.ended() &&
                          (at.goal != no_id || !limits_.ends_turn(at.edges));
    return {
        .finished = finished,
        .limit = is_settled && !finished && is_limited() ? std::optional(limit()) : std::nullopt,
        .goal_cost = at.goal == no_id ? std::nullopt : std::optional(node(at.goal).g),
        .lower_bound = search_.lower_bound(at),
        .edges = at.edges,
        .expansions = at.expansions,
        .skipped = at.skipped,
        .states = std::max(most_states_, search_.nodes().size()),
        .overflowed = at.overflowed,
        // A predicted state stands in for any that is identical.
        .needs_replay = Opaque<Env> && (at.goal == no_id || node(at.goal).parent != no_id)};
  }

  /// As `LazySearch::trace`. It holds nothing that rests on a guess.
  std::optional<TracedPath<Env>> trace(bool consumes) {
    return search_.trace(confirmed(), consumes);
  }

  /// As `Pool::release_some`.
  bool release_some() { return search_.release_some(); }

 private:
  /// Of the head.
  enum class Stage { none, taken, offered, launched, to_expand };

  /// An edge, and what was done about it.
  struct Step {
    typename Lazy::Checkpoint before;  ///< The edge had been taken by then.
    History history;
    Taken taken;
    std::size_t blind_guess;  ///< The last guess up to here, if that had no prediction to go by.
    bool is_open = false;     ///< Its outcome is a guess.
    bool expanded = false;
    bool counted_failure = false;
    Id pending = no_id;
    std::optional<QueueKeyOf<Env>> requeued = std::nullopt;
  };

  [[nodiscard]] const typename Lazy::Progress& confirmed() const {
    return steps_.empty() ? search_.progress() : steps_[steps_.first()].before.progress;
  }

  /// Whether a limit keeps the head from being expanded or, without one, the next edge from being
  /// taken.
  [[nodiscard]] bool is_limited() const {
    if (stage_ == Stage::to_expand) return !may_expand();
    return stage_ == Stage::none && (exceeds_cost() || limits_.ends_turn(search_.progress().edges));
  }

  /// Which limit that is.
  [[nodiscard]] Status limit() const {
    if (stage_ == Stage::none) return exceeds_cost() ? Status::cost_limit : Status::unfinished;
    return lacks_expansions() ? Status::expansion_limit : Status::state_limit;
  }

  [[nodiscard]] bool exceeds_cost() const {
    return limits_.cost && search_.lower_bound(search_.progress()) > *limits_.cost;
  }
  [[nodiscard]] bool lacks_expansions() const {
    return search_.progress().expansions >= limits_.expansions && !search_.edge(head_).is_goal;
  }
  [[nodiscard]] bool may_expand() const {
    return !lacks_expansions() && search_.nodes().size() < limits_.states;
  }

  [[nodiscard]] bool can_advance() const {
    if (stage_ == Stage::launched) return may_expand();
    if (stage_ == Stage::offered || is_limited()) return false;
    return stage_ != Stage::none || (!search_.ended() && (steps_.empty() || has_room_ahead()));
  }

  /// The caps bound the memory, and the work that one slow edge can make void. Most steps take an
  /// outcome that is known, hence many for each worker. However many edges a step has queued, each
  /// worker may have one step.
  [[nodiscard]] bool has_room_ahead() const {
    constexpr std::size_t edges_for_each_step = 16;
    // Steps past a guess with no prediction are mostly undone. Without this cap, each such guess
    // would run through all the dead edges that the store knows.
    const std::size_t most_blind_steps = 32 * (workers_ + 1);
    const std::size_t blind = steps_[steps_.end() - 1].blind_guess;
    if (blind != no_step && blind >= steps_.first() && steps_.end() - blind > most_blind_steps) {
      return false;
    }
    return steps_.size() < workers_ || (steps_.size() < most_steps_ &&
                                        search_.open_changes() < edges_for_each_step * most_steps_);
  }

  /// An exception stops the search at its step, which may yet turn out never to be taken.
  template <class Work>
  void holding_errors(Work work) {
    try {
      work();
    } catch (...) {
      if (steps_.empty()) throw;
      held_error_ = hold_back();
    }
  }

  /// Finds the head's outcome in the store, or on its way. Otherwise it goes on offer.
  void look_up() {
    QueuedEdge<Env>& edge = search_.edge(head_);
    if (edge.known || (store_.size() == 0 && pending_.empty())) {
      stage_ = edge.known ? Stage::to_expand : Stage::offered;
      return;
    }
    Id& source = search_.stored_id(head_.key.source);
    if (source == no_id) source = store_.find_source(node(head_.key.source).state);
    if (const auto arrival = store_.recall(source, head_.key.action_index, *edge.action)) {
      if (arrival->state == nullptr && edge.target) pending_.guesser.note_failure(edge.tag);
      return resolve(*arrival);
    }
    const Id id = pending_.find(source, head_.key.action_index);
    if (id == no_id) {
      stage_ = Stage::offered;
      return;
    }
    if (pending_[id].error) std::rethrow_exception(pending_[id].error);
    edge.action = pending_[id].edge.action;
    wait_for(id);
  }

  void wait_for(Id id) {
    stage_ = Stage::launched;
    head_pending_ = id;
    pending_[id].step = steps_.end();
    ++open_[pending_[id].edge.kind];
  }

  /// Returns the number of the step that waited, which for the head is `steps_.end()`.
  std::size_t stop_waiting(Id id) {
    const std::size_t number = std::exchange(pending_[id].step, no_step);
    --open_[pending_[id].edge.kind];
    if (number == steps_.end()) {
      stage_ = Stage::taken;
    } else {
      steps_[number].pending = no_id;
    }
    return number;
  }

  /// Moves the head into the log.
  Step& log_head() {
    stage_ = Stage::none;
    const std::size_t blind = steps_.empty() ? no_step : steps_.back().blind_guess;
    return steps_.push_back({search_.checkpoint(), history_, head_, blind});
  }

  /// Ends the head's step with `work()`, which returns the key that it has queued again, if any.
  template <class Work>
  void finish_head(Work work) {
    if (!steps_.empty()) {
      Step& step = log_head();
      step.requeued = work();
      return;
    }
    stage_ = Stage::none;
    work();
    search_.release(head_);
    search_.settle(nullptr);
  }

  void expand() {
    if (!may_expand()) return;
    finish_head([this] { return search_.expand(head_), std::nullopt; });
  }

  /// Whether the edge has led to its very target, at the predicted cost.
  bool is_as_predicted(const Taken& taken, Arrival<Env> arrival) {
    if (!taken.is_predicted || arrival.state == nullptr) return false;
    const QueuedEdge<Env>& edge = search_.edge(taken);
    const bool hit = detail::is_identical<Env>(*edge.target, *arrival.state);
    pending_.guesser.note_prediction(hit);
    return hit && arrival.cost == edge.cost;
  }

  /// Goes on with the head's true outcome.
  void resolve(Arrival<Env> arrival) {
    if (arrival.state == nullptr) {
      finish_head([this] { return search_.note_failure(head_), std::nullopt; });
    } else if (is_as_predicted(head_, arrival)) {
      stage_ = Stage::to_expand;
    } else {
      finish_head([&] { return search_.requeue(head_, arrival, search_.progress().expansions); });
    }
    history_.add(head_.key.action_index, arrival.state == nullptr);
  }

  /// Without a prediction there is nothing to expand, so the guess is "infeasible".
  void guess() {
    Step& step = log_head();
    step.is_open = true;
    step.pending = head_pending_;
    const bool is_blind = !head_.is_predicted || !pending_.guesser.trusts_predictions();
    step.blind_guess = is_blind ? steps_.end() - 1 : no_step;
    step.expanded = !is_blind && !expects_failure(pending_[step.pending]);
    if (step.expanded) return search_.expand(head_);
    step.counted_failure = true;  // Even if that throws.
    step.counted_failure = search_.note_failure(head_);
  }

  /// An edge is doubted if one into its target has lately failed, and none has succeeded.
  bool expects_failure(PendingEdge<Env>& pending) {
    const QueuedEdge<Env>& edge = search_.edge(head_);
    bool is_doubted = pending_.guesser.has_failed(edge.tag);
    if (is_doubted) {
      detail::succeeds_on_prediction([&] { is_doubted = !store_.is_reached(*edge.target); });
    }
    pending.clues = Guesser::clues(history_.at(pending.edge.index), is_doubted, edge.queue);
    const bool fails = pending_.guesser.expects_failure(*pending.clues);
    history_.add(pending.edge.index, fails);
    return fails;
  }

  /// Holds a guess against its outcome. Returns the step to go back to, or `no_step`.
  ///
  /// A step that was guessed infeasible, and was not, may only lack an entry in the cheap queue. So
  /// the later steps stand, up to the first that would have chosen otherwise with that entry there.
  /// Without `predict`, every feasible edge comes this way.
  std::size_t confirm(std::size_t number, Arrival<Env> arrival) {
    Step& step = steps_[number];
    if (is_as_predicted(step.taken, arrival) != step.expanded) return number;
    step.is_open = false;
    if (step.expanded || arrival.state == nullptr) return no_step;
    if (step.counted_failure || held_error_ || !search_.route_cost(step.taken, arrival)) {
      return number;
    }
    step.requeued = search_.requeue(step.taken, arrival, step.before.progress.expansions);
    if (search_.is_aborted()) return number;
    if (!step.requeued) return no_step;
    // Once its target is expanded, the entry would only be dropped.
    const Id reached = search_.expansion_of(*step.requeued);
    for (; number + 1 < steps_.end() || stage_ != Stage::none; ++number) {
      const bool is_head = number + 1 == steps_.end();
      const auto& progress = is_head ? search_.progress() : steps_[number + 1].before.progress;
      if (progress.expansions > reached) break;
      const auto& bar = (is_head ? head_ : steps_[number + 1].taken).bar;
      if (!bar || *step.requeued < *bar) return number;
      if (is_head) break;
    }
    return no_step;
  }

  /// Makes a step the head again. Outcomes stay in the store and running edges go on, so no
  /// evaluation is lost. An abort leaves this half done, with that step still open, so that nothing
  /// after it counts as confirmed.
  void go_back_to(std::size_t number) {
    if (number == steps_.end()) return;
    most_states_ = std::max(most_states_, search_.nodes().size());
    held_error_ = nullptr;
    if (stage_ == Stage::launched) stop_waiting(head_pending_);
    stage_ = Stage::none;
    steps_[number].is_open = true;
    for (;; steps_.pop_back()) {
      const Step& step = steps_.back();
      if (step.pending != no_id) stop_waiting(step.pending);
      if (!search_.rewind(step.before, step.requeued)) return;
      if (steps_.end() == number + 1) break;
    }
    const Step step = steps_.back();
    steps_.pop_back();
    head_ = step.taken;
    stage_ = Stage::taken;
    history_ = step.history;
    search_.restore(step.before);
    settle();
  }

  /// Drops the part of the log that can no longer be undone.
  void settle() {
    for (; !steps_.empty() && !steps_.front().is_open; steps_.pop_front()) {
      search_.release(steps_.front().taken);
    }
    if (steps_.empty() && held_error_) std::rethrow_exception(held_error_);
    search_.settle(steps_.empty() ? nullptr : &steps_.front().before);
  }

  Lazy search_;
  PendingEdges<Env>& pending_;
  EdgeStore<Env>& store_;
  SearchLimits limits_;
  std::size_t workers_ = 1;
  std::size_t most_steps_ = 0;
  Log<Step> steps_;
  Taken head_{};
  Stage stage_ = Stage::none;
  Id head_pending_ = no_id;
  History history_;
  PerClass<std::size_t> open_;     ///< Steps that wait for an edge.
  std::exception_ptr held_error_;  ///< Of the last step.
  std::size_t most_states_ = 0;
};

}  // namespace gepase::detail
