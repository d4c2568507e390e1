#include <cstdint>

#include "tests/support/catch.hpp"
#include "tests/support/random_graph.hpp"

namespace {

/// An empty square room with an exact heuristic, from one corner to the other.
template <class Real, class Estimate = Real>
struct Room {
  using State = int;
  using Action = int;
  using Cost = Real;
  static constexpr int side = 200;
  Real cell;

  std::array<int, 4> actions(int) const { return {0, 1, 2, 3}; }
  bool is_expensive(int action) const { return action == 3; }
  std::optional<gepase::Successor<int, Cost>> evaluate(int s, int a) const {
    const int x = s % side + (a == 0) - (a == 2);
    const int y = s / side + (a == 1) - (a == 3);
    if (x < 0 || y < 0 || x >= side || y >= side) return std::nullopt;
    return {{y * side + x, cell}};
  }
  Estimate heuristic(int s) const {
    const int steps = 2 * side - 2 - s % side - s / side;
    return static_cast<Estimate>(cell * static_cast<Real>(steps));
  }
  bool is_goal(int s) const { return s == side * side - 1; }
};

template <class Env>
void require_ties(std::initializer_list<typename Env::Cost> cells) {
  for (const auto algorithm : {gepase::Algorithm::wastar, gepase::Algorithm::speculative}) {
    gepase::Planner<Env> planner({algorithm, 1});
    const std::size_t whole = planner.plan(Env{1}, 0).stats.evaluations;
    REQUIRE(whole < 8 * Env::side);
    for (const auto cell : cells) {
      CAPTURE(algorithm, cell);
      CHECK(planner.plan(Env{cell}, 0).stats.evaluations == whole);
    }
  }
}

/// The moves that are listed lose their first one in mid-query. The heuristic is a byte.
struct Shifting {
  using State = int;
  struct Action {
    int step;  // It has no ==, so a remembered edge cannot be told from the one now in its place.
  };
  mutable bool shifted = false;

  std::vector<Action> actions(int) const {
    return shifted ? std::vector<Action>{{1}, {-2}} : std::vector<Action>{{-1}, {1}, {-2}};
  }
  std::optional<gepase::Successor<int>> evaluate(int x, Action action) const {
    if (x == 4) shifted = true;
    return {{x + action.step, 1}};
  }
  std::uint8_t heuristic(int x) const {
    return static_cast<std::uint8_t>(std::clamp((6 - x) / 2, 0, 255));
  }
  bool is_goal(int x) const { return x == 6; }
};

}  // namespace

TEST_CASE("rounding does not break the ties of f, at any scale or precision") {
  require_ties<Room<double>>({0.05, 0.1, 1.0 / 3, 1.4142135623730951, 3e-200, 7e200});
  require_ties<Room<float>>({0.05F, 0.3F, 7e-20F, 3e20F});
  require_ties<Room<double, float>>({0.05, 0.3});
  require_ties<Room<long double>>({0.05L, 0.3L});
}

TEST_CASE("the last anytime round does not search a plateau for the sake of rounding") {
  const auto algorithm = GENERATE(gepase::Algorithm::wastar, gepase::Algorithm::speculative);
  gepase::Planner<Room<float>> planner({algorithm, 1, 2});
  for (const float cell : {0.05F, 0.1F, 0.3F, 0.7F}) {
    CHECK(planner.plan_anytime({cell}, 0, {}, [](const auto&) {}).stats.expansions < 500);
  }
}

TEST_CASE("the maximum of a narrow type is an ordinary number, unless that type is Cost") {
  const auto algorithm = GENERATE(gepase::Algorithm::gepase, gepase::Algorithm::speculative);
  CHECK(gepase::Planner<Shifting>({algorithm, 1}).plan({}, -600).path.value().cost == 606);

  using gepase::detail::checked_cost;
  CHECK(checked_cost<int>(std::int8_t{127}, "") == 127);
  CHECK(checked_cost<float>(std::uint16_t{65535}, "") == 65535);
  CHECK(checked_cost<std::int64_t>(std::int16_t{32767}, "") == 32767);
  CHECK(gepase::detail::is_infinite(checked_cost<std::int16_t>(std::int16_t{32767}, "")));
  CHECK(checked_cost<double>(std::numeric_limits<int>::max(), "") == testing::infinity);
  CHECK(checked_cost<int>(testing::infinity, "") == std::numeric_limits<int>::max());
  CHECK(checked_cost<long double>(std::numeric_limits<long double>::max(), "") < testing::infinity);
}

TEST_CASE("a path holds the actions that were evaluated, though the list of actions has changed") {
  const auto algorithm = GENERATE(gepase::Algorithm::gepase, gepase::Algorithm::speculative);
  const auto require_replay = [](const gepase::Result<Shifting>& result) {
    const auto& path = result.path.value();
    for (std::size_t i = 0; i < path.actions.size(); ++i) {
      REQUIRE(path.states[i] + path.actions[i].step == path.states[i + 1]);
    }
  };
  gepase::EdgeCache<Shifting> cache;
  gepase::Planner<Shifting> planner({algorithm, 1, 4}, cache);
  require_replay(gepase::Planner<Shifting>({algorithm, 1}).plan({}, 0));
  require_replay(planner.plan_anytime({}, 0, {}, require_replay));
  require_replay(planner.plan({true}, 0));
}
