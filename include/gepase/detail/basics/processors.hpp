/// @file
/// How many threads can run at once.
#pragma once

#include <algorithm>
#include <cstddef>
#include <thread>

namespace gepase::detail {

inline constexpr std::size_t max_threads = 4096;

inline std::size_t usable_processors() {
  return std::clamp<std::size_t>(std::thread::hardware_concurrency(), 1, max_threads);
}

}  // namespace gepase::detail
