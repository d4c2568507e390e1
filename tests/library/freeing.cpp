// No clock decides anything here: `cancel` stands for a deadline, and a timeout is 0 or an hour.
#include <atomic>
#include <chrono>
#include <memory>
#include <numeric>

#include "tests/support/problem.hpp"
#include "tests/support/tokens.hpp"

using namespace testing;

namespace {

/// Counts the states that are alive.
struct Census {
  std::atomic<std::size_t> alive = 0;

  /// Its goal is out of reach.
  TokenLine line(std::vector<int> steps = {1}) {
    return {std::move(steps), 1 << 30, [this] {
              ++alive;
              return std::shared_ptr<void>(nullptr, [this](void*) { --alive; });
            }};
  }
};

enum class Drive { cancelled, anytime, thrown, slices, instant_slices, asked };

/// A query that is given up after about `size` evaluations.
void drive_and_drop(gepase::Planner<TokenLine>& planner, TokenLine line, int from, Drive drive,
                    std::size_t size) {
  std::atomic<std::size_t> made = 0;
  line.make_token = [&, make = line.make_token] { return ++made, make(); };
  const gepase::Limits limits{.timeout = std::chrono::hours(1), .cancel = [&] {
                                if (made >= size && drive == Drive::thrown) throw std::exception();
                                return made >= size;
                              }};
  const TokenLine::State start{from, nullptr};
  if (drive == Drive::cancelled) return void(planner.plan(line, start, limits));
  if (drive == Drive::anytime) return void(planner.plan_anytime(line, start, limits, [](auto&) {}));
  if (drive == Drive::thrown) {
    REQUIRE_THROWS(planner.plan(line, start, limits));
    return;
  }
  auto search = planner.search(line, start);
  while (made < size) {
    if (drive == Drive::asked) {
      const auto edge = search.ask().value();
      search.tell(edge.id, line.evaluate(edge.state, edge.action));
    } else {
      search.run({.timeout = std::chrono::hours(drive == Drive::slices ? 1 : 0),
                  .max_evaluations = size / 2});
    }
  }
}

}  // namespace

TEST_CASE(
    "however queries are driven, what is alive stays near the largest and the cache's limit") {
  const auto algorithm = GENERATE(gepase::Algorithm::gepase, gepase::Algorithm::speculative);
  const auto drive = GENERATE(Drive::cancelled, Drive::anytime, Drive::thrown, Drive::slices,
                              Drive::instant_slices, Drive::asked);
  const bool is_cached = GENERATE(false, true);
  const bool is_wide = GENERATE(false, true);
  if (drive == Drive::asked && algorithm != gepase::Algorithm::speculative) return;
  CAPTURE(algorithm, drive, is_cached, is_wide);
  constexpr std::size_t largest = 3000;
  constexpr std::size_t max_edges = 500;
  Census census;
  {
    std::vector<int> steps(is_wide ? 1000 : 1);
    std::iota(steps.begin(), steps.end(), 1);
    const TokenLine line = census.line(steps);
    gepase::EdgeCache<TokenLine> cache(max_edges);
    const gepase::Options options{algorithm, is_cached == is_wide ? 1U : 3U};
    auto planner =
        is_cached ? gepase::Planner(options, cache) : gepase::Planner<TokenLine>(options);
    std::size_t most = 0;
    for (int query = 0; query < 12; ++query) {
      drive_and_drop(planner, line, query * 100'000, drive, query % 4 == 1 ? 100 : largest);
      most = std::max<std::size_t>(most, census.alive);
    }
    CHECK(most <= 2 * (largest + max_edges));
    if (!is_wide) CHECK(most > largest / 4);  // Something did wait.
  }
  CHECK(census.alive == 0);
}

TEST_CASE("a query with a timeout frees leftovers only as it grows, and one with none frees all") {
  const auto algorithm = GENERATE(gepase::Algorithm::gepase, gepase::Algorithm::speculative);
  constexpr std::size_t many = 20000;
  Census old;
  Census fresh;
  gepase::Planner<TokenLine> planner({algorithm, 1});
  const TokenLine large = old.line();
  planner.search(large, {}).run({.max_evaluations = many});
  planner.plan(fresh.line(), {}, {.timeout = std::chrono::hours(1), .max_evaluations = 4});
  CHECK(old.alive > many / 2);
  const std::size_t left = old.alive;
  planner.plan(fresh.line(), {}, {.timeout = std::chrono::hours(1), .max_evaluations = many / 4});
  CHECK(old.alive < left - many / 10);
  CHECK(old.alive > 0);
  planner.plan(fresh.line(), {}, {.max_evaluations = 4});
  CHECK(old.alive == 0);
}

TEST_CASE("a cancel that says true only once, while leftovers are freed, ends the query") {
  const auto algorithm = GENERATE(gepase::Algorithm::gepase, gepase::Algorithm::speculative);
  Census old;
  Census fresh;
  gepase::Planner<TokenLine> planner({algorithm, 1});
  const TokenLine large = old.line();
  planner.search(large, {}).run({.max_evaluations = 20000});
  const std::size_t left = old.alive;
  bool has_said = false;
  const auto cancel = [&] { return old.alive < left && !std::exchange(has_said, true); };
  const auto result = planner.plan(fresh.line(), {}, {.cancel = cancel, .max_states = 1'000'000});
  CHECK(result.status == gepase::Status::cancelled);
  CHECK(old.alive > left / 2);
}

TEST_CASE("waiting edges neither move as they grow in number, nor go in one step") {
  static std::size_t destroyed = 0;
  struct Move {
    Move() = default;
    Move(const Move&) = default;
    Move& operator=(const Move&) = default;
    ~Move() { ++destroyed; }
  };
  struct Moving {
    using State = int;
    using Action = Move;
    static double heuristic(int) { return 0; }
  };
  namespace detail = gepase::detail;
  detail::WaitingEdges<Moving> waiting;
  const detail::Edge<Moving> edge({}, 0, detail::EdgeClass::expensive);
  destroyed = 0;
  detail::Id list = detail::no_id;
  for (int count = 0; count < 50'000; ++count) waiting.push_front({}, list, edge);
  CHECK(destroyed == 0);
  std::size_t steps = 0;
  for (; waiting.release_some(); ++steps) REQUIRE(std::exchange(destroyed, 0) <= 1024);
  CHECK(steps >= 48);
}

TEST_CASE("a query drops a cache's excess as it adds edges, but no source that it has used") {
  using gepase::detail::Id;
  using gepase::detail::no_id;
  gepase::detail::EdgeStore<Graph> store;
  const auto add = [&](Id source, int from) {
    store.remember(source, from, 0, 0, gepase::Successor<int>{from + 100, 1});
  };
  for (int from = 0; from < 5; ++from) add(no_id, from);
  store.end_query(0);
  const Id kept = store.find_source(0);
  // Only an edge of the excess leads to 101.
  CHECK(store.find_source(101) == no_id);
  add(no_id, 101);
  CHECK(store.size() == 4);
  for (int from = 10; from < 15; ++from) add(no_id, from);
  CHECK(store.size() == 7);
  std::size_t action = 0;
  CHECK(*store.recall(kept, 0, action).value().state == 100);
  CHECK(*store.recall(store.find_source(101), 0, action).value().state == 201);
}

TEST_CASE("queries on fibers may end in any order") {
  using gepase::detail::Leftovers;
  auto first = std::make_shared<Leftovers>();
  const auto second = std::make_shared<Leftovers>();
  std::optional<Leftovers::Payer> outer(std::in_place, first);
  std::optional<Leftovers::Payer> inner(std::in_place, second);
  outer.reset();
  first.reset();
  inner.reset();
  CHECK(gepase::EdgeCache<Graph>().size() == 0);
  CHECK(gepase::detail::Block::of<int>(1).as<int>() != nullptr);  // The sanitizer watches this.
}
