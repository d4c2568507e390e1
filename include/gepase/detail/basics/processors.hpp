/// @file
/// How many threads can run at once.
#pragma once

#include <algorithm>
#include <cstddef>
#include <thread>

#ifdef __linux__
#include <array>
#include <sched.h>  // <thread> has brought it in already.

#include <gepase/detail/basics/cgroup.hpp>
#endif

namespace gepase::detail {

inline constexpr std::size_t max_threads = 4096;

/// The processors that the calling thread, and so each thread that it starts, may run on.
inline std::size_t allowed_processors() {
#if defined(__linux__) && defined(CPU_COUNT_S)
  std::array<cpu_set_t, 8> mask{};  // The call fails if the kernel's mask is the larger.
  if (sched_getaffinity(0, sizeof mask, mask.data()) == 0) {
    return static_cast<std::size_t>(CPU_COUNT_S(sizeof mask, mask.data()));
  }
#endif
  return std::thread::hardware_concurrency();
}

/// Asks the system each time, because both the affinity and the quota can change.
inline std::size_t usable_processors() {
  std::size_t count = std::clamp<std::size_t>(allowed_processors(), 1, max_threads);
#ifdef __linux__
  if (count > 1) count = within_cgroup_quota(count);
#endif
  return count;
}

}  // namespace gepase::detail
