// Replanning: a robot takes a step, finds a box on its path and plans again, until it arrives.
#include <cmath>
#include <memory>
#include <stdexcept>

#include <gepase/gepase.hpp>

#include "benchmarks/common/race.hpp"
#include "benchmarks/grid/cases.hpp"
#include "benchmarks/grid/measure.hpp"
#include "benchmarks/grid/tables.hpp"

namespace bench {
namespace {

constexpr std::size_t steps_to_box = 4;
constexpr int box_reach = 8;

class Trip {
 public:
  Trip(const GridCase& c, const grid::Problem& problem)
      : world_(std::make_shared<grid::World>(*problem.world)),
        rest_{world_, problem.start, problem.goal, {}},
        env_(rest_.environment(c.motion())),
        warm_(c.options(), cache_),
        cold_(c.options()),
        path_(warm_.plan(env_, rest_.start).path.value().states) {}

  /// Sums over the repairs, and the first one's counts.
  Figures drive(double most_repairs) {
    Figures sums = {{"repairs", 0},     {"seconds", 0},          {"cold_seconds", 0},
                    {"evaluations", 0}, {"cold_evaluations", 0}, {"cost", 0},
                    {"cold_cost", 0}};
    while (path_.size() > steps_to_box + 1 && sums["repairs"] < most_repairs) {
      path_.erase(path_.begin());
      rest_.start = path_.front();
      if (!drop_box(path_[steps_to_box])) continue;
      for (const auto& [key, value] : repair()) sums[key] += value;
      ++sums["repairs"];
      sums.emplace("first", sums["evaluations"]);
      sums.emplace("cold_first", sums["cold_evaluations"]);
    }
    sums.insert({{"first", 0}, {"cold_first", 0}});
    return sums;
  }

 private:
  /// Takes the box away again if it would leave no path.
  bool drop_box(grid::Cell at) {
    world_->boxes().push_back(
        {{at.x - box_reach, at.y - box_reach}, {at.x + box_reach, at.y + box_reach}});
    if (scout_.plan(rest_.environment(grid::paper_motion), rest_.start).path) return true;
    world_->boxes().pop_back();
    return false;
  }

  Figures repair() {
    gepase::Result<grid::Environment> result;
    const double seconds = seconds_of([&] {
      cache_.forget_if([&](grid::Cell from, grid::Environment::Action action) {
        return env_.may_touch(from, action, world_->boxes().back());
      });
      result = warm_.plan(env_, rest_.start);
    });
    Figures figures = {{"seconds", seconds},
                       {"evaluations", static_cast<double>(result.stats.evaluations)},
                       {"cost", checked_cost(rest_, result)}};
    for (const auto& [key, value] : measure_real(cold_, rest_, env_.motion())) {
      figures["cold_" + key] = value;
    }
    if (cold_.options().weight == 1 && std::abs(figures["cost"] - figures["cold_cost"]) > 1e-6) {
      throw std::runtime_error("the cache changed an optimal cost on " + world_->map().name);
    }
    path_ = result.path.value().states;
    return figures;
  }

  std::shared_ptr<grid::World> world_;
  grid::Problem rest_;  // From where the robot stands, among the boxes so far.
  grid::Environment env_;
  gepase::EdgeCache<grid::Environment> cache_;
  gepase::Planner<grid::Environment> warm_;
  gepase::Planner<grid::Environment> cold_;
  gepase::Planner<grid::Environment> scout_{{.threads = 1, .weight = grid::paper_weight}};
  std::vector<grid::Cell> path_;
};

std::vector<GridCase> drive_cases() {
  std::vector<GridCase> cases;
  for (const double weight : {1.0, grid::paper_weight}) {
    for (const Variant& variant : {speculative_predicting, predicting, balanced}) {
      cases.push_back({.variant = variant, .threads = 10, .weight = weight, .every = 10});
    }
  }
  return cases;
}

}  // namespace

void add_drive_cases(const Settings& settings) {
  for (const GridCase& c : drive_cases()) {
    add_case("drive/" + c.name(), [c, settings] {
      return mean_over(grid_problems(settings), c.every, [&](const grid::Problem& problem) {
        return Trip(c, problem).drive(settings.quick ? 1 : 100);
      });
    });
  }
}

void print_drive_table() {
  std::vector<Row> rows = {{"Search, w = ε", "Repairs a drive", "Evaluations", "Cold", "Ratio",
                            "In the first repair", "ms", "Cold", "Ratio", "Cost over cold"}};
  for (const GridCase& c : drive_cases()) {
    const auto of = [&c](const std::string& key) { return figure("drive/" + c.name(), key); };
    const auto ratio = [&of](const std::string& key) {
      return fixed(of(key) / of("cold_" + key), 2);
    };
    const double repairs = of("repairs");
    rows.push_back({c.variant.name + ", " + fixed(c.weight), fixed(repairs),
                    fixed(of("evaluations") / repairs), fixed(of("cold_evaluations") / repairs),
                    ratio("evaluations"), ratio("first"), fixed(1e3 * of("seconds") / repairs, 1),
                    fixed(1e3 * of("cold_seconds") / repairs, 1), ratio("seconds"), ratio("cost")});
  }
  print_table(
      "A repair with an EdgeCache against a cold query: waiting edges of 0.1 ms and 3 ms, "
      "10 threads, every 10th problem",
      rows);
}

}  // namespace bench
