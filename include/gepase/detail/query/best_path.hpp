/// @file
/// The best path that a query has, and what has been proved of it.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <limits>
#include <optional>
#include <utility>

#include <gepase/detail/query/replay.hpp>
#include <gepase/detail/query/round.hpp>

namespace gepase::detail {

/// The next round's w or ε. The square root comes down fast from a large value and halves the
/// excess near 1, and it keeps ε at or above w.
inline double tightened(double factor) {
  constexpr double not_worth_a_round = 1.1;
  const double next = std::sqrt(factor);
  return next < not_worth_a_round ? 1 : next;
}

template <class Env>
struct BestPath {
  using Cost = CostOf<Env>;
  static constexpr bool consistent = declares_consistent_heuristic<Env>();

  std::optional<Path<Env>> path;  ///< It has been checked, and only a cheaper one replaces it.
  double bound = infinite<double>;
  double lower_bound = 0;
  Owned<Replay<Env>> replay;  ///< Of a better path, or of the one to the closest state.

  [[nodiscard]] bool is_beaten_by(const SearchReport<Env>& report) const {
    return report.goal_cost && (!path || *report.goal_cost < path->cost);
  }

  /// Takes the search's path if that is better, unless it needs a replay first. See `trace_path`
  /// for `consumes`.
  void take_from(const AnySearch<Env>& search, bool consumes) {
    const SearchReport<Env> report = search.report();
    if (!is_beaten_by(report) || report.needs_replay) return;
    path = std::move(search.trace(consumes).value().path);
  }

  /// Returns false if the search's path needs none.
  bool start_replay([[maybe_unused]] const Env& env,
                    [[maybe_unused]] const AnySearch<Env>& search) {
    if constexpr (Opaque<Env>) {
      const SearchReport<Env> report = search.report();
      auto traced = report.needs_replay ? search.trace(false) : std::nullopt;
      if (!traced || traced->path.actions.empty()) return false;
      replay.reset(new Replay<Env>(env, std::move(*traced), report.goal_cost.has_value()));
    }
    return Opaque<Env>;
  }

  /// Returns whether it has given a new `path`. Its costs may have changed by rounding.
  bool end_replay() {
    if (!replay->reaches_goal()) return false;
    const bool is_better = !path || replay->checked().cost < path->cost;
    if (is_better) path = std::move(replay->checked());
    replay.reset();
    return is_better;
  }

  /// Sets the result's `path` or `closest`. `round` may be null. Of a path that needs a replay,
  /// only what has been replayed counts.
  void show(Result<Env>& result, const Round<Env>* round, bool consumes) {
    if (round != nullptr && !replay) take_from(round->leader(), consumes);
    if (path) {
      consumes ? result.path = std::move(path) : result.path = path;
    } else if (replay) {
      result.closest = replay->checked();
    } else if (round != nullptr) {
      const AnySearch<Env>& nearest = round->nearest();
      const bool is_unchecked = nearest.report().needs_replay;
      std::optional<TracedPath<Env>> traced = nearest.trace(consumes);
      if (!traced) return;
      if (is_unchecked)
        traced->path = {.states = {traced->path.states[0]}, .cost = traced->initial};
      result.closest = std::move(traced->path);
    }
  }

  void raise_lower_bound(double least) {
    if (!is_infinite(lower_bound) && (is_infinite(least) || least > lower_bound))
      lower_bound = least;
  }

  /// A path of this cost is within ε of the optimum.
  void prove(Cost cost, double epsilon) {
    if (!consistent) return;
    if (is_infinite(bound) || epsilon < bound) bound = epsilon;
    raise_lower_bound(static_cast<double>(cost) / bound);
  }

  /// Whether the lower bound alone proves the path within ε. A double may round a large integer.
  [[nodiscard]] bool is_within(double epsilon) const {
    const auto cost = static_cast<double>(path->cost);
    return consistent && cost <= epsilon * lower_bound &&
           (std::floating_point<Cost> || cost < 0x1p53 || cost < epsilon * lower_bound);
  }

  /// What a path of this cost can claim, by the lower bound or else by the last proof.
  [[nodiscard]] double bound_of(Cost cost) const {
    const auto real = static_cast<double>(cost);
    if (!consistent || (lower_bound == 0 && real > 0)) return bound;
    double ratio = real <= lower_bound ? 1 : real / lower_bound;
    while (real / ratio > lower_bound) ratio = std::nextafter(ratio, 2 * ratio);
    return is_infinite(bound) ? ratio : std::min(bound, ratio);
  }

  /// What a later search must beat. One that saved only the rounding of the path's sum would have
  /// to expand every state that ties with it.
  [[nodiscard]] std::optional<Cost> cost_to_beat() const {
    if (!path) return std::nullopt;
    if constexpr (std::floating_point<Cost> && consistent) {
      const Cost error =
          static_cast<Cost>(path->states.size()) * std::numeric_limits<Cost>::epsilon();
      return path->cost * std::max(1 - error / 2, Cost{0.5});
    } else {
      return path->cost;
    }
  }
};

}  // namespace gepase::detail
