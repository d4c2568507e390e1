/// @file
/// Takes a worker through the jobs of the paper's search.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <utility>

#include <gepase/detail/graph/edge_store.hpp>
#include <gepase/detail/paper/paper_search.hpp>
#include <gepase/detail/query/task.hpp>

namespace gepase::detail {

template <class Env>
class PaperJobs;

/// A job, and how far it has come. It can stop before or after any call, and go on from there.
template <class Env>
struct PaperJob : Job<Env> {
  enum class Stage { unlisted, listed, next_edge, evaluated, estimated };

  /// Built in its place: a copy would stall on the writes that have just made it.
  struct EdgeInHand : BatchEdgeOf<Env> {
    EdgeInHand(const StateOf<Env>& from, const ActionOf<Env>& by) : BatchEdgeOf<Env>{from, by} {}
  };

  PaperJobs<Env>* owner = nullptr;  ///< Null unless it is running.
  Stage stage = Stage::unlisted;
  /// The edge at hand. A job that keeps all of its edges counts on through them a second time, for
  /// those that are not inline.
  std::size_t next = 0;
  Id stored = no_id;  ///< The source in the store, once it has been found there.
  Call call;
  std::optional<EdgeInHand> edge;
  typename PaperSearch<Env>::Route route{};
  Estimate<Env> estimate{};
  Owned<PaperJob> parked_before;
};

template <class Env>
class PaperJobs {
  using Stage = typename PaperJob<Env>::Stage;

 public:
  /// `store` is null if no outcome is to be remembered. `running` counts the query's jobs.
  PaperJobs(SearchContext<Env>& context, const Policy<Env>& policy, EdgeStore<Env>* store,
            std::size_t& running)
      : search(context, policy), context_(context), store_(store), running_(running) {}

  /// Runs one job.
  template <class Worker>
  Step work(Worker& worker) {
    if (worker.pauses()) return Step::over;
    share_kept_edges();
    Owned<PaperJob<Env>>& job = worker.task.job;
    if (!(worker.admits_any() || has_admitted_edge(worker)) || !take(job)) {
      return search.finished() || search.is_limited() ? Step::over : Step::idle;
    }
    job->owner = this;
    ++running_;
    worker.start_job(job->is_dummy ? EdgeClass::cheap : EdgeClass::expensive);
    return resume(worker);
  }

  /// Goes on with the worker's job. One that a pause or a limit stops is kept for the next run.
  template <class Worker>
  Step resume(Worker& worker) {
    PaperJob<Env>& job = *worker.task.job;
    const Step step = run(worker, job);
    if (step == Step::waiting) return step;
    if (keeper_ == &job && step != Step::taken) share_kept_edges();
    if (keeper_ == &job) keeper_ = nullptr;
    job.owner = nullptr;
    --running_;
    worker.end_job();
    if (step == Step::taken) {
      search.finish_job(job);
    } else {
      job.parked_before = std::move(parked_);
      parked_ = std::move(worker.task.job);
    }
    return Step::taken;
  }

  template <class Worker>
  bool has_work(Worker& worker) {
    return has_admitted_edge(worker) || (worker.admits_any() && (parked_ || search.has_job()));
  }

  PaperSearch<Env> search;

 private:
  template <class Worker>
  bool has_admitted_edge(Worker& worker) const {
    return search.has_real_edge() && worker.admits(EdgeClass::expensive);
  }

  /// Puts the edges that the keeper has not begun into OPEN.
  void share_kept_edges() {
    if (keeper_ == nullptr) return;
    const PaperJob<Env>& job = *std::exchange(keeper_, nullptr);
    const std::size_t count = job.edges.size();
    const std::size_t begun = job.next + (job.stage == Stage::next_edge ? 0 : 1);
    search.queue(job, std::span(job.edges).subspan(std::max(begun, count) - count));
  }

  bool take(Owned<PaperJob<Env>>& job) {
    if (parked_) [[unlikely]] {
      if (search.is_limited() || search.finished()) return false;
      job = std::move(parked_);
      parked_ = std::move(job->parked_before);
      return true;
    }
    if (!job) job.reset(new PaperJob<Env>());
    if (!search.next_job(*job)) return false;
    job->stage = job->is_dummy ? Stage::unlisted : Stage::next_edge;
    job->next = 0;
    job->stored = no_id;
    return true;
  }

  /// Returns `taken` once the job is done, and `over` if it has stopped short.
  template <class Worker>
  Step run(Worker& worker, PaperJob<Env>& job) {
    if (job.stage == Stage::unlisted) {
      job.stage = Stage::listed;
      if (!worker.list(*job.source, job.edges)) return Step::waiting;
    }
    if (job.stage == Stage::listed) {
      if (worker.is_aborted()) return Step::over;
      job.stage = Stage::next_edge;
      // A lone worker saves the trip through OPEN for the edges that would come next anyway. Free
      // edges take up to 1.4 times as long without that. With a guide it must not, since turns and
      // the finder's order are decided there.
      if (!HasGuide<Env> && keeper_ == nullptr && worker.is_alone()) {
        keeper_ = &job;
      } else {
        search.queue(job, job.edges);
      }
    }
    const std::size_t count = job.edges.size();
    for (; job.next < (keeper_ == &job ? 2 * count : count) || job.stage != Stage::next_edge;
         ++job.next) {
      const bool is_kept = job.next >= count;
      const std::size_t at = is_kept ? job.next - count : job.next;
      if (job.is_dummy && search.is_inline(job.edges[at]) == is_kept) continue;
      if (job.stage == Stage::next_edge) {
        if (search.has_dropped(job)) break;
        if (is_kept && !search.leads(job)) return share_kept_edges(), Step::taken;
      }
      if (const Step step = run_edge(worker, job, job.edges[at]); step != Step::taken) return step;
      job.stage = Stage::next_edge;
    }
    return Step::taken;
  }

  template <class Worker>
  Step run_edge(Worker& worker, PaperJob<Env>& job, Edge<Env>& edge) {
    bool is_recalled = false;
    if (job.stage == Stage::next_edge) {
      if (worker.pauses()) return Step::over;
      if constexpr (HasPredict<Env>) {
        if (search.skips(job, edge)) return worker.poll(), Step::taken;
      }
      job.edge.emplace(job.source->state, edge.action);
      job.is_new = true;
      is_recalled = store_ != nullptr && recall(worker, job, edge);
      if (!is_recalled && context_.ledger.left() == 0) {
        search.set_limited(Status::evaluation_limit);
        return Step::over;
      }
      job.stage = Stage::evaluated;
      if (!is_recalled) {
        ++context_.ledger[job.call.kind = edge.kind].started;
        if (!HasSingles<Env>) ++context_.ledger.batches;
        BatchEdgeOf<Env>& only = *job.edge;
        if (!worker.evaluate({std::addressof(only), 1}, job.call)) return Step::waiting;
      }
    }
    std::optional<SuccessorOf<Env>>& outcome = job.edge->outcome;
    if (job.stage == Stage::evaluated) {
      if (!is_recalled && !take_in(job, edge)) return Step::over;
      if (worker.is_aborted()) return Step::over;
      search.count_edge(job, edge, is_recalled);
      if (!outcome || search.has_dropped(job) || !search.improves(job, *outcome, job.route)) {
        return Step::taken;
      }
      job.stage = Stage::estimated;
      if (!worker.estimate([&](auto stops) { estimate(job, stops); })) return Step::waiting;
    }
    if (worker.is_aborted()) return Step::over;
    if (search.has_dropped(job)) return Step::taken;
    if constexpr (HasGuide<Env>) {
      // Here, because the guide serves one thread at a time.
      const Policy<Env>& policy = search.policy();
      if (policy.needs_guide() && !job.route.only_as_goal &&
          !policy.drops(job.route.g, job.estimate.is_goal ? 0 : job.estimate.h)) {
        job.estimate.guide = context_.vertices.guide_of(outcome->state);
        worker.poll();
      }
    }
    return search.relax(job, edge, *outcome, job.route, job.estimate) ? Step::taken : Step::over;
  }

  /// Runs without the lock.
  template <class Stops>
  void estimate(PaperJob<Env>& job, Stops stops) const {
    const StateOf<Env>& state = job.edge->outcome->state;
    job.estimate = job.route.only_as_goal
                       ? Estimate<Env>{0, static_cast<bool>(context_.env.is_goal(state))}
                       : detail::estimate_of(context_.env, state, stops);
  }

  /// Returns whether the store had the outcome.
  template <class Worker>
  bool recall(Worker& worker, PaperJob<Env>& job, Edge<Env>& edge) {
    if (job.stored == no_id) job.stored = store_->find_source(job.source->state);
    const std::size_t of_earlier_queries = store_->recalled();
    const auto known = store_->recall(job.stored, edge.index, edge.action);
    if (!known) return false;
    job.is_new = store_->recalled() > of_earlier_queries;
    if (known->state != nullptr)
      job.edge->outcome.emplace(SuccessorOf<Env>{*known->state, known->cost});
    worker.poll();
    return true;
  }

  /// Books an evaluation. Returns false if it was discarded, and so has to be made again.
  bool take_in(PaperJob<Env>& job, const Edge<Env>& edge) {
    context_.ledger[edge.kind].finish(job.call.seconds);
    if (job.call.discarded) {
      job.stage = Stage::next_edge;
      // A kept edge that has been passed over for OPEN goes there after all.
      if (keeper_ != &job && job.next >= job.edges.size()) search.queue(job, {&edge, 1});
      return false;
    }
    if (!detail::is_feasible(job.edge->outcome)) job.edge->outcome.reset();
    if (store_ != nullptr) remember(job, edge);
    return true;
  }

  void remember(PaperJob<Env>& job, const Edge<Env>& edge) {
    store_->remember(job.stored, job.source->state, edge.index, edge.action, job.edge->outcome);
  }

  SearchContext<Env>& context_;
  EdgeStore<Env>* store_;
  std::size_t& running_;
  PaperJob<Env>* keeper_ = nullptr;  ///< The one job, if any, that has queued none of its edges.
  Owned<PaperJob<Env>> parked_;      ///< The last job that has stopped short.
};

}  // namespace gepase::detail
