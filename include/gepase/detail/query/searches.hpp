/// @file
/// Find, improve, prove: which searches a query runs.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <limits>
#include <optional>
#include <utility>

#include <gepase/detail/query/any_search.hpp>
#include <gepase/detail/query/turns.hpp>

namespace gepase::detail {

/// One *seeker* runs at a time. When it ends, the next begins afresh at a lower w. Seekers are
/// finders where there is a guide, or the heuristic can be one. They then take turns with the
/// *prover*, an A* that never begins again. Otherwise they are plain, and prove their own ε.
///
/// Where `predict` is rough, only the lazy search's finders believe it. It may hide every path from
/// them. So if there is no prover, a *sceptic* has its turns until there is a path: a finder that
/// does not believe.
template <class Env>
class Searches {
  using Cost = CostOf<Env>;

 public:
  Searches(const Options& options, bool is_anytime, const Promises<Env>& promises)
      : promises_(promises),
        next_(options),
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

  /// Whether they have trusted a `predict` that has since missed. They must then begin again.
  [[nodiscard]] bool are_misled() const { return is_exact_ && !promises_.predict_is_exact(); }

  /// Whether the query should end with a path that has no bound, since nothing could prove one.
  [[nodiscard]] bool settles() const {
    return has_prover_ && !is_anytime_ && promises_.inconsistent_edges > 0;
  }

  /// Whether nothing need follow the active search, which has finished.
  [[nodiscard]] bool is_last(const SearchReport<Env>& report, bool has_path) const {
    const bool seeks_proof = Policy<Env>::consistent && promises_.inconsistent_edges == 0;
    if (are_misled() && (seeks_proof || !has_path)) return false;
    if (is_provers_turn_ && (has_prover_ || !has_path)) return true;
    if (has_path) return !has_prover_ && !(is_anytime_ && next_);
    // It has run out of states, unless a rough `predict` hid some. With a guide, the bins are also
    // tried in the heuristic's order. A route that overflowed may have a cheaper one.
    if (!is_exact_ && seeker_.policy().believes_predict) return false;
    return !has_prover_ || !(HasGuide<Env> || report.overflowed);
  }

  /// What the active search, which has finished, proves of the best path.
  [[nodiscard]] std::optional<double> proof(const SearchReport<Env>& report) const {
    const Policy<Env>& policy = active().policy();
    if (!policy.proves() || are_misled() || promises_.inconsistent_edges > 0) return std::nullopt;
    if (!is_provers_turn_) return epsilon_of(policy.options);
    const bool is_cut =
        policy.to_beat && !(report.goal_cost && *report.goal_cost <= *policy.to_beat);
    return is_cut ? target_ : 1;
  }

  /// Decides who goes on. `to_beat` is the cost of the best path, and `make(policy)` gives an
  /// `AnySearch`. Call `apply_limits` next.
  template <class Make>
  void next_turn(std::optional<Cost> to_beat, Make make) {
    ended_.states = counts().states;
    if (active().lazy) active().lazy->forget_guessed_states();
    const SearchReport<Env> sought = seeker_.report();
    const bool has_ended = !is_provers_turn_ && sought.finished;
    if (are_misled()) {
      begin_again();
    } else {
      if (has_ended) end_seeker(to_beat.has_value());
      if (to_beat && !has_prover_ && prover_.exists()) end_sceptic();
      is_provers_turn_ =
          takes_turns(to_beat.has_value()) && (!has_seeker_ || (!is_provers_turn_ && has_begun_));
    }
    has_begun_ = true;
    turn_ = turn_for(is_provers_turn_ ? sought.work : seeker_.report().work, to_beat.has_value());
    const bool is_new = !active().exists();
    if (is_new) active() = make(is_provers_turn_ ? provers_policy() : take_seekers_policy());
    if (to_beat && (is_new || is_provers_turn_)) {
      const Cost cost = is_provers_turn_ ? enough_for(*to_beat) : *to_beat;
      active().visit([cost](auto& it) { it.must_beat(cost); });
    }
    const Work work = active().report().work;
    if (is_anytime_ || is_provers_turn_) turn_.most_goals = work.goals + 1;
    turn_.most_broken_promises = work.broken_promises + 1;
  }

  /// The limits are for all searches together. The active one gets what is left.
  void apply_limits(SearchLimits limits) {
    const SearchReport<Env> other = (is_provers_turn_ ? seeker_ : prover_).report();
    limits.states -= std::min(limits.states, other.states);
    limits.expansions -= other.expansions + ended_.expansions;
    limits.turn = turn_;
    if (promises_.inconsistent_edges > 0) limits.cost.reset();
    active().visit([&](auto& it) { it.set_limits(limits); });
  }

  /// Frees a little of a search that has ended. Returns false if nothing was left.
  bool free_some() {
    for (AnySearch<Env>& ended : to_free_) {
      if (!ended.exists()) continue;
      if (!ended.release_some()) ended = {};
      return true;
    }
    return false;
  }

  /// Where the guide ties, the prover may have the closest state. This asks the guide about it.
  void rate_provers_closest() {
    if constexpr (HasGuide<Env>) {
      const std::optional<Distance<Env>> proved = prover_.distance();
      if (!has_prover_ || !proved) return;  // A sceptic goes by the guide itself.
      if ((*proved)[1] >= seeker_.distance().value_or(*proved)[1]) return;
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
    if (!sought || !proved) return seeker_;
    if (HasGuide<Env> && has_prover_ && !(rated_ && is_rated(*proved))) return seeker_;
    return rated_.value_or(*proved) < *sought ? prover_ : seeker_;
  }

  /// Of that search's closest state.
  [[nodiscard]] std::optional<Distance<Env>> least_distance() const {
    const AnySearch<Env>& search = nearest();
    return &search == &prover_ && rated_ ? rated_ : search.distance();
  }

  [[nodiscard]] Stats counts() const {
    const SearchReport<Env> first = seeker_.report();
    const SearchReport<Env> second = prover_.report();
    return {.expansions = ended_.expansions + first.expansions + second.expansions,
            .skipped_edges = ended_.skipped_edges + first.skipped + second.skipped,
            .states = std::max(ended_.states, first.states + second.states)};
  }

  /// As `Pool::release_some`.
  bool release_some() { return seeker_.release_some() || prover_.release_some() || free_some(); }

 private:
  /// Doubt is what beats a lazy A*, and it needs `predict`.
  static bool finds_at(const Options& options) {
    return HasGuide<Env> ||
           (HasPredict<Env> && options.algorithm == Algorithm::speculative && options.weight > 1);
  }

  [[nodiscard]] bool takes_turns(bool has_path) const {
    return has_prover_ || (!has_path && !is_exact_ && finds_at(seekers_) &&
                           seekers_.algorithm == Algorithm::speculative);
  }

  [[nodiscard]] bool is_rated(const Distance<Env>& proved) const {
    return (*rated_)[1] == proved[1] && (*rated_)[2] == proved[2];
  }

  [[nodiscard]] Policy<Env> provers_policy() const {
    if (!has_prover_) return Policy<Env>::finder(seekers_, false);
    Options options = seekers_;
    options.epsilon = options.weight = 1;
    return Policy<Env>::plain(options, is_exact_);
  }

  Policy<Env> take_seekers_policy() {
    seekers_ = next_.value();
    if (!finds_at(seekers_)) {
      next_->weight = tightened(seekers_.weight);
      next_->epsilon = tightened(epsilon_of(seekers_));
      if (epsilon_of(seekers_) == 1) next_.reset();
      return Policy<Env>::plain(seekers_, is_exact_);
    }
    const double weight = seekers_.weight;
    const double lower = std::min(tuning::fall_of_weight * weight, std::sqrt(weight));
    const double least = !has_prover_ || !HasGuide<Env> ? 1 : tuning::least_weight;
    next_->weight = std::max(lower, least);
    next_->epsilon = std::max(lower, 1.0);
    if (weight <= least || (has_prover_ && lower <= least)) next_.reset();
    const bool is_lazy = seekers_.algorithm == Algorithm::speculative;
    return Policy<Env>::finder(seekers_, is_exact_ || (is_lazy && takes_hints_));
  }

  /// The next plain search's w or ε. The square root comes down fast from a large value, halves the
  /// excess near 1, and keeps ε at or above w.
  static double tightened(double factor) {
    const double next = std::sqrt(factor);
    return next < tuning::least_plain_factor ? 1 : next;
  }

  /// One that has found no path stays, for its closest state.
  void end_seeker(bool has_path) {
    // With no goal, it has tried all that could beat the best path. The next would do the same.
    if (has_prover_ && !seeker_.report().goal_cost) next_.reset();
    has_seeker_ = has_path && next_;
    if (has_path) retire(seeker_, to_free_[0]);
  }

  /// If it was the sceptic that found the path, no later finder believes `predict`.
  void end_sceptic() {
    retire(prover_, to_free_[1]);
    if (!is_provers_turn_) return;
    retire(seeker_, to_free_[0]);
    takes_hints_ = false;
  }

  /// An exact `predict` has missed.
  void begin_again() {
    is_exact_ = false;
    retire(seeker_, to_free_[0]);
    retire(prover_, to_free_[1]);
    next_ = seekers_;
    has_seeker_ = true;
    is_provers_turn_ = false;
    turns_ = {};
    rated_.reset();
  }

  void retire(AnySearch<Env>& search, AnySearch<Env>& place) {
    const SearchReport<Env> report = search.report();
    ended_.expansions += report.expansions;
    ended_.skipped_edges += report.skipped;
    place = std::exchange(search, {});
  }

  Turn turn_for(const Work& found, bool has_path) {
    if (!takes_turns(has_path) || !has_seeker_) return {};
    const Work proved = prover_.report().work;
    if (has_path) {
      return is_provers_turn_ ? turns_.prover_with_path(found, proved)
                              : turns_.improver(found, proved);
    }
    if (!HasGuide<Env>) {
      return is_provers_turn_ ? turns_.prover_beside_heuristic(found, is_exact_)
                              : turns_.unguided_finder(found);
    }
    return is_provers_turn_ ? turns_.prover_beside_guide(found, proved)
                            : turns_.guided_finder(found);
  }

  /// The prover has proved the target once its lowest key is this.
  [[nodiscard]] Cost enough_for(Cost cost) const {
    if (target_ == 1) return cost;
    if constexpr (std::integral<Cost>) {
      return std::min(cost, static_cast<Cost>(std::ceil(static_cast<double>(cost) / target_)));
    } else {
      const auto share =
          static_cast<Cost>(static_cast<std::common_type_t<Cost, double>>(cost) / target_);
      return std::min(cost,
                      std::max(share, std::numeric_limits<Cost>::min()));  // It may underflow.
    }
  }

  const Promises<Env>& promises_;
  std::optional<Options> next_;  ///< For the next seeker, if there is to be one.
  Options seekers_ = *next_;     ///< Of the latest.
  double target_;
  bool is_anytime_;
  bool has_prover_;
  bool is_exact_ = promises_.predict_is_exact();  ///< As these searches take `predict`.
  bool takes_hints_ = true;                       ///< Finders believe a rough one.
  bool has_begun_ = false;
  bool has_seeker_ = true;  ///< One is running, or is still to come.
  bool is_provers_turn_ = false;
  AnySearch<Env> seeker_;
  AnySearch<Env> prover_;
  std::array<AnySearch<Env>, 2> to_free_;
  Stats ended_;
  Turns turns_;
  Turn turn_;
  std::optional<Distance<Env>> rated_;  ///< Of the prover's closest state, with its guide.
};

}  // namespace gepase::detail
