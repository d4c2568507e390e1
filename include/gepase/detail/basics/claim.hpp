/// @file
/// Turns a second use at the same time into an exception.
#pragma once

#include <atomic>
#include <stdexcept>

namespace gepase::detail {

/// Holds something that serves one user at a time.
class Claim {
 public:
  Claim(std::atomic<bool>& busy, const char* refusal) : busy_(busy) {
    if (busy.exchange(true)) throw std::logic_error(refusal);
  }
  Claim(const Claim&) = delete;
  Claim& operator=(const Claim&) = delete;
  ~Claim() { busy_ = false; }

 private:
  std::atomic<bool>& busy_;
};

}  // namespace gepase::detail
