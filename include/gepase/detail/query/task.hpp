/// @file
/// What passes between a query and whoever drives it.
///
/// A driver lets one *worker* at a time call `Query::work`. The query then asks that worker to make
/// its slow calls. A worker has these members:
///
///     task                      its `Task`, from `Query::task`
///     serves_paper, serves_lazy which searches it can work for
///     evaluate(edges, call)     sets the edges' outcomes, and the second half of `call`
///     poll()                    user code has run, so the time may be up
///     is_late()                 the time is up, or the caller `is_cancelled()`
///     pauses()                  nothing more is to start: it is late, and the run has progressed
///     is_aborted()              the query is over, and may have been left in mid-step
///     takes_edges()             it is ready to evaluate
///
/// For the paper's search, whose driver may let other workers in during a slow call:
///
///     list(node, edges)         lists a state's edges
///     estimate(body)            runs `body(stops)`, which calls the heuristic and the goal test
///     start_job(kind)           the calls up to `end_job()` make one job
///     admits(kind), admits_any()    as `Staffing` has them
///     is_alone()                nobody would take over an edge from it
///
/// For the lazy search:
///
///     report(state, g)          shows the observer an expansion, if it `observes_expansions()`
///     takes_batches()           it can call `evaluate_batch`
///     is_stalled()              as `Staffing` has it
///
/// `evaluate`, `list` and `estimate` may return false to say "later". `work` then returns
/// `Step::waiting`, and the same task's next step goes on from there. That is how `tell`, virtual
/// time and speculative search's threads work.
#pragma once

#include <exception>
#include <vector>

#include <gepase/detail/basics/owned.hpp>
#include <gepase/detail/graph/explicit_graph.hpp>

namespace gepase::detail {

/// What has come of one call of `Query::work`.
enum class Step {
  taken,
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
  bool is_guided = false;

  bool is_made = true;     ///< Otherwise it is `discarded` too, and does not count.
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
  std::vector<EdgeId> ids;  ///< Of the edges. A replay's has none.
  Call call;
};

/// The members of a worker that has no deadline, no observer and no staffing.
template <class Env>
struct PlainWorker {
  Task<Env>& task;

  static constexpr bool serves_paper = true;
  static constexpr bool serves_lazy = true;

  static bool observes_expansions() { return false; }
  static void report(const StateOf<Env>& /*state*/, CostOf<Env> /*g*/) {}
  static void start_job(EdgeClass /*kind*/) {}
  static void end_job() {}
  static bool admits(EdgeClass /*kind*/) { return true; }
  static bool admits_any() { return true; }
  static bool is_stalled() { return false; }
  static bool is_alone() { return false; }
  static bool takes_edges() { return true; }
  static bool takes_batches() { return true; }
  static void poll() {}
  static bool is_late() { return false; }
  static bool is_cancelled() { return false; }
  static bool pauses() { return false; }
  static bool is_aborted() { return false; }
};

}  // namespace gepase::detail
