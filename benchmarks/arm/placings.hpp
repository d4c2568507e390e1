/// @file
/// The PR2's place motions, and searches of them on real threads or in virtual time.
#pragma once

#include <cstddef>
#include <deque>
#include <utility>
#include <vector>

#include "arm/motion_planner.hpp"

namespace arm_bench {

/// A place motion, ready to search.
struct Placing {
  explicit Placing(arm::Problem placing)
      : problem(std::move(placing)), setup(problem), search(problem, setup) {}

  arm::Problem problem;
  arm::Setup setup;
  arm::PaperSearch search;
};

/// The PR2's environment, with a `predict` that can be switched off.
struct Pr2 : arm::Environment {
  bool predicts;

  [[nodiscard]] Outcome predict(const State& state, const Action& action) const {
    return predicts ? Environment::predict(state, action) : std::nullopt;
  }
};

using Outcome = gepase::Result<Pr2>;

/// What one search may use. Two seconds of 50 virtual threads take 100 real ones, so a simulation
/// also fails once it passes a number of states.
struct Allowance {
  double seconds;
  std::size_t virtual_states;
};

struct Trial {
  gepase::Options options;
  bool real_threads;
  bool predicts;
  Allowance allowance;
};

/// As in the paper, those that need more than the snap, and that GePA*SE solves with six threads
/// and a long timeout. The first call chooses them.
const std::deque<Placing>& place_motions(bool quick);

std::vector<Outcome> solve_all(const std::deque<Placing>& placings, const Trial& trial);

}  // namespace arm_bench
