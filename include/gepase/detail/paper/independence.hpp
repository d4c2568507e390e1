/// @file
/// The independence check: may a state be expanded now, or could other work still lower its g by
/// more than ε allows? docs/algorithm.md has the proof.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>

#include <gepase/detail/paper/being_expanded.hpp>

namespace gepase::detail {

template <class Env>
class Independence {
  using Cost = CostOf<Env>;

 public:
  Independence(const Env& env, const NodeTable<Env>& nodes, double epsilon)
      : env_(env), nodes_(nodes), epsilon_(epsilon) {}

  /// Inequality 1, against the dummy edges ahead of the candidate. The real edges ahead of it
  /// have their sources in BE, where Inequality 3 covers them.
  [[nodiscard]] bool of_open(const RankOf<Env>& candidate,
                             std::span<const RankOf<Env>> ahead) const {
    return std::all_of(ahead.begin(), ahead.end(), [&](const RankOf<Env>& other) {
      return !(other.f < candidate.f) || holds(candidate.node, other.node);
    });
  }

  /// Inequality 3, against the states of BE with a lower f. Says no rather than look at more than
  /// `max_walk` of them.
  [[nodiscard]] bool of_be(const RankOf<Env>& candidate, const BeingExpanded<Env>& be,
                           std::size_t max_walk) const {
    return be.all_below(candidate.f,
                        [&](Id other) { return max_walk-- > 0 && holds(candidate.node, other); });
  }

 private:
  /// g(s) - g(s') <= ε h(s', s)
  [[nodiscard]] bool holds(Id candidate, Id other) const {
    const Node<Env>& to = nodes_[candidate];
    const Node<Env>& from = nodes_[other];
    if (to.g <= from.g) return true;
    return detail::is_within(static_cast<Cost>(to.g - from.g), epsilon_,
                             detail::least_cost(env_, from.state, from.h, to.state, to.h));
  }

  const Env& env_;
  const NodeTable<Env>& nodes_;
  double epsilon_;
};

}  // namespace gepase::detail
