/// @file
/// Find, improve, prove: which searches a query runs, and whose turn it is.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <optional>
#include <utility>

#include <gepase/detail/query/any_search.hpp>

namespace gepase::detail {

/// One *seeker* runs at a time. When it ends, the next begins afresh at a lower w. Seekers are
/// finders where there is a guide, or the heuristic can be one. They then take turns with the
/// *prover*, an A* that never begins again. Otherwise they are plain, and prove their own ε.
///
/// Turns are counted in edges taken, so that neither a cache nor timing reaches the answer.
template <class Env>
class Searches {
  using Cost = CostOf<Env>;

 public:
  Searches(const Options& options, bool is_anytime)
      : next_(options),
        target_(is_anytime ? 1 : epsilon_of(options)),
        is_anytime_(is_anytime),
        has_prover_(Policy<Env>::consistent && finds_at(options)) {
    next_->epsilon = epsilon_of(options);
  }

  [[nodiscard]] bool is_one_search() const { return !is_anytime_ && !has_prover_; }

  /// The bound at which the query is solved.
  [[nodiscard]] double target() const { return target_; }
  [[nodiscard]] AnySearch<Env>& active() { return is_provers_turn_ ? prover_ : seeker_; }
  [[nodiscard]] const AnySearch<Env>& active() const {
    return is_provers_turn_ ? prover_ : seeker_;
  }

  /// Whether nothing can follow the active search, which has finished.
  [[nodiscard]] bool is_last(const SearchReport<Env>& report, bool has_path) const {
    if (is_provers_turn_) return true;
    // A finder on the heuristic has run out of states. With a guide, the bins are also tried in the
    // heuristic's order, and a route that overflowed may have a cheaper one.
    if (!has_path) return !has_prover_ || !(HasGuide<Env> || report.overflowed);
    return !has_prover_ && !(is_anytime_ && next_);
  }

  /// What the active search, which has finished, proves of the best path.
  [[nodiscard]] std::optional<double> proof(const SearchReport<Env>& report) const {
    const Policy<Env>& policy = active().policy();
    if (!policy.proves()) return std::nullopt;
    if (!is_provers_turn_) return epsilon_of(policy.options);
    const bool is_cut =
        policy.to_beat && !(report.goal_cost && *report.goal_cost <= *policy.to_beat);
    return is_cut ? target_ : 1;
  }

  /// Decides who goes on. `to_beat` is the cost of the best path, and `make(policy)` gives an
  /// `AnySearch`. Call `apply_limits` next.
  template <class Make>
  void next_turn(std::optional<Cost> to_beat, Make make) {
    const SearchReport<Env> sought = seeker_.report();
    if (!is_provers_turn_ && sought.finished) end_seeker(to_beat.has_value());
    turn_ = to_beat ? turn_with_a_path(sought.work) : turn_without_a_path(sought.work);
    const bool is_new = !active().exists();
    if (is_new) active() = make(is_provers_turn_ ? provers_policy() : take_seekers_policy());
    if (to_beat && (is_new || is_provers_turn_)) {
      const Cost cost = is_provers_turn_ ? enough_for(*to_beat) : *to_beat;
      active().visit([cost](auto& it) { it.must_beat(cost); });
    }
    if (is_anytime_ || is_provers_turn_) turn_.most_goals = active().report().work.goals + 1;
  }

  /// The limits are for all searches together. The active one gets what is left.
  void apply_limits(SearchLimits limits) {
    const SearchReport<Env> other = (is_provers_turn_ ? seeker_ : prover_).report();
    limits.states -= std::min(limits.states, other.states);
    limits.expansions -= other.expansions + ended_.expansions;
    limits.turn = turn_;
    active().visit([&](auto& it) { it.set_limits(limits); });
  }

  /// Frees a little of the seeker that has ended. Returns false if nothing was left.
  bool free_some() {
    if (!to_free_.exists()) return false;
    if (!to_free_.release_some()) to_free_ = {};
    return true;
  }

  /// Where the guide ties, the prover may have the closest state. This asks the guide about it.
  void rate_provers_closest() {
    if constexpr (HasGuide<Env>) {
      const std::optional<Distance<Env>> proved = prover_.distance();
      if (!proved || (*proved)[1] >= seeker_.distance().value_or(*proved)[1]) return;
      if (rated_ && is_rated(*proved)) return;
      rated_ = proved;
      (*rated_)[0] = prover_.visit([](auto& it) { return it.guide_of_closest(); });
    }
  }

  /// The search with a goal, or else with the closest state.
  [[nodiscard]] const AnySearch<Env>& nearest() const {
    if (active().report().goal_cost || !seeker_.exists()) return active();
    const std::optional<Distance<Env>> sought = seeker_.distance();
    const std::optional<Distance<Env>> proved = prover_.distance();
    if (!sought || !proved || (HasGuide<Env> && !(rated_ && is_rated(*proved)))) return seeker_;
    return rated_.value_or(*proved) < *sought ? prover_ : seeker_;
  }

  [[nodiscard]] Stats counts() const {
    const SearchReport<Env> first = seeker_.report();
    const SearchReport<Env> second = prover_.report();
    return {.expansions = ended_.expansions + first.expansions + second.expansions,
            .skipped_edges = ended_.skipped_edges + first.skipped + second.skipped,
            .states = std::max(ended_.states, first.states + second.states)};
  }

  /// As `Pool::release_some`.
  bool release_some() {
    return seeker_.release_some() || prover_.release_some() || to_free_.release_some();
  }

 private:
  /// Doubt is what beats a lazy A*, and it needs `predict`.
  static bool finds_at(const Options& options) {
    return HasGuide<Env> ||
           (HasPredict<Env> && options.algorithm == Algorithm::speculative && options.weight > 1);
  }

  [[nodiscard]] bool is_rated(const Distance<Env>& proved) const {
    return (*rated_)[1] == proved[1] && (*rated_)[2] == proved[2];
  }

  Policy<Env> provers_policy() const {
    Options options = seekers_;
    options.epsilon = options.weight = 1;
    return Policy<Env>::plain(options);
  }

  Policy<Env> take_seekers_policy() {
    seekers_ = next_.value();
    if (!finds_at(seekers_)) {
      next_->weight = tightened(seekers_.weight);
      next_->epsilon = tightened(epsilon_of(seekers_));
      if (epsilon_of(seekers_) == 1) next_.reset();
      return Policy<Env>::plain(seekers_);
    }
    const double weight = seekers_.weight;
    const double lower = std::min(tuning::fall_of_weight * weight, std::sqrt(weight));
    const double least = !has_prover_ || !HasGuide<Env> ? 1 : tuning::least_weight;
    next_->weight = std::max(lower, least);
    next_->epsilon = std::max(lower, 1.0);
    if (weight <= least || (has_prover_ && lower <= least)) next_.reset();
    return Policy<Env>::finder(seekers_);
  }

  /// The next plain search's w or ε. The square root comes down fast from a large value, halves the
  /// excess near 1, and keeps ε at or above w.
  static double tightened(double factor) {
    const double next = std::sqrt(factor);
    return next < tuning::least_plain_factor ? 1 : next;
  }

  /// One that has found no path stays, for its closest state.
  void end_seeker(bool has_path) {
    if (!has_path) {
      next_.reset();
      has_seeker_ = false;
      return;
    }
    const SearchReport<Env> report = seeker_.report();
    // It has tried all that could beat the best path, and left the prover few new edges.
    if (has_prover_ && !report.goal_cost) next_.reset();
    ended_ = {.expansions = ended_.expansions + report.expansions,
              .skipped_edges = ended_.skipped_edges + report.skipped,
              .states = counts().states};
    to_free_ = std::exchange(seeker_, {});
    has_seeker_ = next_.has_value();
  }

  /// The finder goes on while it makes progress. Then the prover gets a share.
  Turn turn_without_a_path(const Work& sought) {
    if (!has_prover_) return {};
    is_provers_turn_ = !has_seeker_ || (!is_provers_turn_ && seeker_.exists());
    if (!has_seeker_) return {};
    if (!HasGuide<Env>) {
      if (is_provers_turn_)
        return {.most_edges = sought.edges / tuning::found_for_each_proved_unguided};
      return {.most_edges =
                  sought.edges + tuning::patiences_in_a_turn * sought.patience(sought.edges)};
    }
    if (!is_provers_turn_) return {.first_edge = sought.edges};
    const std::size_t patience = sought.patience(turn_.first_edge);
    const Work proved = prover_.report().work;
    constexpr std::size_t share = tuning::found_for_each_proved;
    const bool leads = proved.least_h < sought.least_h;
    std::size_t most = proved.edges + (leads ? patience * share : patience / share);
    // Progress is free only at first, since a guide may well fall on the wrong way.
    if (sought.edges >= tuning::patiences_in_a_turn * patience) {
      most = std::max(most, sought.edges / share);
    }
    return {.most_edges = most};
  }

  /// The prover takes as many new edges as the finders do.
  Turn turn_with_a_path(const Work& sought) {
    if (!has_prover_) return {};
    widest_ = std::max(widest_, sought.widest);
    is_provers_turn_ = !has_seeker_ || !is_provers_turn_;
    if (!has_seeker_) return {};
    const std::size_t proved = prover_.report().work.new_edges;
    if (is_provers_turn_) {
      const std::size_t owed = sought.new_edges - std::min(sought.new_edges, new_before_turn_);
      return {.most_new_edges = proved + std::max<std::size_t>(owed, 1)};
    }
    new_before_turn_ = sought.new_edges;
    return {.most_new_edges = new_before_turn_ + Work{.widest = widest_}.patience(2 * proved)};
  }

  /// The prover has proved the target once its lowest key is this.
  [[nodiscard]] Cost enough_for(Cost cost) const {
    if (target_ == 1) return cost;
    if constexpr (std::integral<Cost>) {
      return std::min(cost, static_cast<Cost>(std::ceil(static_cast<double>(cost) / target_)));
    } else {
      return static_cast<Cost>(static_cast<std::common_type_t<Cost, double>>(cost) / target_);
    }
  }

  std::optional<Options> next_;  ///< For the next seeker, if there is to be one.
  Options seekers_ = *next_;     ///< Of the latest.
  double target_;
  bool is_anytime_;
  bool has_prover_;
  bool has_seeker_ = true;
  bool is_provers_turn_ = false;
  AnySearch<Env> seeker_;
  AnySearch<Env> prover_;
  AnySearch<Env> to_free_;
  Stats ended_;
  Turn turn_;
  std::optional<Distance<Env>> rated_;  ///< Of the prover's closest state, with its guide.
  std::size_t new_before_turn_ = infinite<std::size_t>;
  std::size_t widest_ = 0;
};

}  // namespace gepase::detail
