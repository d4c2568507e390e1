// The guesser takes times as numbers, so these tests have no thread and no clock.
#include <cstdint>

#include <gepase/detail/speculative/guesser.hpp>

#include "tests/support/catch.hpp"

namespace {

using gepase::detail::EdgeClass;
using gepase::detail::Guesser;
using gepase::detail::History;

Guesser::Clues clues_at(const History& history, std::uint32_t index) {
  return Guesser::clues(history.at(index), false, EdgeClass::expensive);
}

}  // namespace

TEST_CASE("an action is guessed to fail after two failures in a row, until it succeeds") {
  const Guesser guesser;
  History history;
  history.add(3, true);
  CHECK_FALSE(guesser.expects_failure(clues_at(history, 3)));
  history.add(3, true);
  CHECK(guesser.expects_failure(clues_at(history, 3)));
  CHECK_FALSE(guesser.expects_failure(clues_at(history, 2)));
  CHECK_FALSE(guesser.expects_failure(clues_at(history, 4)));
  CHECK(guesser.expects_failure(clues_at(history, 32 + 3)));
  history.add(3, false);
  CHECK_FALSE(guesser.expects_failure(clues_at(history, 3)));
}

TEST_CASE("an edge into a doubted state is guessed to fail, until outcomes say otherwise") {
  Guesser guesser;
  const Guesser::Clues doubted = Guesser::clues(0, true, EdgeClass::cheap);
  CHECK(guesser.expects_failure(doubted));
  for (int edge = 0; edge < 5; ++edge) guesser.learn(doubted, false, 1e-3);
  CHECK(guesser.expects_failure(doubted));
  for (int edge = 0; edge < 100; ++edge) guesser.learn(doubted, false, 1e-3);
  CHECK_FALSE(guesser.expects_failure(doubted));
  CHECK(guesser.expects_failure(Guesser::clues(0, true, EdgeClass::expensive)));
}

TEST_CASE("an edge that is dearer than predicted counts as a failure only after a failure") {
  const auto expects_failure_after_dear_edges = [](unsigned history) {
    const Guesser::Clues clues = Guesser::clues(history, false, EdgeClass::expensive);
    Guesser guesser;
    REQUIRE_FALSE(guesser.expects_failure(clues));
    for (int edge = 0; edge < 100; ++edge) guesser.learn_dearer(clues, 1e-3);
    return guesser.expects_failure(clues);
  };
  CHECK(expects_failure_after_dear_edges(1));
  CHECK_FALSE(expects_failure_after_dear_edges(0));
}

TEST_CASE("outcomes count by their time, not by their number") {
  const Guesser::Clues plain = clues_at({}, 0);
  const auto expects_failure_after = [plain](double seconds_to_fail) {
    Guesser guesser;
    for (int edge = 0; edge < 400; ++edge) {
      const bool failed = edge % 4 != 0;
      guesser.learn(plain, failed, failed ? seconds_to_fail : 1e-3);
    }
    return guesser.expects_failure(plain);
  };
  CHECK(expects_failure_after(1e-3));
  CHECK_FALSE(expects_failure_after(1e-6));
}
