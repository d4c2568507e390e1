/// @file
/// A query from beginning to end: one round of a search or, for anytime search, fresh rounds at
/// falling weights over remembered outcomes.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <utility>

#include <gepase/detail/driver/crew.hpp>
#include <gepase/detail/driver/paper_round.hpp>
#include <gepase/detail/driver/replay.hpp>
#include <gepase/detail/driver/speculative_round.hpp>
#include <gepase/detail/graph/starts.hpp>
#include <gepase/edge_cache.hpp>

namespace gepase::detail {

/// The next round's w or ε. The square root comes down fast from a large value and halves the
/// excess near 1, and it keeps ε at or above w.
inline double tightened(double factor) {
  constexpr double not_worth_a_round = 1.1;
  const double next = std::sqrt(factor);
  return next < not_worth_a_round ? 1 : next;
}

inline void add_round(Stats& total, const Stats& round) {
  total.expansions += round.expansions;
  total.evaluations += round.evaluations;
  total.cheap_evaluations += round.cheap_evaluations;
  total.expensive_evaluations += round.expensive_evaluations;
  total.skipped_edges += round.skipped_edges;
  total.states = std::max(total.states, round.states);
  total.cheap_time += round.cheap_time;
  total.expensive_time += round.expensive_time;
  total.batches += round.batches;
  total.elapsed = round.elapsed;
  total.remembered_edges = round.remembered_edges;
}

/// What a later round must beat. One that saved only the rounding of the path's sum would have to
/// expand every state that ties with it.
template <class Env>
CostOf<Env> cost_to_beat(const Path<Env>& path) {
  using Cost = CostOf<Env>;
  if constexpr (std::floating_point<Cost> && declares_consistent_heuristic<Env>()) {
    const Cost error = static_cast<Cost>(path.states.size()) * std::numeric_limits<Cost>::epsilon();
    return path.cost * std::max(1 - error / 2, Cost{0.5});
  } else {
    return path.cost;
  }
}

template <class Env, class Observer>
class Rounds {
 public:
  /// `cache` may be null.
  Rounds(Crew& crew, CacheState<Env>* cache, const Env& env, const Limits& limits,
         Observer& observer)
      : remains_(crew.remains()),
        guesser_(crew.guesser()),
        cache_(cache),
        limits_(limits),
        query_{crew.workforce(), env, observer, StopSignal(limits),
               limits.max_evaluations.value_or(infinite<std::size_t>)} {}

  /// With a callback, the search is anytime.
  template <class Range, class... Callback>
  Result<Env> run(const Options& options, Range& starts, Callback&... on_improvement) {
    Result<Env> result;
    try {
      begin(options, sizeof...(Callback) > 0);
      starts_->read(query_.env, starts, [this] { return query_.stop.poll(); });
      if constexpr (sizeof...(Callback) > 0) {
        result = run_anytime(options, on_improvement...);
      } else {
        result = run_round(options, std::nullopt, true);
      }
      if (!result.path && !result.closest) starts_->stand_in(result);
    } catch (...) {
      query_.stop.fail();
    }
    clear_up();
    query_.stop.rethrow_failure();
    result.stats.elapsed = query_.stop.elapsed();
    return result;
  }

 private:
  void begin(const Options& options, bool anytime) {
    // What an earlier query had no time to free must not pile up, nor take all of this one's time.
    const double share = remains_.size() > most_structures ? 1 : 0.25;
    const auto is_late = [&] { return query_.stop.poll() || query_.stop.has_used(share); };
    remains_.release(0, is_late);
    if (cache_ != nullptr) cache_->trim(is_late);

    starts_ = &remains_.make<Starts<Env>>();
    const bool speculative = options.algorithm == Algorithm::speculative;
    query_.workforce.start_query();
    if (cache_ != nullptr) {
      query_.store = &cache_->store;
    } else if (anytime || speculative) {
      query_.store = &remains_.make<EdgeStore<Env>>();
    }
    if (speculative) flights_ = &remains_.make<PendingEdges<Env>>(*query_.store);
  }

  void clear_up() noexcept {
    const auto is_late = [this] { return query_.stop.is_overdue(); };
    if (cache_ != nullptr) {
      cache_->store.end_query();
      cache_->trim(is_late);
    }
    remains_.release(0, is_late);
  }

  Result<Env> run_round(const Options& options, std::optional<CostOf<Env>> incumbent, bool last) {
    const SearchSettings<Env> settings{options, limits_.max_states, incumbent, expansions_left_};
    Result<Env> result =
        flights_ != nullptr
            ? drive(remains_.make<SpeculativeRound<Env, Observer>>(query_, settings, last,
                                                                   *flights_, guesser_))
            : drive(remains_.make<PaperRound<Env, Observer>>(query_, settings, last));
    if (expansions_left_) *expansions_left_ -= result.stats.expansions;
    if (cache_ != nullptr) result.stats.remembered_edges = cache_->store.recalled();
    result.stats.elapsed = query_.stop.elapsed();
    return result;
  }

  template <class Round>
  Result<Env> drive(Round& round) {
    StopSignal& stop = query_.stop;
    const bool has_all_starts = starts_->add_to(round.search, [&stop] { return stop.poll(); });
    stop.poll();
    query_.workforce.pool.run(round);
    stop.rethrow_failure();
    const bool finished = has_all_starts && round.is_finished();
    Result<Env> result = round.take_result(finished ? std::nullopt : std::optional(query_.limit()));
    if constexpr (Opaque<Env>) {
      if (round.has_borrowed() && (result.path || result.closest)) replay(result);
    }
    return result;
  }

  void replay(Result<Env>& result) {
    const Path<Env>& path = result.path ? *result.path : *result.closest;
    Replay<Env, Observer> task(query_, result, starts_->cost_of(path.states.front()));
    query_.stop.resume();
    query_.workforce.pool.run(task);
    query_.stop.rethrow_failure();
    task.cut_unchecked();
    add_round(result.stats, task.ledger.stats(0, 0, 0));
  }

  template <class Callback>
  Result<Env> run_anytime(Options options, Callback& on_improvement) {
    StopSignal& stop = query_.stop;
    const std::size_t lasting = remains_.size();
    Result<Env> best;
    for (;;) {
      const bool last = epsilon_of(options) == 1;
      Result<Env> round = run_round(
          options, best.path ? std::optional(cost_to_beat(*best.path)) : std::nullopt, last);
      add_round(best.stats, round.stats);
      if (round.path && !(best.path && best.path->cost < round.path->cost)) {
        best.path = std::move(round.path);
      }
      if (!best.path) best.closest = std::move(round.closest);
      best.status = round.status;
      if (round.status != Status::solved) return best;

      // States are never expanded again, so a round proves its own ε and no better, even if it
      // emptied OPEN.
      best.bound = round.bound;
      best.status = Status::improving;
      on_improvement(std::as_const(best));
      if (!last) remains_.release(lasting, [&stop] { return stop.poll(); });
      if (last || stop.poll()) {
        best.status = last ? Status::solved : query_.limit();
        return best;
      }
      options.epsilon = tightened(epsilon_of(options));
      options.weight = tightened(options.weight);
    }
  }

  /// What one query can leave: its starts, its store, its flights and one round.
  static constexpr std::size_t most_structures = 4;

  DeferredFree& remains_;
  Guesser& guesser_;
  CacheState<Env>* cache_;
  const Limits& limits_;
  Query<Env, Observer> query_;
  std::optional<std::size_t> expansions_left_ = limits_.max_expansions;
  Starts<Env>* starts_ = nullptr;
  PendingEdges<Env>* flights_ = nullptr;
};

}  // namespace gepase::detail
