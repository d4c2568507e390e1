// One call fails: an allocation, or a member of the environment. This is a program of its own,
// because it replaces operator new.
#include <atomic>
#include <cstdlib>
#include <new>

#include "tests/support/problem.hpp"
#include "tests/support/turnstile.hpp"

using namespace testing;

namespace {

struct Injected {};

/// Counts the calls of one name, and says which of them fail.
struct Fuse {
  std::string_view name;
  long first = 0;  ///< From 1. With 0, none fails.
  long last = first;
  bool lacks_memory = name == "new";
  std::atomic<long> calls = 0;

  static inline std::atomic<Fuse*> armed = nullptr;

  static void pass(std::string_view called) {
    Fuse* const fuse = armed;
    if (fuse == nullptr || fuse->name != called) return;
    const long call = ++fuse->calls;
    if (call < fuse->first || call > fuse->last) return;
    if (fuse->lacks_memory) throw std::bad_alloc();
    throw Injected{};
  }

  /// What `query` returns, or nothing if it throws this fuse's error.
  template <class Query>
  auto run(Query query) -> std::optional<decltype(query())> {
    struct Disarm {
      ~Disarm() { armed = nullptr; }
    };
    try {
      const Disarm disarm;
      armed = this;
      return query();
    } catch (const std::bad_alloc&) {
      REQUIRE(lacks_memory);
    } catch (const Injected&) {
    }
    REQUIRE(calls >= first);
    return std::nullopt;
  }
};

template <class Base>
struct Fallible : Base {
  struct Hash {
    std::size_t operator()(int state) const { return Fuse::pass("Hash"), std::hash<int>{}(state); }
  };
  struct Equal {
    bool operator()(int a, int b) const { return Fuse::pass("Equal"), a == b; }
  };
};
using FallibleGraph = Fallible<BatchedGraph>;

enum class Entry { plan, slices, ask_and_tell };

template <class Env>
gepase::Result<Env> enter(const Problem<Env>& problem, gepase::Planner<Env>& planner, Entry entry) {
  if (entry == Entry::plan) return problem.plan(planner);
  auto search = problem.search(planner);
  while (entry == Entry::slices && !search.finished()) search.run({.max_evaluations = 3});
  while (!search.finished()) {
    const std::array out = {search.ask(), search.ask(), search.ask(), search.ask(), search.ask()};
    if (!out[0] && !search.finished()) throw std::logic_error("the search has stalled");
    for (const std::size_t place : {3U, 1U, 4U, 2U, 0U}) {
      const auto& edge = out.at(place);
      if (edge) search.tell(edge->id, problem.env.evaluate(edge->state, edge->action, {}));
    }
  }
  return search.result();
}

/// One problem, with one way to ask for its answer.
template <class Env>
struct FaultTrial {
  explicit FaultTrial(Problem<Env>& given) : problem(given) {
    problem.env.on_call = Fuse::pass;
    problem.env.after_batch = [](GraphBatch, const gepase::Context&) {
      Fuse::pass("evaluate_batch");
    };
  }

  /// Returns whether the query threw.
  bool fail(Fuse& fuse) {
    CAPTURE(fuse.name, fuse.first);
    gepase::EdgeCache<Env> cache(10);
    auto planner =
        cached ? gepase::Planner(problem.options, cache) : gepase::Planner<Env>(problem.options);
    if (cached) planner.plan(problem.env, 1, {.max_evaluations = 8});
    const auto result = fuse.run([&] { return enter(problem, planner, entry); });
    if (result) require_usual(*result);
    std::size_t edges = 0;
    cache.forget_if([&](int, std::size_t) { return ++edges, false; });
    REQUIRE(edges == cache.size());
    require_usual(problem.plan(planner));
    return !result;
  }

  void require_usual(const gepase::Result<Env>& result) const {
    problem.require_right(result);
    if (problem.is_speculative()) REQUIRE((one_answer(result) == one_answer(usual)));
  }

  Problem<Env>& problem;
  Entry entry = Entry::plan;
  bool cached = false;
  gepase::Result<Env> usual = problem.plan();
};

/// Makes each call of that name fail in turn.
void fail_each_call(Graph graph, const gepase::Options& options, std::string_view name) {
  Problem<FallibleGraph> problem(0);
  graph.h.resize(graph.arcs.size());
  problem.env = made_from<FallibleGraph>(std::move(graph));
  problem.options = options;
  problem.starts.resize(1);
  problem.anytime = false;
  problem.best = optimum(problem.env);
  FaultTrial<FallibleGraph> trial(problem);
  long thrown = 0;
  for (long nth = 1;; ++nth) {
    Fuse fuse{name, nth};
    fuse.lacks_memory = true;
    const bool threw = trial.fail(fuse);
    if (fuse.calls < nth) break;
    // The planner does without a thread that it cannot start.
    if (options.threads == 1) REQUIRE(threw);
    thrown += threw ? 1 : 0;
  }
  CHECK(thrown >= 10);
}

}  // namespace

void* operator new(std::size_t size) {
  Fuse::pass("new");
  void* const memory = std::malloc(std::max<std::size_t>(size, 1));
  if (memory == nullptr) throw std::bad_alloc();
  return memory;
}
void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept {
  return std::malloc(std::max<std::size_t>(size, 1));
}
// Inlined, these would look to GCC like a `free` of what `new` gave.
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::size_t /*size*/) noexcept {
  std::free(memory);
}

TEMPLATE_TEST_CASE("whichever call fails once, a query throws that error or gives its usual answer",
                   "", FallibleGraph, Fallible<BatchGuideGraph>) {
  Tally reached;
  std::set<std::string> names;
  for (std::uint32_t seed = 0; seed < count_from("GEPASE_FAULT_SEEDS", 48); ++seed) {
    Problem<TestType> problem(seed, seed % 3 == 0 ? algorithms.at(seed / 3 % 4) : algorithms.back(),
                              16);
    problem.vary({1, 1, 1, 1, 3});
    const Turnstile turnstile(problem.env, problem.options.threads, seed);
    const Entry asking = problem.is_speculative() ? Entry::ask_and_tell : Entry::plan;
    FaultTrial trial(problem);
    trial.entry = problem.dice.pick({Entry::plan, Entry::slices, asking});
    trial.cached = problem.dice.one_in(2);
    CAPTURE(seed, problem.options.algorithm, problem.options.threads, trial.entry, trial.cached);
    for (const std::string_view name :
         {"new", "Hash", "Equal", "actions", "is_expensive", "evaluate", "evaluate_batch",
          "predict", "heuristic", "pairwise_heuristic", "is_goal", "guide"}) {
      Fuse counter{name};
      trial.fail(counter);
      for (int left = name == "new" ? 12 : 2; left > 0 && counter.calls > 0; --left) {
        Fuse fuse{name, 1 + problem.dice.below(static_cast<int>(counter.calls))};
        const bool threw = trial.fail(fuse);
        if (threw) names.emplace(name);
        if (fuse.calls >= fuse.first) reached.note("held back", !threw);
        reached.note("threw", threw);
      }
    }
  }
  CHECK(names.size() == (std::is_same_v<TestType, FallibleGraph> ? 11 : 12));
  CHECK(reached.percent("threw") >= 50);
  CHECK(reached.percent("held back") >= 3);
}

TEST_CASE("an allocation that fails while a batch is filled ends the query") {
  Graph graph = chain(3);
  for (auto& arcs : graph.arcs) arcs.insert(arcs.begin(), 9, {1, infinity});
  fail_each_call(graph, in_batches(256, GENERATE(1U, 2U)), "new");
}

TEST_CASE("an Equal that lacks memory once makes no state be expanded twice") {
  // The third action of a state has no prediction.
  Graph graph{.goals = {6}, .predicts = true};
  for (int state = 0; state < 8; ++state) {
    graph.arcs.push_back({{std::min(state + 1, 7), 1}, {std::min(state + 2, 7), 2}, {1, infinity}});
  }
  fail_each_call(graph, in_batches(256, GENERATE(1U, 2U)), "Equal");
}

TEST_CASE("bad_alloc is not held back, though it comes from a state that cannot be reached") {
  const char* const name =
      GENERATE("Hash", "actions", "evaluate", "predict", "heuristic", "is_goal");
  fail_each_call(Graph{.arcs = {{{1, infinity}, {3, 5}},
                                {{2, 1}},
                                {{3, 1}},
                                {{4, 1}},
                                {{5, 1}},
                                {{6, 1}},
                                {{7, 1}},
                                {{8, 1}},
                                {{9, 1}},
                                {{10, 1}},
                                {{11, 1}},
                                {}},
                       .goals = {11},
                       .predicts = true,
                       .predicts_failures = false},
                 in_batches(256), name);
}

TEST_CASE("once memory has run out, a query does not go on to fail for each edge of a batch") {
  auto env = made_from<FallibleGraph>(chain(600));
  env.predicts = true;
  const auto plan = [&] { return gepase::Planner<FallibleGraph>(in_batches(256)).plan(env, 0); };
  // Memory runs out for good as a batch returns, and the planner has its outcomes to store.
  for (int batch = 1; batch <= 2; ++batch) {
    Fuse fuse{"new", std::numeric_limits<long>::max()};
    int batches = 0;
    env.after_batch = [&](GraphBatch, const gepase::Context&) {
      if (++batches == batch) fuse.first = fuse.calls + 1;
    };
    CHECK_FALSE(fuse.run(plan));
    CHECK(fuse.calls == fuse.first);
  }
}
