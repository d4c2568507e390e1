/// @file
/// Drives the paper's search from the thread pool.
#pragma once

#include <algorithm>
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
class PaperRound final : public Task {
  using Outcome = std::optional<SuccessorOf<Env>>;

 public:
  static constexpr int lock_attempts = 64;

  /// The end of the `last` round asks running evaluations to stop; the end of another lets them
  /// finish, to be remembered.
  PaperRound(Query<Env, Observer>& query, const SearchSettings<Env>& settings, bool last)
      : search(query.env, settings),
        query_(query),
        last_(last),
        alone_(worker_count(settings.options) == 1),
        edge_lists_(worker_count(settings.options)) {
    // At w = 1 nearly every batch is needed, so none is in another's way.
    const bool greedy = is_balanced(settings.options) && settings.options.weight > 1;
    query.staffing.limit_batches(greedy ? std::optional(query.pool.cores()) : std::nullopt);
  }

  [[nodiscard]] bool is_finished() const { return search.finished(); }
  /// Whether an outcome may have been found from another state than the search had.
  [[nodiscard]] bool has_borrowed() const { return has_recalled_; }
  Result<Env> take_result(std::optional<Status> limit) { return search.take_result(limit); }
  bool release_some() { return search.release_some(); }

  Search<Env> search;

 private:
  /// One worker's state during one job.
  struct Turn {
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

  Rest work(std::size_t worker, bool napped) noexcept override {
    Staffing& staffing = query_.staffing;
    try {
      const Context context(worker, [this] { return query_.stop.poll(); });
      if (napped) query_.end_nap();
      while (!over() && !out_of_evaluations_) {
        if (staffing.has_soloist() && !is_worth_joining()) return query_.nap();
        const bool edges_only = staffing.has_enough_batches();
        auto job = edges_only ? search.next_real_edge() : search.next_job();
        if (job) {
          run_job(context, *job);
        } else if (!search.finished()) {
          return edges_only ? query_.nap() : Rest::sleep;
        }
      }
      if (search.limit() || (last_ && search.finished())) query_.stop.end_search();
    } catch (...) {
      query_.stop.fail();
    }
    return Rest::done;
  }

  [[nodiscard]] bool over() const { return query_.stop.raised() || search.finished(); }

  bool is_worth_joining() {
    const std::optional<EdgeClass> next = search.peek_job();
    return next && !query_.staffing.is_short(*next);
  }

  /// Whether to call one more worker: for a job that waits, or as the lookout if it is held back.
  bool wants_help(const Turn& turn) {
    return !alone_ && query_.pool.has_spare_worker() && has_work_for_another(turn);
  }

  bool has_work_for_another(const Turn& turn) {
    const ThreadPool& pool = query_.pool;
    const std::size_t coming = pool.on_their_way();
    const bool solo = query_.staffing.is_soloist(turn.context.worker());
    if (!solo && search.ready_edges() > coming) return true;
    const bool watched = pool.has_lookout() && (solo || query_.staffing.has_enough_batches());
    return coming == 0 && !watched && search.peek_job();
  }

  /// Polls between the calls within one stretch of user code.
  auto stops() {
    return [this] { return query_.stop.poll(); };
  }

  void run_job(const Context& context, Job<Env>& job) {
    const EdgeClass kind = job.edge ? EdgeClass::expensive : EdgeClass::cheap;
    Turn turn{context, job, query_.staffing.start_job(context.worker(), kind)};
    if (job.edge) {
      run_edge(turn, *job.edge);
    } else {
      expand(turn);
    }
    query_.staffing.end_job(context.worker(), kind, turn.timer);
  }

  void expand(Turn& turn) {
    const Node<Env>& source = *turn.job.source;
    std::vector<Edge<Env>>& edges = edge_lists_[turn.context.worker()].edges;
    query_.unlocked(wants_help(turn), [&] {
      query_.report_expansion(turn.context.worker(), source);
      turn.timer.start();
      detail::list_edges(query_.env, source.state, edges, stops());
      turn.timer.stop();
      query_.stop.poll();
    });
    if (over()) return;
    search.branch(turn.job, edges.size());
    std::span<Edge<Env>> rest = edges;
    const auto is_inline = [this](const Edge<Env>& edge) { return search.is_inline(edge); };
    if (alone_ && std::none_of(rest.begin(), rest.end(), is_inline)) {
      for (; !rest.empty() && search.leads(turn.job); rest = rest.subspan(1)) {
        run_edge(turn, rest.front());
        if (query_.stop.raised() || turn.unpaid) return;
      }
    }
    search.queue(turn.job, rest);
    for (Edge<Env>& edge : rest) {
      if (!is_inline(edge)) continue;
      if (over() || turn.unpaid) return;
      run_edge(turn, edge);
    }
  }

  /// An edge that the end of the search cuts short stays unfinished, so its source stays in BE.
  void run_edge(Turn& turn, Edge<Env>& edge) {
    if (search.skips(turn.job, edge)) {
      query_.stop.poll();
    } else {
      Outcome outcome = query_.store != nullptr ? obtain(turn, edge) : evaluate(turn, edge);
      if (over() || turn.unpaid) return;
      if (const auto route = outcome ? search.improves(turn.job, *outcome) : std::nullopt) {
        Appraisal<Env> appraisal{};
        query_.unlocked(wants_help(turn), [&] {
          turn.timer.start();
          appraisal = search.appraise(outcome->state, *route, stops());
          turn.timer.stop();
          query_.stop.poll();
        });
        if (over()) return;
        search.relax(turn.job, edge, std::move(*outcome), *route, appraisal);
      }
    }
    search.finish_edge(turn.job);
  }

  /// As `evaluate`, by way of the store.
  Outcome obtain(Turn& turn, Edge<Env>& edge) {
    EdgeStore<Env>& store = *query_.store;
    const StateOf<Env>& source = turn.job.source->state;
    if (turn.stored == no_id) turn.stored = store.find_source(source);
    if (const auto known = store.recall(turn.stored, edge.index, edge.action)) {
      has_recalled_ = true;
      query_.stop.poll();
      if (known->state == nullptr) return std::nullopt;
      return SuccessorOf<Env>{*known->state, known->cost};
    }
    Outcome outcome = evaluate(turn, edge);
    if (query_.stop.raised() || turn.unpaid) return outcome;
    if (turn.stored == no_id) turn.stored = store.add_source(source);
    store.remember(turn.stored, edge.index, edge.action, outcome);
    return outcome;
  }

  Outcome evaluate(Turn& turn, const Edge<Env>& edge) {
    if (query_.evaluations_left == 0) {
      out_of_evaluations_ = turn.unpaid = true;
      return std::nullopt;
    }
    return query_.evaluate(turn.context, turn.timer, search.ledger(), wants_help(turn),
                           turn.job.source->state, edge, [this] { query_.stop.fail(); });
  }

  Query<Env, Observer>& query_;
  bool last_;
  bool alone_;
  bool out_of_evaluations_ = false;
  bool has_recalled_ = false;
  std::vector<EdgeList> edge_lists_;
};

}  // namespace gepase::detail
