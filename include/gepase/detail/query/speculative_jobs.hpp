/// @file
/// Takes a worker through the steps of the speculative search, up to its next call.
#pragma once

#include <cstddef>
#include <optional>

#include <gepase/detail/query/open_batch.hpp>
#include <gepase/detail/query/task.hpp>
#include <gepase/detail/speculative/speculation.hpp>

namespace gepase::detail {

/// The search's own steps, and so every call but `evaluate`, keep the other workers out.
template <class Env>
class SpeculativeJobs {
 public:
  /// If nothing else `reuses` outcomes, they are stored only for the sake of guesses.
  SpeculativeJobs(SearchContext<Env>& context, const SearchSettings<Env>& settings,
                  PendingEdges<Env>& pending, bool reuses)
      : search(context, settings, pending),
        ledger_(context.ledger),
        pending_(pending),
        reuses_(reuses) {
    if constexpr (HasBatches<Env>) {
      if (settings.options.batch_size == 1) return;
      batch_.reset(new OpenBatch<Env>(context, settings.options, search, pending));
    }
  }

  void set_capacity(std::size_t workers, std::size_t batch_size) {
    search.set_capacity(workers, batch_size);
    gathers_ = batch_size > 1;
    is_direct_ =
        workers == 1 && !gathers_ && !reuses_ && pending_.store.size() == 0 && pending_.empty();
  }

  /// Takes one step, or puts the next call into the worker's task.
  template <class Worker>
  Turn work(Worker& worker) {
    if (!is_observed_) reported_ = search.confirmed_expansions();
    is_observed_ = worker.observes_expansions();
    if (has_unreported() && !is_reporting_) return report_expansion(worker);
    if (worker.pauses()) return pause(worker);
    // A guess is work too, so the staffing is asked before it is made.
    if (!search.is_certain() && !worker.admits_any()) return Turn::idle;
    if (search.advance()) return worker.poll(), Turn::worked;
    if (!worker.takes_edges() && search.offer()) return Turn::idle;

    std::optional<EdgeClass> offer = search.offer();
    if (ledger_.left() == gathered()) offer.reset();
    if constexpr (HasBatches<Env>) {
      const bool gathers = gathers_ && offer == EdgeClass::expensive;
      if (gathers) batch_->gather();
      const bool has_halted = search.is_certain() && !search.offer();
      if (gathered() > 0 && !has_halted && (!offer || batch_->is_due())) return close_batch(worker);
      if (gathers) return Turn::worked;
    }
    if (!offer) return search.is_certain() && !is_reporting_ ? Turn::over : Turn::idle;
    if (search.is_premature(*offer) && !worker.is_stalled()) return Turn::held_back;
    return launch(worker.task, *offer);
  }

  /// Takes in the outcome of the one edge that a direct call had.
  void land_direct(Task<Env>& task) {
    if (!task.call.discarded) search.land_offer(task.edges.front().outcome);
  }

  /// What is still gathered rests on guesses that were undone, and nobody must wait for it.
  void abandon_batch() {
    if constexpr (HasBatches<Env>) {
      if (batch_) batch_->abandon();
    }
  }

  /// The next worker would guess at the edge that is running, and go on.
  template <class Worker>
  bool has_work(Worker& worker) {
    return worker.admits_any();
  }

  /// An expansion counts once the observer has seen it.
  [[nodiscard]] SearchReport<Env> report() const {
    SearchReport<Env> report = search.report();
    if (is_observed_) report.expansions = reported_;
    if (has_unreported()) report.finished = false;
    if (search.offer() && ledger_.left() == 0) report.limit = Status::evaluation_limit;
    return report;
  }

  bool release_some() {
    if constexpr (HasBatches<Env>) {
      if (batch_ && batch_->release_some()) return true;
    }
    return search.release_some();
  }

  Speculation<Env> search;

 private:
  [[nodiscard]] bool has_unreported() const {
    return is_observed_ && reported_ < search.confirmed_expansions();
  }

  [[nodiscard]] std::size_t gathered() const {
    if constexpr (HasBatches<Env>) return batch_ ? batch_->size() : 0;
    return 0;
  }

  /// One worker at a time, so that the observer sees them in order.
  template <class Worker>
  Turn report_expansion(Worker& worker) {
    is_reporting_ = true;
    worker.report(search.node(static_cast<Id>(reported_++)));
    is_reporting_ = false;
    return Turn::worked;
  }

  /// No edge may wait in the batch between runs. Evaluating them keeps the work, and makes sure of
  /// progress however short the runs are.
  template <class Worker>
  Turn pause([[maybe_unused]] Worker& worker) {
    if constexpr (HasBatches<Env>) {
      if (gathered() > 0 && !worker.is_cancelled()) return close_batch(worker);
    }
    abandon_batch();
    if (has_unreported() && !is_reporting_) return Turn::worked;
    return is_reporting_ ? Turn::idle : Turn::over;
  }

  Turn launch(Task<Env>& task, EdgeClass kind) {
    task.call = {.kind = kind, .holds_error = !is_direct_};
    if (is_direct_) {
      task.edges.push_back(search.offered_edge());
      return Turn::calls;
    }
    if constexpr (HasBatches<Env>) {
      if (gathers_) batch_->note_cheap_edge();
    }
    task.pending.push_back(search.launch());
    return add_edges(task);
  }

  template <class Worker>
  Turn close_batch(Worker& worker) {
    batch_->close(worker.task.pending, [&worker] { return worker.poll(), worker.is_late(); });
    if (worker.is_aborted()) return Turn::over;
    worker.task.call = {.kind = EdgeClass::expensive, .is_batch = true};
    return add_edges(worker.task);
  }

  Turn add_edges(Task<Env>& task) {
    for (const Id id : task.pending) {
      task.edges.push_back({*pending_[id].from, pending_[id].edge.action});
    }
    return Turn::calls;
  }

  Ledger& ledger_;
  PendingEdges<Env>& pending_;
  std::conditional_t<HasBatches<Env>, Owned<OpenBatch<Env>>, Undeclared> batch_;
  bool reuses_;
  bool gathers_ = false;
  bool is_direct_ = false;  ///< Nothing can be guessed, undone or used again.
  bool is_observed_ = false;
  bool is_reporting_ = false;
  std::size_t reported_ = 0;
};

}  // namespace gepase::detail
