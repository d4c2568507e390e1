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
#include <gepase/detail/query/searches.hpp>
#include <gepase/start.hpp>

namespace gepase::detail {

/// A path that it has is never taken back, and its bound rises only by `forget`.
template <class Env>
class BestPath {
  using Cost = CostOf<Env>;
  static constexpr bool consistent = declares_consistent_heuristic<Env>();

 public:
  [[nodiscard]] bool exists() const { return path_.has_value(); }
  [[nodiscard]] double lower_bound() const { return lower_bound_; }

  [[nodiscard]] bool is_beaten_by(const SearchReport<Env>& report) const {
    return report.goal_cost && beats(*report.goal_cost);
  }

  /// The cost of the best path, which may still be in that search.
  [[nodiscard]] std::optional<Cost> cost_with(const SearchReport<Env>& report) const {
    if (is_beaten_by(report)) return report.goal_cost;
    return path_ ? std::optional(path_->cost) : std::nullopt;
  }

  /// A start that is a goal.
  void offer(const StartOf<Env>& start) {
    if (!beats(start.cost)) return;
    path_ = Path<Env>{.states = {start.state}, .cost = start.cost};
  }

  /// Takes the search's path if that is better, unless it needs a replay first. See `trace_path`
  /// for `consumes`.
  void take_from(const AnySearch<Env>& search, bool consumes) {
    const SearchReport<Env> report = search.report();
    if (!is_beaten_by(report) || report.needs_replay) return;
    path_ = std::move(search.trace(consumes).value().path);
    claimed_ = report.goal_cost;
  }

  /// Returns false if the search's path needs none.
  bool start_replay([[maybe_unused]] const Env& env,
                    [[maybe_unused]] const AnySearch<Env>& search) {
    if constexpr (Opaque<Env>) {
      const SearchReport<Env> report = search.report();
      auto traced = report.needs_replay ? search.trace(false) : std::nullopt;
      if (!traced || traced->path.actions.empty()) return false;
      replay.reset(new Replay<Env>(env, std::move(*traced), report.goal_cost.has_value()));
      if (report.goal_cost) claimed_ = report.goal_cost;
    }
    return Opaque<Env>;
  }

  /// The path's costs may have changed by rounding.
  void end_replay() {
    if (!replay->reaches_goal()) return;
    if (!path_ || replay->checked().cost < path_->cost) path_ = std::move(replay->checked());
    replay.reset();
  }

  /// Sets the result's bounds, and its `path` or else its `closest` if a search has one. Of a path
  /// that needs a replay, only what has been replayed counts.
  void show(Result<Env>& result, const Searches<Env>& searches, bool consumes) {
    if (!replay) take_from(searches.active(), consumes);
    result.lower_bound = lower_bound_;
    if (path_) {
      result.bound = bound_of(path_->cost);
      // Under a coarse `Equal`, one search may pass where another could not.
      result.lower_bound = std::min(lower_bound_, static_cast<double>(path_->cost));
      consumes ? result.path = std::move(path_) : result.path = path_;
    } else if (replay) {
      result.closest = replay->checked();
    } else if (const auto least = searches.least_distance();
               kept_ && (!least || kept_->distance < *least)) {
      result.closest = kept_->path;
    } else {
      const AnySearch<Env>& nearest = searches.nearest();
      const bool is_unchecked = nearest.report().needs_replay;
      std::optional<TracedPath<Env>> traced = nearest.trace(consumes);
      if (!traced) return;
      if (is_unchecked)
        traced->path = {.states = {traced->path.states[0]}, .cost = traced->initial};
      result.closest = std::move(traced->path);
    }
  }

  /// The searches are about to begin again. A robot that follows `closest` must not be sent home.
  void keep_closest(const Searches<Env>& searches) {
    const std::optional<Distance<Env>> least = searches.least_distance();
    if (Opaque<Env> || path_ || !least) return;
    kept_ = Kept{*least, std::move(searches.nearest().trace(false).value().path)};
  }

  void raise_lower_bound(double least) {
    if (!is_infinite(lower_bound_) && (is_infinite(least) || least > lower_bound_))
      lower_bound_ = least;
  }

  /// Its proofs were false. `least` is still a lower bound, and gives one on the cost if it
  /// `proves`.
  void forget(double least, bool proves) {
    if (!is_infinite(lower_bound_)) lower_bound_ = least;
    proved_ = infinite<double>;
    proves_ = proves;
  }

  /// A path of this cost is within ε of the optimum.
  void prove(Cost cost, double epsilon) {
    if (is_infinite(proved_) || epsilon < proved_) proved_ = epsilon;
    raise_lower_bound(static_cast<double>(cost) / proved_);
  }

  /// The tightest that is proved for a path of this cost, by the lower bound or by a search.
  [[nodiscard]] double bound_of(Cost cost) const {
    const auto real = static_cast<double>(cost);
    if (!proves_ || (lower_bound_ == 0 && real > 0)) return proved_;
    // Dividing twice would round.
    if (real > 0 && !is_infinite(proved_) && lower_bound_ == real / proved_) return proved_;
    // A double may round a large integer.
    const bool is_exact = std::floating_point<Cost> || real < 0x1p53;
    double ratio = real <= lower_bound_ ? 1 : real / lower_bound_;
    while (real / ratio > lower_bound_) ratio = std::nextafter(ratio, 2 * ratio);
    if (!is_exact) ratio = std::nextafter(ratio, 2 * ratio);
    return is_infinite(proved_) ? ratio : std::min(proved_, ratio);
  }

  /// What a later search must beat. One that saved only the rounding of the path's sum would have
  /// to expand every state that ties with it.
  [[nodiscard]] std::optional<Cost> cost_to_beat() const {
    if (!path_) return std::nullopt;
    if constexpr (std::floating_point<Cost> && consistent) {
      const Cost error =
          static_cast<Cost>(path_->states.size()) * std::numeric_limits<Cost>::epsilon();
      return path_->cost * std::max(1 - error / 2, Cost{0.5});
    } else {
      return path_->cost;
    }
  }

  Owned<Replay<Env>> replay;  ///< Of a better path, or of the one to the closest state.

 private:
  struct Kept {
    Distance<Env> distance;
    Path<Env> path;
  };

  [[nodiscard]] bool beats(Cost cost) const {
    return (!claimed_ || cost < *claimed_) && (!path_ || cost < path_->cost);
  }

  std::optional<Path<Env>> path_;  ///< It has been checked.
  std::optional<Cost> claimed_;    ///< By the search that found it. A replay may round otherwise.
  std::optional<Kept> kept_;
  double proved_ = infinite<double>;
  double lower_bound_ = 0;
  bool proves_ = consistent;
};

}  // namespace gepase::detail
