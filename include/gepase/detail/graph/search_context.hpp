/// @file
/// What a search of either kind is given, and what it tells.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>

#include <gepase/detail/basics/tuning.hpp>
#include <gepase/detail/graph/ledger.hpp>
#include <gepase/detail/graph/policy.hpp>
#include <gepase/detail/graph/promises.hpp>
#include <gepase/detail/graph/vertices.hpp>

namespace gepase::detail {

/// What the searches of one query share.
template <class Env>
struct SearchContext {
  const Env& env;
  ReadSeconds now;
  bool is_anytime = false;
  Ledger ledger{};
  Promises<Env> promises{};
  Abort abort{};
  Vertices<Env> vertices{env, abort, now};
};

/// What a search has done, as far as that decides whose turn it is.
struct Work {
  std::size_t edges = 0;        ///< Taken, whether their outcomes were known or not.
  std::size_t new_edges = 0;    ///< Those that no search of this query had taken before.
  std::size_t at_progress = 0;  ///< The `edges` when it last found a state nearer than all before.
  std::size_t widest = 0;       ///< The most edges of one state.
  double least_h = infinite<double>;  ///< Of the states that it has reached.
  std::size_t goals = 0;  ///< The paper's search goes on after a goal, and may find a better.
  std::size_t broken_promises = 0;  ///< That it was the first to see contradicted.

  /// Adds to one of the counts of `Promises`.
  void note_contradiction(std::size_t& count) { broken_promises += count++ == 0 ? 1U : 0U; }

  template <class Cost>
  void note_h(Cost h) {
    if (!detail::is_infinite(h)) least_h = std::min(least_h, static_cast<double>(h));
  }

  /// How many edges a finder may take without progress.
  [[nodiscard]] std::size_t patience(std::size_t before_turn) const {
    return std::max(tuning::patient_expansions * std::max(widest, tuning::least_width),
                    before_turn / tuning::edges_for_each_patient_one);
  }
};

/// How long one search runs before the query decides again. By default, to its end.
struct Turn {
  std::size_t most_edges = infinite<std::size_t>;
  std::size_t most_new_edges = infinite<std::size_t>;
  std::size_t most_goals = infinite<std::size_t>;
  std::size_t most_broken_promises = infinite<std::size_t>;
  /// The beginning of a turn that lasts while the search makes progress.
  std::size_t first_edge = infinite<std::size_t>;

  [[nodiscard]] bool is_over(const Work& work) const {
    if (work.edges >= most_edges || work.new_edges >= most_new_edges) return true;
    if (work.goals >= most_goals || work.broken_promises >= most_broken_promises) return true;
    if (work.edges <= first_edge) return false;
    const std::size_t patience = work.patience(first_edge);
    return work.edges - std::max(first_edge, work.at_progress) >= patience ||
           work.edges - first_edge >= tuning::patiences_in_a_turn * patience;
  }
};

/// Where a search pauses. It goes on once it is given higher ones.
struct SearchLimits {
  std::size_t states = infinite<std::size_t>;
  std::size_t expansions = infinite<std::size_t>;
  std::optional<double> cost = std::nullopt;  ///< On the lower bound.
  Turn turn{};
};

/// Where a search stands.
template <class Env>
struct SearchReport {
  bool finished = false;
  /// What keeps it from going on. `unfinished` is the end of its turn.
  std::optional<Status> limit = std::nullopt;
  std::optional<CostOf<Env>> goal_cost = std::nullopt;
  double lower_bound = 0;  ///< It is 0 unless the search `proves()`.
  Work work{};
  std::size_t expansions = 0;
  std::size_t skipped = 0;
  std::size_t states = 0;  ///< The most at one time.
  bool overflowed = false;
  /// Its path has an edge, whose outcome may have been found from another state of the same bin.
  bool needs_replay = false;
};

}  // namespace gepase::detail
