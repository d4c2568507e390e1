#include <atomic>
#include <sstream>

#include "tests/support/batched_graph.hpp"
#include "tests/support/latch.hpp"
#include "tests/support/plain_lazy_search.hpp"
#include "tests/support/schedules.hpp"
#include "tests/support/turnstile.hpp"

using namespace testing;

namespace {

/// Counts the calls of `evaluate_batch`, and those that break its contract.
struct CallLog {
  CallLog(BatchedGraph& graph, std::size_t size, bool has_evaluate) {
    graph.after_batch = [=, this, &graph](GraphBatch edges, const gepase::Context&) {
      ++calls;
      const bool may_be_cheap = !has_evaluate && edges.size() == 1;
      for (const auto& edge : edges) {
        if (!may_be_cheap && !graph.is_expensive(edge.state, edge.action)) ++wrong;
        if (graph.is_expensive(edge.state, edge.action)) ++expensive_edges;
      }
      if (edges.empty() || edges.size() > size) ++wrong;
    };
  }

  std::atomic<std::size_t> calls = 0;
  std::atomic<std::size_t> expensive_edges = 0;
  std::atomic<std::size_t> wrong = 0;
};

static_assert(gepase::Environment<BatchOnlyGraph>);

}  // namespace

TEST_CASE("at any batch size and thread count, the answer is the plain search's") {
  Tally reached;
  for (std::uint32_t seed = 0; seed < count_from("GEPASE_THREAD_SEEDS", 150); ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    BatchOnlyGraph only{{random_graph(dice)}};
    BatchedGraph& graph = only.graph;
    gepase::Options options = random_options(dice);
    options.algorithm = gepase::Algorithm::speculative;
    options.threads = dice.pick<std::size_t>({1, 1, 2, 5});
    options.batch_size = dice.pick<std::size_t>({2, 3, 8, 64, 65536});
    const std::vector<gepase::Start<int>> starts = {{0, 0}, {1, 1.0 * dice.below(30)}};
    gepase::Limits limits;
    if (dice.one_in(5)) limits.max_expansions = dice.below(12);

    const auto require_answer = [&]<class Env>(const Env& env, const auto& plain) {
      const auto expected =
          expected_answer(plain, env, options, starts, limits.max_expansions, reached);
      const Turnstile turnstile(graph, options.threads, seed);
      const EdgeLog log(graph);
      const CallLog seen(graph, options.batch_size, std::is_same_v<Env, BatchedGraph>);
      const auto result = gepase::Planner<Env>(options).plan_from(env, starts, limits);
      REQUIRE(answer_of(result) == expected);
      REQUIRE_FALSE(log.has_repeat());
      REQUIRE(result.stats.evaluations == log.edges.size());
      REQUIRE(result.stats.batches == seen.calls);
      REQUIRE(result.stats.expensive_evaluations == seen.expensive_edges);
      REQUIRE(seen.wrong == 0);
      reached.note("several edges in a call", seen.expensive_edges > seen.calls);
      reached.note("the limit", result.status == gepase::Status::expansion_limit);
      if (options.threads > 1) reached.note("calls overlap", turnstile.most_running() > 1);
    };
    if (seed % 3 == 0) {
      require_answer(only, PlainGraph{graph});
    } else {
      require_answer(graph, static_cast<const Graph&>(graph));
    }
  }
  CHECK(reached.percent("the plain search") >= 70);
  CHECK(reached.percent("several edges in a call") >= 50);
  CHECK(reached.percent("the limit") >= 8);
  CHECK(reached.percent("calls overlap") >= 30);
}

TEST_CASE(
    "anytime search and a cache give the same rounds in batches, and evaluate no edge twice") {
  Tally reached;
  for (std::uint32_t seed = 0; seed < count_from("GEPASE_THREAD_SEEDS", 50); ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    BatchedGraph graph{random_graph(dice)};
    graph.predicts_failures = false;
    const auto rounds_of = [&](gepase::Planner<BatchedGraph>& planner, int start) {
      std::vector<std::pair<Answer<BatchedGraph>, double>> rounds;
      const auto note = [&](const auto& best) { rounds.emplace_back(answer_of(best), best.bound); };
      note(planner.plan_anytime(graph, start, {}, note));
      return rounds;
    };
    gepase::Planner<BatchedGraph> single(in_batches(1, 1, 20));
    const std::array expected = {rounds_of(single, 0), rounds_of(single, 1)};
    const Turnstile turnstile(graph, 1 + seed % 2 * 2, seed);
    gepase::EdgeCache<BatchedGraph> cache;
    gepase::Planner<BatchedGraph> batched(in_batches(2 + seed % 9, 1 + seed % 2 * 2, 20), cache);
    const EdgeLog log(graph);
    REQUIRE(rounds_of(batched, 0) == expected[0]);
    if (seed % 2 == 0) REQUIRE(cache.size() == log.edges.size());
    REQUIRE(rounds_of(batched, 1) == expected[1]);
    // On several threads, the end of a query may discard a call that is still running.
    if (seed % 2 == 0) REQUIRE_FALSE(log.has_repeat());
    reached.note("several rounds", expected[0].size() > 2);
    if (seed % 2 == 1) reached.note("calls overlap", turnstile.most_running() > 1);
  }
  CHECK(reached.percent("several rounds") >= 60);
  CHECK(reached.percent("calls overlap") >= 30);
}

TEST_CASE("where there is no evaluate, a call with one edge stands in under every algorithm") {
  Tally reached;
  for (std::uint32_t seed = 0; seed < 60; ++seed) {
    Dice dice(seed);
    BatchOnlyGraph env{{random_graph(dice)}};
    const CallLog seen(env.graph, 1, false);
    const gepase::Options options = random_options(dice);
    const auto result = gepase::Planner<BatchOnlyGraph>(options).plan(env, 0);
    require_right_answer(env.graph, result, *options.epsilon);
    REQUIRE(result.stats.batches == result.stats.evaluations);
    REQUIRE(seen.calls == result.stats.batches);
    REQUIRE(seen.wrong == 0);
    reached.note("twenty calls", seen.calls >= 20);
  }
  CHECK(reached.percent("twenty calls") >= 70);
  const BatchedGraph both = predicted_chain(3);
  CHECK(gepase::Planner<BatchedGraph>(in_batches(1)).plan(both, 0).stats.batches == 0);
}

TEST_CASE("each limit holds though it falls inside a batch") {
  BatchedGraph graph = predicted_chain(20);
  gepase::EdgeCache<BatchedGraph> cache;
  gepase::Planner<BatchedGraph> planner(in_batches(8, GENERATE(1U, 3U)), cache);
  SECTION("evaluations") {
    const auto result = planner.plan(graph, 0, {.max_evaluations = 11});
    CHECK(result.status == gepase::Status::evaluation_limit);
    CHECK(result.stats.evaluations == 11);
    CHECK(result.closest);
    CHECK(cache.size() == 11);
    CHECK(planner.plan(graph, 0, {.max_evaluations = 9}).status == gepase::Status::solved);
  }
  SECTION("expansions and states") {
    const auto result = planner.plan(graph, 0, {.max_expansions = 5});
    CHECK(result.status == gepase::Status::expansion_limit);
    CHECK(result.stats.expansions == 5);
    CHECK(planner.plan(graph, 0, {.max_states = 5}).status == gepase::Status::state_limit);
  }
  SECTION("a deadline or a cancel, whose call leaves nothing behind") {
    std::atomic<bool> in_call = false;
    graph.after_batch = [&](GraphBatch edges, const gepase::Context& context) {
      in_call = true;
      wait_for_stop(context);
      for (auto& edge : edges) edge.outcome.reset();
    };
    CHECK(planner.plan(graph, 0, {.cancel = [&] { return in_call.load(); }}).status ==
          gepase::Status::cancelled);
    CHECK(planner.plan(graph, 0, {.timeout = std::chrono::milliseconds(5)}).status ==
          gepase::Status::timeout);
    CHECK(cache.size() == 0);
  }
}

TEST_CASE("a throw from a batch ends the query, and a bad cost is held back for its edge") {
  const bool reachable = GENERATE(false, true);
  BatchedGraph graph = predicted_chain(3);
  graph.arcs[0] = {{1, reachable ? 1 : infinity}, {3, 50}};
  gepase::Planner<BatchedGraph> planner(in_batches(8));
  bool throws = true;
  std::size_t spoilt = 0;
  graph.after_batch = [&](GraphBatch edges, const gepase::Context&) {
    for (auto& edge : edges) {
      if (edge.state != 1) continue;
      if (throws) throw std::domain_error("the device is lost");
      edge.outcome->cost = -1;
      ++spoilt;
    }
  };
  CHECK_THROWS_AS(planner.plan(graph, 0), std::domain_error);
  throws = false;
  if (reachable) {
    CHECK_THROWS_WITH(planner.plan(graph, 0), mentions("negative"));
  } else {
    CHECK(planner.plan(graph, 0).path.value().cost == 50);
  }
  CHECK(spoilt == 1);
}

TEST_CASE("several calls run at once, one on each thread") {
  BatchedGraph graph = predicted_chain(12);
  Latch all_running(3);
  graph.after_batch = [&](GraphBatch, const gepase::Context&) { all_running.arrive_and_wait(); };
  CHECK(gepase::Planner<BatchedGraph>(in_batches(4, 3)).plan(graph, 0).stats.batches == 3);
}

TEST_CASE("an observer sees each edge of a batch, and a trace shows the call as one slice") {
  struct Watcher : gepase::ChromeTrace {
    std::string log;
    void on_edge_end(const gepase::EdgeEvent<BatchedGraph>& edge) {
      log += std::to_string(edge.index_in_batch) + '/' + std::to_string(edge.batch_size) + '>' +
             std::to_string(edge.successor->state) + ' ';
      ChromeTrace::on_edge_end(edge);
    }
  } watcher;
  gepase::Planner<BatchedGraph>(in_batches(3)).plan(predicted_chain(5), 0, {}, watcher);
  CHECK(watcher.log == "0/3>1 1/3>2 2/3>3 0/2>4 1/2>5 ");
  std::stringstream json;
  watcher.write(json);
  std::vector<std::string> slices;
  for (std::string line; std::getline(json, line);) {
    if (line.find("expensive") != std::string::npos) slices.push_back(line);
  }
  REQUIRE(slices.size() == 2);
  CHECK_THAT(slices[0], mentions(R"("edges":3)"));
}

TEST_CASE("a batch_size that cannot be served is refused, with the cause") {
  using Batched = gepase::Planner<BatchedGraph>;
  CHECK_THROWS_WITH(Batched(in_batches(0)), mentions("batch_size must"));
  CHECK_THROWS_AS(Batched(in_batches(65537)), std::invalid_argument);
  CHECK_THROWS_WITH(Batched({.batch_size = 2}), mentions("needs Algorithm::speculative"));
  CHECK_THROWS_WITH(gepase::Planner<Graph>(in_batches(2)), mentions("evaluate_batch"));
}

TEST_CASE("check_environment finds members that disagree, and outcomes that depend on the batch") {
  BatchOnlyGraph only{predicted_chain(60)};
  BatchedGraph& graph = only.graph;
  const auto faults = [&](const auto& env) {
    const EdgeLog log(graph);
    std::string names;
    for (const auto& finding : gepase::check_environment(env, 0, {100}).findings) {
      names += to_string(finding.fault);
    }
    CHECK(log.edges.size() <= 100);
    return names;
  };
  CHECK(faults(graph).empty());
  CHECK(faults(only).empty());
  graph.after_batch = [](GraphBatch edges, const gepase::Context&) {
    for (auto& edge : edges) edge.outcome->cost += edge.state == 17 ? 1 : 0;
  };
  CHECK(faults(graph) == "batch_mismatch");
  graph.after_batch = [](GraphBatch edges, const gepase::Context&) {
    if (edges.size() > 8) edges.back().outcome.reset();
  };
  CHECK(faults(graph) == "batch_dependence");
  CHECK(faults(only) == "batch_dependence");
}
