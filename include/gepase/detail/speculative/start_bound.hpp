/// @file
/// A lower bound on the true cost of reaching a state, which decides whether an edge may jump.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <vector>

#include <gepase/detail/graph/search_context.hpp>

namespace gepase::detail {

/// The first few starts are asked one by one, with the pairwise heuristic. The others count
/// together, by the heuristic alone, so that a jump takes the same time however many there are.
template <class Env>
class StartBound {
  using Cost = CostOf<Env>;

 public:
  void add(Id vertex, Cost g, Cost h) {
    h = std::max(h, Cost{0});
    if (first_.size() < tuning::starts_asked_singly) return first_.push_back({vertex, g, h});
    if (detail::is_infinite(h) && declares_consistent_heuristic<Env>()) return;
    if (detail::is_infinite(h)) h = 0;
    if (!rest_) rest_ = {g, g, h};
    rest_->least_g = std::min(rest_->least_g, g);
    // Compares g + h, which might overflow.
    if (g - rest_->g < rest_->h - h) rest_ = {rest_->least_g, g, h};
  }

  /// Whether a route that costs `target_g` is within ε of the least that any start could pay.
  /// Meaningless if the query is aborted meanwhile.
  [[nodiscard]] bool admits(SearchContext<Env>& context, Id vertex, Cost target_g,
                            double epsilon) const {
    const Vertex<Env>& target = context.vertices[vertex];
    const Cost target_h = target.is_goal ? std::min(target.h, Cost{0}) : target.h;
    const auto is_within = [&](Cost g, Cost to_go) {
      const std::optional<Cost> least = checked_sum(g, to_go);
      return !least || detail::is_within(target_g, epsilon, *least);
    };
    for (const auto& [start, g, h] : first_) {
      if (HasPairwiseHeuristic<Env> && context.abort.poll()) return true;
      const StateOf<Env>& from = context.vertices[start].state;
      const Cost to_go =
          target.is_goal ? h : detail::least_cost(context.env, from, h, target.state, target_h);
      if (!is_within(g, to_go)) return false;
    }
    if (!rest_ || is_within(rest_->least_g, 0)) return true;
    // By consistency, every route costs at least the lowest g + h of a start, less the target's h.
    if (detail::is_infinite(target_h)) return false;
    const Cost h = std::max(target_h, Cost{0});
    if (rest_->h >= h) return is_within(rest_->g, static_cast<Cost>(rest_->h - h));
    const auto least = static_cast<Cost>(rest_->g - (h - rest_->h));
    return least > 0 && is_within(least, 0);
  }

 private:
  struct Single {
    Id vertex;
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
