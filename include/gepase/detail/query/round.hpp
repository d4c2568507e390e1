/// @file
/// The searches at one w and ε, and whose turn it is.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>

#include <gepase/detail/query/paper_jobs.hpp>
#include <gepase/detail/speculative/lazy_search.hpp>

namespace gepase::detail {

/// A search of either kind, or none.
template <class Env>
struct AnySearch {
  Owned<PaperJobs<Env>> paper;
  Owned<LazySearch<Env>> lazy;

  [[nodiscard]] bool exists() const { return paper || lazy; }

  template <class Visit>
  auto visit(Visit visitor) const {
    return paper ? visitor(paper->search) : visitor(*lazy);
  }

  [[nodiscard]] SearchReport<Env> report() const {
    if (!exists()) return {};
    return paper ? paper->search.report() : lazy->report();
  }

  /// See `PaperSearch::trace`.
  [[nodiscard]] std::optional<TracedPath<Env>> trace(bool consumes) const {
    return visit([consumes](auto& it) { return it.trace(consumes); });
  }
};

/// The *main* search is the one whose end is the round's. With a guide and a consistent heuristic,
/// it is the proving search, and a guided one goes first. Progress makes the guided turn longer.
/// Turns are counted in edges taken, so that neither a cache nor timing reaches the answer.
template <class Env>
class Round {
 public:
  static constexpr bool has_two = HasGuide<Env> && declares_consistent_heuristic<Env>();

  /// `make(by_guide)` gives an `AnySearch`.
  template <class Make>
  explicit Round(Make make) : main_(make(HasGuide<Env> && !has_two)) {
    if constexpr (has_two) {
      guided_ = make(true);
      start_guided_turn();
    }
  }

  [[nodiscard]] const AnySearch<Env>& main_search() const { return main_; }
  [[nodiscard]] const AnySearch<Env>& active() const { return is_main() ? main_ : guided_; }
  [[nodiscard]] bool is_main() const { return !has_two || !is_guided_turn_; }
  [[nodiscard]] bool is_guided() const { return HasGuide<Env> && (!has_two || is_guided_turn_); }

  /// Returns false if there is no room. It may then be tried again.
  bool add_start(Id vertex, CostOf<Env> g) {
    const auto add = [&](const AnySearch<Env>& to) {
      set_limits_of(to, {});
      return to.visit([&](auto& it) { return it.add_start(vertex, g); });
    };
    return (!has_two || add(guided_)) && add(main_);
  }

  /// The limits are for both searches together. `apply_limits` gives the active one its share.
  void set_limits(const SearchLimits& limits) { limits_ = limits; }
  void apply_limits() { set_limits_of(active(), turn_); }

  /// The active search has come to the end of its turn.
  void next_turn() {
    if (!is_guided_turn_) return start_guided_turn();
    is_guided_turn_ = false;
    const EdgeCount guided = guided_.report().edges;
    const std::size_t patience = guided.patience(turn_.first_edge);
    turn_ = {.most_edges = main_.report().edges.taken + patience / tuning::guided_for_each_proving};
    // Progress is free only at first, since a guide may well fall on the wrong way.
    if (guided.taken >= tuning::patiences_in_a_turn * patience) {
      turn_.most_edges = std::max(turn_.most_edges, guided.taken / tuning::guided_for_each_proving);
    }
  }

  /// The guided search has finished, and the main one goes on alone.
  void end_guidance(std::optional<CostOf<Env>> incumbent) {
    is_guided_turn_ = false;
    turn_ = {};
    if (incumbent) main_.visit([&](auto& it) { it.set_incumbent(*incumbent); });
  }

  /// The search with the best goal, if either has one.
  [[nodiscard]] const AnySearch<Env>& leader() const {
    const auto proved = main_.report().goal_cost;
    const auto found = guided_.report().goal_cost;
    return !has_two || (proved && !(found && *found < *proved)) ? main_ : guided_;
  }

  /// The `leader` if it has a goal, or else the search with the closest state. Where the guide
  /// ties, that may be the proving one. To find out takes one call of the guide.
  [[nodiscard]] const AnySearch<Env>& nearest() const {
    if constexpr (has_two) {
      const auto distance = [](auto& it) { return it.distance(); };
      const auto guided = guided_.visit(distance);
      const auto proving = main_.visit(distance);
      if (!leader().report().goal_cost && guided && proving && (*proving)[0] < (*guided)[1]) {
        const auto guide = main_.visit([](auto& it) { return it.guide_of_closest(); });
        if (guide <= (*guided)[0]) return main_;
      }
    }
    return leader();
  }

  void add_to(Stats& stats) const {
    const SearchReport<Env> first = main_.report();
    const SearchReport<Env> second = guided_.report();
    stats.expansions += first.expansions + second.expansions;
    stats.skipped_edges += first.skipped + second.skipped;
    stats.states = std::max(stats.states, first.states + second.states);
  }

  /// As `Pool::release_some`.
  bool release_some() {
    const auto release = [](auto& it) { return it.release_some(); };
    return main_.visit(release) || (guided_.exists() && guided_.visit(release));
  }

 private:
  void start_guided_turn() {
    is_guided_turn_ = true;
    turn_ = {.first_edge = guided_.report().edges.taken};
  }

  void set_limits_of(const AnySearch<Env>& search, SearchLimits own) {
    const SearchReport<Env> other = (&search == &main_ ? guided_ : main_).report();
    own.states = limits_.states - std::min(limits_.states, other.states);
    own.expansions = limits_.expansions - other.expansions;
    if (&search == &main_) own.cost = limits_.cost;
    search.visit([&](auto& it) { it.set_limits(own); });
  }

  AnySearch<Env> main_;
  AnySearch<Env> guided_;
  SearchLimits limits_;
  SearchLimits turn_;
  bool is_guided_turn_ = false;
};

}  // namespace gepase::detail
