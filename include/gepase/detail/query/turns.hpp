/// @file
/// How the finders and the prover share the time.
#pragma once

#include <algorithm>
#include <cstddef>

#include <gepase/detail/graph/search_context.hpp>

namespace gepase::detail {

/// Turns are counted in edges taken, so that neither a cache nor timing reaches the answer. Each
/// member gives the next turn. `found` is the work of the finder, and `proved` that of the prover.
class Turns {
 public:
  /// Before there is a path, the finder goes on while it makes progress.
  Turn guided_finder(const Work& found) {
    first_edge_ = found.edges;
    return {.first_edge = first_edge_};
  }

  [[nodiscard]] Turn prover_beside_guide(const Work& found, const Work& proved) const {
    constexpr std::size_t share = tuning::found_for_each_proved;
    const std::size_t patience = found.patience(first_edge_);
    const bool leads = proved.least_h < found.least_h;
    const std::size_t most = proved.edges + (leads ? patience * share : patience / share);
    // Progress is free only at first, since a guide may well fall on the wrong way.
    const bool is_long = found.edges >= tuning::patiences_in_a_turn * patience;
    return {.most_edges = std::max(most, is_long ? found.edges / share : 0)};
  }

  /// The heuristic is a guide that needs little help, so its turns are long.
  Turn unguided_finder(const Work& found) {
    first_edge_ = found.edges;
    return {.most_edges = found.edges + tuning::patiences_in_a_turn * found.patience(found.edges)};
  }

  /// Its share doubles after each turn in which the finder came no nearer. There may be no path,
  /// and `max_cost` waits for the lower bound. Or a rough `predict` may hide the way.
  Turn prover_beside_heuristic(const Work& found, bool is_exact) {
    const std::size_t least = is_exact ? tuning::found_for_each_proved : 1;
    found_for_each_ = found.at_progress > first_edge_ ? tuning::found_for_each_proved_unguided
                                                      : std::max(found_for_each_ / 2, least);
    return {.most_edges = found.edges / found_for_each_};
  }

  /// With a path, the two take equally many new edges. To go over known ones is nearly free.
  Turn improver(const Work& found, const Work& proved) {
    new_edges_ = found.new_edges;
    return {.most_new_edges = new_edges_ + Work{.widest = widest_}.patience(2 * proved.new_edges)};
  }

  Turn prover_with_path(const Work& found, const Work& proved) {
    widest_ = std::max(widest_, found.widest);
    const std::size_t owed = found.new_edges - std::min(found.new_edges, new_edges_);
    return {.most_new_edges = proved.new_edges + std::max<std::size_t>(owed, 1)};
  }

 private:
  // When the finder's last turn began:
  std::size_t first_edge_ = 0;
  std::size_t new_edges_ = infinite<std::size_t>;

  std::size_t found_for_each_ = tuning::found_for_each_proved_unguided;
  std::size_t widest_ = 0;  ///< Of all finders.
};

}  // namespace gepase::detail
