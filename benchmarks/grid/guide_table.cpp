// Counts evaluations on the paper's grid with one class of edge, under good and bad guides.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <functional>
#include <limits>
#include <queue>
#include <string>
#include <utility>
#include <vector>

#include "benchmarks/common/lazy_astar.hpp"
#include "benchmarks/common/race.hpp"
#include "benchmarks/grid/cases.hpp"
#include "benchmarks/grid/measure.hpp"
#include "benchmarks/grid/tables.hpp"

namespace bench {
namespace {

using GridGuide = std::function<double(grid::Cell)>;

struct GuidedGrid : grid::Environment {
  GridGuide guide;
  [[nodiscard]] double guide_heuristic(grid::Cell cell) const { return guide(cell); }
};

/// Dijkstra from the goal for the robot's footprint, on blocks of 8 by 8 cells.
class CoarseRoute {
 public:
  explicit CoarseRoute(const grid::Environment& env)
      : columns_(env.world().width() / side + 1),
        rows_(env.world().height() / side + 1),
        to_go_(static_cast<std::size_t>(columns_ * rows_), std::numeric_limits<double>::max()) {
    // A pose may fit though its block's centre does not, so no block is out of reach.
    constexpr double blocked_price = 30;
    using Item = std::pair<double, std::array<int, 2>>;
    std::priority_queue<Item, std::vector<Item>, std::greater<>> open;
    open.push({0, {env.goal().x, env.goal().y}});
    to_go_[index(env.goal())] = 0;
    while (!open.empty()) {
      const auto [to_go, at] = open.top();
      open.pop();
      const grid::Cell from{at[0], at[1]};
      if (to_go > to_go_[index(from)]) continue;
      const grid::Cell centre{from.x / side * side + side / 2, from.y / side * side + side / 2};
      const double price = env.world().fits(centre, false) ? 1 : blocked_price;
      for (const grid::Cell move : grid::directions) {
        const grid::Cell to{centre.x + side * move.x, centre.y + side * move.y};
        const double next = to_go + price * env.pairwise_heuristic(centre, to);
        if (next >= to_go_[index(to)]) continue;
        to_go_[index(to)] = next;
        open.push({next, {std::max(to.x, 0), std::max(to.y, 0)}});
      }
    }
  }

  [[nodiscard]] double at(grid::Cell cell) const { return to_go_[index(cell)]; }

 private:
  static constexpr int side = 8;

  [[nodiscard]] std::size_t index(grid::Cell cell) const {
    const int block = std::clamp(cell.y / side, 0, rows_ - 1) * columns_ +
                      std::clamp(cell.x / side, 0, columns_ - 1);
    return static_cast<std::size_t>(block);
  }

  int columns_;
  int rows_;
  std::vector<double> to_go_;
};

constexpr std::array guide_weights = {1.2, 2.0, 5.0, 50.0};
constexpr std::array guide_rows = {
    "lazy wA* on the heuristic",   "lazy wA* on the guide, with no bound",
    "speculative, no guide",       "speculative, the guide",
    "speculative, a random guide", "speculative, a reversed guide"};

Figures count_under_guides(const grid::Problem& problem) {
  grid::Motion motion = grid::paper_motion;
  motion.predict = true;
  motion.expensive.set();
  const grid::Environment env = problem.environment(motion);
  const CoarseRoute route(env);
  const GridGuide heuristic = [&](grid::Cell cell) { return env.heuristic(cell); };
  const GridGuide good = [&](grid::Cell cell) { return env.is_goal(cell) ? 0 : route.at(cell); };
  const GridGuide reversed = [&](grid::Cell cell) { return -env.heuristic(cell); };
  const GridGuide random = [&](grid::Cell cell) {
    const std::uint64_t bits = grid::Environment::Hash{}(cell)*0x9e3779b97f4a7c15U;
    return env.heuristic(problem.start) * static_cast<double>((bits ^ bits >> 29U) % 1024) / 1024;
  };
  Figures figures;
  for (const double weight : guide_weights) {
    const gepase::Options options{
        .algorithm = gepase::Algorithm::speculative, .threads = 1, .weight = weight};
    std::size_t row = 0;
    const auto note = [&](const auto& result) {
      checked_cost(problem, result);
      figures[guide_rows.at(row++) + fixed(weight, 1)] =
          static_cast<double>(result.stats.evaluations);
    };
    for (const GridGuide& estimate : {heuristic, good}) {
      note(LazyAstar(env, weight).plan(problem.start, estimate));
    }
    note(gepase::Planner<grid::Environment>(options).plan(env, problem.start));
    for (const GridGuide& guide : {good, random, reversed}) {
      note(gepase::Planner<GuidedGrid>(options).plan({env, guide}, problem.start));
    }
  }
  return figures;
}

}  // namespace

void add_guide_case(const Settings& settings) {
  add_case("guides", [settings] {
    Figures means;
    const double seconds =
        seconds_of([&] { means = mean_over(grid_problems(settings), 1, count_under_guides); });
    means["seconds"] = seconds;
    return means;
  });
}

void print_guide_table() {
  std::vector<Row> rows = {{"Search"}};
  for (const double weight : guide_weights) rows[0].push_back("w = " + fixed(weight, 1));
  for (const char* name : guide_rows) {
    Row& row = rows.emplace_back(Row{name});
    for (const double weight : guide_weights) {
      row.push_back(fixed(figure("guides", name + fixed(weight, 1))));
    }
  }
  print_table("Mean evaluations with one class of edge, on one thread", rows);
}

}  // namespace bench
