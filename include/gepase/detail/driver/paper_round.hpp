/// @file
/// Drives the paper's search from the thread pool.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <gepase/detail/driver/query.hpp>
#include <gepase/detail/paper/search.hpp>

namespace gepase::detail {

/// Everything here runs under the pool's mutex, except the bodies passed to `unlocked`.
template <class Env, class Observer>
class PaperRound final : public Driver {
  using Outcome = std::optional<SuccessorOf<Env>>;

 public:
  /// The end of the `last` round asks running evaluations to stop; the end of another lets them
  /// finish, to be remembered.
  PaperRound(Query<Env, Observer>& query, const SearchSettings<Env>& settings, bool last)
      : Driver(query.workforce, query.stop),
        search(query.env, settings),
        query_(query),
        last_(last),
        alone_(worker_count(settings.options) == 1),
        edge_lists_(worker_count(settings.options)) {}

  [[nodiscard]] bool is_finished() const { return search.finished(); }
  /// Whether an outcome may have been found from another state than the search had.
  [[nodiscard]] bool has_borrowed() const { return has_recalled_; }
  Result<Env> take_result(std::optional<Status> limit) { return search.take_result(limit); }
  bool release_some() { return search.release_some(); }

  Search<Env> search;

 private:
  /// One worker's state during one job.
  struct Work {
    const Context& context;
    const Job<Env>& job;
    JobTimer timer;
    Id stored = no_id;    ///< The job's source in the store, once it has been found there.
    bool unpaid = false;  ///< It has come to an edge for which no evaluation is left.
  };

  /// On a cache line of its own, because workers fill theirs at the same time.
  struct alignas(64) EdgeList {
    std::vector<Edge<Env>> edges;
  };

  Turn take_turn(const Context& context) override {
    if (!search.finished() && !out_of_evaluations_) {
      auto job = staffing().admits_any() || has_admitted_edge() ? search.next_job() : std::nullopt;
      if (job) {
        run_job(context, *job);
        return Turn::worked;
      }
      if (!search.finished()) return Turn::idle;
    }
    if (search.limit() || (last_ && search.finished())) query_.stop.end_search();
    return Turn::finished;
  }

  [[nodiscard]] bool over() const { return query_.stop.raised() || search.finished(); }

  [[nodiscard]] bool has_admitted_edge() const {
    return search.has_real_edge() && staffing().admits(EdgeClass::expensive);
  }

  bool wants_help() {
    return query_.workforce.wants_help(
        [this] { return has_admitted_edge() || (staffing().admits_any() && search.has_job()); });
  }

  /// Polls between the calls within one stretch of user code.
  auto stops() {
    return [this] { return query_.stop.poll(); };
  }

  void run_job(const Context& context, Job<Env>& job) {
    const EdgeClass kind = job.edge ? EdgeClass::expensive : EdgeClass::cheap;
    Work work{context, job, query_.workforce.start_job(kind)};
    if (job.edge) {
      run_edge(work, *job.edge);
    } else {
      expand(work);
    }
    query_.workforce.end_job(kind, work.timer);
  }

  void expand(Work& work) {
    const Node<Env>& source = *work.job.source;
    std::vector<Edge<Env>>& edges = edge_lists_[work.context.worker()].edges;
    query_.unlocked(wants_help(), [&] {
      query_.report_expansion(work.context.worker(), source);
      work.timer.start();
      detail::list_edges(query_.env, source.state, edges, stops());
      work.timer.stop();
      query_.stop.poll();
    });
    if (over()) return;
    search.branch(work.job, edges.size());
    // A lone worker with quick edges saves the trip through OPEN for those that would come next.
    const bool queues_late = alone_ && staffing().pace(EdgeClass::expensive).is_short();
    if (!queues_late) search.queue(work.job, edges);
    for (Edge<Env>& edge : edges) {
      if (search.is_inline(edge) && !run_edge(work, edge)) return;
    }
    if (!queues_late) return;
    for (std::span<Edge<Env>> rest = edges; !rest.empty(); rest = rest.subspan(1)) {
      if (search.is_inline(rest.front())) continue;
      if (!search.leads(work.job)) return search.queue(work.job, rest);
      if (!run_edge(work, rest.front())) return;
    }
  }

  /// An edge that the end of the search cuts short stays unfinished, so its source stays in BE.
  /// Returns whether the job may go on.
  bool run_edge(Work& work, Edge<Env>& edge) {
    if (search.skips(work.job, edge)) {
      query_.stop.poll();
    } else {
      Outcome outcome = query_.store != nullptr ? obtain(work, edge) : evaluate(work, edge);
      if (over() || work.unpaid) return false;
      if (const auto route = outcome ? search.improves(work.job, *outcome) : std::nullopt) {
        Estimate<Env> estimate{};
        query_.unlocked(wants_help(), [&] {
          work.timer.start();
          estimate = search.estimate_of(outcome->state, *route, stops());
          work.timer.stop();
          query_.stop.poll();
        });
        if (over()) return false;
        search.relax(work.job, edge, std::move(*outcome), *route, estimate);
      }
    }
    search.finish_edge(work.job);
    return !over();
  }

  /// As `evaluate`, by way of the store.
  Outcome obtain(Work& work, Edge<Env>& edge) {
    EdgeStore<Env>& store = *query_.store;
    const StateOf<Env>& source = work.job.source->state;
    if (work.stored == no_id) work.stored = store.find_source(source);
    if (const auto known = store.recall(work.stored, edge.index, edge.action)) {
      has_recalled_ = true;
      query_.stop.poll();
      if (known->state == nullptr) return std::nullopt;
      return SuccessorOf<Env>{*known->state, known->cost};
    }
    Outcome outcome = evaluate(work, edge);
    if (query_.stop.raised() || work.unpaid) return outcome;
    if (work.stored == no_id) work.stored = store.add_source(source);
    store.remember(work.stored, edge.index, edge.action, outcome);
    return outcome;
  }

  Outcome evaluate(Work& work, const Edge<Env>& edge) {
    if (query_.evaluations_left == 0) {
      out_of_evaluations_ = work.unpaid = true;
      return std::nullopt;
    }
    return query_.evaluate(work.context, work.timer, search.ledger(), wants_help(),
                           work.job.source->state, edge, [this] { query_.stop.fail(); });
  }

  Query<Env, Observer>& query_;
  bool last_;
  bool alone_;
  bool out_of_evaluations_ = false;
  bool has_recalled_ = false;
  std::vector<EdgeList> edge_lists_;
};

}  // namespace gepase::detail
