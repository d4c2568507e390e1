#include <locale>
#include <sstream>
#include <thread>

#include "tests/support/random_graph.hpp"

using namespace testing;
using gepase::Fault;

namespace {

/// Steps of -1 and +2 along an endless line, with at most one fault, at 4 or at the goal.
struct FaultyLine {
  struct State {
    int x;
    int last_step;
    bool operator==(const State& other) const { return x == other.x; }
  };
  using Action = int;
  struct Hash {
    std::size_t operator()(const State& state) const {
      return std::hash<int>{}(state.x * 8 + (state.x == 4 ? state.last_step : 0));
    }
  };
  static constexpr int goal = 900;

  std::optional<Fault> fault;
  bool by_cost = false;  ///< Of the two forms of some faults, the one with a wrong cost.
  mutable int calls = 0;

  bool has(Fault kind, const State& state) const { return fault == kind && state.x == 4; }
  gepase::Successor<State> step(const State& from, int action) const {
    return {{from.x + action, fault == Fault::hash_mismatch ? action : 0}, 0.1 * std::abs(action)};
  }
  gepase::Successor<State> askew(gepase::Successor<State> next) const {
    if (by_cost) next.cost += 1;
    if (!by_cost) next = {{next.state.x - 1, 0}, 1};
    return next;
  }

  std::array<int, 2> actions(const State&) const { return {-1, 2}; }
  std::optional<gepase::Successor<State>> evaluate(const State& from, int action) const {
    const bool wavers = ++calls % 2 == 0 && has(Fault::unrepeatable_evaluate, from);
    return wavers ? askew(step(from, action)) : step(from, action);
  }
  std::optional<gepase::Successor<State>> predict(const State& from, int action) const {
    return has(Fault::wrong_prediction, from) ? askew(step(from, action)) : step(from, action);
  }
  double heuristic(const State& state) const {
    const double h = 0.1 * std::abs(goal - state.x);
    if (fault == Fault::heuristic_at_goal) return h + 0.5;
    return has(Fault::inconsistent_heuristic, state) ? h + 0.01 : h;
  }
  /// Its fault shows only over a route of several edges.
  double pairwise_heuristic(const State& from, const State& to) const {
    const bool inflated = has(Fault::pairwise_overestimate, from) && to.x == 12;
    return (inflated ? 0.11 : 0.1) * std::abs(to.x - from.x);
  }
  bool is_goal(const State& state) const { return state.x == goal; }
};

/// Steps right and up to (400, 400). The heuristic is too high in one cell on the diagonal.
struct BumpyField {
  using State = std::pair<std::int16_t, std::int16_t>;
  enum class Action : std::uint8_t { right, up };
  /// Where x is negative, it is the well-known `x ^ y`.
  struct Hash {
    std::size_t operator()(State s) const {
      return static_cast<std::size_t>(s.first < 0 ? s.first ^ s.second : s.first * 1000 + s.second);
    }
  };

  static State cell(int x, int y) {
    return {static_cast<std::int16_t>(x), static_cast<std::int16_t>(y)};
  }
  std::array<Action, 2> actions(State) const { return {Action::right, Action::up}; }
  std::optional<gepase::Successor<State>> evaluate(State s, Action action) const {
    const State next =
        action == Action::right ? cell(s.first + 1, s.second) : cell(s.first, s.second + 1);
    if (next.first > 400 || next.second > 400) return std::nullopt;
    return {{next, 1}};
  }
  /// At the goal it is zero but for rounding.
  double heuristic(State s) const {
    return 800 - s.first - s.second + (s == cell(384, 384) ? 1 : 1e-13);
  }
  bool is_goal(State s) const { return s == cell(400, 400); }
};

/// A chain of 300 edges whose heuristic is a table of bytes, capped at their maximum.
struct CappedChain : PlainGraph {
  std::uint8_t heuristic(int state) const {
    return static_cast<std::uint8_t>(std::min(300 - state, 255));
  }
};

/// Steps of 1 and -1 from 0 to 40, in bins of 1. Its states are pointers, and it has both forms of
/// the guide. The fault is at 4.
struct GuidedTrack {
  using State = std::shared_ptr<const double>;
  using Action = int;
  struct Hash {
    std::size_t operator()(const State& s) const { return std::hash<double>{}(std::round(*s)); }
  };
  struct Equal {
    bool operator()(const State& a, const State& b) const {
      return std::round(*a) == std::round(*b);
    }
  };

  std::optional<Fault> fault;
  bool in_batch = false;  ///< Which form of the guide is at fault.
  double noise = 0;       ///< Between two calls, in each cost and guide.
  mutable int calls = 0;

  static State at(double x) { return std::make_shared<const double>(x); }
  bool has(Fault kind, const State& s) const { return fault == kind && *s == 4; }
  double after(const State& s, int step) const {
    return has(Fault::unequal_to_itself, s) && step < 0 ? std::nan("") : std::round(*s) + step;
  }
  double guide(const State& s, bool batched) const {
    const double value = *s == 7 ? infinity : (*s - 50) * (1 + noise * (++calls % 2));
    if (batched != in_batch) return value;
    if (has(Fault::nan_guide, s)) return std::nan("");
    if (has(Fault::unrepeatable_guide, s)) return calls;
    return has(Fault::guide_mismatch, s) ? 0.5 : value;
  }

  std::array<int, 2> actions(const State&) const { return {1, -1}; }
  std::optional<gepase::Successor<State>> evaluate(const State& s, int step) const {
    const int odd = ++calls % 2;
    if (*s + step < 0) return std::nullopt;
    return {
        {at(after(s, step) + (has(Fault::inexact_repeat, s) ? 1e-12 * odd : 0)), 1 + noise * odd}};
  }
  std::optional<gepase::Successor<State>> predict(const State& s, int step) const {
    return {{at(after(s, step) + (has(Fault::inexact_prediction, s) ? 1e-12 : 0)), 1}};
  }
  double heuristic(const State& s) const { return 40 - std::round(*s); }
  bool is_goal(const State& s) const { return *s == 40; }
  double guide_heuristic(const State& s) const { return guide(s, false); }
  void guide_heuristic_batch(std::span<const State> states, std::span<double> guides) const {
    CHECK(!states.empty());
    for (std::size_t i = 0; i < states.size(); ++i) {
      if (!in_batch || !has(Fault::nan_guide, states[i])) guides[i] = guide(states[i], true);
    }
  }
};

template <class Env>
std::string printed(const gepase::EnvironmentReport<Env>& report) {
  std::ostringstream text;
  text << report;
  return text.str();
}

}  // namespace

TEST_CASE("an environment with one fault gets that finding alone, with the offending state") {
  const Fault fault = GENERATE(Fault::inconsistent_heuristic, Fault::heuristic_at_goal,
                               Fault::pairwise_overestimate, Fault::wrong_prediction,
                               Fault::unrepeatable_evaluate, Fault::hash_mismatch);
  const FaultyLine env{fault, GENERATE(false, true)};
  CAPTURE(fault, env.by_cost);
  const gepase::CheckBudget budget{.max_evaluations =
                                       fault == Fault::heuristic_at_goal ? 10'000U : 400U};
  const auto report = gepase::check_environment(env, {0, 0}, budget);
  REQUIRE(report.findings.size() == 1);
  CHECK(report.findings[0].fault == fault);
  CHECK(report.findings[0].states.front().x == (fault == Fault::heuristic_at_goal ? env.goal : 4));
}

TEST_CASE("a fault in a state's identity or in the guide gets one finding, with its true cause") {
  const auto [fault, cause] =
      GENERATE(table<Fault, std::string>({{Fault::unequal_to_itself, "NaN"},
                                          {Fault::inexact_repeat, "point to differs"},
                                          {Fault::inexact_prediction, "predict misses"},
                                          {Fault::nan_guide, "gives NaN"},
                                          {Fault::unrepeatable_guide, "two values"},
                                          {Fault::guide_mismatch, "gives 0.5"}}));
  const GuidedTrack env{fault, GENERATE(false, true)};
  const auto report = gepase::check_environment(env, env.at(0));
  CAPTURE(fault, env.in_batch, report);
  REQUIRE(report.findings.size() == 1);
  CHECK(report.findings[0].fault == fault);
  CHECK(*report.findings[0].states.at(fault == Fault::unequal_to_itself ? 1 : 0) == 4);
  CHECK_THAT(report.findings[0].message, mentions(cause));
  CHECK(report.states == 41);
  CHECK_FALSE(report.hash_looks_weak);
}

TEST_CASE("a start that does not equal itself is a finding") {
  const auto report = gepase::check_environment(GuidedTrack{}, GuidedTrack::at(std::nan("")));
  CHECK(report.findings.at(0).fault == Fault::unequal_to_itself);
}

TEST_CASE("costs and guides may differ by rounding, and a larger difference is given in full") {
  const auto report_with = [](double noise) {
    return printed(gepase::check_environment(GuidedTrack{{}, false, noise}, GuidedTrack::at(0)));
  };
  CHECK_THAT(report_with(1e-7), mentions("no fault found"));
  CHECK_THAT(report_with(0x1p-16), mentions("1.0000152587890625") &&
                                       mentions("unrepeatable_evaluate") &&
                                       mentions("unrepeatable_guide"));
}

TEST_CASE("numbers in messages do not follow the locale") {
  struct Commas : std::numpunct<char> {
    char do_decimal_point() const override { return ','; }
    std::string do_grouping() const override { return "\3"; }
  };
  const std::locale before = std::locale::global(std::locale(std::locale(), new Commas));
  const std::string text = gepase::detail::number_text(12345.5 + 1e-9);
  std::locale::global(before);
  CHECK(text == "12345.5");
}

TEST_CASE("a sound environment gets no finding, within the budget") {
  const FaultyLine env;
  const auto report = gepase::check_environment(env, {0, 0}, {.max_evaluations = 9'999});
  CHECK(report.findings.empty());
  CHECK_FALSE(report.partition_looks_reversed);
  CHECK(env.calls == 9'998);
  CHECK_FALSE(report.complete);
  CHECK(report.goals == 1);

  for (std::uint32_t seed = 0; seed < 200; ++seed) {
    Dice dice(seed);
    const auto whole = gepase::check_environment(random_graph(dice), 0);
    CAPTURE(seed, whole);
    REQUIRE(whole.findings.empty());
    REQUIRE(whole.complete);
  }
}

TEST_CASE("the report prints its findings with their states") {
  Graph graph = chain(2);
  graph.h = {2, 5, 0};
  const std::string text = printed(gepase::check_environment(graph, 0));
  CHECK_THAT(text, mentions("falls from 5 to 0 over an edge that costs 1\n  state 1\n"));
  CHECK_THAT(text, !mentions("operator<<"));

  const FaultyLine opaque{Fault::inconsistent_heuristic};
  CHECK_THAT(printed(gepase::check_environment(opaque, {0, 0}, {.max_evaluations = 400})),
             mentions("define std::ostream& operator<<") && mentions("there may be more"));
}

TEST_CASE("a check that did not finish says how little it saw") {
  CHECK_THAT(printed(gepase::check_environment(chain(50), 0)), mentions("no fault found"));
  const auto report = gepase::check_environment(chain(50), 0, {.max_evaluations = 20});
  CHECK(report.expanded == 10);
  CHECK(report.states == 11);
  CHECK_THAT(printed(report), !mentions("no fault found") && mentions("inconclusive") &&
                                  mentions("only 10 states. 1 more") && mentions("goal included"));
}

TEST_CASE("a path's states lead the check to a fault far from the start") {
  const BumpyField env;
  CHECK(gepase::check_environment(env, {0, 0}, {.max_evaluations = 400}).findings.empty());

  // The budget covers a quarter of these, and the fault is near their end.
  std::vector<BumpyField::State> path;
  for (int i = 0; i <= 400; ++i) path.push_back(BumpyField::cell(i, i));
  const auto report = gepase::check_environment_from(env, path, {.max_evaluations = 400});
  CHECK(report.findings.size() == 1);
  CHECK(report.goals == 1);
  CHECK(report.expanded == 100);
  CHECK_THAT(printed(report), mentions("  state (384, 384)\n  state (385, 384)\n  action 0\n"));

  CHECK(gepase::check_environment_from(env, {{399, 400}, {400, 399}, {399, 400}}).states == 3);
  CHECK(gepase::check_environment_from(env, path, {.timeout = std::chrono::seconds(0)}).states ==
        1);
  CHECK_THROWS_AS(gepase::check_environment_from(env, {}), std::invalid_argument);
  const std::chrono::duration<double> nan(std::nan(""));
  CHECK_THROWS_WITH(gepase::check_environment_from(env, path, {.timeout = nan}),
                    mentions("timeout is NaN"));
}

TEST_CASE("a heuristic capped at the maximum of a byte is consistent") {
  Graph graph = chain(300);
  CHECK(gepase::check_environment(CappedChain{{graph}}, 0).findings.empty());
  graph.arcs[45][0].cost = 0.5;
  CHECK_THAT(printed(gepase::check_environment(CappedChain{{graph}}, 0)),
             mentions("falls from 255 to 254"));
}

TEST_CASE("a weak hash gets a warning, and no finding") {
  const gepase::CheckBudget budget{.max_evaluations = 1000};
  const auto good = gepase::check_environment(BumpyField{}, {0, 0}, budget);
  CHECK(good.states_per_hash == 1);
  CHECK_FALSE(good.hash_looks_weak);
  CHECK_THAT(printed(good), !mentions("hash"));

  const auto weak = gepase::check_environment(BumpyField{}, {-1024, 0}, budget);
  CHECK(weak.hash_looks_weak);
  CHECK(weak.findings.empty());
  CHECK_THAT(printed(weak), mentions("weak hash"));
}

TEST_CASE("the suggested ratio is that of the mean times, less the slowest hundredth") {
  gepase::EnvironmentReport<Graph> report;
  std::vector<double> cheap(100, 2e-6);
  cheap.front() = 1;
  gepase::detail::report_times(cheap, {40e-6, 60e-6, 50e-6}, report);
  CHECK(report.expensive_ratio.value() == Approx(25));
  CHECK_THAT(printed(report), mentions("expensive_ratio = 25\n"));
  CHECK(!gepase::check_environment(chain(3), 0).expensive_ratio);
}

TEST_CASE("the check times both classes and warns when the cheap one is the slower") {
  const bool slow_class = GENERATE(false, true);
  Graph graph = fan(18);
  for (Arc& arc : graph.arcs[0]) arc.expensive = arc.to % 2 == 0;
  // The edges' time is this test's input. The other class takes a ten-thousandth of it.
  graph.during = [&](int, std::size_t action, const gepase::Context&) {
    if (graph.arcs[0][action].expensive == slow_class) {
      std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
    return true;
  };
  const auto report = gepase::check_environment(graph, 0);
  CHECK(report.cheap.edges == 9);
  CHECK(report.expensive.edges == 9);
  CHECK((slow_class ? report.expensive : report.cheap).mean >= std::chrono::milliseconds(10));
  CHECK(report.partition_looks_reversed == !slow_class);
  CHECK((report.expensive_ratio.value() > 1) == slow_class);
}
