/// @file
/// Holds `evaluate_batch` against the outcomes that its edges gave one at a time.
#pragma once

#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include <gepase/detail/user/calls.hpp>
#include <gepase/environment_report.hpp>

namespace gepase::detail {

/// The batches grow, and their sizes are odd, because a kernel tends to go wrong in the last few
/// edges or beyond some size.
template <class Env>
class BatchCheck {
  using Outcome = std::optional<SuccessorOf<Env>>;

 public:
  /// The evaluations that the next `add` commits to. One more for each batch finds the cause.
  [[nodiscard]] std::size_t price() const { return waiting_.empty() ? 2 : 1; }

  /// `state` must last until the batch has run. Returns whether the batch is full.
  bool add(const StateOf<Env>& state, const ActionOf<Env>& action, const Outcome& alone) {
    waiting_.push_back({&state, action, alone});
    return waiting_.size() >= size_;
  }

  /// Tells `note(fault, state, action, message)` of the first edge for which `differ(a, b)`.
  template <class Differ, class Note>
  void run(const Env& env, Differ differ, Note note) {
    const std::vector<Sample> samples = std::exchange(waiting_, {});
    size_ = 2 * size_ + 1;
    if (samples.empty()) return;
    std::vector<BatchEdgeOf<Env>> edges;
    edges.reserve(samples.size());
    for (const Sample& sample : samples) edges.push_back({*sample.state, sample.action});
    detail::evaluate_batch(env, edges, Context{});
    for (std::size_t at = 0; at < edges.size(); ++at) {
      const auto& [state, action, alone] = samples[at];
      if (!differ(alone, edges[at].outcome)) continue;
      if (differ(alone, detail::evaluate_alone(env, *state, action, Context{}))) {
        return note(Fault::batch_mismatch, *state, action,
                    "evaluate and evaluate_batch give different outcomes for one edge");
      }
      return note(Fault::batch_dependence, *state, action,
                  "evaluate_batch gives one outcome for an edge alone, and another at index " +
                      std::to_string(at) + " of " + std::to_string(edges.size()) + " edges");
    }
  }

 private:
  struct Sample {
    const StateOf<Env>* state;
    ActionOf<Env> action;
    Outcome alone;
  };

  std::vector<Sample> waiting_;
  std::size_t size_ = 1;
};

}  // namespace gepase::detail
