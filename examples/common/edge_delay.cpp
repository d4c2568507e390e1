#include "common/edge_delay.hpp"

#ifdef __linux__
#include <sys/prctl.h>
#endif

#include <algorithm>
#include <cstdint>
#include <thread>

namespace example {
namespace {

/// Each round needs the last one's result, so the rate is the same wherever this is inlined.
void churn(std::uint64_t rounds) {
  std::uint64_t bits = rounds;
  for (; rounds > 0; --rounds) bits = (bits ^ (bits >> 31U)) * 0xBF58476D1CE4E5B9U + 1;
  [[maybe_unused]] volatile std::uint64_t keep = bits;
}

double measure_rounds_per_second() {
  constexpr std::uint64_t rounds = 200'000;
  const auto give_up = std::chrono::steady_clock::now() + std::chrono::milliseconds(20);
  double best = 0;
  for (auto began = std::chrono::steady_clock::now(); began < give_up || best == 0;) {
    churn(rounds);
    const auto ended = std::chrono::steady_clock::now();
    best = std::max(best, rounds / std::chrono::duration<double>(ended - began).count());
    began = ended;
  }
  return best;
}

}  // namespace

void EdgeDelay::spend(bool expensive) const {
  if (waits) {
    sleep_precisely(of(expensive));
  } else {
    compute_for(of(expensive));
  }
}

void sleep_precisely(std::chrono::duration<double> time) {
#ifdef __linux__
  [[maybe_unused]] thread_local const int once = prctl(PR_SET_TIMERSLACK, 1UL);
#endif
  std::this_thread::sleep_for(time);
}

void compute_for(std::chrono::duration<double> time) {
  static const double rounds_per_second = measure_rounds_per_second();
  churn(static_cast<std::uint64_t>(time.count() * rounds_per_second));
}

}  // namespace example
