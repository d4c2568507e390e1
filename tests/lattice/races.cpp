// For ThreadSanitizer: threads share one heuristic table. It needs neither the planner nor the
// example's libraries, so it compiles quickly.
#include <cstdio>
#include <thread>

#include "lattice/environment.hpp"
#include "tests/support/latch.hpp"

using namespace lattice;

namespace {

constexpr int side = 100;  // Several tiles of the table.
constexpr int threads = 4;

/// Each thread takes the cells in another order, so it meets both settled and unsettled ones.
Cost total(const Environment& env, int thread) {
  constexpr std::array<int, threads> strides = {1, 9999, 37, 101};  // Coprime to side * side.
  Cost sum = 0;
  for (int i = 0; i < side * side; ++i) {
    const int at = i * strides.at(static_cast<std::size_t>(thread)) % (side * side);
    const Cost cost = env.heuristic({{at % side, at / side}, 0});
    if (cost != impossible) sum += cost;
    if (i % 64 == 0) std::this_thread::yield();  // They mix even on one core.
  }
  return sum;
}

}  // namespace

int main() {
  CostMap map{side, side, std::vector<std::uint8_t>(std::size_t{side} * side)};
  for (int y = 0; y < side - 10; ++y) map.costs[map.index({side / 2, y})] = 254;
  Lattice steps{{}, {{0, 1, 2, 3}}, 0, 10};
  for (const Cell by : {Cell{1, 0}, Cell{0, 1}, Cell{-1, 0}, Cell{0, -1}}) {
    steps.motions.push_back({{by, 0}, 10, {Cell{}, by}, {}, {}});
  }
  const State start{{side - 1, 0}, 0};
  const Environment shared(map, steps, start, State{});
  std::array<Cost, threads> totals{};
  testing::Latch ready(threads);
  std::vector<std::thread> askers;
  askers.reserve(threads);
  for (int thread = 0; thread < threads; ++thread) {
    askers.emplace_back([&, thread] {
      ready.arrive_and_wait();
      totals.at(static_cast<std::size_t>(thread)) = total(shared, thread);
    });
  }
  for (std::thread& asker : askers) asker.join();
  const Cost alone = total(Environment(map, steps, start, State{}), 0);
  if (alone > 0 && std::ranges::count(totals, alone) == threads) return 0;
  std::puts("the threads did not get what one thread gets");
  return 1;
}
