/// @file
/// The clues that one round gathers for the guesser.
#pragma once

#include <cstddef>
#include <vector>

#include <gepase/detail/speculative/guesser.hpp>
#include <gepase/detail/speculative/pending_edges.hpp>

namespace gepase::detail {

template <class Env>
class Guesses {
 public:
  /// With one edge `in_flight` at a time there is no guess, and no need of a memory.
  Guesses(Guesser& guesser, const EdgeStore<Env>& store, std::size_t in_flight)
      : guesser_(guesser), store_(store), failed_(in_flight > 1 ? remembered_failures : 1) {}

  /// Guesses at a flight with a predicted target, and notes the clues in it.
  bool expects_failure(PendingEdge<Env>& flight, const StateOf<Env>& target) {
    flight.clues = Guesser::clues(history.at(flight.edge.index), doubts(target, *flight.target),
                                  flight.edge.kind);
    const bool fails = guesser_.expects_failure(*flight.clues);
    history.add(flight.edge.index, fails);
    return fails;
  }

  void note_failure(HashTag target) { failed_[target & (failed_.size() - 1)] = target; }

  /// `seconds` is 0 if the evaluation was not timed. A guess that has been undone teaches nothing:
  /// it was often made from inside a wall, where no guess matters.
  void learn(const PendingEdge<Env>& flight, bool failed, double seconds) {
    if (failed && flight.target) note_failure(*flight.target);
    if (flight.clues && flight.step != no_step && seconds > 0) {
      guesser_.learn(*flight.clues, failed, seconds);
    }
  }

  History history;  ///< It is undone with the steps.

 private:
  /// A power of two. Only the failures near the frontier matter, so a small, lossy table will do.
  static constexpr std::size_t remembered_failures = 1024;

  /// Whether an edge into the state has lately failed, and none has succeeded.
  [[nodiscard]] bool doubts(const StateOf<Env>& target, HashTag tag) const {
    try {
      return failed_[tag & (failed_.size() - 1)] == tag && !store_.is_reached(target);
    } catch (...) {
      return true;  // `Equal` has failed on a state that only `predict` gave.
    }
  }

  Guesser& guesser_;
  const EdgeStore<Env>& store_;
  std::vector<HashTag> failed_;
};

}  // namespace gepase::detail
