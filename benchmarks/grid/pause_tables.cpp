#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <deque>
#include <map>
#include <stdexcept>
#include <utility>
#include <vector>

#include "benchmarks/common/race.hpp"
#include "benchmarks/grid/cases.hpp"
#include "benchmarks/grid/detour.hpp"
#include "benchmarks/grid/measure.hpp"
#include "benchmarks/grid/tables.hpp"

namespace bench {
namespace {

constexpr std::chrono::duration<double> slice_time{1e-3};
constexpr std::array<std::size_t, 3> edges_out = {5, 10, 50};

struct SliceCase {
  Variant variant;
  std::size_t threads;
  double edge_microseconds;

  [[nodiscard]] std::string name() const {
    return "slices/edge_us:" + fixed(edge_microseconds) + "/" + variant.name +
           "/threads:" + std::to_string(threads);
  }
};

std::vector<SliceCase> slice_cases() {
  std::vector<SliceCase> cases;
  for (const double microseconds : {0.0, 10.0}) {
    for (const Variant& variant : {balanced, speculative_predicting}) {
      for (const std::size_t threads : {1U, 2U}) cases.push_back({variant, threads, microseconds});
    }
  }
  return cases;
}

Figures race_slices(const SliceCase& c, bool quick) {
  const grid::Problem problem = detour_problem(quick ? 1e3 : 1e5);
  const grid::Environment env = problem.environment(
      {.predict = c.variant.predict,
       .delay = {std::chrono::duration<double, std::micro>(c.edge_microseconds)}});
  const gepase::Options options{.algorithm = c.variant.algorithm, .threads = c.threads};
  grid::compute_for({});  // Calibrates.

  // Each has a planner of its own, so each pays for freeing all of its states.
  const auto whole = [&] {
    const auto result = gepase::Planner<grid::Environment>(options).plan(env, problem.start,
                                                                         {.timeout = long_timeout});
    return Figures{{"cost", result.path.value().cost}};
  };
  const auto sliced = [&] {
    gepase::Planner<grid::Environment> planner(options);
    auto search = planner.search(env, problem.start);
    std::vector<double> times;
    while (!search.finished()) {
      times.push_back(seconds_of([&] { search.run({.timeout = slice_time}); }));
    }
    std::sort(times.begin(), times.end());
    return Figures{{"cost", search.result().path.value().cost},
                   {"count", static_cast<double>(times.size())},
                   {"median_overrun", times[times.size() / 2] - slice_time.count()},
                   {"overrun", times[times.size() * 99 / 100] - slice_time.count()}};
  };
  // A run with slow edges takes seconds, which evens out the noise by itself.
  const std::size_t repeats = quick || c.edge_microseconds > 0 ? 1 : 9;
  Figures figures = race({{"whole", whole}, {"sliced", sliced}}, repeats, Heap::warm);
  if (std::abs(figures.at("whole.cost") - figures.at("sliced.cost")) > 1e-6) {
    throw std::runtime_error("slices have changed the optimal cost");
  }
  return figures;
}

GridCase service_case(std::size_t most_out) {
  return {.variant = {"ask and tell", gepase::Algorithm::speculative, {}, true},
          .threads = most_out};
}

/// This thread plays the service too. It holds each edge for the edge's time, and sleeps until the
/// next one is due, as an event loop would.
Figures ask_a_service(gepase::Planner<grid::Environment>& planner, const grid::Problem& problem,
                      const GridCase& c) {
  using Clock = std::chrono::steady_clock;
  grid::Motion instant = c.motion();
  const grid::EdgeDelay delay = std::exchange(instant.delay, {});
  const grid::Environment env = problem.environment(instant);
  gepase::Result<grid::Environment> result;
  const double seconds = seconds_of([&] {
    auto search = planner.search(env, problem.start);
    std::multimap<Clock::time_point, gepase::EdgeRequest<grid::Environment>> out;
    while (!search.finished()) {
      if (const auto edge = out.size() < c.threads ? search.ask() : std::nullopt) {
        const auto time = std::chrono::ceil<Clock::duration>(delay.of(edge->expensive));
        out.emplace(Clock::now() + time, *edge);
      } else if (!search.finished()) {
        const auto wait = out.begin()->first - Clock::now();
        if (wait.count() > 0) example::sleep_precisely(wait);
        for (; !out.empty() && out.begin()->first <= Clock::now(); out.erase(out.begin())) {
          const auto& due = out.begin()->second;
          search.tell(due.id, env.evaluate(due.state, due.action));
        }
      }
    }
    result = search.result();
  });
  return {{"seconds", seconds},
          {"evaluations", static_cast<double>(result.stats.evaluations)},
          {"cost", checked_cost(problem, result)}};
}

constexpr std::array<std::size_t, 2> crowds = {16, 1000};

/// With free edges and no `predict`. The oldest edge is told whenever no more can be out.
Figures race_crowds(bool quick) {
  const grid::Problem problem = detour_problem(quick ? 1e3 : 1e5);
  const grid::Environment env = problem.environment({});
  gepase::Planner<grid::Environment> planner({gepase::Algorithm::speculative, 1, 2});
  std::map<std::string, Run> runs;
  for (const std::size_t most_out : crowds) {
    runs[std::to_string(most_out)] = [&, most_out] {
      auto search = planner.search(env, problem.start);
      std::deque<gepase::EdgeRequest<grid::Environment>> out;
      double sum_out = 0;
      while (!search.finished()) {
        if (const auto edge = out.size() < most_out ? search.ask() : std::nullopt) {
          out.push_back(*edge);
          sum_out += static_cast<double>(out.size());
        } else if (!search.finished()) {
          search.tell(out.front().id, env.evaluate(out.front().state, out.front().action));
          out.pop_front();
        }
      }
      const auto edges = static_cast<double>(search.result().stats.evaluations);
      return Figures{{"edges", edges}, {"out", sum_out / edges}};
    };
  }
  return race(runs, 3, Heap::warm);
}

}  // namespace

void add_pause_cases(const Settings& settings) {
  add_grid_case({.variant = derived_wastar}, settings);
  for (const std::size_t most_out : edges_out) {
    const GridCase c = service_case(most_out);
    add_case(c.name(), [c, settings] {
      gepase::Options options = c.options();
      options.threads = 1;
      gepase::Planner<grid::Environment> planner(options);
      return mean_over(grid_problems(settings), c.every, [&](const grid::Problem& problem) {
        return ask_a_service(planner, problem, c);
      });
    });
  }
  add_case("asking/crowds", [settings] { return race_crowds(settings.quick); });
  for (const SliceCase& c : slice_cases()) {
    add_case(c.name(), [c, settings] { return race_slices(c, settings.quick); });
  }
}

void print_pause_tables() {
  std::vector<Row> rows = {{"Edges out", "Speed-up over wA*", "Time, ms", "Evaluations", "Cost"}};
  for (const std::size_t most_out : edges_out) {
    const GridCase c = service_case(most_out);
    rows.push_back({std::to_string(most_out), fixed(c.speed_up()),
                    fixed(1e3 * c.mean("seconds"), 2), fixed(c.mean("evaluations")),
                    fixed(c.mean("cost"))});
  }
  print_table("Ask and tell on one thread, at a service that takes 0.1 or 3 ms, w = ε = 50", rows);

  rows = {{"Most edges out", "Mean edges out", "Edges", "µs an edge"}};
  for (const std::size_t most_out : crowds) {
    const std::string name = std::to_string(most_out);
    const auto of = [&](const char* key) { return figure("asking/crowds", name + key); };
    rows.push_back({name, fixed(of(".out")), fixed(of(".edges")),
                    fixed(1e6 * of(".seconds") / of(".edges"), 2)});
  }
  print_table("Ask and tell with free edges and no predict, w = 2", rows);

  rows = {{"Edges, search, threads", "One call, ms", "Slices", "Sliced / one call",
           "Median overrun, ms", "99th percentile, ms"}};
  for (const SliceCase& c : slice_cases()) {
    const auto of = [&c](const char* key) { return figure(c.name(), key); };
    rows.push_back(
        {fixed(c.edge_microseconds) + " µs, " + c.variant.name + ", " + std::to_string(c.threads),
         fixed(1e3 * of("whole.seconds")), fixed(of("sliced.count")),
         fixed(of("sliced.seconds") / of("whole.seconds"), 2),
         fixed(1e3 * of("sliced.median_overrun"), 3), fixed(1e3 * of("sliced.overrun"), 3)});
  }
  print_table("A search of 100,000 states in slices of 1 ms, against one call with a timeout",
              rows);
}

}  // namespace bench
