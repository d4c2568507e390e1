// A deadline and `cancel` are polled in the same places, so most of these tests count the calls
// that follow a `cancel`. The benchmarks measure the time.
#include <atomic>
#include <chrono>
#include <ranges>
#include <thread>

#include "tests/support/guided_graph.hpp"

using namespace testing;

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

TEST_CASE("while the starts are read, at most one call follows a cancel") {
  const auto algorithm = GENERATE(gepase::Algorithm::gepase, gepase::Algorithm::speculative);
  SingleGuideGraph graph{{chain(9)}, [](int) { return 0; }};
  gepase::Planner<SingleGuideGraph> planner({algorithm, 1});
  for (int last_call = 0; last_call < 9; ++last_call) {
    CAPTURE(algorithm, last_call);
    int calls = 0;
    graph.on_call = [&](std::string_view) { ++calls; };
    const gepase::Limits limits{.cancel = [&] { return calls >= last_call; }};
    CHECK(planner.plan(graph, 0, limits).closest);
    CHECK(std::exchange(calls, 0) <= last_call + 1);
    CHECK(planner.search_from(graph, std::array{0, 1, 2}).run(limits).closest);
    CHECK(calls <= last_call + 1);
  }
}
