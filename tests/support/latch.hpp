/// @file
/// Meeting points for tests of concurrency. Their timeouts only turn a hang into a failure.
#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <stdexcept>
#include <thread>

#include <gepase/context.hpp>

namespace testing {

inline constexpr std::chrono::seconds hang_time{60};

class Latch {
 public:
  explicit Latch(int count = 1) : count_(count) {}

  void count_down() {
    const std::lock_guard lock(mutex_);
    if (--count_ <= 0) opened_.notify_all();
  }

  void wait() {
    std::unique_lock lock(mutex_);
    if (!opened_.wait_for(lock, hang_time, [this] { return count_ <= 0; })) {
      throw std::logic_error("a latch never opened");
    }
  }

  void arrive_and_wait() {
    count_down();
    wait();
  }

 private:
  std::mutex mutex_;
  std::condition_variable opened_;
  int count_;
};

/// An edge so slow that only a stop ends it.
inline void wait_for_stop(const gepase::Context& context) {
  const auto give_up = std::chrono::steady_clock::now() + hang_time;
  while (!context.stop_requested()) {
    if (std::chrono::steady_clock::now() > give_up) throw std::logic_error("no stop was requested");
    std::this_thread::yield();
  }
}

}  // namespace testing
