/// @file
/// The beginning and the end of a task's call, for one edge or for a batch.
#pragma once

#include <cstddef>

#include <gepase/detail/query/speculative_jobs.hpp>

namespace gepase::detail {

template <class Env>
void start_call(const Task<Env>& task, Ledger& ledger) {
  ledger[task.call.kind].started += task.edges.size();
  if (task.call.is_batch || (!HasSingles<Env> && HasBatches<Env>)) ++ledger.batches;
}

/// `take_in(task)` uses the outcomes, and then the task is free again.
template <class Worker, class TakeIn>
void finish_call(Worker& worker, Ledger& ledger, TakeIn take_in) {
  auto& task = worker.task;
  ledger[task.call.kind].finish(task.call.seconds, task.edges.size());
  if (!worker.is_aborted()) take_in(task);
  task.edges.clear();
  task.pending.clear();
}

/// Lands the task's pending edges in order. Only the search whose turn it is can be waiting for
/// one. The others' outcomes just go into the store.
template <class Env, class Worker>
void land(Worker& worker, PendingEdges<Env>& pending, SpeculativeJobs<Env>* active) {
  Task<Env>& task = worker.task;
  const Call& call = task.call;
  for (std::size_t at = 0; at < task.pending.size() && !worker.is_aborted(); ++at) {
    const Id id = task.pending[at];
    const bool is_awaited = pending[id].step != no_step;
    if (call.discarded || call.error) {
      if (is_awaited) active->search.retake(id);
      call.discarded ? pending.erase(id) : void(pending[id].error = call.error);
    } else if (is_awaited) {
      // The edges of a batch weigh alike.
      active->search.land(id, task.edges[at].outcome, call.is_batch ? 1 : call.seconds);
    } else {
      pending.land(id, task.edges[at].outcome);
    }
    worker.poll();
  }
}

}  // namespace gepase::detail
