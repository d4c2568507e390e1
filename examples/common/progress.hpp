/// @file
/// A status line for long runs.
#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstddef>
#include <mutex>
#include <string>
#include <thread>

namespace example {

/// If standard error is a terminal, keeps one line there up to date, from half a second on.
class Progress {
 public:
  explicit Progress(std::size_t problems);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  /// Counts a problem as done.
  void advance() { ++done_; }

  /// Prints a line on standard output without running into the status line.
  void print(const std::string& line);

 private:
  void show();
  void erase();

  std::size_t problems_;
  std::atomic<std::size_t> done_ = 0;
  std::mutex mutex_;
  std::condition_variable bell_;
  bool shown_ = false;
  bool closing_ = false;
  std::thread thread_;
};

}  // namespace example
