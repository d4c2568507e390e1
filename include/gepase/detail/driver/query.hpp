/// @file
/// One call of the planner: what the rounds of either search share.
#pragma once

#include <cstddef>
#include <optional>
#include <utility>

#include <gepase/detail/driver/driver.hpp>
#include <gepase/detail/graph/edge_store.hpp>
#include <gepase/detail/graph/round.hpp>
#include <gepase/observer.hpp>

namespace gepase::detail {

/// During a round, all of this is under the pool's mutex, except where a member says otherwise.
template <class Env, class Observer>
struct Query {
  using Outcome = std::optional<SuccessorOf<Env>>;

  Workforce& workforce;
  const Env& env;
  Observer& observer;
  StopSignal stop;
  std::size_t evaluations_left;
  EdgeStore<Env>* store = nullptr;  ///< Null if no outcome is to be remembered.

  /// Why a round ended before its search did. Running out of evaluations raises no stop, so that
  /// the running ones finish and are kept.
  [[nodiscard]] Status limit() const { return stop.limit().value_or(Status::evaluation_limit); }

  /// Runs user code without the lock, and meanwhile perhaps calls one more worker.
  template <class Body>
  void unlocked(bool call_worker, Body body) {
    workforce.unlocked(call_worker, [&] {
      try {
        body();
      } catch (...) {
        // Before the lock is taken again, so that the exception that was thrown first is kept.
        stop.fail();
      }
    });
  }

  /// Without the lock.
  void report_expansion([[maybe_unused]] std::size_t worker,
                        [[maybe_unused]] const Node<Env>& node) {
    if constexpr (ObservesExpansions<Observer, Env>) {
      observer.on_expansion(ExpansionEvent<Env>{worker, node.state, node.g});
    }
  }

  /// Without the lock.
  void report_start([[maybe_unused]] const EdgeEvent<Env>& event) {
    if constexpr (ObservesEdgeStarts<Observer, Env>) observer.on_edge_start(event);
  }

  /// Without the lock.
  void report_end(EdgeEvent<Env> event, const Outcome& outcome, bool discarded) {
    if (outcome) event.successor = &*outcome;
    event.discarded = discarded;
    if constexpr (ObservesEdgeEnds<Observer, Env>) observer.on_edge_end(std::as_const(event));
  }

  /// Evaluates an edge between the observer's hooks, and keeps the books. The outcome is unset if
  /// the edge is infeasible, and meaningless once `stop` is raised. A handler is running when
  /// `on_error` is called, for an exception from the environment or a bad cost.
  template <class OnError>
  Outcome evaluate(const Context& context, JobTimer& timer, Ledger& ledger, bool call_worker,
                   const StateOf<Env>& state, const Edge<Env>& edge, OnError on_error) {
    --evaluations_left;
    ++ledger[edge.kind].started;
    if constexpr (!HasSingles<Env>) ++ledger.batches;
    Outcome outcome;
    double seconds = 0;
    unlocked(call_worker, [&] {
      const EdgeEvent<Env> event{context.worker(), state, edge.action, edge.is_expensive()};
      report_start(event);
      bool discarded = false;
      try {
        timer.start();
        Outcome given = detail::evaluate(env, state, edge.action, context);
        seconds = timer.stop();
        discarded = stop.poll();
        // Member by member: copying the whole would stall on the writes that have just made it.
        if (!discarded && detail::is_feasible(given)) {
          outcome.emplace(SuccessorOf<Env>{std::move(given->state), given->cost});
        }
      } catch (...) {
        on_error();
        stop.poll();
        return;
      }
      report_end(event, outcome, discarded);
    });
    ledger[edge.kind].finish(workforce.evaluation_seconds(edge.kind, timer, seconds));
    return outcome;
  }
};

}  // namespace gepase::detail
