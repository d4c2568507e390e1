/// @file
/// Gathers the speculative search's expensive offers, and evaluates them in one call.
#pragma once

#include <algorithm>
#include <cstddef>
#include <exception>
#include <optional>
#include <utility>
#include <vector>

#include <gepase/detail/driver/query.hpp>
#include <gepase/detail/speculative/prefetcher.hpp>

namespace gepase::detail {

/// What stands in for `Batches` where the environment has no `evaluate_batch`.
struct NoBatches {
  template <class... Unused>
  explicit NoBatches(const Unused&... /*unused*/) {}
};

/// The workers share one open batch. Whichever of them finds it due makes the call.
template <class Env, class Observer>
class Batches {
 public:
  Batches(Query<Env, Observer>& query, const Options& options, Speculation<Env>& search,
          PendingEdges<Env>& flights)
      : query_(query),
        search_(search),
        flights_(flights),
        scout_(query.env, search, flights),
        size_(options.batch_size),
        expensive_ratio_(options.expensive_ratio) {}

  [[nodiscard]] bool takes(EdgeClass kind) const {
    return size_ > 1 && kind == EdgeClass::expensive;
  }
  [[nodiscard]] bool is_open() const { return !open_.empty(); }

  /// Whether the open batch should go, though the search has more to offer. Cheap edges go ahead
  /// of it only until they have taken twice as long as its own edges would alone.
  [[nodiscard]] bool is_due() const {
    return is_open() && (open_.size() >= size_ || unpredicted_ >= most_unpredicted ||
                         static_cast<double>(cheap_edges_) >
                             2 * expensive_ratio_ * static_cast<double>(open_.size()));
  }

  /// Takes the edge on offer. It counts towards `max_evaluations` from now on.
  void gather() {
    if (!is_open()) cheap_edges_ = unpredicted_ = 0;
    open_.push_back(search_.launch());
    --query_.evaluations_left;
    if (!flights_[open_.back()].target) ++unpredicted_;
  }

  /// A cheap edge has gone ahead of the open batch.
  void note_cheap_edge() { ++cheap_edges_; }

  /// Fills the open batch, evaluates it and lands its outcomes in order.
  template <class WantsHelp>
  void call(const Context& context, WantsHelp wants_help) {
    std::vector<Id> batch = std::exchange(open_, {});
    const std::size_t gathered = batch.size();
    // The search's own edges must not go short of evaluations for the scout's.
    scout_.fill(batch, std::min(size_, gathered + query_.evaluations_left / 2),
                [this] { return query_.stop.poll(); });
    query_.evaluations_left -= batch.size() - gathered;
    if (query_.stop.raised()) return;

    std::vector<BatchEdgeOf<Env>> edges;
    edges.reserve(batch.size());
    for (const Id id : batch) edges.push_back({*flights_[id].from, flights_[id].edge.action});
    std::vector<std::exception_ptr> errors(batch.size());
    Ledger& ledger = search_.ledger();
    ledger.expensive.started += batch.size();
    ++ledger.batches;
    JobTimer timer = query_.workforce.start_job(EdgeClass::expensive);
    query_.unlocked(wants_help(), [&] { evaluate(context, timer, edges, errors); });
    query_.workforce.end_job(EdgeClass::expensive, timer);

    ledger.expensive.finish(
        query_.workforce.evaluation_seconds(EdgeClass::expensive, timer, timer.time().seconds),
        batch.size());
    for (std::size_t at = 0; at < batch.size() && !query_.stop.poll(); ++at) {
      if (errors[at]) {
        search_.fail(batch[at], errors[at]);
      } else {
        search_.land(batch[at], edges[at].outcome, 1);  // The edges of a batch weigh alike.
      }
    }
  }

  /// The search has finished. What is still open rests on guesses that were undone, and the next
  /// round must not wait for it.
  void abandon() {
    query_.evaluations_left += open_.size();
    for (const Id id : std::exchange(open_, {})) flights_.erase(id);
  }

  /// As `Pool::release_some`.
  bool release_some() { return scout_.release_some(); }

 private:
  /// Steps past an edge with no prediction are nearly all undone, so the scout does better there.
  /// On the paper's grid, half as many need 4% more calls, and four times as many double the CPU
  /// time.
  static constexpr std::size_t most_unpredicted = 32;

  /// Without the lock. Leaves each outcome unset unless it is feasible, and notes each bad cost.
  void evaluate(const Context& context, JobTimer& timer, std::vector<BatchEdgeOf<Env>>& edges,
                std::vector<std::exception_ptr>& errors) {
    const auto event_at = [&](std::size_t at) {
      return EdgeEvent<Env>{.worker = context.worker(),
                            .state = edges[at].state,
                            .action = edges[at].action,
                            .expensive = true,
                            .index_in_batch = at,
                            .batch_size = edges.size()};
    };
    for (std::size_t at = 0; at < edges.size(); ++at) query_.report_start(event_at(at));
    timer.start();
    detail::evaluate_batch(query_.env, edges, context);
    timer.stop();
    const bool discarded = query_.stop.poll();
    for (std::size_t at = 0; at < edges.size(); ++at) {
      auto& outcome = edges[at].outcome;
      try {
        if (discarded || !detail::is_feasible(outcome)) outcome.reset();
      } catch (...) {
        errors[at] = std::current_exception();
        continue;
      }
      query_.report_end(event_at(at), outcome, discarded);
    }
  }

  Query<Env, Observer>& query_;
  Speculation<Env>& search_;
  PendingEdges<Env>& flights_;
  Prefetcher<Env> scout_;
  std::size_t size_;
  double expensive_ratio_;
  std::vector<Id> open_;  ///< Of flights.
  std::size_t cheap_edges_ = 0;
  std::size_t unpredicted_ = 0;
};

}  // namespace gepase::detail
