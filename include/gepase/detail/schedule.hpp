/// @file
/// The account of thread time behind `Schedule::balanced`.
#pragma once

#include <cstddef>

namespace gepase::detail {

/// The evaluations of one class of edge.
struct ClassTime {
  std::size_t started = 0;
  std::size_t finished = 0;
  double seconds = 0;

  [[nodiscard]] double mean() const { return seconds / static_cast<double>(finished); }

  /// Thread time so far, with each running edge charged at the mean.
  [[nodiscard]] double charged() const { return mean() * static_cast<double>(started); }
};

struct Ledger {
  ClassTime cheap;
  ClassTime expensive;

  ClassTime& of(bool is_expensive) { return is_expensive ? expensive : cheap; }

  /// Whether a dummy edge, and so a batch of cheap edges, should pass the expensive edges that
  /// stand ahead of it in OPEN.
  [[nodiscard]] bool favours_cheap() const {
    if (cheap.finished == 0) return false;
    // No expensive edge has come back yet, though cheap ones have: it is slower than they are.
    if (expensive.finished == 0) return expensive.started > 0;
    return expensive.charged() > cheap.charged();
  }
};

}  // namespace gepase::detail
