/// @file
/// A meeting point for code that offers no hook: the moment when it has nothing left to do.
#pragma once

#include <fstream>
#include <string>
#include <unistd.h>

#include "tests/support/latch.hpp"

namespace testing {

/// For `wait_until_asleep`.
inline pid_t id_of_this_thread() {
#ifdef __linux__
  return gettid();
#else
  return getpid();
#endif
}

/// Returns once that thread or process is blocked in the kernel. Only Linux tells; elsewhere it
/// returns at once.
inline void wait_until_asleep(pid_t id) {
  const auto give_up = std::chrono::steady_clock::now() + hang_time;
  const std::string name = std::to_string(id);
  const std::string file = "/proc/" + name + "/task/" + name + "/stat";
  for (std::string line; std::getline(std::ifstream(file), line);) {
    if (line.at(line.rfind(')') + 2) == 'S') return;
    if (std::chrono::steady_clock::now() > give_up) throw std::logic_error("it never slept");
    std::this_thread::yield();
  }
}

}  // namespace testing
