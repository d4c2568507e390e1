/// @file
/// Gathers the speculative search's expensive offers for one call of `evaluate_batch`.
#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include <gepase/detail/speculative/prefetcher.hpp>

namespace gepase::detail {

/// The workers share one. Whichever of them finds it due makes the call.
///
/// Under `max_evaluations`, the edges that no search is known to need may take only half of the
/// budget. So about twice the evaluations that `batch_size = 1` needs are enough at any size.
template <class Env>
class OpenBatch {
 public:
  OpenBatch(SearchContext<Env>& context, const Options& options, Speculation<Env>& search,
            PendingEdges<Env>& pending)
      : ledger_(context.ledger),
        search_(search),
        pending_(pending),
        prefetcher_(context, search, pending),
        size_(options.batch_size),
        expensive_ratio_(options.expensive_ratio) {}

  [[nodiscard]] std::size_t size() const { return open_.size(); }

  /// Whether it should go, though the search has more to offer. Cheap edges go ahead of it only
  /// until they have taken twice as long as its own edges would alone.
  bool is_due() {
    return !open_.empty() &&
           (size() >= size_ || unpredicted_ >= most_unpredicted || spare_evaluations() == 0 ||
            static_cast<double>(cheap_edges_) > 2 * expensive_ratio_ * static_cast<double>(size()));
  }

  /// Takes the edge on offer.
  void gather() {
    if (open_.empty()) cheap_edges_ = unpredicted_ = 0;
    open_.push_back(search_.launch());
    ++ledger_.unconfirmed;
    if (!pending_[open_.back()].target || !pending_.guesser.trusts_predictions()) ++unpredicted_;
  }

  /// A cheap edge has gone ahead of it.
  void note_cheap_edge() {
    ++cheap_edges_;
    ++ledger_.unconfirmed;
  }

  /// Fills the rest of it, unless it `stops()`, and hands it over.
  template <class Stops>
  void close(std::vector<Id>& batch, Stops stops) {
    // The search's own guesses are more often of use, so most of what is spare is kept for them.
    const std::size_t gathered = size();
    const std::size_t spare = std::min(spare_evaluations(), ledger_.left() - gathered) / 8;
    batch.swap(open_);
    open_.clear();
    prefetcher_.fill(batch, std::min(size_, gathered + spare), stops);
    ledger_.unconfirmed += batch.size() - gathered;
    search_.reconsider_offer();
  }

  /// Takes its edges back.
  void abandon() {
    for (const Id id : std::exchange(open_, {})) {
      if (pending_[id].step != no_step) search_.retake(id);
      pending_.erase(id);
    }
  }

  /// As `Pool::release_some`.
  bool release_some() { return prefetcher_.release_some(); }

 private:
  /// Steps past an edge with no prediction are nearly all undone, so the prefetcher does better
  /// there. On the paper's grid, half as many need 4% more calls, and four times as many double the
  /// CPU time.
  static constexpr std::size_t most_unpredicted = 32;

  std::size_t spare_evaluations() {
    const std::size_t before = std::exchange(confirmed_, search_.confirmed_edges());
    ledger_.unconfirmed -= std::min(ledger_.unconfirmed, confirmed_ - before);
    return ledger_.budget / 2 - std::min(ledger_.budget / 2, ledger_.unconfirmed);
  }

  Ledger& ledger_;
  Speculation<Env>& search_;
  PendingEdges<Env>& pending_;
  Prefetcher<Env> prefetcher_;
  std::size_t size_;
  double expensive_ratio_;
  std::vector<Id> open_;  ///< Of pending edges.
  std::size_t cheap_edges_ = 0;
  std::size_t unpredicted_ = 0;
  std::size_t confirmed_ = 0;  ///< Edges, when it last looked.
};

}  // namespace gepase::detail
