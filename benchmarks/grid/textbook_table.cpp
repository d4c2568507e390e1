// The planner against a textbook A*, where edges are free and the heap is warm.
#include <array>
#include <cstdint>
#include <optional>
#include <random>
#include <stdexcept>
#include <vector>

#include <gepase/gepase.hpp>

#include "benchmarks/common/race.hpp"
#include "benchmarks/common/textbook_astar.hpp"
#include "benchmarks/grid/tables.hpp"

namespace bench {
namespace {

/// A square of cells that cost 1 to 9 to enter, crossed from corner to corner in four directions.
struct CostGrid {
  using State = int;
  using Action = int;
  int side;
  const std::vector<std::uint8_t>& costs;
  int expensive = 0;  ///< A bit for each action.

  [[nodiscard]] std::array<int, 4> actions(int /*cell*/) const { return {0, 1, 2, 3}; }
  [[nodiscard]] bool is_expensive(int action) const { return (expensive >> action & 1) != 0; }
  [[nodiscard]] std::optional<gepase::Successor<int>> evaluate(int cell, int action) const {
    const int x = cell % side + (action == 0) - (action == 1);
    const int y = cell / side + (action == 2) - (action == 3);
    if (x < 0 || y < 0 || x >= side || y >= side) return std::nullopt;
    const int next = y * side + x;
    return gepase::Successor<int>{next, static_cast<double>(costs[static_cast<std::size_t>(next)])};
  }
  [[nodiscard]] double heuristic(int cell) const {
    const int steps = 2 * (side - 1) - cell % side - cell / side;
    return steps;
  }
  [[nodiscard]] bool is_goal(int cell) const { return cell == side * side - 1; }
};

struct PredictedCostGrid : CostGrid {
  [[nodiscard]] auto predict(int cell, int action) const { return evaluate(cell, action); }
};

struct Entrant {
  const char* name;
  gepase::Algorithm algorithm;
  int expensive;
  std::size_t threads = 1;
  bool has_timeout = true;
};

template <class Env>
Figures cross(const Env& env, const Entrant& entrant) {
  gepase::Limits limits;
  if (entrant.has_timeout) limits.timeout = long_timeout;
  gepase::Planner<Env> planner({.algorithm = entrant.algorithm, .threads = entrant.threads});
  return {{"cost", planner.plan(env, 0, limits).path.value().cost}};
}

constexpr std::array entrants = {
    Entrant{"gepase", gepase::Algorithm::gepase, 0b1010},
    Entrant{"gepase, no timeout", gepase::Algorithm::gepase, 0b1010, 1, false},
    Entrant{"gepase, 8 threads", gepase::Algorithm::gepase, 0b1010, 8},
    Entrant{"gepase, every edge cheap", gepase::Algorithm::gepase, 0},
    Entrant{"gepase, every edge expensive", gepase::Algorithm::gepase, 0b1111},
    Entrant{"speculative+predict", gepase::Algorithm::speculative, 0b1010},
};

int side_of(const Settings& settings) { return settings.quick ? 100 : 1000; }

Figures race_textbook(int side) {
  std::vector<std::uint8_t> costs(static_cast<std::size_t>(side) * static_cast<std::size_t>(side));
  std::mt19937 random(1);
  for (std::uint8_t& cost : costs) cost = static_cast<std::uint8_t>(1 + random() % 9);

  std::map<std::string, Run> contenders;
  contenders["textbook"] = [&] {
    return Figures{{"cost", textbook_astar(CostGrid{side, costs}, 0).value()}};
  };
  for (const Entrant& entrant : entrants) {
    contenders[entrant.name] = [&] {
      const CostGrid env{side, costs, entrant.expensive};
      return entrant.algorithm == gepase::Algorithm::speculative
                 ? cross(PredictedCostGrid{env}, entrant)
                 : cross(env, entrant);
    };
  }
  Figures figures = race(contenders, 5, Heap::warm);
  for (const Entrant& entrant : entrants) {
    if (figures.at(entrant.name + std::string(".cost")) != figures.at("textbook.cost")) {
      throw std::runtime_error(entrant.name + std::string(" and the textbook differ in cost"));
    }
  }
  return figures;
}

}  // namespace

void add_textbook_case(const Settings& settings) {
  add_case("free-edges/warm", [settings] { return race_textbook(side_of(settings)); });
}

void print_textbook_table(const Settings& settings) {
  const auto row = [](const std::string& label, const std::string& name) {
    const double seconds = figure("free-edges/warm", name + ".seconds");
    return Row{label, fixed(1e3 * seconds),
               fixed(seconds / figure("free-edges/warm", "textbook.seconds"), 2)};
  };
  std::vector<Row> rows = {{"Search", "ms", "Over the textbook's"}, row("Textbook A*", "textbook")};
  for (const Entrant& entrant : entrants) rows.push_back(row(entrant.name, entrant.name));
  const std::string side = std::to_string(side_of(settings));
  print_table("Free edges, half of them expensive, warm heap: " + side + " × " + side +
                  " cells of cost 1 to 9",
              rows);
}

}  // namespace bench
