/// @file
/// The starts of a query, read and estimated once for all its rounds.
#pragma once

#include <algorithm>
#include <optional>
#include <tuple>
#include <utility>

#include <gepase/detail/graph/search_context.hpp>
#include <gepase/start.hpp>

namespace gepase::detail {

template <class Env>
class Starts {
 public:
  struct Estimated {
    StartOf<Env> start;
    Estimate<Env> by_heuristic{};
    CostOf<Env> guide = 0;

    [[nodiscard]] Estimate<Env> estimate(bool by_guide) const {
      return by_guide ? Estimate<Env>{guide, by_heuristic.is_goal, by_heuristic.h} : by_heuristic;
    }
    [[nodiscard]] auto order() const {
      return std::tuple(!by_heuristic.is_goal, guide, by_heuristic.h, start.cost);
    }
  };

  /// The first is taken whatever `stops()` says, so that every result has a state to show.
  template <class Range, class Stops>
  void read(Range& range, Stops stops) {
    detail::for_each_start<Env>(range, [&](StartOf<Env>&& start) {
      is_whole_ = starts_.size() == 0 || !stops();
      if (is_whole_) starts_.add(std::move(start));
      return is_whole_;
    });
  }

  /// Whether these are all that the user gave.
  [[nodiscard]] bool end_at(Id id) const { return is_whole_ && id == starts_.size(); }

  /// Ask for them in order. It makes one call into the environment at a time, so that a stop is
  /// seen after each. Null if the start needs another.
  const Estimated* get(Id id, SearchContext<Env>& context) {
    if (id < estimated_) return &starts_[id];
    Estimated& next = starts_[id];
    const StateOf<Env>& state = next.start.state;
    if (due_ == Due::is_goal) {
      next.by_heuristic.is_goal = static_cast<bool>(context.env.is_goal(state));
      due_ = Due::heuristic;
      if (next.by_heuristic.is_goal && declares_consistent_heuristic<Env>()) due_ = Due::guide;
    } else if (due_ == Due::heuristic) {
      next.by_heuristic.h = detail::heuristic(context.env, state);
      due_ = Due::guide;
    } else if constexpr (HasGuide<Env>) {
      if constexpr (HasGuideBatch<Env>) {
        // Enough to fill a call, and few enough for a pause to be on time.
        constexpr Id together = 256;
        const auto end =
            id % together == 0 ? std::min<std::size_t>(id + together, starts_.size()) : 0;
        for (Id other = id; other < end; ++other) context.guide.request(starts_[other].start.state);
      }
      next.guide = context.guide(state);
      due_ = Due::is_goal;
    }
    if (due_ == Due::guide && !HasGuide<Env>) due_ = Due::is_goal;
    if (due_ != Due::is_goal) return nullptr;
    ++estimated_;
    if (next.order() < starts_[best_].order()) best_ = id;
    double least = static_cast<double>(next.start.cost);
    if (declares_consistent_heuristic<Env>() && !next.by_heuristic.is_goal) {
      const CostOf<Env> h = next.by_heuristic.h;
      if (detail::is_infinite(h)) return &next;
      least += static_cast<double>(h);
    }
    least_ = std::min(least_.value_or(least), least);
    return &next;
  }

  /// No path costs less than this. It needs all of them.
  [[nodiscard]] double lower_bound() const { return least_.value_or(infinite<double>); }

  /// For a search that has not stored a state: the best start, as a path of no edge.
  void stand_in(Result<Env>& result) const {
    const Estimated& best = starts_[best_];
    (best.by_heuristic.is_goal ? result.path : result.closest) =
        Path<Env>{.states = {best.start.state}, .cost = best.start.cost};
  }

  /// As `Pool::release_some`.
  bool release_some() { return starts_.release_some(); }

 private:
  enum class Due { is_goal, heuristic, guide };

  Pool<Estimated> starts_;
  Due due_ = Due::is_goal;  ///< The next call for the first start that is not yet estimated.
  Id estimated_ = 0;
  Id best_ = 0;
  std::optional<double> least_;
  bool is_whole_ = true;
};

}  // namespace gepase::detail
