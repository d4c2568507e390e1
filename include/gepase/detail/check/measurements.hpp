/// @file
/// What `check_environment` measures. It bears on speed, and not on correctness.
#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <numeric>
#include <vector>

#include <gepase/environment_report.hpp>

namespace gepase::detail {

/// Of all but the last `left_out` values.
inline double mean_of(const std::vector<double>& values, std::size_t left_out = 0) {
  const auto end = values.end() - static_cast<std::ptrdiff_t>(left_out);
  return std::accumulate(values.begin(), end, 0.0) / static_cast<double>(values.size() - left_out);
}

inline ClassTiming timing_of(const std::vector<double>& sorted_seconds) {
  if (sorted_seconds.empty()) return {};
  return {sorted_seconds.size(), std::chrono::duration<double>(mean_of(sorted_seconds)),
          std::chrono::duration<double>(sorted_seconds[sorted_seconds.size() / 2])};
}

/// Takes the seconds of each evaluation.
template <class Env>
void report_times(std::vector<double> cheap, std::vector<double> expensive,
                  EnvironmentReport<Env>& report) {
  std::sort(cheap.begin(), cheap.end());
  std::sort(expensive.begin(), expensive.end());
  report.cheap = timing_of(cheap);
  report.expensive = timing_of(expensive);
  if (cheap.empty() || expensive.empty()) return;

  // One interruption can spoil a mean. Hence the medians here, and the slowest edges left out
  // below.
  report.partition_looks_reversed = report.cheap.median > std::chrono::microseconds(1) &&
                                    report.cheap.median > 2 * report.expensive.median &&
                                    report.cheap.mean > 2 * report.expensive.mean;
  constexpr double clock_tick = 1e-9;
  report.expensive_ratio =
      std::max(1.0, mean_of(expensive, expensive.size() / 100) /
                        std::max(mean_of(cheap, cheap.size() / 100), clock_tick));
}

/// Takes the hash of each state. The planner mixes a hash's bits, so only equal hashes slow it.
template <class Env>
void report_hashes(std::vector<std::size_t> hashes, EnvironmentReport<Env>& report) {
  if (hashes.empty()) return;
  std::sort(hashes.begin(), hashes.end());
  double sharers = 0;
  for (auto first = hashes.begin(); first != hashes.end();) {
    const auto last = std::upper_bound(first, hashes.end(), *first);
    const auto count = static_cast<double>(last - first);
    sharers += count * count;
    first = last;
  }
  report.states_per_hash = sharers / static_cast<double>(hashes.size());
  // Collisions grow with the search, so a few in a sample are a warning.
  report.hash_looks_weak = report.states_per_hash > 2;
}

}  // namespace gepase::detail
