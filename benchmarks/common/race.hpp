/// @file
/// Times rival searches in one process, so that their ratio means something on a noisy machine.
#pragma once

#include <chrono>
#include <cstddef>
#include <functional>
#include <map>
#include <string>

#include "benchmarks/common/report.hpp"

namespace bench {

/// The wall-clock seconds that `body()` takes.
template <class Body>
double seconds_of(Body&& body) {
  const auto began = std::chrono::steady_clock::now();
  body();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
}

/// Every real program sets a timeout, so each measure of the planner's own cost does too.
inline constexpr std::chrono::hours long_timeout{1};

using Run = std::function<Figures()>;

enum class Heap {
  cold,  ///< Each run gets its memory from the system, and the median run counts.
  warm,  ///< Each run finds what the last one freed, and the best run counts.
};

/// Runs each contender `repeats` times, taking turns so that a busy spell on the machine hits them
/// all alike. The figures of the run that counts appear as "<name>.<figure>", "seconds" among them.
Figures race(const std::map<std::string, Run>& contenders, std::size_t repeats, Heap heap);

}  // namespace bench
