/// @file
/// A lower bound on the true cost of reaching a state, which decides whether an edge may jump.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <vector>

#include <gepase/detail/speculative/edge_queues.hpp>

namespace gepase::detail {

/// The first few starts are asked one by one, with the pairwise heuristic. The others count
/// together, by the heuristic alone, so that a jump takes the same time however many there are.
template <class Env>
class StartBound {
  using Cost = CostOf<Env>;

 public:
  void add(const StateOf<Env>& state, Cost g, Cost h) {
    h = std::max(h, Cost{0});
    if (first_.size() < asked_singly) return first_.push_back({state, g, h});
    if (detail::is_infinite(h) && declares_consistent_heuristic<Env>()) return;
    if (detail::is_infinite(h)) h = 0;
    if (!rest_) rest_ = {g, g, h};
    rest_->least_g = std::min(rest_->least_g, g);
    // Compares g + h, which might overflow.
    if (g - rest_->g < rest_->h - h) rest_ = {rest_->least_g, g, h};
  }

  /// Whether the target's g is within ε of the least that any start could pay. Meaningless once it
  /// `stops()`.
  template <class Stops>
  [[nodiscard]] bool admits(const Env& env, const QueuedEdge<Env>& edge, double epsilon,
                            Stops stops) const {
    const auto is_within = [&](Cost g, Cost to_go) {
      const std::optional<Cost> least = checked_sum(g, to_go);
      return !least || detail::is_within(edge.g, epsilon, *least);
    };
    for (const auto& [state, g, h] : first_) {
      if (stops()) return true;
      const Cost to_go = edge.is_goal ? h : detail::least_cost(env, state, h, *edge.target, edge.h);
      if (!is_within(g, to_go)) return false;
    }
    if (!rest_ || is_within(rest_->least_g, 0)) return true;
    // By consistency, every route costs at least the lowest g + h of a start, less the target's h.
    if (detail::is_infinite(edge.h)) return false;
    const Cost h = std::max(edge.h, Cost{0});
    if (rest_->h >= h) return is_within(rest_->g, static_cast<Cost>(rest_->h - h));
    const auto least = static_cast<Cost>(rest_->g - (h - rest_->h));
    return least > 0 && is_within(least, 0);
  }

 private:
  /// A handful of grasps or IK solutions keeps the tighter bound. It is part of the answer.
  static constexpr std::size_t asked_singly = 16;

  struct Single {
    StateOf<Env> state;
    Cost g;
    Cost h;
  };
  struct Rest {
    Cost least_g;
    Cost g;  ///< Of the one with the lowest g + h.
    Cost h;
  };

  std::vector<Single> first_;
  std::optional<Rest> rest_;
};

}  // namespace gepase::detail
