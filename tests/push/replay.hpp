/// @file
/// Reads what the pushing programs print, and checks it against the simulator.
#pragma once

#include <sstream>

#include <nlohmann/json.hpp>

#include "push/environment.hpp"
#include "tests/support/catch.hpp"

namespace testing {

inline std::vector<nlohmann::json> json_lines(const std::string& text) {
  std::vector<nlohmann::json> lines;
  std::istringstream in(text);
  for (std::string line; std::getline(in, line);) lines.push_back(nlohmann::json::parse(line));
  return lines;
}

/// Simulates the printed moves again in this process, and compares each pose and the cost.
inline void require_replay(const nlohmann::json& line, unsigned seed = 0) {
  const push::Simulator simulator{push::Table(seed)};
  const push::Environment env(simulator, {line["target"][0], line["target"][1]});
  push::Placement at = push::Placement::nearest({{0.2, 0.2}});
  double cost = 0;
  std::size_t step = 0;
  for (const std::string name : line["moves"]) {
    const auto moves = env.actions(at);
    const auto move = std::ranges::find(moves, name, push::name_of);
    REQUIRE(move != moves.end());
    const auto next = env.evaluate(at, *move, {});
    REQUIRE(next);
    at = next->state;
    cost += next->cost;
    const auto& pose = line["path"].at(++step);
    REQUIRE((push::Placement::nearest({{pose[0], pose[1]}, pose[2]}) == at));
  }
  CHECK(env.is_goal(at));
  CHECK((line.at("mispredictions") == 0 && line.at("inconsistent_edges") == 0));
  CHECK(cost == Approx(line["cost"].get<double>()));
}

}  // namespace testing
