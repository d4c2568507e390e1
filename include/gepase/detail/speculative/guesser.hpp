/// @file
/// Guesses whether an edge is feasible, as a processor predicts a branch. A guess never reaches
/// the answer, so anything may go into it.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

#include <gepase/detail/graph/explicit_graph.hpp>
#include <gepase/detail/speculative/call_time.hpp>

namespace gepase::detail {

/// What is known of an edge before it is evaluated.
struct Clues {
  enum Seen : std::uint8_t { nothing, success, failure };

  Seen into_target = nothing;     ///< One success outweighs any failures.
  std::uint8_t from_source = 0;   ///< The edges that failed, up to 2.
  Seen one_state_back = nothing;  ///< Of the same action, as along a wall.
  EdgeClass kind = EdgeClass::cheap;

  static constexpr std::size_t mixes = 54;

  [[nodiscard]] std::uint8_t mix() const {
    return static_cast<std::uint8_t>(into_target + 3 * from_source + 9 * one_state_back +
                                     (kind == EdgeClass::expensive ? 27 : 0));
  }

  [[nodiscard]] float usual_failures() const {
    if (into_target == failure) return tuning::usual_failures[0];
    if (one_state_back == failure) return tuning::usual_failures[1];
    return tuning::usual_failures[from_source > 0 ? 2 : 3];
  }
};

/// Counts the failures for each mix of clues, and how often `predict` has missed its state.
class Guesser {
 public:
  [[nodiscard]] bool expects_failure(const Clues& clues, bool is_crowded = false) const {
    const float enough =
        is_crowded ? tuning::failures_to_expect_one_in_a_crowd : tuning::failures_to_expect_one;
    const Tally& seen = tallies_[clues.mix()];
    return seen.failed + tuning::prior_outcomes * clues.usual_failures() >=
           enough * (seen.all + tuning::prior_outcomes);
  }

  void learn(std::uint8_t mix, bool failed) {
    constexpr float memory = tuning::remembered_outcomes;
    Tally& seen = tallies_[mix];
    const float kept = seen.all < memory ? 1 : 1 - 1 / memory;
    seen = {seen.all * kept + 1, seen.failed * kept + (failed ? 1.0F : 0.0F)};
  }

  /// Whether a feasible edge has led to the very state that `predict` gave.
  void note_prediction(bool hit) {
    misses_ = hit ? std::max(misses_ - 1, 0) : std::min(misses_ + 2, tuning::most_misses);
  }

  [[nodiscard]] bool trusts_predictions() const { return misses_ < tuning::misses_to_distrust; }

  /// What a planner keeps from one query to the next.
  [[nodiscard]] Guesser for_next_query() const {
    Guesser next = *this;
    next.misses_ = 0;
    return next;
  }

  /// `before` is the vertex from which the edge's source was reached, or `no_id`.
  template <class Env>
  static Clues clues_of(const ExplicitGraph<Env>& graph, EdgeId id, Id before) {
    const Vertex<Env>& source = graph.vertices[id.source];
    Clues clues{.from_source = static_cast<std::uint8_t>(source.history & failures_from),
                .kind = graph[id.edge].kind};
    if (const Id target = graph.prediction(id.edge).target; target != no_id) {
      const std::uint8_t history = graph.vertices[graph.vertices[target].bin].history;
      if ((history & failure_into) != 0) clues.into_target = Clues::failure;
      if ((history & success_into) != 0) clues.into_target = Clues::success;
    }
    const Id index = id.edge - source.first_edge;
    if (before != no_id && index < graph.vertices[before].edge_count) {
      const auto& earlier = graph[graph.vertices[before].first_edge + index];
      if (earlier.status > EdgeStatus::blocked) clues.one_state_back = Clues::success;
      if (earlier.status == EdgeStatus::blocked || earlier.clues == was_too_dear) {
        clues.one_state_back = Clues::failure;
      }
    }
    return clues;
  }

  /// Leaves the clues that an edge's outcome gives.
  template <class Env>
  static void leave_clues(ExplicitGraph<Env>& graph, EdgeId id, Id predicted, bool failed) {
    std::uint8_t& from = graph.vertices[id.source].history;
    if (failed && (from & failures_from) < 2) ++from;
    graph.vertices[graph.vertices[predicted].bin].history |= failed ? failure_into : success_into;
  }

  /// An edge's `clues` are 0, or one more than their mix, or this once it has landed.
  static constexpr std::uint8_t was_too_dear = 0xFF;

  CallTime call_time;

 private:
  // The parts of `Vertex::history`.
  static constexpr std::uint8_t failures_from = 3, failure_into = 4, success_into = 8;

  struct Tally {
    float all = 0;
    float failed = 0;
  };

  std::array<Tally, Clues::mixes> tallies_{};
  int misses_ = 0;
};

}  // namespace gepase::detail
