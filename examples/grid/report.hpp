/// @file
/// What the program's modes share in their output.
#pragma once

#include <cmath>
#include <string>

#include "common/solver.hpp"
#include "grid/picture.hpp"

namespace grid {

using Result = gepase::Result<Environment>;
using Solver = example::Solver<Environment>;

/// Hands edges to the picture, if this search is one to draw.
struct Watcher {
  Picture* picture;
  void on_edge_end(const gepase::EdgeEvent<Environment>& event) const {
    if (picture != nullptr) picture->on_edge_end(event);
  }
};

inline example::Json position_json(const World& world, Cell cell) {
  if (!world.map().frame) return {cell.x, cell.y};
  // To the nanometre, so that 0.175 is not written as 0.17500000000000002.
  const auto tidy = [](double metres) { return std::round(metres * 1e9) / 1e9; };
  const Point point = world.to_point(cell);
  return {tidy(point.x), tidy(point.y)};
}

/// `example::to_json` with the path filled in.
inline example::Json result_json(const World& world, const Result& result, const Solver& solver) {
  example::Json line = example::to_json(result, solver.rounds());
  if (!result.path) return line;
  for (const Cell cell : result.path->states) line["path"].push_back(position_json(world, cell));
  return line;
}

/// For a table: the rounded cost, or why there is none.
inline std::string cost_cell(const Result& result) {
  return result.path ? std::to_string(std::lround(result.path->cost)) : to_string(result.status);
}

}  // namespace grid
