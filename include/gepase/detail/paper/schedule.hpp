/// @file
/// The rules of `Schedule::balanced`.
#pragma once

#include <algorithm>
#include <cstddef>

#include <gepase/detail/basics/tuning.hpp>
#include <gepase/detail/graph/ledger.hpp>

namespace gepase::detail {

/// Which class of edge may go ahead of the order. By default neither, which is the paper's order.
struct Preference {
  /// The best waiting expensive edge goes first. It needs no check.
  bool expensive = false;
  /// Above 0, a dummy edge, and so its state's cheap edges, passes the expensive edges ahead of it
  /// in OPEN, if a check against at most this many states of BE shows it independent.
  std::size_t cheap_walk = 0;
};

/// False if expensive edges are too quick to be passed. It spares free edges the rest.
inline bool may_prefer_cheap(const Ledger& ledger) {
  const ClassTime& expensive = ledger.expensive;
  return expensive.seconds >=
         tuning::seconds_saved_per_step * static_cast<double>(expensive.finished);
}

inline Preference balanced_preference(const Ledger& ledger) {
  const ClassTime& cheap = ledger.cheap;
  const ClassTime& expensive = ledger.expensive;
  if (cheap.finished == 0) return {};
  if (expensive.started == 0) return {.expensive = true};
  // No expensive edge has come back yet, though cheap ones have: it is slower than they are.
  if (expensive.finished == 0)
    return {.cheap_walk = static_cast<std::size_t>(tuning::longest_walk)};
  if (expensive.charged() <= cheap.charged()) {
    return {.expensive = expensive.charged() < tuning::least_expensive_share * cheap.charged()};
  }
  const double walk =
      std::min(expensive.mean() / tuning::seconds_saved_per_step, tuning::longest_walk);
  return {.cheap_walk = static_cast<std::size_t>(walk)};
}

}  // namespace gepase::detail
