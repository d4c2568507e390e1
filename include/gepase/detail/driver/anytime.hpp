/// @file
/// Anytime search: fresh rounds at falling weights, over remembered edge outcomes.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include <gepase/detail/driver/query.hpp>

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
  total.elapsed = round.elapsed;
}

template <class Env, class Observer, class Callback>
Result<Env> run_anytime(Query<Env, Observer, EdgeMemory<Env>>& query, Options options,
                        Callback& on_improvement) {
  Result<Env> best;
  for (;;) {
    const bool last = epsilon_of(options) == 1;
    Result<Env> round =
        query.run_round(options, best.path ? std::optional(best.path->cost) : std::nullopt, last);
    add_round(best.stats, round.stats);
    if (round.path) best.path = std::move(round.path);
    best.closest = std::move(round.closest);
    best.status = round.status;
    if (round.status != Status::solved) return best;

    // States are never expanded again, so a round proves its own ε and no better, even if it
    // emptied OPEN.
    best.bound = round.bound;
    best.status = Status::improving;
    on_improvement(std::as_const(best));

    const std::optional<Status> ending = last ? Status::solved : query.reached_limit();
    if (ending) {
      best.status = *ending;
      best.stats.elapsed = query.elapsed();
      return best;
    }
    options.epsilon = tightened(epsilon_of(options));
    options.weight = tightened(options.weight);
  }
}

}  // namespace gepase::detail
