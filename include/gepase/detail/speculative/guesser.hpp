/// @file
/// Guesses whether an edge is feasible, as a processor predicts a branch. A guess never reaches
/// the answer, so anything may go into it, and its memory may be lossy.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include <gepase/detail/basics/edge_class.hpp>
#include <gepase/detail/basics/hash_index.hpp>

namespace gepase::detail {

/// For each index in the actions, modulo 32: whether the last two edges taken there failed, or
/// were guessed to. A search that slides along a wall fails the same action at each step.
class History {
 public:
  [[nodiscard]] unsigned at(std::uint32_t index) const { return bits_ >> shift(index) & 3U; }

  void add(std::uint32_t index, bool failed) {
    const std::uint64_t both = (at(index) << 1U | (failed ? 1U : 0U)) & 3U;
    bits_ = (bits_ & ~(std::uint64_t{3} << shift(index))) | both << shift(index);
  }

 private:
  static unsigned shift(std::uint32_t index) { return index % 32 * 2; }

  std::uint64_t bits_ = 0;
};

/// Which clues have lately meant failure, and whether `predict` can be trusted.
class Guesser {
 public:
  /// What is known of an edge, as a small number.
  using Clues = std::uint8_t;

  /// `is_doubted`: another edge into the target has failed, and none has succeeded.
  static Clues clues(unsigned history, bool is_doubted, EdgeClass kind) {
    return static_cast<Clues>(history | (is_doubted ? doubted : 0) |
                              (kind == EdgeClass::expensive ? expensive : 0));
  }

  /// At first: if the edge is doubted, or if the last two at its index failed.
  [[nodiscard]] bool expects_failure(Clues clues) const {
    return leanings_[clues] ? *leanings_[clues] > 0 : is_suspect(clues);
  }

  /// An outcome counts by the time that it took, because that is how long a guess at it was in use.
  /// Where collisions show at once and free edges are slow, most edges may fail and "as predicted"
  /// still be the guess that pays.
  void learn(Clues clues, bool failed, double seconds) {
    // Counted in outcomes. A few odd ones must not change the guess, but a new scene must change
    // it within one query.
    constexpr double memory = 64;
    std::optional<double>& leaning = leanings_[clues];
    if (!leaning) leaning = is_suspect(clues) ? seconds : -seconds;
    *leaning += ((failed ? seconds : -seconds) - *leaning) / memory;
  }

  /// Likewise for a guided search's edge that was dearer than predicted, which undoes either guess.
  /// If the clues show a recent failure, it counts as one more. That saves a tenth of the
  /// footsteps' time on two threads. Otherwise it counts as feasible, so that a `predict` that is
  /// always low is still followed.
  void learn_dearer(Clues clues, double seconds) {
    learn(clues, (clues & ~expensive) != 0, seconds);
  }

  /// An edge into the state with this tag has failed.
  void note_failure(HashTag target) {
    failed_.resize(remembered_failures);
    failed_[target % remembered_failures] = target;
  }

  [[nodiscard]] bool has_failed(HashTag target) const {
    return !failed_.empty() && failed_[target % remembered_failures] == target;
  }

  /// Whether a feasible edge has led to the very state that `predict` gave.
  void note_prediction(bool hit) {
    misses_ = hit ? std::max(misses_ - 1, 0) : std::min(misses_ + 2, 16);
  }

  /// Every edge from a state that `predict` missed is evaluated in vain. The trust ends after two
  /// misses in a row, or where more than a third miss.
  [[nodiscard]] bool trusts_predictions() const { return misses_ < 4; }

  /// What a planner keeps from one query to the next.
  [[nodiscard]] Guesser for_next_query() const {
    Guesser next;
    next.leanings_ = leanings_;
    return next;
  }

 private:
  /// One failure is often a corner, not a wall. Guessing a wall there costs batches more calls.
  static constexpr unsigned failed_twice = 3;
  static constexpr unsigned doubted = 4;
  static constexpr unsigned expensive = 8;
  /// Only the failures near the frontier matter, so a small, lossy table will do.
  static constexpr std::size_t remembered_failures = 1024;

  static bool is_suspect(Clues clues) {
    return (clues & doubted) != 0 || (clues & failed_twice) == failed_twice;
  }

  std::array<std::optional<double>, 16> leanings_{};  ///< By clues. Above 0, towards failure.
  std::vector<HashTag> failed_;
  int misses_ = 0;
};

}  // namespace gepase::detail
