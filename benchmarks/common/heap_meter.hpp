/// @file
/// Counts what the program takes from `operator new`, which heap_meter.cpp replaces.
#pragma once

#include <cstddef>

namespace bench {

/// Counts during its own lifetime only, so that other benchmarks pay nothing. One at a time.
class HeapMeter {
 public:
  HeapMeter();
  HeapMeter(const HeapMeter&) = delete;
  HeapMeter& operator=(const HeapMeter&) = delete;
  ~HeapMeter();

  [[nodiscard]] double allocations() const;
  [[nodiscard]] double bytes() const;  ///< Allocated less freed.
  [[nodiscard]] double peak_bytes() const;
};

}  // namespace bench
