// Ranks against local threads on the grid, what a remote edge costs, and an estimate from that.
#include <ctime>
#include <future>
#include <iostream>

#include <gepase/mpi.hpp>

#include "benchmarks/common/race.hpp"
#include "benchmarks/grid/cases.hpp"
#include "benchmarks/grid/measure.hpp"

namespace bench {
namespace {

using Seconds = std::chrono::duration<double>;

/// What rank 0 sends. Every rank reads or generates the problems for itself.
struct Errand {
  bool quick = false;
  std::size_t problem = 0;
  grid::EdgeDelay delay{};
};

using Cluster = gepase::mpi::Cluster<grid::Environment, Errand>;
using Remote = gepase::mpi::Remote<grid::Environment>;

constexpr Seconds cheap_wait{100e-6};
constexpr std::array<double, 3> estimated_edges_ms = {30, 3, 0.3};
constexpr std::array<std::size_t, 7> estimated_ranks = {4, 16, 32, 64, 128, 256, 512};
constexpr grid::Environment::Action diagonal = 1;

grid::EdgeDelay waiting(double expensive_ms) {
  return {cheap_wait, expensive_ms * 1e-3 / cheap_wait.count(), true};
}

const std::vector<grid::Problem>& problems_of(const Errand& errand) {
  return grid_problems({.quick = errand.quick});
}

grid::Environment make_environment(const Errand& errand) {
  grid::Motion motion = grid::paper_motion;
  motion.delay = errand.delay;
  return problems_of(errand).at(errand.problem).environment(motion);
}

/// The mean of `measure(errand, problem)` over five problems, evenly spaced.
template <class Measure>
Figures mean_over_sample(Errand errand, Measure measure) {
  const std::vector<grid::Problem>& problems = problems_of(errand);
  return mean_over(problems, (problems.size() + 4) / 5, [&](const grid::Problem& problem) {
    errand.problem = static_cast<std::size_t>(&problem - problems.data());
    return measure(errand, problem);
  });
}

/// Each problem on threads and then on ranks. The ranks' time includes sending the query.
Figures compare_with_threads(const Cluster& cluster, const Errand& settings) {
  gepase::Planner<grid::Environment> on_threads({.threads = cluster.evaluators()});
  gepase::Planner<Remote> on_ranks({.threads = cluster.threads()});
  std::ignore = cluster.query(settings);  // The ranks read the maps.
  return mean_over_sample(settings, [&](const Errand& errand, const grid::Problem& problem) {
    gepase::Result<grid::Environment> local;
    gepase::Result<Remote> remote;
    Figures figures = {
        {"local",
         seconds_of([&] { local = on_threads.plan(make_environment(errand), problem.start); })},
        {"seconds",
         seconds_of([&] { remote = on_ranks.plan(cluster.query(errand), problem.start); })},
        {"local_edges", static_cast<double>(local.stats.expensive_evaluations)},
        {"edges", static_cast<double>(remote.stats.expensive_evaluations)},
        {"local_cost", checked_cost(problem, local)},
        {"cost", checked_cost(problem, remote)}};
    if (std::abs(figures.at("cost") - figures.at("local_cost")) > 1e-6) {
      throw std::runtime_error("the ranks' path and the threads' differ in cost");
    }
    return figures;
  });
}

/// What one edge at a time takes on a rank beyond what it takes here.
Figures round_trip(const Cluster& cluster, const Errand& errand, int edges) {
  const Remote env = cluster.query(errand);
  const grid::Cell from = problems_of(errand).front().start;
  const auto repeat = [&](const auto& on) {
    return seconds_of([&] {
      for (int edge = 0; edge < edges; ++edge) std::ignore = on.evaluate(from, diagonal);
    });
  };
  const double remote = repeat(env);
  return {{"seconds", remote}, {"extra", (remote - repeat(env.local())) / edges}};
}

/// Rank 0's CPU time for each edge that takes none, while it keeps all the ranks busy.
Figures dispatch_cost(const Cluster& cluster, const Errand& errand, int edges_each) {
  const Remote env = cluster.query(errand);
  const grid::Cell from = problems_of(errand).front().start;
  const std::clock_t began = std::clock();
  const double seconds = seconds_of([&] {
    std::vector<std::future<void>> threads(cluster.threads());
    for (auto& thread : threads) {
      thread = std::async(std::launch::async, [&] {
        for (int edge = 0; edge < edges_each; ++edge) std::ignore = env.evaluate(from, diagonal);
      });
    }
    for (auto& thread : threads) thread.get();
  });
  const double cpu = static_cast<double>(std::clock() - began) / CLOCKS_PER_SEC;
  return {{"seconds", seconds}, {"cpu", cpu / edges_each / static_cast<double>(cluster.threads())}};
}

std::string trip_name(double edge_ms) { return "round-trip/ms:" + fixed(edge_ms, 1); }

std::string estimate_name(double edge_ms, std::size_t ranks) {
  return "estimate/ms:" + fixed(edge_ms, 1) + "/ranks:" + std::to_string(ranks);
}

/// Virtual time with the round trip added to each expensive edge. Rank 0 sends and receives under
/// one lock, so no search is faster than its edges times the cost of dispatching one.
Figures estimate(bool quick, double edge_ms, std::size_t ranks) {
  const grid::EdgeDelay delay = waiting(edge_ms + 1e3 * figure(trip_name(edge_ms), "extra"));
  return mean_over_sample({quick}, [&](const Errand& errand, const grid::Problem& problem) {
    const grid::Environment env = make_environment(errand);
    const auto result = Simulation(env, {{.threads = ranks}}, fixed_timing(delay))
                            .run(std::array{problem.start})
                            .result;
    checked_cost(problem, result);
    const double dispatching =
        figure("dispatch", "cpu") * static_cast<double>(result.stats.expensive_evaluations);
    return Figures{{"seconds", std::max(dispatching, result.stats.elapsed.count())}};
  });
}

double compared_edge_ms(bool quick) { return quick ? 1 : 30; }

void add_mpi_cases(const Cluster& cluster, bool quick) {
  if (cluster.evaluators() == 0) throw std::runtime_error("this needs at least two ranks");
  add_case("compare", [&cluster, quick] {
    return compare_with_threads(cluster, {quick, 0, waiting(compared_edge_ms(quick))});
  });
  add_case("dispatch",
           [&cluster, quick] { return dispatch_cost(cluster, {quick}, quick ? 10 : 2000); });
  add_case(trip_name(0),
           [&cluster, quick] { return round_trip(cluster, {quick}, quick ? 10 : 5000); });
  for (const double edge_ms : estimated_edges_ms) {
    add_case(trip_name(edge_ms), [&cluster, quick, edge_ms] {
      const int edges = quick ? 2 : static_cast<int>(std::min(1000.0, 3000 / edge_ms));
      return round_trip(cluster, {quick, 0, waiting(edge_ms)}, edges);
    });
    for (const std::size_t ranks : estimated_ranks) {
      add_case(estimate_name(edge_ms, ranks), [=] { return estimate(quick, edge_ms, ranks); });
    }
  }
}

void print_mpi_tables(const Cluster& cluster, bool quick) {
  std::cout << "MPI figures are means over a sample of "
            << (has_paper_problems() ? "the paper's" : "generated") << " grid problems.\n";
  const auto compared = [](const char* key) { return figure("compare", key); };
  const std::string count = std::to_string(cluster.evaluators());
  print_table("Expensive edges that wait " + fixed(compared_edge_ms(quick)) + " ms, at ε = 1",
              {{"Evaluated by", "Seconds", "Expensive edges", "Cost", "Time over the threads'"},
               {count + " local threads", fixed(compared("local"), 2),
                fixed(compared("local_edges")), fixed(compared("local_cost"), 1), ""},
               {count + " ranks", fixed(compared("seconds"), 2), fixed(compared("edges")),
                fixed(compared("cost"), 1), fixed(compared("seconds") / compared("local"), 3)}});

  const auto microseconds = [](const std::string& name, const char* key) {
    return fixed(1e6 * figure(name, key));
  };
  std::vector<Row> costs = {
      {"For each remote edge", "µs"},
      {"CPU time on rank 0", microseconds("dispatch", "cpu")},
      {"Round trip of an edge of no time", microseconds(trip_name(0), "extra")}};
  std::vector<Row> estimates = {{"Edge \\ ranks"}};
  for (const std::size_t ranks : estimated_ranks) estimates[0].push_back(std::to_string(ranks));
  for (const double edge_ms : estimated_edges_ms) {
    const std::string edge = fixed(edge_ms, edge_ms < 1 ? 1 : 0) + " ms";
    costs.push_back({"Added to an edge of " + edge, microseconds(trip_name(edge_ms), "extra")});
    Row& row = estimates.emplace_back(Row{edge});
    for (const std::size_t ranks : estimated_ranks) {
      row.push_back(fixed(1e3 * figure(estimate_name(edge_ms, ranks), "seconds")));
    }
  }
  print_table("The price of a remote edge", costs);
  print_table("An estimate, from virtual time and those prices: ms a problem at ε = 1", estimates);
}

}  // namespace

int with_suite(const RunSuite& run) {
  return gepase::mpi::run<Errand>(make_environment, [&run](const Cluster& cluster) {
    return run({[&](const Settings& settings) { add_mpi_cases(cluster, settings.quick); },
                [&](const Settings& settings) { print_mpi_tables(cluster, settings.quick); }});
  });
}

}  // namespace bench
