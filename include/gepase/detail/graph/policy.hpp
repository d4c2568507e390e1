/// @file
/// How one search orders and drops edges. It is all that tells a finder from a search that proves.
#pragma once

#include <algorithm>
#include <optional>
#include <type_traits>

#include <gepase/detail/graph/node.hpp>
#include <gepase/options.hpp>

namespace gepase::detail {

/// A *plain* search goes by g + w h, and proves its own ε if the heuristic is consistent. A
/// *finder* goes by g + max(h, w guide), takes liberties with that order, and proves nothing. With
/// no guide, the heuristic stands in for it.
template <class Env>
class Policy {
  using Cost = CostOf<Env>;

 public:
  static constexpr bool consistent = declares_consistent_heuristic<Env>();

  static Policy plain(const Options& options, bool believes) {
    return Policy(options, believes, false, 1);
  }

  /// Its w may be below 1. The keys then have the weight 1, and the guide counts for less.
  static Policy finder(Options options, bool believes) {
    const double weight = options.weight;
    options.weight = std::max(weight, 1.0);
    return Policy(options, believes, true, weight / options.weight);
  }

  [[nodiscard]] bool is_finder() const { return (HasGuide<Env> || HasPredict<Env>)&&is_finder_; }
  [[nodiscard]] bool proves() const { return consistent && !is_finder(); }
  [[nodiscard]] bool needs_guide() const { return HasGuide<Env> && is_finder_; }
  [[nodiscard]] bool needs_heuristic() const { return consistent || !needs_guide(); }

  /// Without a guide that it does not go by.
  [[nodiscard]] Estimate<Env> seen(const Estimate<Env>& estimate) const {
    return {estimate.h, estimate.is_goal, needs_guide() ? estimate.guide : Cost{0}};
  }

  /// What a key counts `options.weight` times. That is 0 at a goal, unless a guide is lower still.
  [[nodiscard]] Cost to_go(const Estimate<Env>& estimate) const {
    Cost value = estimate.h;
    if (needs_guide()) {
      value = share_of(estimate.guide, guide_share_);
      if (consistent) value = std::max(value, share_of(estimate.h, heuristic_share_));
    }
    return estimate.is_goal ? std::min(value, Cost{0}) : value;
  }

  /// Whether a route of cost `g`, with `h` to go, leads nowhere or cannot beat the best path. If h
  /// says nothing of that, ties are kept, so that the search ends at a goal of its own.
  [[nodiscard]] bool drops(Cost g, Cost h) const {
    if (!consistent) return to_beat && g > *to_beat;
    return detail::is_infinite(h) || (to_beat && h >= *to_beat - g);
  }

  Options options;
  std::optional<Cost> to_beat;
  bool believes_predict;  ///< Otherwise no prediction orders or drops an edge.

 private:
  Policy(const Options& given, bool believes, bool is_finder, double guide_share)
      : options(given),
        believes_predict(believes),
        is_finder_(is_finder),
        guide_share_(guide_share),
        heuristic_share_(1 / given.weight) {}

  static Cost share_of(Cost value, double share) {
    using Real = std::common_type_t<Cost, double>;
    if (share == 1 || detail::is_infinite(value)) return value;
    return static_cast<Cost>(static_cast<Real>(value) * Real{share});
  }

  bool is_finder_;
  double guide_share_;
  double heuristic_share_;
};

}  // namespace gepase::detail
