// A deadline and `cancel` are polled in the same places, so most of these tests count the calls
// that follow a `cancel`. The benchmarks measure the time.
#include <atomic>
#include <chrono>
#include <memory>
#include <ranges>
#include <thread>

#include "tests/support/random_graph.hpp"
#include "tests/support/tokens.hpp"

using namespace testing;

namespace {

/// Counts the states that are alive. Once `slow` is set, destroying them takes long.
struct Census {
  std::size_t alive = 0;
  std::optional<std::chrono::steady_clock::duration> slow;

  std::shared_ptr<void> token() {
    ++alive;
    return {nullptr, [this](void*) {
              if (--alive % 500 == 0 && slow) std::this_thread::sleep_for(*slow);
            }};
  }

  /// Its goal is out of reach.
  TokenLine line() {
    return {{1}, 1 << 30, [this] { return token(); }};
  }
};

}  // namespace

TEST_CASE("a long run of quick states does not switch off the polls between calls") {
  const auto algorithm = GENERATE(gepase::Algorithm::gepase, gepase::Algorithm::wastar,
                                  gepase::Algorithm::speculative);
  // A corridor of quick states leads to a hub with many actions.
  const int hub = GENERATE(5000, 5001);
  Graph graph = chain(hub + 1);
  for (auto& arcs : graph.arcs) {
    for (Arc& arc : arcs) arc.expensive = false;
  }
  graph.arcs[static_cast<std::size_t>(hub)].assign(100, {hub + 1, 1, false});
  int listings = 0;
  int asked = 0;
  graph.on_call = [&](std::string_view member) {
    listings += member == "actions" ? 1 : 0;
    asked += member == "is_expensive" && listings > hub ? 1 : 0;
  };
  const auto result =
      gepase::Planner<Graph>({algorithm, 1}).plan(graph, 0, {.cancel = [&] { return asked > 0; }});
  CHECK(result.status == gepase::Status::cancelled);
  CHECK(asked == 1);
}

TEST_CASE("after a long run of quick edges, no edge follows a slow one that passes the deadline") {
  const auto algorithm = GENERATE(gepase::Algorithm::gepase, gepase::Algorithm::speculative);
  constexpr int hub = 2000;
  Graph graph = chain(hub + 1);
  graph.arcs[hub].assign(100, {hub + 1, infinity});
  int slow_edges = 0;
  // A slow machine may need longer to get to the hub.
  for (std::chrono::milliseconds timeout(50); slow_edges == 0; timeout *= 2) {
    graph.during = [&](int state, std::size_t, const gepase::Context&) {
      if (state == hub && ++slow_edges == 1) std::this_thread::sleep_for(timeout);
      return true;
    };
    REQUIRE(gepase::Planner<Graph>({algorithm, 1}).plan(graph, 0, {.timeout = timeout}).status ==
            gepase::Status::timeout);
  }
  CHECK(slow_edges == 1);
}

TEST_CASE("whichever call a cancel comes in, at most one more call follows") {
  const auto algorithm = GENERATE(gepase::Algorithm::gepase, gepase::Algorithm::speculative);
  const bool anytime = GENERATE(false, true);
  Graph graph = chain(12);
  for (auto& arcs : graph.arcs) arcs.insert(arcs.end(), {{0, 1}, {1, 9, false}, {0, 1, false}});
  graph.predicts = true;
  const std::vector<gepase::Start<int>> starts = {{0, 0}, {1, 5}, {2, 9}, {3, 9}};
  gepase::Planner<Graph> planner({algorithm, 1, 3});
  for (int last_call = 1;; ++last_call) {
    CAPTURE(algorithm, anytime, last_call);
    int calls = 0;
    // The check of independence is the one stretch without a poll; its calls must be quick.
    graph.on_call = [&](std::string_view member) { calls += member != "pairwise_heuristic"; };
    const gepase::Limits limits{.cancel = [&] { return calls >= last_call; }};
    const auto result = anytime
                            ? planner.plan_anytime_from(graph, starts, limits, [](const auto&) {})
                            : planner.plan_from(graph, starts, limits);
    REQUIRE(calls <= last_call + 1);
    if (result.status == gepase::Status::solved) {
      CHECK(last_call > 100);
      break;
    }
    REQUIRE(result.status == gepase::Status::cancelled);
    const auto& path = result.path ? result.path : result.closest;
    REQUIRE(replays(graph, *path, Graph::at(starts, path->states.front()).cost));
  }
}

TEST_CASE("a cancel ends the reading of the starts, and never passes for no path") {
  const auto algorithm = GENERATE(gepase::Algorithm::gepase, gepase::Algorithm::speculative);
  struct Repeated {
    int& read;
    auto begin() const { return Reader{&read}; }
    auto end() const { return std::unreachable_sentinel; }
    struct Reader {
      using value_type = int;                  // NOLINT(readability-identifier-naming)
      using difference_type = std::ptrdiff_t;  // NOLINT(readability-identifier-naming)
      int* read;
      int operator*() const { return 0; }
      Reader& operator++() { return ++*read, *this; }
      void operator++(int) { ++*this; }
    };
  };
  int read = 0;
  const Graph dead_end{.arcs = {{}}, .h = {infinity}};
  const auto result =
      gepase::Planner<Graph>({algorithm, 2}).plan_from(dead_end, Repeated{read}, {.cancel = [&] {
                                                         return read >= 5;
                                                       }});
  CHECK(result.status == gepase::Status::cancelled);
  CHECK(read == 5);
  CHECK(result.closest);
}

TEST_CASE("a query that is out of time leaves its states to the next query, or the destructor") {
  const auto algorithm = GENERATE(gepase::Algorithm::gepase, gepase::Algorithm::speculative);
  const bool plans_again = GENERATE(false, true);
  constexpr std::size_t many = 12000;
  Census census;
  {
    gepase::Planner<TokenLine> planner({algorithm, 1});
    const auto began = std::chrono::steady_clock::now();
    const auto cancel = [&] {
      if (census.alive < many) return false;
      census.slow = (std::chrono::steady_clock::now() - began) / 20;
      return true;
    };
    const auto result =
        planner.plan_anytime(census.line(), {}, {.cancel = cancel}, [](const auto&) {});
    CHECK(result.status == gepase::Status::cancelled);
    CHECK(census.alive > many / 2);
    census.slow.reset();
    if (plans_again) {
      planner.plan(census.line(), {}, {.max_states = 5000});
      CHECK(census.alive == 0);
    }
  }
  CHECK(census.alive == 0);
}

TEST_CASE("a large search is destroyed at once, and the next query's own search comes first") {
  const auto algorithm = GENERATE(gepase::Algorithm::gepase, gepase::Algorithm::speculative);
  constexpr std::size_t many = 20000;
  Census old;
  Census fresh;
  {
    gepase::Planner<TokenLine> planner({algorithm, 1});
    const TokenLine large = old.line();
    planner.search(large, {}).run({.max_evaluations = many});
    const std::size_t left = old.alive;
    CHECK(left > many / 2);

    const auto began = std::chrono::steady_clock::now();
    TokenLine easy = fresh.line();
    easy.make_token = [&] {
      CHECK(old.alive == left);
      // To free them all would now take many times as long as this query's search.
      old.slow = std::chrono::steady_clock::now() - began + std::chrono::milliseconds(5);
      return fresh.token();
    };
    const auto result =
        planner.plan(easy, {}, {.timeout = std::chrono::hours(1), .max_evaluations = 4});
    old.slow.reset();
    CHECK(result.stats.evaluations == 4);
    CHECK(old.alive > left / 2);
  }
  CHECK(old.alive == 0);
}

TEST_CASE("slices that are late from the start still free an abandoned search") {
  const auto algorithm = GENERATE(gepase::Algorithm::gepase, gepase::Algorithm::speculative);
  Census old;
  Census fresh;
  gepase::Planner<TokenLine> planner({algorithm, 1});
  const TokenLine large = old.line();
  const TokenLine next = fresh.line();
  planner.search(large, {}).run({.max_evaluations = 20000});
  REQUIRE(old.alive > 10000);
  auto search = planner.search(next, {});
  for (int slice = 0; slice < 200; ++slice) search.run({.timeout = std::chrono::nanoseconds(1)});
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
}
