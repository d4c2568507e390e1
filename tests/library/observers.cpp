#include <sstream>

#include "tests/support/latch.hpp"
#include "tests/support/random_graph.hpp"
#include "tests/support/turnstile.hpp"

using namespace testing;

namespace {

/// Keeps a log for each worker without a lock, which the threading rule allows.
struct Recorder {
  std::array<std::string, 8> logs;

  void on_expansion(const gepase::ExpansionEvent<Graph>& event) { logs.at(event.worker) += 'X'; }
  void on_edge_start(const gepase::EdgeEvent<Graph>& event) {
    logs.at(event.worker) += event.expensive ? 'E' : 'C';
  }
  void on_edge_end(const gepase::EdgeEvent<Graph>& event) {
    logs.at(event.worker) += event.discarded ? '?' : event.successor != nullptr ? '+' : '-';
  }

  [[nodiscard]] std::size_t count(char letter) const {
    std::size_t total = 0;
    for (const std::string& log : logs) {
      total += static_cast<std::size_t>(std::count(log.begin(), log.end(), letter));
    }
    return total;
  }
};

}  // namespace

TEST_CASE("an observer sees each expansion and each edge's start, class and outcome") {
  Graph graph{.arcs = {{{1, 1, false}, {2, infinity}}, {{2, 1}}, {}}, .goals = {2}};
  gepase::Planner<Graph> planner({.algorithm = gepase::Algorithm::wastar});
  Recorder recorder;
  planner.plan(graph, 0, {}, recorder);
  CHECK(recorder.logs[0] == "XC+E-XE+");

  bool cancelled = false;
  graph.during = [&](int, std::size_t, const gepase::Context&) { return cancelled = true; };
  recorder = {};
  planner.plan(graph, 0, {.cancel = [&] { return cancelled; }}, recorder);
  CHECK(recorder.logs[0] == "XC?");
}

TEST_CASE("on many threads an observer's events agree with the statistics") {
  Tally reached;
  for (std::uint32_t seed = 0; seed < 30; ++seed) {
    Dice dice(seed);
    Graph graph = random_graph(dice);
    const Turnstile turnstile(graph, 8, seed);
    Recorder recorder;
    const gepase::Stats stats =
        gepase::Planner<Graph>({.threads = 8, .weight = 2}).plan(graph, 0, {}, recorder).stats;
    REQUIRE(recorder.count('X') == stats.expansions);
    REQUIRE(recorder.count('C') == stats.cheap_evaluations);
    REQUIRE(recorder.count('E') == stats.expensive_evaluations);
    REQUIRE(recorder.count('+') + recorder.count('-') + recorder.count('?') == stats.evaluations);
    REQUIRE((stats.expensive_time.count() > 0) == (stats.expensive_evaluations > 0));
    reached.note("four running", turnstile.most_running() >= 4);
  }
  CHECK(reached.percent("four running") >= 30);
}

TEST_CASE("one expensive edge among many quick ones has a time in the statistics") {
  const auto algorithm = GENERATE(gepase::Algorithm::wastar, gepase::Algorithm::pase);
  gepase::Planner<Graph> planner({algorithm, 1});
  for (int expensive = 0; expensive < 100; ++expensive) {
    CAPTURE(algorithm, expensive);
    Graph graph = chain(100);
    for (int state = 0; state < 100; ++state) {
      graph.arcs[static_cast<std::size_t>(state)][0].expensive = state == expensive;
    }
    graph.during = [expensive](int state, std::size_t, const gepase::Context&) {
      if (state != expensive) return true;
      const auto began = std::chrono::steady_clock::now();
      while (std::chrono::steady_clock::now() == began) {
      }
      return true;
    };
    REQUIRE(planner.plan(graph, 0).stats.expensive_time.count() > 0);
  }
}

TEST_CASE("a Chrome trace has a row for each worker, with its cheap, expensive and idle time") {
  Graph graph = fan(3);
  graph.arcs[0][0].expensive = false;
  Latch all_running(3);
  graph.during = [&](int, std::size_t, const gepase::Context&) {
    all_running.arrive_and_wait();
    return true;
  };
  gepase::ChromeTrace trace;
  gepase::Planner<Graph>({.threads = 3}).plan(graph, 0, {}, trace);
  std::ostringstream json;
  trace.write(json);
  for (const char* part : {"worker 0", "worker 2", "\"cheap\"", "\"expensive\"", "\"idle\""}) {
    CHECK_THAT(json.str(), mentions(part));
  }
}

TEST_CASE("read as doubles, each slice of a trace ends exactly where the next one starts") {
  gepase::ChromeTrace trace;
  gepase::Planner<Graph>({.threads = 1}).plan(chain(2000), 0, {}, trace);
  std::stringstream json;
  trace.write(json);
  double end = 0;
  std::size_t slices = 0;
  for (std::string line; std::getline(json, line);) {
    if (line.find("\"ts\":") == std::string::npos) continue;
    const double start = std::stod(line.substr(line.find("\"ts\":") + 5));
    REQUIRE(start == end);
    end = start + std::stod(line.substr(line.find("\"dur\":") + 6));
    ++slices;
  }
  CHECK(slices >= 2000);
}
