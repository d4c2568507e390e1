/// @file
/// Stands in for a slow evaluation. A map's own collision check takes next to no time.
#pragma once

#include <chrono>

namespace example {

struct EdgeDelay {
  std::chrono::duration<double> cheap{0};  ///< What a cheap edge takes.
  double ratio = 1;                        ///< An expensive edge takes this many times as long.
  bool waits = false;                      ///< Sleep instead of computing.

  [[nodiscard]] std::chrono::duration<double> of(bool expensive) const {
    return expensive ? cheap * ratio : cheap;
  }

  void spend(bool expensive) const;
};

/// Sleeps, with the thread's timer slack at its minimum: the default would add 50 µs.
void sleep_precisely(std::chrono::duration<double> time);

/// Does the amount of arithmetic that takes `time` on an idle core. Spinning on the clock instead
/// would count the time that other threads have the core. The first call takes 20 ms to calibrate.
void compute_for(std::chrono::duration<double> time);

}  // namespace example
