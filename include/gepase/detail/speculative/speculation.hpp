/// @file
/// Runs the lazy search ahead of its outcomes: guesses them, and undoes the steps after a wrong
/// guess. Like the paper's search, it knows no mutex and no clock.
#pragma once

#include <algorithm>
#include <cstddef>
#include <exception>
#include <functional>
#include <optional>
#include <utility>

#include <gepase/detail/speculative/guesses.hpp>
#include <gepase/detail/speculative/lazy_search.hpp>
#include <gepase/detail/speculative/pending_edges.hpp>

namespace gepase::detail {

/// After `add_start`, each free worker does this until the search is `finished()`:
///
///     while (advance()) {}
///     if there is an offer(): id = launch(); evaluate flights[id]; land(id, ...) or fail(id, ...)
///
/// So the search goes only as far ahead as there are free workers, and with one it never guesses.
/// Any of these may throw what user code threw at a step whose guesses are now confirmed.
template <class Env>
class Speculation {
  using Entry = QueueKeyOf<Env>;

 public:
  /// `stops` is as for `LazySearch`. Once it has said yes, only `take_result` may be called.
  Speculation(const Env& env, const SearchSettings<Env>& settings, PendingEdges<Env>& flights,
              Guesser& guesser, std::function<bool()> stops = {})
      : search_(env, settings, std::move(stops)),
        flights_(flights),
        store_(flights.store),
        workers_(worker_count(settings.options)),
        guesses_(guesser, flights.store, workers_ * settings.options.batch_size) {}

  void add_start(const StateOf<Env>& state, CostOf<Env> g, Estimate<Env> estimate) {
    search_.add_start(state, g, estimate);
  }

  /// The search has ended and no guess is open.
  [[nodiscard]] bool finished() const { return steps_.empty() && search_.ended(); }

  /// Takes one step, or makes one guess. Returns false if it must wait for a worker or an outcome.
  bool advance() {
    if (!steps_.empty() && last().stage == Stage::offered) return false;
    if (!steps_.empty() && last().stage == Stage::launched) {
      holding_errors([this] { guess(steps_.back()); });
    } else if (has_room_ahead()) {
      steps_.push_back({search_.queues.mark(), search_.progress, guesses_.history});
      holding_errors([this] { begin(steps_.back()); });
    } else {
      return false;
    }
    settle();
    return true;
  }

  /// The class of the edge that waits for a worker.
  std::optional<EdgeClass> offer() {
    if (steps_.empty() || last().stage != Stage::offered) return std::nullopt;
    return search_.queues[last().ticket].queue;
  }

  /// Whether the offer had better wait. Cheap guesses are soon decided, while an expensive edge
  /// that was begun on a wrong one keeps its worker, and the end of the query, waiting for long.
  /// Behind another expensive edge there is no such hurry to be sure, and waiting would only
  /// serialise.
  [[nodiscard]] bool is_premature(EdgeClass offered) const {
    constexpr double worth_the_wait = 4;
    return offered == EdgeClass::expensive && open_.cheap > 0 && open_.expensive == 0 &&
           search_.settings.options.expensive_ratio >= worth_the_wait;
  }

  /// Whether the next step, or the offer, rests on no guess.
  [[nodiscard]] bool is_certain() const {
    return steps_.empty() || (steps_.size() == 1 && last().stage == Stage::offered);
  }

  /// Hands out that edge, as an id in the flights.
  Id launch() {
    Step& step = steps_.back();
    const QueuedEdge<Env>& edge = search_.queues[step.ticket];
    Id& source = store_id_of(step.ticket.source);
    if (source == no_id) source = store_.add_source(node(step.ticket.source).state);
    join(step, flights_.add(source, {*edge.action, step.ticket.action_index, edge.queue},
                            edge.target ? std::optional(edge.tag) : std::nullopt));
    return step.flight;
  }

  /// Takes in an evaluation's outcome, which is unset if the edge is infeasible. `seconds` is 0 if
  /// it was not timed.
  void land(Id id, const std::optional<SuccessorOf<Env>>& outcome, double seconds) {
    const PendingEdge<Env>& flight = flights_[id];
    Arrival<Env> arrival;
    bool as_predicted = false;
    try {
      if (flight.step != no_step && outcome) {
        as_predicted = search_.is_as_predicted(search_.queues[steps_[flight.step].ticket],
                                               {std::addressof(outcome->state), outcome->cost});
      }
      arrival = store_.remember(flight.source, flight.edge.index, flight.edge.action, outcome);
    } catch (...) {
      return fail(id, std::current_exception());  // `Hash` or `Equal`, perhaps behind a guess.
    }
    guesses_.learn(flight, !outcome, seconds);
    const std::size_t number = flight.step;
    if (number != no_step) leave(steps_[number]);
    flights_.erase(id);
    if (number == no_step) return;

    Step& step = steps_[number];
    const Stage guessed = std::exchange(step.stage, Stage::resolved);
    if (guessed == Stage::launched) {
      holding_errors([&] { resolve(step, arrival); });
    } else if (as_predicted != (guessed == Stage::guessed_as_predicted)) {
      undo_from(number);
    } else if (outcome && !as_predicted) {
      requeue_late(number, arrival);
    }
    settle();
  }

  /// Takes in what an evaluation threw. It surfaces if the search really takes that edge.
  void fail(Id id, const std::exception_ptr& error) {
    PendingEdge<Env>& flight = flights_[id];
    flight.error = error;
    if (flight.step != no_step) undo_from(flight.step);
    settle();
  }

  Ledger& ledger() { return ledger_; }

  /// Expansions behind which no guess is open. They are the nodes from 0 up to this.
  [[nodiscard]] std::size_t confirmed_expansions() const { return confirmed().expansions; }
  [[nodiscard]] const Node<Env>& node(Id id) const { return search_.nodes[id]; }
  [[nodiscard]] bool has_expanded(const StateOf<Env>& state) const {
    return search_.is_expanded(state, search_.nodes.tag_of(state), confirmed_expansions());
  }
  [[nodiscard]] std::size_t state_limit() const { return search_.settings.state_limit(); }
  [[nodiscard]] bool is_solved() const {
    return !confirmed().limit && (confirmed().goal != no_id || search_.settings.incumbent);
  }

  /// As the paper's `Search::take_result`. It holds nothing that rests on a guess.
  Result<Env> take_result(std::optional<Status> limit = std::nullopt) {
    const Progress& progress = confirmed();
    const auto node = [this](Id id) { return id == no_id ? nullptr : &search_.nodes[id]; };
    Node<Env>* closest = node(progress.closest);
    if (search_.closest_start) {
      Node<Env>& start = *search_.closest_start;
      if (closest == nullptr || detail::is_closer(start, *closest)) closest = &start;
    }
    Result<Env> result =
        detail::conclude(search_.settings, limit ? limit : progress.limit, progress.overflowed,
                         search_.nodes, node(progress.goal), closest);
    result.stats = ledger_.stats(progress.expansions, progress.skipped,
                                 std::max(most_states_, search_.nodes.size()));
    return result;
  }

  /// As `Pool::release_some`.
  bool release_some() { return search_.queues.release_some() || search_.nodes.release_some(); }

 private:
  /// Only the last step can be in the first two.
  enum class Stage { offered, launched, guessed_as_predicted, guessed_infeasible, resolved };

  struct Step {
    std::size_t mark = 0;  ///< Of the queues, before the step.
    Progress before{};
    History history{};
    Stage stage = Stage::resolved;
    Id flight = no_id;
    Entry ticket{};
    std::optional<Entry> bar = std::nullopt;  ///< See `LazySearch::Taken`.
    std::optional<Entry> requeued = std::nullopt;
  };

  [[nodiscard]] const Step& last() const { return steps_[steps_.end() - 1]; }

  /// What `Node::handle` means here. It is `no_id` until the store is known to have the state.
  Id& store_id_of(Id node) { return search_.nodes[node].handle; }

  [[nodiscard]] const Progress& confirmed() const {
    return steps_.empty() ? search_.progress : steps_[steps_.first()].before;
  }

  /// The caps bound the memory, and the work that one slow edge can make void. Most steps take an
  /// outcome that is known, hence many for each worker. However many edges a step has queued, each
  /// worker may have one step.
  [[nodiscard]] bool has_room_ahead() const {
    constexpr std::size_t edges_for_each_step = 16;
    const std::size_t most_steps = 1024 + workers_ * (63 + search_.settings.options.batch_size);
    if (held_error_ || search_.ended()) return false;
    return steps_.size() < workers_ ||
           (steps_.size() < most_steps &&
            search_.queues.open_changes() < edges_for_each_step * most_steps);
  }

  /// An exception stops the log at its step, which may yet turn out never to be taken.
  template <class Work>
  void holding_errors(Work work) {
    try {
      work();
    } catch (...) {
      held_error_ = std::current_exception();
    }
  }

  void begin(Step& step) {
    const auto taken = search_.take();
    if (!taken) return;
    step.ticket = taken->ticket;
    step.bar = taken->bar;
    QueuedEdge<Env>& edge = search_.queues[step.ticket];
    if (edge.known) return search_.expand(step.ticket);

    Id& source = store_id_of(step.ticket.source);
    if (source == no_id) source = store_.find_source(node(step.ticket.source).state);
    if (const auto arrival = store_.recall(source, step.ticket.action_index, *edge.action)) {
      if (arrival->state == nullptr && edge.target) guesses_.note_failure(edge.tag);
      return resolve(step, *arrival);
    }
    const Id flight = flights_.find(source, step.ticket.action_index);
    if (flight == no_id) {
      step.stage = Stage::offered;
    } else if (flights_[flight].error) {
      held_error_ = flights_[flight].error;
    } else {
      edge.action = flights_[flight].edge.action;
      join(step, flight);
    }
  }

  void join(Step& last_step, Id flight) {
    last_step.stage = Stage::launched;
    last_step.flight = flight;
    flights_[flight].step = steps_.end() - 1;
    ++open_[flights_[flight].edge.kind];
  }

  void leave(Step& step) {
    PendingEdge<Env>& flight = flights_[std::exchange(step.flight, no_id)];
    flight.step = no_step;
    --open_[flight.edge.kind];
  }

  /// Without a prediction there is nothing to expand, so the guess is "infeasible".
  void guess(Step& step) {
    const QueuedEdge<Env>& edge = search_.queues[step.ticket];
    step.stage = Stage::guessed_infeasible;
    if (!edge.target || guesses_.expects_failure(flights_[step.flight], *edge.target)) return;
    step.stage = Stage::guessed_as_predicted;
    search_.expand(step.ticket);
  }

  /// Finishes the last step with its true outcome.
  void resolve(Step& step, Arrival<Env> arrival) {
    guesses_.history.add(step.ticket.action_index, arrival.state == nullptr);
    if (arrival.state == nullptr) return;
    if (search_.is_as_predicted(search_.queues[step.ticket], arrival)) {
      search_.expand(step.ticket);
    } else if (!requeue(step, arrival)) {
      search_.progress.overflowed = true;
    }
  }

  /// Returns false if the route overflows.
  bool requeue(Step& step, Arrival<Env> arrival) {
    const auto g = checked_sum(search_.nodes[step.ticket.source].g, arrival.cost);
    if (!g) return false;
    const HashTag tag = search_.nodes.tag_of(*arrival.state);
    // A state that was expanded before this step stays so for as long as the step stands.
    if (!search_.is_expanded(*arrival.state, tag, step.before.expansions)) {
      step.requeued = search_.requeue(step.ticket, arrival, *g, tag);
    }
    return true;
  }

  /// A step that was guessed infeasible only lacks an entry in the cheap queue. So the later steps
  /// stand, up to the first that would have chosen otherwise with that entry there. Without
  /// `predict`, every feasible edge comes this way.
  void requeue_late(std::size_t number, Arrival<Env> arrival) {
    Step& step = steps_[number];
    Id reached = no_id;
    try {
      if (!requeue(step, arrival)) return undo_from(number);
      if (!step.requeued) return;
      reached = search_.expansion_of(search_.queues[*step.requeued]);
    } catch (...) {
      return undo_from(number);  // Taking the step again throws it again, in its turn.
    }
    // Once its target is expanded, the entry would only be dropped.
    while (++number < steps_.end() && steps_[number].before.expansions <= reached) {
      const std::optional<Entry>& bar = steps_[number].bar;
      if (!bar || *step.requeued < *bar) return undo_from(number);
    }
  }

  /// Outcomes stay in the store and running edges go on, so no evaluation is lost. A stop leaves
  /// this half done, with the wrong step still open, so that nothing after it counts as confirmed.
  void undo_from(std::size_t number) {
    most_states_ = std::max(most_states_, search_.nodes.size());
    held_error_ = nullptr;
    search_.progress = steps_[number].before;
    guesses_.history = steps_[number].history;
    steps_[number].stage = Stage::launched;
    const auto stops = [this] { return search_.stops(); };
    for (; steps_.end() > number; steps_.pop_back()) {
      Step& step = steps_.back();
      if (step.flight != no_id) leave(step);
      if (!search_.queues.rewind(step.mark, stops)) return;
      if (step.requeued) search_.queues.withdraw(*step.requeued);
    }
    while (search_.nodes.size() > search_.progress.expansions && !stops()) {
      const auto id = static_cast<Id>(search_.nodes.size() - 1);
      search_.nodes.erase(id, search_.nodes.tag_of(search_.nodes[id].state));
    }
  }

  /// Drops the part of the log that can no longer be undone.
  void settle() {
    while (!steps_.empty() && steps_.front().stage == Stage::resolved) {
      if (held_error_ && steps_.size() == 1) std::rethrow_exception(held_error_);
      steps_.pop_front();
    }
    search_.queues.settle(steps_.empty() ? search_.queues.mark() : steps_.front().mark);
  }

  LazySearch<Env> search_;
  PendingEdges<Env>& flights_;
  EdgeStore<Env>& store_;
  Log<Step> steps_;
  std::size_t workers_;
  PerClass<std::size_t> open_;     ///< Steps that wait for an edge.
  std::exception_ptr held_error_;  ///< Of the last step.
  Guesses<Env> guesses_;
  Ledger ledger_;
  std::size_t most_states_ = 0;
};

}  // namespace gepase::detail
