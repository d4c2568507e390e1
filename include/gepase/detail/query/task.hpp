/// @file
/// What passes between a query and whoever drives it.
///
/// A driver lets one *worker* at a time call `Query::work`. The query then asks that worker to make
/// its slow calls, during which the driver may let others in. A worker has these members:
///
///     task                      its `Task`, from `Query::task`
///     list(node, edges)         lists a state's edges
///     estimate(body)            runs `body(stops)`, which calls the heuristic and the goal test
///     evaluate(edges, call)     sets the edges' outcomes, and the second half of `call`
///     report(node)              shows the observer an expansion, if it `observes_expansions()`
///     start_job(kind)           the calls up to `end_job()` make one job
///     admits(kind), admits_any(), is_stalled()    as `Staffing` has them
///     is_alone()                nobody would take over an edge from it
///     takes_edges()             it is ready to evaluate
///     poll()                    user code has run, so the time may be up
///     is_late()                 the time is up, or the caller `is_cancelled()`
///     pauses()                  nothing more is to start: it is late, and the run has progressed
///     is_aborted()              the query is over, and may have been left in mid-step
///
/// The first three may return false to say "later". `work` then returns `Turn::waiting`, and the
/// same task's next turn goes on from there. That is how `tell` and virtual time work.
#pragma once

#include <exception>
#include <vector>

#include <gepase/detail/basics/owned.hpp>
#include <gepase/detail/graph/node.hpp>

namespace gepase::detail {

enum class Turn {
  worked,
  waiting,    ///< For a call of its own.
  idle,       ///< There is no job, or none that the staffing admits.
  held_back,  ///< There is a job that had better wait, unless the others stall.
  over,       ///< No worker need take another in this run.
  calls,      ///< Only within the query: the task has edges to evaluate.
};

/// One call of `evaluate` or `evaluate_batch`.
struct Call {
  EdgeClass kind = EdgeClass::cheap;
  bool is_batch = false;
  bool holds_error = false;  ///< An exception goes into `error`, and does not end the query.

  bool discarded = false;  ///< It may have returned early, so its outcomes mean nothing.
  double seconds = 0;      ///< As measured or, if it was not, as usual for its class.
  std::exception_ptr error = nullptr;
};

template <class Env>
struct PaperJob;

/// What one worker has in hand.
template <class Env>
struct Task {
  Owned<PaperJob<Env>> job;  ///< Under the paper's search.
  // Under the speculative search, and in a replay:
  std::vector<BatchEdgeOf<Env>> edges;
  std::vector<Id> pending;  ///< The edges' ids, if they have any.
  bool replays = false;
  Call call;
};

/// The members of a worker that has no deadline, no observer and no staffing.
template <class Env>
struct PlainWorker {
  Task<Env>& task;

  static bool observes_expansions() { return false; }
  static void report(const Node<Env>& /*node*/) {}
  static void start_job(EdgeClass /*kind*/) {}
  static void end_job() {}
  static bool admits(EdgeClass /*kind*/) { return true; }
  static bool admits_any() { return true; }
  static bool is_stalled() { return false; }
  static bool is_alone() { return false; }
  static bool takes_edges() { return true; }
  static void poll() {}
  static bool is_late() { return false; }
  static bool is_cancelled() { return false; }
  static bool pauses() { return false; }
  static bool is_aborted() { return false; }
};

}  // namespace gepase::detail
