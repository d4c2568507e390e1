// The guesser takes outcomes and times as numbers, so these tests have no thread and no clock.
#include <gepase/detail/speculative/guesser.hpp>

#include "tests/support/catch.hpp"

using gepase::detail::CallTime;
using gepase::detail::Clues;
using gepase::detail::EdgeClass;
using gepase::detail::Guesser;

TEST_CASE("at first, an edge is guessed to fail into a failed state, or along a wall") {
  const Guesser guesser;
  CHECK_FALSE(guesser.expects_failure({}));
  CHECK_FALSE(guesser.expects_failure({.from_source = 2}));
  CHECK(guesser.expects_failure({.into_target = Clues::failure}));
  CHECK(guesser.expects_failure({.one_state_back = Clues::failure}));
}

TEST_CASE("outcomes overrule a guess for their own mix of clues, and old ones fade") {
  Guesser guesser;
  const Clues clues{.into_target = Clues::failure};
  guesser.learn(clues.mix(), false);
  CHECK(guesser.expects_failure(clues));
  for (int edge = 0; edge < 10'000; ++edge) guesser.learn(clues.mix(), false);
  CHECK_FALSE(guesser.for_next_query().expects_failure(clues));
  CHECK(guesser.expects_failure({.into_target = Clues::failure, .kind = EdgeClass::expensive}));
  for (int edge = 0; edge < 100; ++edge) guesser.learn(clues.mix(), true);
  CHECK(guesser.expects_failure(clues));
}

TEST_CASE("a batch is spent once its making and its edges have cost as much as a call") {
  CallTime time;
  CHECK_FALSE(time.is_known());
  time.record(50, 1.0);  // The device warms up.
  for (int call = 0; call < 40; ++call) {
    const std::size_t edges = call % 2 == 0 ? 20 : 500;
    time.record(edges, 40e-6 + 0.2e-6 * static_cast<double>(edges));
  }
  CHECK_FALSE(time.is_spent(150, 0));
  CHECK(time.is_spent(250, 0));
  CHECK_FALSE(time.is_spent(50, 20e-6));
  CHECK(time.is_spent(50, 40e-6));
  for (int call = 0; call < 300; ++call) time.record(20, 2e-3);
  CHECK_FALSE(time.is_spent(500, 1e-3));
}

TEST_CASE(
    "a crowd of workers follows an edge that will probably fail, until it nearly always has") {
  Guesser guesser;
  const Clues clues{.into_target = Clues::failure};
  CHECK_FALSE(guesser.expects_failure(clues, true));
  for (int edge = 0; edge < 10; ++edge) guesser.learn(clues.mix(), true);
  CHECK(guesser.expects_failure(clues, true));
}
