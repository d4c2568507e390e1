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

  /// Inequality 2, against all of BE, as w-ePA*SE was published. Only a benchmark asks for it.
  [[nodiscard]] bool of_all_be(const RankOf<Env>& candidate, const BeingExpanded<Env>& be) const {
    return be.all_below(infinite<KeyOf<Env>>,
                        [&](Id other) { return holds(candidate.node, other); });
  }

 private:
  /// g(s) - g(s') <= ε h(s', s)
  [[nodiscard]] bool holds(Id candidate, Id other) const {
    const Node<Env>& to = nodes_[candidate];
    const Node<Env>& from = nodes_[other];
    if (to.g <= from.g) return true;
    const auto gap = static_cast<Cost>(to.g - from.g);
    const Cost distance = pairwise(from, to);
    using Real = std::common_type_t<Cost, double>;
    // Integers stay integers at ε = 1.
    return gap <= distance ||
           (epsilon_ > 1 &&
            static_cast<Real>(gap) <= static_cast<Real>(epsilon_) * static_cast<Real>(distance));
  }

  [[nodiscard]] Cost pairwise(const Node<Env>& from, const Node<Env>& to) const {
    if constexpr (HasPairwiseHeuristic<Env>) {
      return detail::pairwise_heuristic(env_, from.state, to.state);
    } else {
      return from.h > to.h ? static_cast<Cost>(from.h - to.h) : Cost{0};
    }
  }

  const Env& env_;
  const NodeTable<Env>& nodes_;
  double epsilon_;
};

}  // namespace gepase::detail
