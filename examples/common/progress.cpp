#include "common/progress.hpp"

#include <algorithm>
#include <cstdio>
#include <iostream>
#include <unistd.h>

namespace example {

Progress::Progress(std::size_t problems) : problems_(problems) {
  if (isatty(STDERR_FILENO) != 0) thread_ = std::thread([this] { show(); });
}

Progress::~Progress() {
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
    erase();
  }
  bell_.notify_one();
  if (thread_.joinable()) thread_.join();
}

void Progress::print(const std::string& line) {
  const std::lock_guard lock(mutex_);
  erase();
  std::cout << line << std::endl;
}

void Progress::show() {
  const auto began = std::chrono::steady_clock::now();
  std::unique_lock lock(mutex_);
  while (!bell_.wait_for(lock, std::chrono::milliseconds(500), [this] { return closing_; })) {
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - began;
    std::fprintf(stderr, "\r\033[Kproblem %zu of %zu, %.0f s", std::min(done_ + 1, problems_),
                 problems_, elapsed.count());
    shown_ = true;
  }
}

void Progress::erase() {
  if (shown_) std::fputs("\r\033[K", stderr);
  shown_ = false;
}

}  // namespace example
