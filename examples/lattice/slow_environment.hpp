/// @file
/// The lattice with padded edges, to stand for a robot whose collision check is slow.
#pragma once

#include "common/edge_delay.hpp"
#include "lattice/environment.hpp"

namespace lattice {

struct SlowEnvironment : Environment {
  using Environment::Environment;

  example::EdgeDelay delay;

  /// Turns are the expensive edges, if they take longer than the rest.
  bool is_expensive(const State& from, Action action) const {
    return delay.ratio > 1 && motion_of(action).end.heading != from.heading;
  }

  std::optional<Successor> evaluate(const State& from, Action action) const {
    if (delay.cheap.count() > 0) delay.spend(is_expensive(from, action));
    return Environment::evaluate(from, action);
  }
};

}  // namespace lattice
