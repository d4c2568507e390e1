/// @file
/// What a search of either kind is given, and what it tells.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <optional>
#include <type_traits>

#include <gepase/detail/graph/guide.hpp>
#include <gepase/detail/graph/ledger.hpp>
#include <gepase/detail/graph/node.hpp>
#include <gepase/options.hpp>

namespace gepase::detail {

/// What the searches of one query share.
template <class Env>
struct SearchContext {
  const Env& env;
  [[no_unique_address]] std::conditional_t<HasGuide<Env>, Guide<Env>, NoGuide> guide;
  Ledger ledger{};
  /// May be empty. It is asked between calls into the environment. Once it says yes, a step is left
  /// half done, and the search is good only for its result.
  std::function<bool()> aborts{};
};

/// As `estimate_of`, with the guide in the heuristic's place.
template <class Env, class Stops = NeverStops>
Estimate<Env> guided_estimate(SearchContext<Env>& context, const StateOf<Env>& state,
                              Stops stops = {}) {
  CostOf<Env> guide = 0;
  if constexpr (HasGuide<Env>) guide = context.guide(state);
  return {guide, !stops() && static_cast<bool>(context.env.is_goal(state))};
}

template <class Env>
struct SearchSettings {
  Options options{};
  /// The cost of a known path. Only routes that can beat it are followed.
  std::optional<CostOf<Env>> incumbent = std::nullopt;
  bool by_guide = false;

  /// Whether it orders by the guide, and not by the heuristic.
  [[nodiscard]] bool is_guided() const { return HasGuide<Env> && by_guide; }

  /// Whether its keys bound the optimum.
  [[nodiscard]] bool proves() const { return declares_consistent_heuristic<Env>() && !is_guided(); }
};

/// The edges that a search has taken, whether their outcomes were known or not.
struct EdgeCount {
  std::size_t taken = 0;
  std::size_t at_progress = 0;  ///< When it last found a state with a lower h than all before.
};

/// Where a search pauses. It goes on once it is given higher ones.
struct SearchLimits {
  std::size_t states = infinite<std::size_t>;
  std::size_t expansions = infinite<std::size_t>;
  std::optional<double> cost = std::nullopt;  ///< On the lower bound.
  // Its turn ends at `most_edges`, or from `least_edges` on if it has made no progress for
  // `patience`.
  std::size_t most_edges = infinite<std::size_t>;
  std::size_t least_edges = infinite<std::size_t>;
  std::size_t patience = 0;

  [[nodiscard]] bool ends_turn(const EdgeCount& edges) const {
    return edges.taken >= least_edges &&
           (edges.taken >= most_edges || edges.taken - edges.at_progress >= patience);
  }
};

/// Where a search stands. Nothing here rests on a guess.
template <class Env>
struct SearchReport {
  bool finished = false;
  /// What keeps it from going on. `unfinished` is the end of its turn.
  std::optional<Status> limit = std::nullopt;
  std::optional<CostOf<Env>> goal_cost = std::nullopt;
  double lower_bound = 0;  ///< Meaningful only if the search `proves()`.
  EdgeCount edges{};
  std::size_t expansions = 0;
  std::size_t skipped = 0;
  std::size_t states = 0;  ///< The most at one time.
  bool overflowed = false;
  bool borrowed = false;  ///< An outcome may have been found from another state of the same bin.
};

}  // namespace gepase::detail
