// The lattice against a textbook weighted A*, with its own quick edges and with padded ones.
#include "benchmarks/common/suite.hpp"

#include <iostream>
#include <list>

#include <gepase/gepase.hpp>

#include "benchmarks/common/race.hpp"
#include "benchmarks/common/textbook_astar.hpp"
#include "common/public_data.hpp"
#include "lattice/parking.hpp"
#include "lattice/slow_environment.hpp"

namespace bench {
namespace {

using lattice::SlowEnvironment;

struct Problem {
  Problem(std::string title, lattice::World given, const lattice::PrimitiveSet& set,
          const lattice::Footprint& footprint)
      : name(std::move(title)),
        world(std::move(given)),
        robot(world, set, footprint),
        start(state_at(robot, world.start.value_or(lattice::End{}), "start")),
        goal(destination_at(robot, world.goal.value_or(lattice::End{}))) {}

  [[nodiscard]] SlowEnvironment environment() const { return {robot, start, goal}; }

  std::string name;
  lattice::World world;
  lattice::Robot robot;
  lattice::State start;
  lattice::Destination goal;
};

/// The first is built in. They stay where they are, since a robot borrows its world.
std::list<Problem> read_problems(const Settings& settings) {
  using namespace lattice;
  std::list<Problem> problems;
  problems.emplace_back("street", street(), car_primitives(), car_footprint());
  const auto data = example::public_data("lattice");
  if (!data) std::cout << "Only the built-in street: " << example::no_public_data << ".\n";
  if (!data || settings.quick) return problems;
  const auto add = [&](const char* name, const char* map, const char* primitives, Pose start,
                       Pose goal, const Footprint& footprint) {
    World world = read_world(*data / map);
    world.start = {start, name};
    world.goal = {goal, name};
    problems.emplace_back(name, world, read_primitives(*data / primitives), footprint);
  };
  add("cubicle", "cubicle-25mm-inflated-env.cfg", "pr2.mprim", {9.39, 6.26, 2.75},
      {7.76, 6.19, 1.96}, {});
  add("env2", "env2.cfg", "pr2_10cm.mprim", {0.35, 28.15, 1.18}, {9.15, 53.05, 2.75}, {});
  add("depot", "../ros-maps/depot.yaml", "nav2_ackermann.json", {2, 2, 0}, {28, 13, 1.57},
      {{0.5, 0.25}, {-0.2, 0.25}, {-0.2, -0.25}, {0.5, -0.25}});
  return problems;
}

Figures by_planner(const SlowEnvironment& env, const Problem& problem, gepase::Options options) {
  const auto result = gepase::Planner<SlowEnvironment>(options).plan(env, problem.start);
  if (!result.path) throw std::runtime_error("the planner found no path in " + problem.name);
  return {{"cost", static_cast<double>(result.path->cost)},
          {"expansions", static_cast<double>(result.stats.expansions)}};
}

Figures by_textbook(const SlowEnvironment& env, const Problem& problem, double weight) {
  const auto cost = textbook_astar(env, problem.start, weight);
  if (!cost) throw std::runtime_error("the textbook A* found no path in " + problem.name);
  return {{"cost", static_cast<double>(*cost)}};
}

constexpr std::array<int, 2> weights = {1, 3};
constexpr std::array<std::size_t, 4> thread_counts = {1, 2, 8, 64};

/// The rivals share a heuristic that is already computed, so that its time hides no difference.
Figures race_quick_edges(const Problem& problem, double weight, std::size_t repeats) {
  const SlowEnvironment env = problem.environment();
  by_textbook(env, problem, weight);
  std::map<std::string, Run> rivals;
  rivals["textbook"] = [&] { return by_textbook(env, problem, weight); };
  rivals["whole"] = [&] {
    return by_planner(problem.environment(), problem, {.threads = 1, .weight = weight});
  };
  for (const std::size_t threads : thread_counts) {
    rivals[std::to_string(threads)] = [&, threads] {
      return by_planner(env, problem, {.threads = threads, .weight = weight});
    };
  }
  Figures figures = race(rivals, repeats, Heap::warm);
  for (const auto& rival : rivals) {
    if (weight > 1 || figures.at(rival.first + ".cost") == figures.at("textbook.cost")) continue;
    throw std::runtime_error("the optimal costs differ in " + problem.name);
  }
  return figures;
}

struct Padding {
  int microseconds;
  bool waits;

  [[nodiscard]] std::string name() const {
    return std::to_string(microseconds) + (waits ? " us waiting" : " us computing");
  }
};

constexpr std::array<Padding, 6> paddings = {
    {{0, false}, {1, false}, {3, false}, {10, false}, {30, false}, {100, true}}};

Figures race_padded_edges(const Problem& problem, Padding padding, std::size_t repeats) {
  SlowEnvironment env = problem.environment();
  by_textbook(env, problem, 1);
  example::compute_for({});
  env.delay = {std::chrono::microseconds(padding.microseconds), 1, padding.waits};
  std::map<std::string, Run> rivals;
  rivals["textbook"] = [&] { return by_textbook(env, problem, 1); };
  for (const std::size_t threads : {1U, 2U, 8U}) {
    rivals[std::to_string(threads)] = [&, threads] {
      return by_planner(env, problem, {.threads = threads});
    };
  }
  rivals["speculative"] = [&] {
    return by_planner(env, problem, {.algorithm = gepase::Algorithm::speculative, .threads = 8});
  };
  return race(rivals, repeats, Heap::warm);
}

std::string case_name(const Problem& problem, int weight) {
  return "lattice/" + problem.name + "/w" + std::to_string(weight);
}

std::string speed_up(const std::string& name, const std::string& rival) {
  return fixed(figure(name, "textbook.seconds") / figure(name, rival + ".seconds"), 2);
}

void print_tables(const std::list<Problem>& problems) {
  std::vector<Row> rows = {{"Problem", "Expansions", "Whole query (ms)", "Search alone (ms)",
                            "1 thread", "2", "8", "64"}};
  for (const Problem& problem : problems) {
    for (const int weight : weights) {
      const std::string name = case_name(problem, weight);
      rows.push_back({problem.name + ", w = " + std::to_string(weight),
                      fixed(figure(name, "1.expansions")),
                      fixed(1e3 * figure(name, "whole.seconds"), 1),
                      fixed(1e3 * figure(name, "1.seconds"), 1)});
      for (const std::size_t threads : thread_counts) {
        rows.back().push_back(speed_up(name, std::to_string(threads)));
      }
    }
  }
  print_table("The lattice: speed-up of the search over a textbook weighted A*", rows);

  rows = {{"Added to each edge", "Textbook (ms)", "1 thread", "2", "8", "speculative, 8"}};
  for (const Padding padding : paddings) {
    const std::string name = "lattice/padded/" + padding.name();
    rows.push_back({padding.name(), fixed(1e3 * figure(name, "textbook.seconds"), 1),
                    speed_up(name, "1"), speed_up(name, "2"), speed_up(name, "8"),
                    speed_up(name, "speculative")});
  }
  print_table("The same for a short drive along the street, with slower edges", rows);
}

}  // namespace

int with_suite(const RunSuite& run) {
  std::list<Problem> problems;
  lattice::World street = lattice::street();
  street.start = {{9.05, 4.05, 0}, "street"};
  street.goal = {{20.05, 7.05, 0.79}, "street"};
  const Problem short_drive("street", street, lattice::car_primitives(), lattice::car_footprint());
  const auto add_cases = [&](const Settings& settings) {
    problems = read_problems(settings);
    const std::size_t repeats = settings.quick ? 1 : 5;
    for (const Problem& problem : problems) {
      for (const int weight : weights) {
        add_case(case_name(problem, weight),
                 [=, &problem] { return race_quick_edges(problem, weight, repeats); });
      }
    }
    for (const Padding padding : paddings) {
      if (settings.quick && padding.microseconds > 1) continue;
      add_case("lattice/padded/" + padding.name(),
               [=, &short_drive] { return race_padded_edges(short_drive, padding, repeats); });
    }
  };
  return run({add_cases, [&](const Settings& /*settings*/) { print_tables(problems); }});
}

}  // namespace bench
