/// @file
/// The starts of a query, read and appraised once for all its rounds.
#pragma once

#include <algorithm>
#include <tuple>
#include <utility>

#include <gepase/detail/basics/pool.hpp>
#include <gepase/detail/user/calls.hpp>
#include <gepase/result.hpp>
#include <gepase/start.hpp>

namespace gepase::detail {

/// The first start is taken whatever `stops()` says, so that every result has a state to show.
template <class Env>
class Starts {
 public:
  template <class Range, class Stops>
  void read(const Env& env, Range& range, Stops stops) {
    const auto gives_up = [&] { return starts_.size() > 0 && stops(); };
    detail::for_each_start<Env>(range, [&](StartOf<Env>&& start) {
      Estimate<Env> estimate{};
      if (!gives_up()) estimate = detail::estimate_of(env, start.state, gives_up);
      if (gives_up()) return complete_ = false;
      const Id id = starts_.add(std::move(start), estimate);
      if (starts_[id].order() < starts_[best_].order()) best_ = id;
      return true;
    });
  }

  /// Returns whether the search has every start that the user gave.
  template <class Search, class Stops>
  bool add_to(Search& search, Stops stops) const {
    for (Id id = 0; id < starts_.size(); ++id) {
      if (id > 0 && stops()) return false;
      search.add_start(starts_[id].start.state, starts_[id].start.cost, starts_[id].estimate);
    }
    return complete_;
  }

  /// For a search that ended before it had stored a state: the best start, as a path of no edge.
  void stand_in(Result<Env>& result) const {
    const auto& [start, estimate] = starts_[best_];
    (estimate.is_goal ? result.path : result.closest) =
        Path<Env>{.states = {start.state}, .cost = start.cost};
  }

  /// The least initial cost among the starts that are `Equal` to this one.
  [[nodiscard]] CostOf<Env> cost_of(const StateOf<Env>& state) const {
    CostOf<Env> least = std::numeric_limits<CostOf<Env>>::max();
    for (Id id = 0; id < starts_.size(); ++id) {
      const StartOf<Env>& start = starts_[id].start;
      if (EqualOf<Env>{}(start.state, state)) least = std::min(least, start.cost);
    }
    return least;
  }

  /// As `Pool::release_some`.
  bool release_some() { return starts_.release_some(); }

 private:
  struct Appraised {
    StartOf<Env> start;
    Estimate<Env> estimate;

    [[nodiscard]] auto order() const {
      return std::tuple(!estimate.is_goal, estimate.h, start.cost);
    }
  };

  Pool<Appraised> starts_;
  Id best_ = 0;
  bool complete_ = true;
};

}  // namespace gepase::detail
