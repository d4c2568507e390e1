/// @file
/// The rule of `Schedule::balanced`.
#pragma once

#include <algorithm>
#include <cstddef>

#include <gepase/detail/graph/round.hpp>

namespace gepase::detail {

/// 0 for the paper's order. Otherwise a dummy edge, and so its state's cheap edges, should pass the
/// expensive edges ahead of it in OPEN, if a check against at most this many states of BE shows it
/// independent. The check must cost little beside the edge that it may save.
inline std::size_t queue_jump_walk(const Ledger& ledger) {
  constexpr double longest_walk = 256;               // A few microseconds under the lock.
  constexpr double seconds_saved_per_step = 0.5e-6;  // Far above what one step of a check takes.
  const ClassTime& cheap = ledger.cheap;
  const ClassTime& expensive = ledger.expensive;
  if (cheap.finished == 0 || expensive.started == 0) return 0;
  // No expensive edge has come back yet, though cheap ones have: it is slower than they are.
  if (expensive.finished == 0) return static_cast<std::size_t>(longest_walk);
  const double walk = std::min(expensive.mean() / seconds_saved_per_step, longest_walk);
  return walk >= 1 && expensive.charged() > cheap.charged() ? static_cast<std::size_t>(walk) : 0;
}

}  // namespace gepase::detail
