// What user code does on a state that only `predict` gave must not reach the caller.
#include <stdexcept>
#include <string>

#include "tests/support/random_graph.hpp"

using namespace testing;

namespace {

/// A line from 0 to the goal at 6. Every step down is predicted, but the one from 0 is blocked.
struct Cliff {
  using State = int;
  using Action = int;
  static inline std::string_view fails_in;
  static inline int fails_at = -1;

  static void look_up(std::string_view member, int x) {
    if (x == fails_at && member == fails_in) throw std::out_of_range("off the map");
  }
  struct Hash {
    std::size_t operator()(int x) const { return look_up("Hash", x), std::hash<int>{}(x); }
  };

  std::array<int, 2> actions(int x) const { return look_up("actions", x), std::array{-1, 1}; }
  bool is_expensive(int step) const { return step > 0; }
  std::optional<gepase::Successor<int>> predict(int x, int step) const { return {{x + step, 1}}; }
  std::optional<gepase::Successor<int>> evaluate(int x, int step) const {
    return x + step < 0 ? std::nullopt : predict(x, step);
  }
  double heuristic(int x) const {
    look_up("heuristic", x);
    return x == fails_at && fails_in == "negative" ? -1 : std::abs(6 - x);
  }
  double pairwise_heuristic(int from, int to) const {
    return look_up("pairwise_heuristic", to), std::abs(to - from);
  }
  bool is_goal(int x) const { return look_up("is_goal", x), x == 6; }
};

}  // namespace

TEST_CASE("an error on a predicted state surfaces only if evaluate reaches that state") {
  const auto algorithm = GENERATE(gepase::Algorithm::gepase, gepase::Algorithm::speculative);
  const std::size_t threads = GENERATE(1U, 4U);
  const char* const member =
      GENERATE("heuristic", "negative", "is_goal", "Hash", "actions", "pairwise_heuristic");
  CAPTURE(algorithm, threads, member);
  gepase::Planner<Cliff> planner({algorithm, threads, 2});
  Cliff::fails_in = member;
  Cliff::fails_at = -1;
  CHECK(planner.plan({}, 0).path.value().cost == 6);
  CHECK(planner.plan_anytime({}, 0, {}, [](const auto&) {}).path.value().cost == 6);

  // No search needs to ask the pairwise heuristic about a state of the path.
  if (Cliff::fails_in == "pairwise_heuristic") return;
  Cliff::fails_at = 3;
  CHECK_THROWS_AS(planner.plan({}, 0), std::logic_error);
}
