/// @file
/// Drives the search from the thread pool, within the limits of one call of the planner.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <gepase/detail/driver/staffing.hpp>
#include <gepase/detail/driver/stop_signal.hpp>
#include <gepase/detail/driver/thread_pool.hpp>
#include <gepase/detail/paper/search.hpp>
#include <gepase/detail/user/edge_memory.hpp>
#include <gepase/observer.hpp>
#include <gepase/start.hpp>

namespace gepase::detail {

/// Everything here runs under the pool's mutex, except the bodies passed to `unlocked`.
template <class Env, class Observer, class Memory>
class Query final : Task {
  using Outcome = std::optional<SuccessorOf<Env>>;

 public:
  Query(ThreadPool& pool, const Options& options, const Env& env,
        std::span<const StartOf<Env>> starts, const Limits& limits, Observer& observer)
      : pool_(pool),
        env_(env),
        starts_(starts),
        observer_(observer),
        stop_(limits),
        max_states_(limits.max_states),
        evaluations_left_(limits.max_evaluations.value_or(infinite<std::size_t>)),
        edge_lists_(worker_count(options)) {}

  /// One search from the starts. The end of the `last` round asks running evaluations to stop;
  /// the end of another lets them finish, to be remembered.
  Result<Env> run_round(const Options& options, std::optional<CostOf<Env>> incumbent, bool last) {
    Search<Env> search(env_, {options, max_states_, incumbent});
    for (const StartOf<Env>& start : starts_) {
      search.add_start(start.state, start.cost, detail::appraise(env_, start.state));
    }
    search_ = &search;
    last_round_ = last;
    // At w = 1 nearly every batch is needed, so none is in another's way.
    const bool greedy = is_balanced(options) && options.weight > 1;
    staffing_.limit_batches(greedy ? std::optional(pool_.cores()) : std::nullopt);
    stop_.poll();
    pool_.run(*this);
    stop_.rethrow_failure();
    Result<Env> result =
        search.result(search.finished() ? std::nullopt : std::optional(stop_.reason()));
    result.stats.elapsed = stop_.elapsed();
    return result;
  }

  /// Between rounds: the limit that has been reached, if any.
  std::optional<Status> reached_limit() {
    const bool stopped = stop_.poll();
    stop_.rethrow_failure();
    return stopped ? std::optional(stop_.reason()) : std::nullopt;
  }

  [[nodiscard]] std::chrono::duration<double> elapsed() const { return stop_.elapsed(); }

 private:
  /// One worker's state during one job.
  struct Turn {
    const Context& context;
    const Job<Env>& job;
    JobTimer timer;
  };

  /// On a cache line of its own, because workers fill theirs at the same time.
  struct alignas(64) EdgeList {
    std::vector<Edge<Env>> edges;
  };

  Rest work(std::size_t worker, bool napped) noexcept override {
    try {
      const Context context(worker, [this] { return stop_.poll(); });
      if (napped) staffing_.end_nap();
      while (!over()) {
        if (staffing_.has_soloist() && !is_worth_joining()) return nap();
        const bool edges_only = staffing_.has_enough_batches();
        const auto job = edges_only ? search_->next_real_edge() : search_->next_job();
        if (!job) return edges_only ? nap() : Rest::sleep;
        run_job(context, *job);
      }
      if (search_->is_out_of_states()) stop_.raise(Status::state_limit);
      if (last_round_) stop_.raise(Status::solved);
    } catch (...) {
      stop_.fail();
    }
    return Rest::done;
  }

  [[nodiscard]] bool over() const { return stop_.raised() || search_->finished(); }

  Rest nap() {
    if (!pool_.has_lookout()) staffing_.start_nap();
    return Rest::nap;
  }

  bool is_worth_joining() {
    const JobKind next = search_->peek_job();
    return next != JobKind::none && !staffing_.is_short(next);
  }

  /// Whether to call one more worker: for a job that waits, or as the lookout if it is held back.
  bool wants_help(std::size_t worker) {
    if (!pool_.has_spare_worker()) return false;
    const std::size_t coming = pool_.on_their_way();
    const bool solo = staffing_.is_soloist(worker);
    if (!solo && search_->ready_edges() > coming) return true;
    const bool watched = pool_.has_lookout() && (solo || staffing_.has_enough_batches());
    return coming == 0 && !watched && search_->peek_job() != JobKind::none;
  }

  /// Runs user code without the lock, and meanwhile has another worker see to the jobs that wait.
  template <class Body>
  void unlocked(const Turn& turn, Body body) {
    const ThreadPool::Unlocked unlock(pool_, wants_help(turn.context.worker()));
    try {
      body();
    } catch (...) {
      // Before the lock is taken again, so that the exception that was thrown first is kept.
      stop_.fail();
    }
  }

  void run_job(const Context& context, const Job<Env>& job) {
    const JobKind kind = job.edge ? JobKind::real_edge : JobKind::dummy_edge;
    Turn turn{context, job, staffing_.start_job(context.worker(), kind)};
    if (job.edge) {
      run_edge(turn, *job.edge);
    } else {
      expand(turn);
    }
    staffing_.end_job(context.worker(), kind, turn.timer);
  }

  void expand(Turn& turn) {
    const Node<Env>& source = *turn.job.source;
    std::vector<Edge<Env>>& edges = edge_lists_[turn.context.worker()].edges;
    unlocked(turn, [&] {
      if constexpr (ObservesExpansions<Observer, Env>) {
        observer_.on_expansion(ExpansionEvent<Env>{turn.context.worker(), source.state, source.g});
      }
      turn.timer.start();
      detail::list_edges(env_, source.state, edges);
      turn.timer.stop();
      stop_.poll();
    });
    if (over()) return;
    search_->branch(turn.job, edges);
    for (const Edge<Env>& edge : edges) {
      if (!search_->is_batched(edge)) continue;
      if (over()) return;
      run_edge(turn, edge);
    }
  }

  /// An edge that the end of the search cuts short stays unfinished, so its source stays in BE.
  void run_edge(Turn& turn, const Edge<Env>& edge) {
    if (!search_->skips(turn.job, edge)) {
      Outcome outcome = obtain(turn, edge);
      if (over()) return;
      if (search_->improves(turn.job, outcome)) {
        Appraisal<Env> appraisal{};
        unlocked(turn, [&] {
          turn.timer.start();
          appraisal = detail::appraise(env_, outcome->state);
          turn.timer.stop();
          stop_.poll();
        });
        if (over()) return;
        search_->relax(turn.job, edge, std::move(*outcome), appraisal);
      }
    }
    search_->finish_edge(turn.job);
  }

  /// An edge's outcome, from memory or from the environment. Meaningless once `stop_` is raised.
  Outcome obtain(Turn& turn, const Edge<Env>& edge) {
    if constexpr (Memory::remembers) {
      const StateOf<Env>& source = turn.job.source->state;
      if (const Outcome* known = memory_.recall(source, edge)) return *known;
      Outcome outcome = evaluate(turn, edge);
      if (!stop_.raised()) memory_.remember(source, edge, outcome);
      return outcome;
    } else {
      return evaluate(turn, edge);
    }
  }

  Outcome evaluate(Turn& turn, const Edge<Env>& edge) {
    Outcome outcome;
    if (evaluations_left_ == 0) {
      stop_.raise(Status::evaluation_limit);
      return outcome;
    }
    --evaluations_left_;
    search_->start_evaluation(edge);
    double seconds = 0;
    unlocked(turn, [&] {
      EdgeEvent<Env> event{turn.context.worker(), turn.job.source->state, edge.action,
                           edge.expensive};
      if constexpr (ObservesEdgeStarts<Observer, Env>)
        observer_.on_edge_start(std::as_const(event));
      turn.timer.start();
      outcome = detail::evaluate(env_, event.state, event.action, turn.context);
      seconds = turn.timer.stop();
      event.discarded = stop_.poll();
      if constexpr (ObservesEdgeEnds<Observer, Env>) {
        if (!event.discarded && detail::is_feasible(outcome)) event.successor = &*outcome;
        observer_.on_edge_end(std::as_const(event));
      }
    });
    search_->end_evaluation(edge,
                            staffing_.evaluation_seconds(edge.expensive, turn.timer, seconds));
    return outcome;
  }

  ThreadPool& pool_;
  const Env& env_;
  std::span<const StartOf<Env>> starts_;
  Observer& observer_;
  StopSignal stop_;
  std::optional<std::size_t> max_states_;
  std::size_t evaluations_left_;
  Staffing staffing_;
  std::vector<EdgeList> edge_lists_;
  Memory memory_;
  Search<Env>* search_ = nullptr;
  bool last_round_ = true;
};

}  // namespace gepase::detail
