// How late a query returns when a timeout or `cancel` ends it.
#include <array>
#include <chrono>
#include <cstdlib>
#include <optional>
#include <stdexcept>
#include <thread>
#include <vector>

#include <gepase/gepase.hpp>

#include "benchmarks/common/race.hpp"
#include "benchmarks/grid/tables.hpp"

namespace bench {
namespace {

/// A lattice of seven joint angles with no goal, whose states each own a block of the heap.
struct Endless {
  using State = std::vector<int>;
  using Action = int;
  struct Hash {
    std::size_t operator()(const State& joints) const {
      std::size_t hash = 0;
      for (const int angle : joints) hash = hash * 1'000'003 + static_cast<unsigned>(angle);
      return hash;
    }
  };
  /// If so, `actions` takes 2 ms and the heuristic draws the search along one long path.
  bool slow = false;

  [[nodiscard]] std::array<int, 14> actions(const State& /*joints*/) const {
    if (slow) std::this_thread::sleep_for(std::chrono::milliseconds(2));
    return {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13};
  }
  [[nodiscard]] bool is_expensive(int /*action*/) const { return false; }
  [[nodiscard]] std::optional<gepase::Successor<State>> evaluate(State joints, int action) const {
    joints[static_cast<std::size_t>(action / 2)] += action % 2 == 1 ? 1 : -1;
    return gepase::Successor<State>{std::move(joints), 1.0};
  }
  [[nodiscard]] auto predict(const State& joints, int action) const {
    return evaluate(joints, action);
  }
  [[nodiscard]] double heuristic(const State& joints) const {
    return slow ? std::abs(100'000 - joints[0]) : 1;
  }
  [[nodiscard]] bool is_goal(const State& /*joints*/) const { return false; }
};

struct Deadline {
  bool slow;
  gepase::Algorithm algorithm;
  bool anytime;

  [[nodiscard]] std::string label() const {
    return std::string(slow ? "slow-actions/" : "many-states/") + gepase::to_string(algorithm) +
           (anytime ? "/plan_anytime" : "/plan");
  }
  [[nodiscard]] std::string name(bool cancel) const {
    return "deadline/" + label() + (cancel ? "/cancel" : "/timeout");
  }
  [[nodiscard]] double seconds(const Settings& settings) const {
    if (settings.quick) return 0.02;
    return slow ? 1 : 5;
  }
};

std::vector<Deadline> deadlines() {
  std::vector<Deadline> all;
  for (const bool slow : {true, false}) {
    for (const auto algorithm : {gepase::Algorithm::gepase, gepase::Algorithm::speculative}) {
      for (const bool anytime : {false, true}) all.push_back({slow, algorithm, anytime});
    }
  }
  return all;
}

Figures measure_lateness(const Deadline& deadline, bool cancel, double seconds) {
  using Clock = std::chrono::steady_clock;
  std::optional<gepase::Planner<Endless>> planner;
  planner.emplace(gepase::Options{
      .algorithm = deadline.algorithm, .threads = deadline.slow ? 4U : 1U, .weight = 2});
  const Endless env{deadline.slow};
  const Endless::State start(7);
  const std::chrono::duration<double> allowed(seconds);
  gepase::Limits limits;
  if (cancel) {
    limits.cancel = [end = Clock::now() + allowed] { return Clock::now() >= end; };
  } else {
    limits.timeout = allowed;
  }
  gepase::Result<Endless> result;
  const double took = seconds_of([&] {
    result = deadline.anytime ? planner->plan_anytime(env, start, limits, [](const auto&) {})
                              : planner->plan(env, start, limits);
  });
  if (result.status != (cancel ? gepase::Status::cancelled : gepase::Status::timeout)) {
    throw std::runtime_error(deadline.name(cancel) + " ended with " + to_string(result.status));
  }
  return {{"seconds", took},
          {"late", took - seconds},
          {"unreported", took - result.stats.elapsed.count()},
          {"states", static_cast<double>(result.stats.states)},
          // Work that a query puts off shows here.
          {"destructor", seconds_of([&] { planner.reset(); })}};
}

}  // namespace

void add_deadline_cases(const Settings& settings) {
  for (const Deadline& deadline : deadlines()) {
    for (const bool cancel : {false, true}) {
      add_case(deadline.name(cancel),
               [=] { return measure_lateness(deadline, cancel, deadline.seconds(settings)); });
    }
  }
}

void print_deadline_table(const Settings& settings) {
  std::vector<Row> rows = {{"Query (seconds allowed)", "States", "Past a timeout, ms",
                            "Past cancel, ms", "Not in elapsed, ms", "~Planner, ms"}};
  for (const Deadline& deadline : deadlines()) {
    const auto ms = [&deadline](bool cancel, const char* key) {
      return fixed(1e3 * figure(deadline.name(cancel), key), 1);
    };
    rows.push_back({deadline.label() + " (" + fixed(deadline.seconds(settings), 2) + ")",
                    fixed(figure(deadline.name(false), "states")), ms(false, "late"),
                    ms(true, "late"), ms(false, "unreported"), ms(false, "destructor")});
  }
  print_table("Lateness: actions of 2 ms on four threads, and heap-allocated states on one", rows);
}

}  // namespace bench
