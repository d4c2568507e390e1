// Anytime search on the footsteps from w = 2, beside a lazy ARA*.
#include <array>
#include <cmath>
#include <span>
#include <string>

#include "benchmarks/common/lazy_arastar.hpp"
#include "benchmarks/common/race.hpp"
#include "benchmarks/common/replay.hpp"
#include "benchmarks/footsteps/tables.hpp"

namespace bench {
namespace {

constexpr std::array<std::size_t, 3> budgets = {1'000, 10'000, 100'000};
constexpr std::array anytime_rows = {"speculative, with the guide", "lazy ARA* on the guide",
                                     "speculative, no guide", "lazy ARA* on the heuristic"};

class Course {
 public:
  Course(const Walk& walk, bool quick) : walk_(walk), tried_(quick ? 1 : budgets.size()) {
    for (const std::string name : anytime_rows) {
      for (const std::size_t budget : budgets)
        figures[name + "." + std::to_string(budget) + ".paths"] = 0;
    }
  }

  template <class Env>
  void run_ours(const std::string& name, const Env& env) {
    gepase::Planner<Env> planner({gepase::Algorithm::speculative, 1, footstep_weight});
    auto search = planner.search(env, env.start(), {.anytime = true});
    gepase::Result<Env> best;
    for (const std::size_t budget : std::span(budgets).first(tried_)) {
      best = search.run({.max_evaluations = budget - best.stats.evaluations});
      if (best.path) note(name, budget, replayed_cost(env, env.start(), best, name), best.bound);
    }
    figures[name + ".time"] = best.stats.elapsed.count();
    figures[name + ".own"] = (best.stats.elapsed - best.stats.expensive_time).count();
  }

  template <class Estimate>
  void run_rival(const std::string& name, Estimate estimate, double least_weight) {
    figures[name + ".own"] = std::nan("");
    LazyAraStar rival(walk_.env, walk_.env.start(), estimate, footstep_weight, least_weight);
    for (const std::size_t budget : std::span(budgets).first(tried_)) {
      figures[name + ".time"] += seconds_of([&] { rival.run(budget); });
      if (std::isfinite(rival.cost())) note(name, budget, rival.cost(), rival.bound());
    }
  }

  Figures figures;

 private:
  void note(const std::string& name, std::size_t budget, double cost, double bound) {
    const std::string key = name + "." + std::to_string(budget);
    figures[key + ".paths"] = 1;
    figures[key + ".cost"] = cost;
    figures[key + ".bound"] = bound;
  }

  const Walk& walk_;
  std::size_t tried_;
};

}  // namespace

void add_anytime_case(const Settings& settings) {
  add_case("footsteps/anytime", [settings] {
    return mean_over_walks(settings, 10, 0.01, [&](const Walk& walk) {
      const footsteps::GuidedWalker& env = walk.env;
      Course course(walk, settings.quick);
      course.run_ours(anytime_rows[0], env);
      course.run_rival(
          anytime_rows[1], [&](const auto& foot) { return env.guide_heuristic(foot); }, 0);
      course.run_ours<footsteps::Walker>(anytime_rows[2], env);
      course.run_rival(
          anytime_rows[3], [&](const auto& foot) { return env.heuristic(foot); }, 1);
      course.figures["seconds"] = course.figures[std::string(anytime_rows[0]) + ".time"];
      return course.figures;
    });
  });
}

void print_anytime_table() {
  std::vector<Row> rows = {{"Search"}};
  for (const std::size_t budget : budgets) rows[0].push_back(std::to_string(budget));
  rows[0].insert(rows[0].end(), {"Seconds", "Own share"});
  for (const std::string name : anytime_rows) {
    const auto of = [&](const std::string& key) {
      return figure("footsteps/anytime", (name + ".").append(key));
    };
    Row& row = rows.emplace_back(Row{name});
    for (const std::size_t budget : budgets) {
      const std::string at = std::to_string(budget);
      const double paths = of(at + ".paths");
      row.push_back(paths > 0.999 ? fixed(of(at + ".cost"), 2) + ", " + fixed(of(at + ".bound"), 2)
                    : paths > 0   ? fixed(100 * paths) + "% have a path"
                                  : "-");
    }
    row.insert(row.end(), {fixed(of("time"), 2), fixed(of("own") / of("time"), 2)});
  }
  print_table("Anytime footsteps from w = 2: cost and bound after so many evaluations", rows);
}

}  // namespace bench
