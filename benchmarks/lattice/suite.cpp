// The lattice against a textbook weighted A*, with its own quick edges and with padded ones.
#include "benchmarks/common/suite.hpp"

#include <iostream>
#include <list>
#include <random>

#include <gepase/gepase.hpp>

#include "benchmarks/common/race.hpp"
#include "benchmarks/common/textbook_astar.hpp"
#include "common/public_data.hpp"
#include "common/text_file.hpp"
#include "lattice/drive.hpp"
#include "lattice/inflation.hpp"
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

Figures figures_of(const gepase::Result<SlowEnvironment>& result, const Problem& problem) {
  if (!result.path) throw std::runtime_error("the planner found no path in " + problem.name);
  return {{"cost", static_cast<double>(result.path->cost)},
          {"expansions", static_cast<double>(result.stats.expansions)}};
}

Figures by_planner(const SlowEnvironment& env, const Problem& problem, gepase::Options options) {
  gepase::Planner<SlowEnvironment> planner(options);
  return figures_of(planner.plan(env, problem.start, {.timeout = long_timeout}), problem);
}

/// As the program plans: with a new heuristic, and the test for a dead end.
gepase::Result<SlowEnvironment> whole_query(const Problem& problem, gepase::Options options) {
  const auto search = [&](const SlowEnvironment& env, const gepase::Limits& limits) {
    return gepase::Planner<SlowEnvironment>(options).plan(env, problem.start, limits);
  };
  const auto deadline = std::chrono::steady_clock::now() + long_timeout;
  return drive_to<SlowEnvironment>(problem.goal, problem.robot, problem.start, deadline, search)
      .result;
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
    return figures_of(whole_query(problem, {.threads = 1, .weight = weight}), problem);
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

constexpr std::size_t depot_drives = 12;

/// Seeded drives of `metres` across Nav2's depot that have a path, for its default round robot.
std::list<Problem> random_drives(const std::filesystem::path& data, const char* primitives,
                                 double metres) {
  using namespace lattice;
  World world = read_world(data / "../ros-maps/depot.yaml");
  const PrimitiveSet set = read_primitives(data / primitives);
  std::mt19937 random(1);
  const auto below = [&](double limit) {
    return limit * static_cast<double>(random() % 1000) / 1000;
  };
  std::list<Problem> drives;
  while (drives.size() < depot_drives) {
    const Pose from{below(30), below(15), below(full_turn)};
    const Point to = Pose{from.x, from.y, below(full_turn)}.place({metres, 0});
    world.start = {from, "depot"};
    world.goal = {{to.x, to.y, below(full_turn)}, "depot"};
    try {
      drives.emplace_back("depot", world, set, disc_footprint(0.22));
    } catch (const example::InputError&) {
      continue;  // An end is blocked, or off the map.
    }
    const gepase::Options quick{.algorithm = gepase::Algorithm::wastar, .weight = 3};
    if (!whole_query(drives.back(), quick).path) drives.pop_back();
  }
  return drives;
}

/// Ratios of two figures, one pair for each drive.
struct Ratios {
  double numerators = 0, denominators = 0, worst = 0;

  void add(double numerator, double denominator) {
    numerators += numerator;
    denominators += denominator;
    worst = std::max(worst, numerator / denominator);
  }
  [[nodiscard]] Figures figures() const {
    return {{"total", numerators / denominators}, {"worst", worst}};
  }
};

/// The whole query's time with Nav2's sample inflation, over its time without.
Figures race_inflation(const std::filesystem::path& data, std::size_t repeats) {
  Ratios ratios;
  for (const Problem& plain : random_drives(data, "nav2_diff.json", 6)) {
    lattice::World world = plain.world;
    inflate(world, {0.22, 0.7, 3});
    const Problem inflated(plain.name, world, lattice::read_primitives(data / "nav2_diff.json"),
                           lattice::disc_footprint(0.22));
    const auto run = [](const Problem& problem) -> Run {
      return [&problem] { return figures_of(whole_query(problem, {.threads = 1}), problem); };
    };
    const Figures times =
        race({{"with", run(inflated)}, {"without", run(plain)}}, repeats, Heap::warm);
    ratios.add(times.at("with.seconds"), times.at("without.seconds"));
  }
  return ratios.figures();
}

/// The default algorithm's expansions over wA*'s, at w = 3, where a snap can end the search early.
Figures count_expansions(const std::filesystem::path& data, std::size_t threads) {
  Ratios ratios;
  for (const Problem& drive : random_drives(data, "nav2_ackermann.json", 12)) {
    const auto expansions = [&drive](gepase::Options options) {
      return figures_of(whole_query(drive, options), drive).at("expansions");
    };
    ratios.add(expansions({.threads = threads, .weight = 3}),
               expansions({.algorithm = gepase::Algorithm::wastar, .weight = 3}));
  }
  return ratios.figures();
}

void add_depot_cases(const std::filesystem::path& data, std::size_t repeats) {
  const auto add = [](const std::string& name, const Run& measure) {
    add_case(name, [measure] {
      Figures figures;
      const double seconds = seconds_of([&] { figures = measure(); });
      figures["seconds"] = seconds;
      return figures;
    });
  };
  add("lattice/drives/inflation", [=] { return race_inflation(data, repeats); });
  add("lattice/drives/snap/1", [=] { return count_expansions(data, 1); });
  add("lattice/drives/snap/2", [=] { return count_expansions(data, 2); });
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

  rows = {{"Ratio", "All drives", "Worst drive"}};
  for (const auto& [title, name] :
       {std::pair("Time with inflation / without, w = 1", "lattice/drives/inflation"),
        std::pair("Expansions / wA*'s, w = 3, 1 thread", "lattice/drives/snap/1"),
        std::pair("The same, 2 threads", "lattice/drives/snap/2")}) {
    rows.push_back({title, fixed(figure(name, "total"), 2), fixed(figure(name, "worst"), 2)});
  }
  print_table(std::to_string(depot_drives) + " random drives across the depot", rows);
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
    const auto data = example::public_data("lattice");
    if (data && !settings.quick) add_depot_cases(*data, repeats);
    for (const Padding padding : paddings) {
      if (settings.quick && padding.microseconds > 1) continue;
      add_case("lattice/padded/" + padding.name(),
               [=, &short_drive] { return race_padded_edges(short_drive, padding, repeats); });
    }
  };
  return run({add_cases, [&](const Settings& /*settings*/) { print_tables(problems); }});
}

}  // namespace bench
