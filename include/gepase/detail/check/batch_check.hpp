/// @file
/// Holds `evaluate_batch` against the outcomes that its edges gave one at a time.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <gepase/detail/check/outcomes.hpp>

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

  /// Reports the first edge whose outcome differs.
  void run(const Env& env, EnvironmentReport<Env>& report) {
    const std::vector<Sample> samples = std::exchange(waiting_, {});
    size_ = 2 * size_ + 1;
    if (samples.empty()) return;
    std::vector<BatchEdgeOf<Env>> edges;
    edges.reserve(samples.size());
    for (const Sample& sample : samples) edges.push_back({*sample.state, sample.action});
    detail::evaluate_batch(env, edges, Context{});
    for (std::size_t at = 0; at < edges.size(); ++at) {
      const auto& [state, action, alone] = samples[at];
      const std::string in_batch = detail::difference_of<Env>(alone, edges[at].outcome);
      if (in_batch.empty()) continue;
      const std::string on_its_own =
          detail::difference_of<Env>(alone, detail::evaluate_alone(env, *state, action, Context{}));
      if (!on_its_own.empty()) {
        return detail::add_finding(
            report, Fault::batch_mismatch, {*state}, std::addressof(action),
            "evaluate and evaluate_batch give different outcomes for one edge: " + on_its_own);
      }
      return detail::add_finding(
          report, Fault::batch_dependence, {*state}, std::addressof(action),
          "evaluate_batch gives one outcome for an edge alone, and another at index " +
              std::to_string(at) + " of " + std::to_string(edges.size()) + " edges: " + in_batch);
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
