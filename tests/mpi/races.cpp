// For ThreadSanitizer: more threads than ranks share the dispatcher, each with its own query, and
// with stops. It needs no planner, so it compiles quickly.
#include <array>
#include <atomic>
#include <cstdio>
#include <thread>
#include <vector>

#include <gepase/mpi.hpp>

#include "tests/support/latch.hpp"

namespace {

struct Adder {
  using State = int;
  using Action = bool;  // Whether the edge runs until it is stopped.
  int amount;

  std::array<bool, 2> actions(int) const { return {false, true}; }
  std::optional<gepase::Successor<int>> evaluate(int from, bool waits,
                                                 const gepase::Context& context) const {
    if (waits) testing::wait_for_stop(context);
    return {{from + amount, 1}};
  }
  double heuristic(int) const { return 0; }
  bool is_goal(int) const { return false; }
};

int lead(gepase::mpi::Cluster<Adder, int>& cluster) {
  constexpr int threads = 5;
  std::atomic<int> wrong = 0;
  testing::Latch ready(threads + 1);
  const auto ask = [&](int amount) {
    ready.arrive_and_wait();
    const auto remote = cluster.query(amount);
    for (int from = 0; from < 40; ++from) {
      if (from % 10 == 5) {
        const gepase::Context soon_stopped(0, [polls = 0]() mutable { return ++polls > 3; });
        static_cast<void>(remote.evaluate(from, true, soon_stopped));
      }
      const auto next = remote.evaluate(from, false);
      if (!next || next->state != from + amount || cluster.evaluators() != 2) ++wrong;
    }
  };
  std::vector<std::thread> askers;
  askers.reserve(threads);
  for (int thread = 0; thread < threads; ++thread) askers.emplace_back(ask, thread);
  ready.arrive_and_wait();
  cluster.set_grace_period(testing::hang_time);  // This thread meets the others in no other lock.
  for (std::thread& asker : askers) asker.join();
  if (wrong > 0) std::printf("%d answers were wrong\n", wrong.load());
  return wrong > 0 ? 1 : 0;
}

}  // namespace

int main() {
  return gepase::mpi::run<int>([](int amount) { return Adder{amount}; }, lead);
}
