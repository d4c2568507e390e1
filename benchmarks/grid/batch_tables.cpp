// Batches on the paper's grid, with every edge in the batch and one thread, against batched A*.
#include <array>
#include <chrono>
#include <cmath>
#include <limits>
#include <span>

#include <gepase/gepase.hpp>

#include "benchmarks/common/batched_astar.hpp"
#include "benchmarks/common/race.hpp"
#include "benchmarks/grid/cases.hpp"
#include "benchmarks/grid/detour.hpp"
#include "benchmarks/grid/measure.hpp"
#include "benchmarks/grid/tables.hpp"

namespace bench {
namespace {

constexpr std::array batch_weights = {50.0, 2.0, 1.0};
constexpr std::array<std::size_t, 3> quoted_sizes = {64, 256, 1024};
constexpr std::array<std::size_t, 10> tried_sizes = {16, 32, 64, 96, 128, 192, 256, 384, 512, 1024};

/// What a call takes.
struct DeviceTime {
  double each_call = 0;
  double each_edge = 0;

  [[nodiscard]] double of(double calls, double edges) const {
    return each_call * calls + each_edge * edges;
  }
};

constexpr DeviceTime slow_call{2e-3, 0};
constexpr DeviceTime slow_device{2e-3, 5e-6};

/// Counts its calls and their time. It sleeps for the device, since the planner sizes its batches
/// by the clock.
struct DeviceGrid : grid::Environment {
  DeviceTime time;
  mutable Figures totals = {{"calls", 0}, {"edges", 0}, {"inside", 0}};

  [[nodiscard]] bool is_expensive(Action /*action*/) const { return true; }

  void evaluate_batch(std::span<gepase::BatchEdge<State, Action>> edges) const {
    const auto count = static_cast<double>(edges.size());
    const double computed = seconds_of([&] {
      for (auto& edge : edges) edge.outcome = evaluate(edge.state, edge.action);
    });
    const std::chrono::duration<double> rest(time.of(1, count) - computed);
    totals["inside"] +=
        computed + (rest.count() > 0 ? seconds_of([&] { example::sleep_precisely(rest); }) : 0);
    totals["calls"] += 1;
    totals["edges"] += count;
  }
};

struct BatchRun {
  enum Search { predicting, not_predicting, batched_astar } search;
  double weight;
  std::size_t size;
  DeviceTime time = search == batched_astar ? DeviceTime{} : slow_call;

  [[nodiscard]] std::string name() const {
    return "batches/" + gepase::detail::name_of(search, {"predict", "plain", "astar"}) +
           "/w:" + fixed(weight) + "/size:" + std::to_string(size);
  }
};

Figures solve_in_batches(const BatchRun& run, const grid::Problem& problem, grid::Motion motion,
                         gepase::Planner<DeviceGrid>& planner) {
  motion.predict = run.search != BatchRun::not_predicting;
  const DeviceGrid env{problem.environment(motion), run.time};
  gepase::Result<DeviceGrid> result;
  std::optional<double> cost;
  const double seconds = seconds_of([&] {
    if (run.search == BatchRun::batched_astar) {
      // In the open, over half of a state's eight edges lead to closed states.
      cost = batched_astar(env, problem.start, run.weight, run.size / 4);
    } else {
      result = planner.plan(env, problem.start);
    }
  });
  Figures figures = env.totals;
  figures["seconds"] = seconds;
  figures["own"] = seconds - figures["inside"];
  figures["cost"] = cost               ? *cost
                    : motion.step == 1 ? result.path.value().cost
                                       : checked_cost(problem, result);
  return figures;
}

gepase::Planner<DeviceGrid> batch_planner(const BatchRun& run) {
  return gepase::Planner<DeviceGrid>({.algorithm = gepase::Algorithm::speculative,
                                      .threads = 1,
                                      .weight = run.weight,
                                      .batch_size = run.size});
}

Figures mean_in_batches(const BatchRun& run, const std::vector<grid::Problem>& problems) {
  gepase::Planner<DeviceGrid> planner = batch_planner(run);
  return mean_over(problems, 1, [&](const grid::Problem& problem) {
    return solve_in_batches(run, problem, grid::paper_motion, planner);
  });
}

/// Batched A* chooses its size on the odd problems, with the device's time booked. Speculative
/// search keeps the largest. Then it times the even ones.
Figures on_the_device(BatchRun run, const std::vector<grid::Problem>& problems) {
  std::array<std::vector<grid::Problem>, 2> halves;
  for (std::size_t i = 0; i < problems.size(); ++i) halves[i % 2].push_back(problems[i]);
  double best = std::numeric_limits<double>::infinity();
  for (const std::size_t size : tried_sizes) {
    if (run.search != BatchRun::batched_astar) break;
    const Figures tried =
        mean_in_batches({run.search, run.weight, size}, halves[problems.size() > 1 ? 1 : 0]);
    const double booked = tried.at("own") + slow_device.of(tried.at("calls"), tried.at("edges"));
    if (booked < best) run.size = size;
    best = std::min(best, booked);
  }
  Figures figures = mean_in_batches(run, halves[0]);
  figures["size"] = static_cast<double>(run.size);
  return figures;
}

BatchRun device_run(BatchRun::Search search, double weight) {
  return {search, weight, tried_sizes.back(), slow_device};
}

Figures at_two_sizes(const BatchRun& run, double states) {
  const std::array problems = {detour_problem(states), detour_problem(10 * states)};
  gepase::Planner<DeviceGrid> planner = batch_planner(run);
  const auto solve = [&](std::size_t which) -> Run {
    return [&, which] { return solve_in_batches(run, problems.at(which), {}, planner); };
  };
  return race({{"small", solve(0)}, {"large", solve(1)}}, 1, Heap::warm);
}

constexpr std::array batch_searches = {BatchRun::predicting, BatchRun::not_predicting,
                                       BatchRun::batched_astar};
constexpr std::array large_runs = {BatchRun{BatchRun::predicting, 1, 256},
                                   BatchRun{BatchRun::predicting, 2, 1024},
                                   BatchRun{BatchRun::not_predicting, 1, 1024}};

}  // namespace

void add_batch_cases(const Settings& settings) {
  for (const double weight : batch_weights) {
    for (const auto search : batch_searches) {
      for (const std::size_t size : quoted_sizes) {
        const BatchRun run{search, weight, size};
        if (search != BatchRun::predicting && size != quoted_sizes[1]) continue;
        add_case(run.name(), [=] { return mean_in_batches(run, grid_problems(settings)); });
      }
      if (search == BatchRun::not_predicting) continue;
      const BatchRun run = device_run(search, weight);
      add_case("device/" + run.name(), [=] { return on_the_device(run, grid_problems(settings)); });
    }
  }
  for (const BatchRun& run : large_runs) {
    add_case("large/" + run.name(), [=] { return at_two_sizes(run, settings.quick ? 1e3 : 1e4); });
  }
}

void print_batch_tables() {
  std::vector<Row> rows = {{"Search", "w = 50", "2", "1"}};
  for (const auto search : batch_searches) {
    for (const std::size_t size : quoted_sizes) {
      Row& row = rows.emplace_back(
          Row{gepase::detail::name_of(
                  search, {"With predict, size ", "Without, size ", "Batched A*, k = "}) +
              std::to_string(search == BatchRun::batched_astar ? size / 4 : size)});
      for (const double weight : batch_weights) {
        const std::string name = BatchRun{search, weight, size}.name();
        row.push_back(fixed(figure(name, "calls"), 1));
        if (row.back() != "-") row.back() += " (" + fixed(1e3 * figure(name, "own"), 1) + ")";
      }
    }
  }
  print_table("Batches, in calls of 2 ms: mean calls (and the search's own ms)", rows);

  rows = {{"w", "ms", "Size", "Cost", "Batched A*, ms", "k", "Cost", "Speed-up"}};
  for (const double weight : batch_weights) {
    const std::string ours = "device/" + device_run(BatchRun::predicting, weight).name();
    const std::string other = "device/" + device_run(BatchRun::batched_astar, weight).name();
    rows.push_back({fixed(weight), fixed(1e3 * figure(ours, "seconds"), 1),
                    fixed(figure(ours, "size")), fixed(figure(ours, "cost")),
                    fixed(1e3 * figure(other, "seconds"), 1), fixed(figure(other, "size") / 4),
                    fixed(figure(other, "cost")),
                    fixed(figure(other, "seconds") / figure(ours, "seconds"), 2)});
  }
  print_table("A device that waits 2 ms and 5 µs for each edge: the even problems", rows);

  rows = {{"Search", "Edges", "Full, %", "Own ns an edge", "Ten times the map: edges", "Full, %",
           "Own ns an edge"}};
  for (const BatchRun& run : large_runs) {
    Row& row = rows.emplace_back(Row{run.name()});
    for (const std::string size : {"small.", "large."}) {
      const auto of = [&](const char* key) { return figure("large/" + run.name(), size + key); };
      row.insert(row.end(), {fixed(of("edges")),
                             fixed(100 * of("edges") / of("calls") / static_cast<double>(run.size)),
                             fixed(1e9 * of("own") / of("edges"))});
    }
  }
  print_table("Batches in a large search: the detour", rows);
}

}  // namespace bench
