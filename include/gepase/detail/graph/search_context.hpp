/// @file
/// What a search of either kind is given, and what it tells.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>

#include <gepase/detail/basics/tuning.hpp>
#include <gepase/detail/graph/ledger.hpp>
#include <gepase/detail/graph/node.hpp>
#include <gepase/detail/graph/vertices.hpp>
#include <gepase/options.hpp>

namespace gepase::detail {

/// What the searches of one query share.
template <class Env>
struct SearchContext {
  const Env& env;
  ReadSeconds now;
  Ledger ledger{};
  Abort abort{};
  Vertices<Env> vertices{env, abort, now};
};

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
  std::size_t widest = 0;       ///< The most edges of one state.

  /// How many edges a guided search may take without progress.
  [[nodiscard]] std::size_t patience(std::size_t before_turn) const {
    return std::max(tuning::patient_expansions * std::max(widest, tuning::least_width),
                    before_turn / tuning::edges_for_each_patient_one);
  }
};

/// Where a search pauses. It goes on once it is given higher ones.
struct SearchLimits {
  std::size_t states = infinite<std::size_t>;
  std::size_t expansions = infinite<std::size_t>;
  std::optional<double> cost = std::nullopt;  ///< On the lower bound.
  /// The end of the proving search's turn.
  std::size_t most_edges = infinite<std::size_t>;
  /// The beginning of the guided search's turn, which lasts while it makes progress.
  std::size_t first_edge = infinite<std::size_t>;

  [[nodiscard]] bool ends_turn(const EdgeCount& edges) const {
    if (edges.taken <= first_edge) return edges.taken >= most_edges;
    const std::size_t patience = edges.patience(first_edge);
    return edges.taken - std::max(first_edge, edges.at_progress) >= patience ||
           edges.taken - first_edge >= tuning::patiences_in_a_turn * patience;
  }
};

/// Where a search stands.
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
  /// Its path has an edge, whose outcome may have been found from another state of the same bin.
  bool needs_replay = false;
};

}  // namespace gepase::detail
