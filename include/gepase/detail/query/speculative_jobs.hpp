/// @file
/// Moves the lazy search and its look-ahead on, up to the next call of `evaluate`.
#pragma once

#include <cstddef>
#include <optional>
#include <type_traits>

#include <gepase/detail/query/open_batch.hpp>
#include <gepase/detail/query/task.hpp>

namespace gepase::detail {

/// One serves a whole query, so no search evaluates an edge that another knows or has out.
template <class Env>
class SpeculativeJobs {
 public:
  /// `cache` may be null.
  SpeculativeJobs(SearchContext<Env>& context, const Options& options, EdgeStore<Env>* cache,
                  const Guesser& learnt)
      : graph(context, cache),
        ledger_(context.ledger),
        ahead_(graph, learnt),
        policy_(Policy<Env>::plain(options, true)) {
    if constexpr (HasBatches<Env>) {
      if (options.batch_size > 1) batch_.reset(new OpenBatch<Env>(context, options, graph, ahead_));
    }
  }

  /// Call whenever another search gets its turn, or gets other limits.
  void prepare_for(const LazySearch<Env>& search) {
    abandon_batch();
    ahead_.drop();
    policy_ = search.policy();
  }

  /// Takes one step, or puts the next call into the worker's task.
  template <class Worker>
  Step work(LazySearch<Env>& search, Worker& worker) {
    if (worker.pauses()) return pause(worker);
    if (!ahead_.is_running()) {
      const std::size_t taken = taken_by(search);
      const Move move = search.step(search.own);
      ledger_.confirm(taken_by(search) - taken);
      if (move == Move::halted) return Step::over;
      if (move != Move::stopped) return after_move(search, move, worker);
      if (taken_by(search) != taken) ahead_.note_search_has_moved();
      if (graph[search.own.progress.head->edge].is_unknown()) {
        if (ledger_.left() == 0) return Step::over;
        ahead_.drop();
        return offer(search.own, worker);
      }
    }
    if (!worker.takes_edges()) return Step::idle;
    if (is_batch_due()) return close_batch(search, worker);
    if (ledger_.left() > gathered()) {
      const bool has_held_search = ahead_.is_running();
      const Move move = ahead_.step(search);
      if (move == Move::stopped) return offer(*ahead_.overlay(), worker);
      if (move != Move::halted || has_held_search) return worker.poll(), Step::taken;
    }
    return gathered() > 0 ? close_batch(search, worker) : Step::idle;
  }

  /// Takes in the outcomes of the task's call.
  template <class Worker>
  void take_in(Worker& worker) {
    Task<Env>& task = worker.task;
    const Call& call = task.call;
    if (call.is_batch && !call.discarded) {
      ahead_.guesser.call_time.record(task.ids.size(), call.seconds);
    }
    for (std::size_t at = 0; at < task.ids.size() && (at == 0 || !worker.is_aborted()); ++at) {
      const EdgeId id = task.ids[at];
      if (call.discarded) {
        graph.withdraw(id.edge);
      } else if (call.error) {
        graph.fail(id.edge, call.error);
      } else {
        graph.land(id, task.edges[at].outcome);
      }
      ahead_.note_outcome(id, policy_);
      if (at > 0) worker.poll();
    }
  }

  /// No edge may wait in the batch once its search has halted.
  void abandon_batch() {
    if constexpr (HasBatches<Env>) {
      if (batch_) batch_->abandon();
    }
  }

  [[nodiscard]] const Guesser& guesser() const { return ahead_.guesser; }

  /// As `Pool::release_some`.
  bool release_some() {
    if constexpr (HasBatches<Env>) {
      if (batch_ && batch_->release_some()) return true;
    }
    return graph.release_some() || ahead_.release_some();
  }

  ExplicitGraph<Env> graph;

 private:
  static std::size_t taken_by(const LazySearch<Env>& search) {
    return search.own.progress.taken.cheap + search.own.progress.taken.expensive;
  }

  [[nodiscard]] std::size_t gathered() const {
    if constexpr (HasBatches<Env>) return batch_ ? batch_->size() : 0;
    return 0;
  }

  bool is_batch_due() {
    if constexpr (HasBatches<Env>) return batch_ && batch_->is_due();
    return false;
  }

  template <class Worker>
  Step after_move(const LazySearch<Env>& search, Move move, Worker& worker) {
    ahead_.note_search_has_moved();
    if (move == Move::expanded && worker.observes_expansions()) {
      const auto& node = search.own.node(search.own.node_count() - 1);
      worker.report(graph.vertices[node.vertex].state, node.g);
    }
    return worker.poll(), Step::taken;
  }

  /// Evaluating the gathered edges keeps the work, and makes sure of progress however short the
  /// runs are.
  template <class Worker>
  Step pause(Worker& worker) {
    if (gathered() > 0 && !worker.is_cancelled()) return send_batch(worker.task);
    abandon_batch();
    return Step::over;
  }

  /// The layer's head is unknown.
  template <class Worker>
  Step offer(const LayerOf<Env>& at, Worker& worker) {
    if (!worker.takes_edges()) return Step::idle;
    const EdgeId id = LazySearch<Env>::head_of(at);
    const EdgeClass kind = graph[id.edge].kind;
    if (HasPredict<Env> && ahead_.has_ever_run()) ahead_.note_clues(at);
    if constexpr (HasBatches<Env>) {
      if (batch_ && worker.takes_batches()) {
        if (ledger_.left() == gathered() || gathered() == policy_.options.batch_size) {
          return send_batch(worker.task);
        }
        if (kind == EdgeClass::expensive) return batch_->gather(id), Step::taken;
        batch_->note_cheap_edge();
      }
    }
    // An expensive edge that was begun on a wrong guess keeps its worker, and the end of the query,
    // waiting for long. Behind another expensive edge, waiting would only serialise.
    if (at.is_overlay() && ahead_.is_behind_cheap_guesses(kind) && !worker.is_stalled() &&
        ledger_.ratio_or(policy_.options.expensive_ratio) >= tuning::ratio_worth_a_wait) {
      return Step::held_back;
    }
    worker.task.call = {.kind = kind, .holds_error = true};
    worker.task.ids.push_back(id);
    graph.hand_out(id.edge);
    return add_edges(worker.task);
  }

  template <class Worker>
  Step close_batch([[maybe_unused]] const LazySearch<Env>& search, Worker& worker) {
    if constexpr (HasBatches<Env>) {
      batch_->fill(search, [&worker] { return worker.poll(), worker.is_late(); });
    }
    return worker.is_aborted() ? Step::over : send_batch(worker.task);
  }

  Step send_batch(Task<Env>& task) {
    if constexpr (HasBatches<Env>) batch_->close(task.ids);
    task.call = {.kind = EdgeClass::expensive, .is_batch = true};
    return add_edges(task);
  }

  Step add_edges(Task<Env>& task) {
    for (const EdgeId id : task.ids) {
      task.edges.push_back({graph.vertices[id.source].state, graph[id.edge].action});
    }
    return Step::calls;
  }

  Ledger& ledger_;
  LookAhead<Env> ahead_;
  Policy<Env> policy_;  ///< Of the search whose turn it is.
  std::conditional_t<HasBatches<Env>, Owned<OpenBatch<Env>>, Undeclared> batch_;
};

}  // namespace gepase::detail
