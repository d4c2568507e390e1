/// @file
/// An environment that shows how many of its states are alive.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include <gepase/gepase.hpp>

namespace testing {

/// Steps along a line from 0 to the goal. Each state holds a token.
struct TokenLine {
  struct State {
    int x;
    std::shared_ptr<void> token;
    bool operator==(const State& other) const { return x == other.x; }
  };
  using Action = int;
  struct Hash {
    std::size_t operator()(const State& s) const { return static_cast<std::size_t>(s.x); }
  };

  std::vector<int> steps;
  int goal;
  /// Gives each successor's token. If empty, a successor shares its source's.
  std::function<std::shared_ptr<void>()> make_token{};

  const std::vector<int>& actions(const State&) const { return steps; }
  std::optional<gepase::Successor<State>> evaluate(const State& s, int step) const {
    if (s.x + step < 0 || s.x + step > goal) return std::nullopt;
    return {{{s.x + step, make_token ? make_token() : s.token}, 1}};
  }
  double heuristic(const State&) const { return 0; }
  bool is_goal(const State& s) const { return s.x == goal; }
};

}  // namespace testing
