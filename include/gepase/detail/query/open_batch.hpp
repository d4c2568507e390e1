/// @file
/// Gathers expensive edges for one call of `evaluate_batch`.
#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include <gepase/detail/speculative/filler.hpp>

namespace gepase::detail {

/// `batch_size` is a most, not an aim: a batch grows only until it has cost as much as a call.
/// Time may decide that, since it cannot reach the answer.
///
/// Under `max_evaluations`, the edges that no search is known to need may take only half of the
/// budget. So about twice the evaluations that `batch_size = 1` needs are enough at any size.
template <class Env>
class OpenBatch {
 public:
  OpenBatch(SearchContext<Env>& context, const Options& options, ExplicitGraph<Env>& graph,
            LookAhead<Env>& ahead)
      : context_(context),
        ledger_(context.ledger),
        graph_(graph),
        ahead_(ahead),
        filler_(graph),
        size_(options.batch_size),
        expensive_ratio_(options.expensive_ratio) {}

  [[nodiscard]] std::size_t size() const { return open_.size(); }

  /// Whether it should go, though the look-ahead has more.
  bool is_due() {
    ahead_.goes_wide = false;
    if (open_.empty()) return false;
    if (size() >= size_ || spare_evaluations() == 0) return true;
    const double own_time = expensive_ratio_ * static_cast<double>(size());
    if (static_cast<double>(cheap_edges_) > tuning::cheap_time_before_a_batch * own_time)
      return true;
    if (size() < tuning::least_guesses_in_a_batch || !ahead_.has_been_wrong() || !is_spent())
      return false;
    ahead_.goes_wide = is_wide();
    return !ahead_.goes_wide;
  }

  void gather(EdgeId id) {
    if (open_.empty()) {
      cheap_edges_ = looks_ = 0;
      is_spent_ = false;
      began_ = context_.now();
    }
    open_.push_back(id);
    graph_.hand_out(id.edge);
    ++ledger_.unconfirmed;
  }

  /// A cheap edge has gone ahead of it.
  void note_cheap_edge() {
    ++cheap_edges_;
    ++ledger_.unconfirmed;
  }

  /// Fills the rest of it, unless it `stops()`. The search waits for an edge that is out.
  template <class Stops>
  void fill(const LazySearch<Env>& search, Stops stops) {
    const std::size_t spare = std::min(spare_evaluations(), ledger_.left() - size());
    std::size_t most = std::min(size_, size() + spare / tuning::spare_edges_for_each_fill);
    if (!ahead_.guesser.call_time.is_known()) {
      most = std::min({most, size_ / tuning::sizes_in_first_fill, tuning::first_fill});
    }
    const auto is_done = [&] { return size() >= most || is_spent() || stops(); };
    if (is_done()) return;
    filler_.fill(
        search, ahead_, most, [this](EdgeId id) { gather(id); }, is_done);
  }

  void close(std::vector<EdgeId>& batch) {
    batch.swap(open_);
    open_.clear();
  }

  /// Takes its edges back.
  void abandon() {
    for (const EdgeId id : open_) graph_.withdraw(id.edge);
    if (!open_.empty()) ahead_.drop();
    open_.clear();
  }

  /// As `Pool::release_some`.
  bool release_some() { return filler_.release_some(); }

 private:
  [[nodiscard]] std::size_t spare_evaluations() const {
    return ledger_.budget / 2 - std::min(ledger_.budget / 2, ledger_.unconfirmed);
  }

  /// A long search whose guesses are often needed has a wide front. Its next best edges are quick
  /// to find and seldom wasted, so a batch takes them even once its time is spent.
  [[nodiscard]] bool is_wide() const {
    const auto started = static_cast<double>(ledger_.started_in_run());
    return started > tuning::edges_for_each_in_a_wide_batch * static_cast<double>(size()) &&
           static_cast<double>(ledger_.unconfirmed) <
               (1 - tuning::needed_share_when_wide) * started;
  }

  bool is_spent() {
    constexpr std::size_t between_clocks = 8;  // The clock takes as long as finding an edge.
    const CallTime& call = ahead_.guesser.call_time;
    if (!is_spent_ && call.is_known() && looks_++ % between_clocks == 0) {
      is_spent_ = call.is_spent(size(), context_.now() - began_);
    }
    return is_spent_;
  }

  SearchContext<Env>& context_;
  Ledger& ledger_;
  ExplicitGraph<Env>& graph_;
  LookAhead<Env>& ahead_;
  Filler<Env> filler_;
  std::size_t size_;
  double expensive_ratio_;
  std::vector<EdgeId> open_;
  std::size_t cheap_edges_ = 0;
  std::size_t looks_ = 0;
  double began_ = 0;
  bool is_spent_ = false;
};

}  // namespace gepase::detail
