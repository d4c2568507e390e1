/// @file
/// Boost.Graph's A*, on the same environment as the planner.
#pragma once

#include <functional>

#include "grid/environment.hpp"

namespace bench {

/// Builds the whole graph for Boost.Graph, and returns a call of `astar_search` on it that gives
/// the path's cost. Only that call is timed, which favours Boost.
std::function<double()> prepare_boost_astar(const grid::Environment& env, grid::Cell start);

}  // namespace bench
