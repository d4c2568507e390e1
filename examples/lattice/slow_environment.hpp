/// @file
/// The lattice with padded edges, to stand for a robot whose collision check is slow.
#pragma once

#include "common/edge_delay.hpp"
#include "lattice/query.hpp"

namespace lattice {

struct SlowEnvironment : Query {
  using Query::Query;

  example::EdgeDelay delay;

  /// Turns are expensive too, if they take longer than the rest.
  bool is_expensive(const State& from, const Action& action) const {
    return Query::is_expensive(action) || (delay.ratio > 1 && turns(from, action));
  }

  std::optional<Successor> evaluate(const State& from, const Action& action) const {
    if (delay.cheap.count() > 0) delay.spend(is_expensive(from, action));
    return Query::evaluate(from, action);
  }
};

}  // namespace lattice
