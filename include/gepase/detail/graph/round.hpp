/// @file
/// What both searches are given for one round, and what they count.
#pragma once

#include <chrono>
#include <cstddef>
#include <optional>
#include <stdexcept>

#include <gepase/detail/graph/node.hpp>
#include <gepase/options.hpp>
#include <gepase/result.hpp>

namespace gepase::detail {

template <class Env>
struct SearchSettings {
  Options options{};
  std::optional<std::size_t> max_states = std::nullopt;
  /// The cost of a path from an earlier round. Only routes that can beat it are followed.
  std::optional<CostOf<Env>> incumbent = std::nullopt;
  std::optional<std::size_t> max_expansions = std::nullopt;

  [[nodiscard]] std::size_t state_limit() const {
    return std::min(max_states.value_or(infinite<std::size_t>), NodeTable<Env>::capacity);
  }
  [[nodiscard]] std::size_t expansion_limit() const {
    return max_expansions.value_or(infinite<std::size_t>);
  }
};

/// The answer of a round that `limit` ended, or that ran to its end. With an incumbent, `solved`
/// may come without a path: the bound then holds for the incumbent. `goal` and `closest` may be
/// null, and the nodes are used up.
template <class Env>
Result<Env> conclude(const SearchSettings<Env>& settings, std::optional<Status> limit,
                     bool overflowed, NodeTable<Env>& nodes, Node<Env>* goal, Node<Env>* closest) {
  Result<Env> result;
  if (limit) {
    result.status = *limit;
  } else if (goal != nullptr || settings.incumbent) {
    result.status = Status::solved;
    if (declares_consistent_heuristic<Env>()) result.bound = epsilon_of(settings.options);
  } else if (overflowed) {
    throw std::overflow_error("gepase: no path was found, but a route's cost overflowed Cost");
  }
  if (goal != nullptr) {
    result.path = detail::take_path<Env>(nodes, *goal);
  } else if (closest != nullptr && !settings.incumbent) {
    result.closest = detail::take_path<Env>(nodes, *closest);
  }
  return result;
}

/// The evaluations of one class of edge.
struct ClassTime {
  std::size_t started = 0;
  std::size_t finished = 0;
  double seconds = 0;

  void finish(double took, std::size_t edges = 1) {
    finished += edges;
    seconds += took;
  }

  [[nodiscard]] double mean() const { return seconds / static_cast<double>(finished); }

  /// Thread time so far, with each running edge charged at the mean.
  [[nodiscard]] double charged() const { return mean() * static_cast<double>(started); }
};

/// The evaluations of one round.
struct Ledger : PerClass<ClassTime> {
  std::size_t batches = 0;

  [[nodiscard]] Stats stats(std::size_t expansions, std::size_t skipped, std::size_t states) const {
    using Seconds = std::chrono::duration<double>;
    return {.expansions = expansions,
            .evaluations = cheap.started + expensive.started,
            .cheap_evaluations = cheap.started,
            .expensive_evaluations = expensive.started,
            .skipped_edges = skipped,
            .states = states,
            .cheap_time = Seconds(cheap.seconds),
            .expensive_time = Seconds(expensive.seconds),
            .batches = batches};
  }
};

}  // namespace gepase::detail
